//! The ports of a module. Verilog has two styles of declaring them:
//!
//! ```text
//! module ansi(input [7:0] a, output y);
//! module old(a, y); input [7:0] a; output y;
//! ```

use astli_syntax::SyntaxKind::*;
use rustc_hash::FxHashMap;

use super::Declared;
use crate::{
    Direction, Port, Unknown, Width,
    declaration::{self, Declarator},
    outline::Outline,
    token::{Token, Tokens, first_doubt, split_at_commas},
};

/// The ports that a module's body declares, by name.
type BodyPorts<'t> = FxHashMap<&'t str, Port>;

pub(super) fn read(source: &str, outline: &Outline<'_>) -> Declared<Port> {
    let entries = entries_without_gaps(outline.port_list);
    let is_old_style = !outline.port_list.iter().any(Token::is_direction)
        && entries.first().is_some_and(|entry| is_old_style_entry(entry));
    if !is_old_style {
        let list = declaration::list(source, outline.port_list);
        let ports = list.declarators.iter().map(port).collect();
        return Declared { list: ports, incomplete: list.incomplete };
    }

    let body_ports = body_ports(source, outline);
    // Yosys's `module m(...);` takes all the ports of the body.
    if outline.port_list.iter().map(|token| token.kind).eq([DOT, DOT, DOT]) {
        let mut list: Vec<Port> = body_ports.into_values().collect();
        list.sort_by(|a, b| (a.name_range.start, &a.name).cmp(&(b.name_range.start, &b.name)));
        let incomplete = outline.body_incomplete.clone().or_else(|| first_doubt(outline.body));
        return Declared { list, incomplete };
    }

    let mut list = Vec::new();
    let mut incomplete = first_doubt(outline.port_list);
    for entry in &entries {
        if let Some(port) = old_style_port(entry, &body_ports) {
            list.push(port);
        } else if incomplete.is_none() {
            incomplete = Some(Unknown::new("an entry of the port list is not a name"));
        }
    }
    Declared { list, incomplete }
}

/// The entries between the commas of a port list. None is empty.
fn entries_without_gaps(port_list: Tokens<'_>) -> Vec<Vec<Token<'_>>> {
    let mut entries = Vec::new();
    for tokens in split_at_commas(port_list) {
        let entry: Vec<_> = tokens.iter().filter(|token| !token.is_gap()).copied().collect();
        if !entry.is_empty() {
            entries.push(entry);
        }
    }
    entries
}

/// `a`, `.a(b)`, `{a, b}` or `a[3:0]`: an entry that declares no type.
fn is_old_style_entry(entry: Tokens<'_>) -> bool {
    match entry {
        [_] => true,
        [first, ..] if matches!(first.kind, DOT | L_BRACE) => true,
        [name, open, .., close] => {
            name.can_be_name() && open.kind == L_BRACK && close.kind == R_BRACK
        }
        _ => false,
    }
}

fn port(declarator: &Declarator<'_>) -> Port {
    Port {
        name: declarator.name.name().to_owned(),
        name_range: declarator.name.range(),
        direction: direction(declarator),
        width: declarator.width.clone(),
        is_clock: false,
    }
}

fn direction(declarator: &Declarator<'_>) -> Result<Direction, Unknown> {
    let name = declarator.name;
    let Some(keyword) = declarator.keyword else { return Err(no_direction(name)) };
    if let Some(doubt) = keyword.doubt.or(name.doubt) {
        return Err(doubt.into());
    }
    match keyword.kind {
        INPUT_KW => Ok(Direction::Input),
        OUTPUT_KW => Ok(Direction::Output),
        INOUT_KW => Ok(Direction::Inout),
        _ => Err(no_direction(name)),
    }
}

fn no_direction(name: &Token<'_>) -> Unknown {
    Unknown::new(format!("`{}` is not declared as an input, an output or an inout", name.name()))
}

/// The port for the entry `name` or `.name(signal)`. `None` if the entry has no name.
fn old_style_port(entry: Tokens<'_>, body_ports: &BodyPorts<'_>) -> Option<Port> {
    let name = match entry {
        [name] => name,
        [dot, name, ..] if dot.kind == DOT => name,
        _ => return None,
    };
    if !name.can_be_name() {
        return None;
    }
    let port = match port_in_body(entry, name, body_ports) {
        Ok(port) if port.name == name.name() => port.clone(),
        Ok(port) => Port { name: name.name().to_owned(), name_range: name.range(), ..port.clone() },
        Err(reason) => Port {
            name: name.name().to_owned(),
            name_range: name.range(),
            direction: Err(reason.clone()),
            width: Width { text: "".into(), ty: Err(reason) },
            is_clock: false,
        },
    };
    Some(port)
}

/// The declaration of the signal that the old-style `entry`, which is called `name`, stands for.
fn port_in_body<'p>(
    entry: Tokens<'_>,
    name: &Token<'_>,
    body_ports: &'p BodyPorts<'_>,
) -> Result<&'p Port, Unknown> {
    if let Some(doubt) = first_doubt(entry) {
        return Err(doubt);
    }
    let signal = match entry {
        [signal] => signal,
        [_dot, _name, _open, signal, _close] => signal,
        _ => return Err(Unknown::new(format!("`{}` stands for an expression", name.name()))),
    };
    body_ports.get(signal.name()).ok_or_else(|| no_direction(signal))
}

fn body_ports<'t>(source: &str, outline: &Outline<'t>) -> BodyPorts<'t> {
    let mut ports = BodyPorts::default();
    for tokens in &outline.declarations {
        if !tokens[0].is_direction() {
            continue;
        }
        for declarator in declaration::list(source, tokens).declarators {
            ports.entry(declarator.name.name()).or_insert_with(|| port(&declarator));
        }
    }
    // `output q; reg [7:0] q;` gives the direction and the width separately.
    for tokens in &outline.declarations {
        let is_signal = !tokens[0].starts_port_or_parameter();
        // Most signals are no ports, and parsing their types would be wasted.
        if !is_signal || !tokens.iter().any(|token| ports.contains_key(token.name())) {
            continue;
        }
        for signal in declaration::list(source, tokens).declarators {
            if let Some(port) = ports.get_mut(signal.name.name()) {
                take_width_from_signal(port, signal);
            }
        }
    }
    ports
}

fn take_width_from_signal(port: &mut Port, signal: Declarator<'_>) {
    let port_has_no_width = port.width.ty().is_ok_and(|ty| ty.is_implicit());
    // A plain `reg q;` adds nothing, even under an `ifdef`. But `reg q [0:3];` makes it unknown.
    let signal_has_width =
        !signal.width.text.is_empty() || (signal.width.ty.is_err() && signal.name.doubt.is_none());
    if port_has_no_width && signal_has_width {
        port.width = signal.width;
    }
}
