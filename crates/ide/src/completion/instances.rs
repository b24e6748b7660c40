//! A module's name after `of`, together with a driver for each of its inputs.

use rustc_hash::FxHashMap;
use virdant_hir::{Arg, Direction, Item, Port, Ty, parse, signature};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode, Declared},
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, tab_stop, tab_stops},
};
use crate::actions::{clocks, is_readable};

/// What the drivers of any module are made from.
pub(super) struct Wiring<'a> {
    /// The file drives instances in `it` blocks.
    uses_it: bool,
    readable: FxHashMap<&'a str, &'a Ty>,
    only_clock: Option<&'a str>,
}

impl<'a> Completer<'a> {
    /// `None` if the module has no inputs, or more of the declaration follows.
    pub(super) fn with_drivers(&self, offer: Offer, module: Item) -> Option<Offer> {
        let instance = self.draft.token.parent_ancestors().find_map(ast::Component::cast)?;
        let has_semicolon = self.line_after.trim() == ";";
        if !self.line_after.trim().is_empty() && !has_semicolon || instance.block().is_some() {
            return None;
        }
        let is_input = |port: &&Port| port.direction == Direction::In && !port.is_added;
        let inputs: Vec<&Port> = signature(self.db, module).ports.iter().filter(is_input).collect();
        let generics: Vec<&str> =
            module.info(self.db).generics.iter().map(|generic| &*generic.name).collect();
        let in_block = self.wiring().uses_it;
        let name = if in_block { "it".to_owned() } else { instance.name()?.to_string() };
        let values: Vec<String> = inputs.iter().map(|port| self.first_value(port)).collect();
        let (end, indent) = (self.source.spelling().terminator, if in_block { "\t" } else { "" });
        let write = |arguments: String, values: &[String]| {
            let arguments = if generics.is_empty() { arguments } else { format!("[{arguments}]") };
            let drivers = inputs.iter().zip(values);
            let drivers: String = drivers
                .map(|(port, value)| format!("{end}\n{indent}{name}.{} := {value}", port.name))
                .collect();
            match in_block {
                true => format!("{}{arguments} {{{drivers}\n}}", offer.text),
                false => format!(
                    "{}{arguments}{drivers}{}",
                    offer.text,
                    if has_semicolon { "" } else { end }
                ),
            }
        };
        let stops: Vec<String> = values
            .iter()
            .zip(generics.len() + 1..)
            .map(|(value, stop)| tab_stop(stop, value))
            .collect();
        (!inputs.is_empty()).then_some(Offer {
            label: format!("{} with drivers", offer.label),
            kind: CompletionKind::Snippet,
            text: write(generics.join(", "), &values),
            snippet: Some(write(tab_stops(generics.iter().copied()).join(", "), &stops)),
            ..offer
        })
    }

    fn wiring(&self) -> &Wiring<'a> {
        self.wiring.get_or_init(|| {
            let has_block = |node| {
                ast::Instance::cast(node).is_some_and(|instance| instance.has(SyntaxKind::Block))
            };
            let body = self.draft.body();
            let readable = body.signals.iter().filter(|signal| is_readable(signal));
            Wiring {
                uses_it: !self.is_2024()
                    && parse(self.db, self.draft.file).root().descendants().any(has_block),
                readable: readable.map(|signal| (&*signal.path, &signal.ty)).collect(),
                only_clock: if let [only] = clocks(body)[..] { Some(&only.path) } else { None },
            }
        })
    }

    /// A signal of the port's name and type, or the only clock, or else something to replace.
    fn first_value(&self, port: &Port) -> String {
        let wiring = self.wiring();
        let has_namesake = wiring.readable.get(&*port.name).is_some_and(|ty| may_fit(ty, &port.ty));
        let placeholder = || {
            let mut imports = Vec::new();
            let value = self.source.placeholder(&port.ty, self.draft.word, &mut imports)?;
            imports.is_empty().then_some(value.text)
        };
        match wiring.only_clock {
            _ if has_namesake => port.name.to_string(),
            Some(clock) if port.ty == Ty::Clock => clock.to_owned(),
            _ => placeholder().unwrap_or_else(|| port.name.to_string()),
        }
    }
}

/// Whether `ty` fits a port's type under some arguments, which are yet to be written.
fn may_fit(ty: &Ty, port: &Ty) -> bool {
    match (ty, port) {
        (_, Ty::Parameter(_)) => true,
        (Ty::Word(_), Ty::Word(width)) if width.constant().is_none() => true,
        (Ty::Named(own), Ty::Named(wanted)) if own.item == wanted.item => {
            own.args().iter().zip(wanted.args()).all(|pair| match pair {
                (Arg::Type(own), Arg::Type(wanted)) => may_fit(own, wanted),
                (Arg::Nat(own), Arg::Nat(wanted)) => own == wanted || wanted.constant().is_none(),
                _ => false,
            })
        }
        _ => ty.fits(port),
    }
}
