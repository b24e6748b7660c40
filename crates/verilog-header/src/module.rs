//! Builds a [`Module`] from its outline.

use astli_syntax::SyntaxKind::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::declaration::{self, Declarator, List};
use crate::outline::Outline;
use crate::token::{Token, certain, source_text, split_at_commas};
use crate::{Direction, Module, Parameter, Port, Unknown, Width, clock, grammar};

pub(crate) fn read(text: &str, outline: &Outline<'_>) -> Module {
    let (mut ports, ports_fault) = ports(text, outline);
    let (parameters, parameters_fault) = parameters(text, outline);
    clock::mark_clocks(&mut ports, outline.body);
    Module {
        name: outline.name.name().to_owned(),
        name_range: outline.name.range(),
        is_primitive: outline.is_primitive,
        ports,
        ports_incomplete: outline.header_fault.clone().or(ports_fault),
        parameters,
        parameters_incomplete: outline.header_fault.clone().or(parameters_fault),
    }
}

fn parameters(text: &str, outline: &Outline<'_>) -> (Vec<Parameter>, Option<Unknown>) {
    let List { declarators, mut fault } =
        declaration::list(text, outline.parameter_list.unwrap_or_default());
    let mut parameters: Vec<_> =
        declarators.into_iter().map(|it| parameter(text, it, false)).collect();
    // An empty `#()` is left out: tools disagree on whether it makes the body's parameters local.
    let body_is_local = outline.parameter_list.is_some_and(|list| !list.is_empty());
    for tokens in outline.declarations.iter().filter(|tokens| tokens[0].is_parameter_keyword()) {
        let list = declaration::list(text, tokens);
        if !body_is_local && tokens[0].kind == PARAMETER_KW {
            fault = fault.or(list.fault);
        }
        parameters
            .extend(list.declarators.into_iter().map(|it| parameter(text, it, body_is_local)));
    }
    (parameters, fault.or(outline.body_fault.clone().filter(|_| !body_is_local)))
}

fn parameter(text: &str, declarator: Declarator<'_>, is_local: bool) -> Parameter {
    let Declarator { keyword, width, name, default } = declarator;
    let tokens = default
        .filter(|tokens| !tokens.is_empty())
        .ok_or_else(|| Unknown::new("no value is given"));
    Parameter {
        name: name.name().to_owned(),
        name_range: name.range(),
        is_local: is_local || keyword.is_some_and(|keyword| keyword.kind == LOCALPARAM_KW),
        width,
        default: tokens.as_ref().ok().map(|tokens| source_text(text, tokens).to_owned()),
        value: tokens.and_then(|tokens| certain(tokens).and_then(|()| grammar::expression(tokens))),
        is_certain: keyword.is_none_or(|keyword| keyword.doubt.is_none()),
    }
}

fn ports(text: &str, outline: &Outline<'_>) -> (Vec<Port>, Option<Unknown>) {
    let entries: Vec<Vec<_>> = split_at_commas(outline.port_list)
        .into_iter()
        .map(|entry| entry.iter().filter(|token| !token.is_gap()).copied().collect())
        .filter(|entry: &Vec<_>| !entry.is_empty())
        .collect();
    let has_no_type = |entry: &Vec<Token<'_>>| {
        entry.len() == 1 || matches!(entry[0].kind, DOT | L_BRACE) || is_slice(entry)
    };
    if outline.port_list.iter().any(Token::is_direction)
        || !entries.first().is_some_and(has_no_type)
    {
        let list = declaration::list(text, outline.port_list);
        return (list.declarators.iter().map(port).collect(), list.fault);
    }
    let declared = body_ports(text, outline);
    // Yosys's `module m(...);` takes its ports from the body.
    if matches!(outline.port_list, [_, _, _])
        && outline.port_list.iter().all(|token| token.kind == DOT)
    {
        let mut ports: Vec<_> = declared.into_values().collect();
        ports.sort_by(|a, b| (a.name_range.start, &a.name).cmp(&(b.name_range.start, &b.name)));
        return (ports, outline.body_fault.clone().or(certain(outline.body).err()));
    }
    let mut fault = certain(outline.port_list).err();
    let mut ports = Vec::new();
    for entry in &entries {
        match listed_port(entry, &declared) {
            Some(port) => ports.push(port),
            None => {
                _ = fault
                    .get_or_insert_with(|| Unknown::new("an entry of the port list is not a name"))
            }
        }
    }
    (ports, fault)
}

fn is_slice(entry: &[Token<'_>]) -> bool {
    matches!(entry, [name, open, .., close] if name.can_be_name() && open.kind == L_BRACK && close.kind == R_BRACK)
}

fn port(declarator: &Declarator<'_>) -> Port {
    let Declarator { keyword, name, .. } = declarator;
    let direction = match keyword.map(|keyword| (keyword.kind, keyword.doubt.or(name.doubt))) {
        Some((_, Some(doubt))) => Err(doubt.into()),
        Some((INPUT_KW, _)) => Ok(Direction::Input),
        Some((OUTPUT_KW, _)) => Ok(Direction::Output),
        Some((INOUT_KW, _)) => Ok(Direction::Inout),
        _ => Err(no_direction(name)),
    };
    let width = declarator.width.clone();
    Port {
        name: name.name().to_owned(),
        name_range: name.range(),
        direction,
        width,
        is_clock: false,
    }
}

fn no_direction(name: &Token<'_>) -> Unknown {
    Unknown::new(format!("`{}` is not declared as an input, an output or an inout", name.name()))
}

fn unknown_port(name: &Token<'_>, reason: Unknown) -> Port {
    let width = Width { text: "".into(), ty: Err(reason.clone()) };
    Port {
        name: name.name().to_owned(),
        name_range: name.range(),
        direction: Err(reason),
        width,
        is_clock: false,
    }
}

/// An entry of an old-style list: `name`, or `.name(signal)`.
fn listed_port(entry: &[Token<'_>], declared: &FxHashMap<&str, Port>) -> Option<Port> {
    let (name, signal) = match entry {
        [name] => (name, Some(name)),
        [dot, name, _, signal, _] if dot.kind == DOT => (name, Some(signal)),
        [dot, name, ..] if dot.kind == DOT => (name, None),
        _ => return None,
    };
    let port = certain(entry).and_then(|()| {
        let signal = signal
            .ok_or_else(|| Unknown::new(format!("`{}` stands for an expression", name.name())))?;
        declared.get(signal.name()).cloned().ok_or_else(|| no_direction(signal))
    });
    name.can_be_name().then(|| match port {
        Ok(port) if port.name == name.name() => port,
        Ok(port) => Port { name: name.name().to_owned(), name_range: name.range(), ..port },
        Err(reason) => unknown_port(name, reason),
    })
}

/// The ports that the body declares. `output q; reg [7:0] q;` gives the direction and the width separately.
fn body_ports<'t>(text: &str, outline: &Outline<'t>) -> FxHashMap<&'t str, Port> {
    let mut ports = FxHashMap::default();
    for tokens in outline.declarations.iter().filter(|tokens| tokens[0].is_direction()) {
        for declarator in declaration::list(text, tokens).declarators {
            ports.entry(declarator.name.name()).or_insert_with(|| port(&declarator));
        }
    }
    for tokens in outline
        .declarations
        .iter()
        .filter(|it| !it[0].is_direction() && !it[0].is_parameter_keyword())
    {
        if !tokens.iter().any(|token| ports.contains_key(token.name())) {
            continue;
        }
        for signal in declaration::list(text, tokens).declarators {
            let Some(port) = ports.get_mut(signal.name.name()) else { continue };
            let is_bare = port.width.ty.as_ref().is_ok_and(|ty| ty.is_implicit());
            if is_bare
                && (!signal.width.text.is_empty()
                    || (signal.width.ty.is_err() && signal.name.doubt.is_none()))
            {
                port.width = signal.width;
            }
        }
    }
    ports
}

/// A module may be declared once in each branch of an `` `ifdef ``. If they differ, none can be relied on.
pub(crate) fn doubt_rival_declarations(modules: &mut [Module]) {
    let mut first = FxHashMap::default();
    let differs = |&index: &usize| {
        !same_header(&modules[*first.entry(&modules[index].name).or_insert(index)], &modules[index])
    };
    let disputed: FxHashSet<_> =
        (0..modules.len()).filter(differs).map(|index| modules[index].name.clone()).collect();
    for module in modules.iter_mut().filter(|module| disputed.contains(&module.name)) {
        let reason = Unknown::new(format!(
            "the file declares `{}` more than once, in different ways",
            module.name
        ));
        for port in &mut module.ports {
            (port.direction, port.width.ty, port.is_clock) =
                (Err(reason.clone()), Err(reason.clone()), false);
        }
        for parameter in &mut module.parameters {
            (parameter.value, parameter.is_certain) = (Err(reason.clone()), false);
        }
        module.ports_incomplete = Some(reason.clone());
        module.parameters_incomplete = Some(reason);
    }
}

fn same_header(a: &Module, b: &Module) -> bool {
    let ports = |it: &Port| (it.name.clone(), it.direction.clone(), it.width.ty.clone());
    let parameters =
        |it: &Parameter| (it.name.clone(), it.is_local, it.width.ty.clone(), it.value.clone());
    a.ports.iter().map(ports).eq(b.ports.iter().map(ports))
        && a.parameters.iter().map(parameters).eq(b.parameters.iter().map(parameters))
}
