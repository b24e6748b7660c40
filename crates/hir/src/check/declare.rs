//! Turns declarations into an item's signature, or into the components and signals of its body.

mod annotations;
mod components;
mod enums;
mod members;
mod memories;
mod platforms;
mod ports;

pub(super) use components::components;
pub(super) use enums::EnumValues;
pub(super) use members::{channels, fields, function, header, variants};
pub(super) use memories::ImageError;
pub(super) use ports::{Misplacement, ports};
use rustc_hash::FxHashMap;
use virdant_syntax::SyntaxToken;

use super::{context::Context, messages::declarations as messages};
use crate::{ItemRange, Name, diagnostic::Problem, source_map::TokenInItem};

/// The names of one list, such as a struct's fields, in which no name may come twice.
pub(super) struct UniqueNames {
    /// What a message calls an entry of the list.
    noun: &'static str,
    first_uses: FxHashMap<Name, ItemRange>,
}

impl UniqueNames {
    pub(super) fn of(noun: &'static str) -> UniqueNames {
        UniqueNames { noun, first_uses: FxHashMap::default() }
    }

    /// Adds a name. Returns `false`, and reports it, if the list has it already.
    pub(super) fn add(&mut self, cx: &mut Context<'_>, token: &SyntaxToken) -> bool {
        match self.add_or_complain(token) {
            None => true,
            Some(problem) => {
                cx.report(problem);
                false
            }
        }
    }

    /// Adds a name, and returns the problem if the list has it already.
    pub(super) fn add_or_complain(&mut self, token: &SyntaxToken) -> Option<Problem> {
        let range = token.item_range();
        let first = *self.first_uses.entry(Name::new(token.text())).or_insert(range);
        if first == range { None } else { Some(messages::duplicate(self.noun, token, first)) }
    }
}
