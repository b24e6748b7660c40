//! A module's name after `of`, together with a driver for each of its inputs.

use virdant_hir::{Direction, Item, Location, Port, Ty, semantics::JoinCandidates};
use virdant_syntax::{
    Form, SyntaxKind,
    ast::{self, AstNode, Declared},
    make,
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, tab_stop, tab_stops},
};
use crate::actions::placeholder_text;

/// How the drivers of the instance at the cursor are written, whichever module it is of.
pub(super) struct Wiring<'a> {
    style: Style,
    /// `None` in a module that the file does not have yet.
    candidates: Option<JoinCandidates<'a>>,
}

enum Style {
    /// `mod m of M { it.a := a }`, if the file has such a block already.
    ItBlock,
    /// `m.a := a` on the lines below, for an instance of this name.
    Below(String),
}

impl<'a> Completer<'a> {
    /// Extends the offer of a module's bare name. `None` if the module has no inputs, or more of
    /// the declaration follows.
    pub(super) fn with_drivers(&self, offer: Offer, module: Item) -> Option<Offer> {
        let wiring = self.wiring.get_or_init(|| self.find_wiring()).as_ref()?;
        let ports = self.sema.ports(module).iter();
        let inputs: Vec<&Port> =
            ports.filter(|port| port.direction == Direction::In && !port.is_added).collect();
        if inputs.is_empty() {
            return None;
        }

        let generics = &module.info(self.sema.db).generics;
        let arguments: Vec<String> =
            generics.iter().map(|generic| generic.name.to_string()).collect();
        let values: Vec<String> = inputs.iter().map(|port| self.value_for(port, wiring)).collect();
        let text = make::ty(&offer.text, &arguments) + &self.drivers(wiring, &inputs, &values);

        let argument_stops = tab_stops(arguments.iter().map(String::as_str));
        let numbered_values = values.iter().zip(arguments.len() + 1..);
        let value_stops: Vec<String> =
            numbered_values.map(|(value, number)| tab_stop(number, value)).collect();
        let snippet =
            make::ty(&offer.text, &argument_stops) + &self.drivers(wiring, &inputs, &value_stops);

        Some(Offer {
            label: format!("{} with drivers", offer.label),
            kind: CompletionKind::Snippet,
            text,
            snippet: Some(snippet),
            ..offer
        })
    }

    fn find_wiring(&self) -> Option<Wiring<'a>> {
        let instance = self.draft.stand_in.parent_ancestors().find_map(ast::Component::cast)?;
        if !matches!(self.line_after.trim(), "" | ";") || instance.block().is_some() {
            return None;
        }
        let style = if self.file_has_an_instance_block() {
            Style::ItBlock
        } else {
            Style::Below(instance.name()?.to_string())
        };
        Some(Wiring { style, candidates: self.checked().map(|module| module.join_candidates()) })
    }

    fn file_has_an_instance_block(&self) -> bool {
        if !self.allows(Form::BlockAfterDeclaration) {
            return false;
        }
        let nodes = self.sema.root(self.draft.file).descendants();
        nodes.filter_map(ast::Instance::cast).any(|instance| instance.has(SyntaxKind::Block))
    }

    /// The text after the module's name. `values` has one for each of `inputs`.
    fn drivers(&self, wiring: &Wiring<'_>, inputs: &[&Port], values: &[String]) -> String {
        let mut text = String::new();
        match &wiring.style {
            Style::ItBlock => {
                text += " {";
                for (port, value) in inputs.iter().zip(values) {
                    text += &format!("\n\tit.{} := {value}", port.name);
                }
                text += "\n}";
            }
            Style::Below(instance) => {
                // Each line first ends the statement before it, so that a `;` which is already
                // after the cursor can end the last.
                let terminator = make::terminator(self.draft.edition);
                for (port, value) in inputs.iter().zip(values) {
                    text += &format!("{terminator}\n{instance}.{} := {value}", port.name);
                }
                if self.line_after.trim() != ";" {
                    text += terminator;
                }
            }
        }
        text
    }

    /// A signal that suits the port, or else something for the user to replace.
    fn value_for(&self, port: &Port, wiring: &Wiring<'_>) -> String {
        if let Some(candidates) = &wiring.candidates
            && let Some(signal) = candidates.find(&port.name, &port.ty, Ty::may_fit)
        {
            return signal.path().to_string();
        }
        let cursor = Location { file: self.draft.file, range: self.draft.word };
        placeholder_text(self.sema, cursor, &port.ty).unwrap_or_else(|| port.name.to_string())
    }
}
