//! Collects what each name means and what type each expression has, for editor features.

use virdant_syntax::{SyntaxToken, ast};

use crate::{
    Access, Item, ItemRange, SignalId, Symbol, Ty,
    source_map::TokenInItem,
    uses::{NameUse, TypedNode, Uses},
};

pub(super) struct Recorder {
    is_on: bool,
    names: Vec<NameUse>,
    types: Vec<TypedNode>,
}

impl Recorder {
    pub(super) fn on() -> Recorder {
        Recorder { is_on: true, ..Recorder::off() }
    }

    pub(super) fn off() -> Recorder {
        Recorder { is_on: false, names: Vec::new(), types: Vec::new() }
    }

    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    pub(super) fn name(&mut self, token: &SyntaxToken, symbol: Symbol, access: Access, ty: &Ty) {
        self.path_segment(token, symbol, access, ty, None);
    }

    /// A name that may be a signal of the item's own body.
    pub(super) fn path_segment(
        &mut self,
        token: &SyntaxToken,
        symbol: Symbol,
        access: Access,
        ty: &Ty,
        signal: Option<SignalId>,
    ) {
        if self.is_on {
            let range = token.item_range();
            self.names.push(NameUse { range, symbol, access, ty: ty.clone(), signal });
        }
    }

    /// A field, variant or channel of `owner`.
    pub(super) fn member(&mut self, token: &SyntaxToken, owner: Item, access: Access, ty: &Ty) {
        if self.is_on {
            self.name(token, Symbol::Member(owner, token.text().into()), access, ty);
        }
    }

    /// The `X` of `X` or `p::X`.
    pub(super) fn item(&mut self, name: &ast::ItemRef, item: Item, ty: &Ty) {
        if self.is_on
            && let Some(token) = name.name()
        {
            self.name(&token, Symbol::Item(item), Access::Read, ty);
        }
    }

    /// Gives a type to a name that was recorded before its type was known.
    pub(super) fn set_type_of_name(&mut self, range: ItemRange, ty: &Ty) {
        if let Some(name) = self.names.iter_mut().rfind(|name| name.range == range) {
            name.ty = ty.clone();
        }
    }

    /// The type of an expression or a pattern, and the type that its place asks for.
    pub(super) fn typed(&mut self, range: ItemRange, ty: &Ty, expected: Option<&Ty>) {
        if self.is_on {
            self.types.push(TypedNode { range, ty: ty.clone(), expected: expected.cloned() });
        }
    }

    pub(super) fn finish(self) -> Uses {
        Uses::new(self.names, self.types)
    }
}
