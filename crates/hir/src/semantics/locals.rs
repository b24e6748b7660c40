//! A function's parameters, and the names that patterns and `let` bind.

use rustc_hash::FxHashSet;
use virdant_syntax::TextRange;

use super::{CheckedItem, Semantics};
use crate::{LocalId, Name, Symbol, Ty, bodies};

#[derive(Clone, Copy)]
pub struct Local<'db> {
    checked: CheckedItem<'db>,
    data: &'db bodies::Local,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    Pattern,
    Let,
}

impl<'db> Semantics<'db> {
    /// The local that a [`Symbol::Local`] stands for.
    pub fn local(self, symbol: &Symbol) -> Option<Local<'db>> {
        let Symbol::Local(item, id) = *symbol else { return None };
        Some(self.checked(item).local(id))
    }
}

impl<'db> CheckedItem<'db> {
    /// In the order in which they are bound, so a local comes after those that it hides.
    pub fn locals(self) -> impl DoubleEndedIterator<Item = Local<'db>> {
        self.body().locals.values().map(move |data| Local { checked: self, data })
    }

    /// The locals that a name at `place` can mean, the innermost first.
    pub fn locals_visible_at(self, place: TextRange) -> Vec<Local<'db>> {
        // `_` binds nothing that can be named.
        let mut hidden = FxHashSet::from_iter(["_"]);
        let in_scope = self.locals().rev().filter(|local| local.scope().contains_range(place));
        in_scope.filter(|local| hidden.insert(local.name())).collect()
    }

    pub(super) fn local(self, id: LocalId) -> Local<'db> {
        Local { checked: self, data: &self.body()[id] }
    }
}

impl<'db> Local<'db> {
    pub fn name(self) -> &'db Name {
        &self.data.name
    }

    /// The name where it is bound.
    pub fn range(self) -> TextRange {
        self.checked.range_of(self.data.source)
    }

    /// Where the name means this local, unless an inner one hides it.
    pub fn scope(self) -> TextRange {
        self.checked.range_of(self.data.scope)
    }

    pub fn ty(self) -> &'db Ty {
        &self.data.ty
    }

    pub fn kind(self) -> LocalKind {
        match self.data.kind {
            bodies::LocalKind::Parameter => LocalKind::Parameter,
            bodies::LocalKind::Pattern(_) => LocalKind::Pattern,
            bodies::LocalKind::Let(_) => LocalKind::Let,
        }
    }

    /// The local that would clash with this one if this were called `name`: another parameter of
    /// the function, or another binding of the pattern.
    pub(super) fn rival_named(self, name: &str) -> Option<Local<'db>> {
        let may_repeat = match self.kind() {
            LocalKind::Let => true,
            LocalKind::Pattern => name == "_",
            LocalKind::Parameter => false,
        };
        if may_repeat {
            return None;
        }
        self.checked.locals().find(|other| {
            other.name() == name
                && other.data.kind == self.data.kind
                && other.scope() == self.scope()
        })
    }
}
