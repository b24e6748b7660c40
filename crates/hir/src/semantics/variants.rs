//! How a file may write a variant or an enumerant. The spelling itself is in [`make`].

use virdant_syntax::make::{self, VariantKind};

use super::Semantics;
use crate::{File, Item, ItemKind, Variant};

impl Semantics<'_> {
    /// The `#` or `@` that belongs before a variant of `owner`.
    pub fn sigil(self, owner: Item, variant: &Variant) -> &'static str {
        make::sigil(self.variant_kind(owner), variant.fields.len())
    }

    /// Whether `file` may write `sigil` before the variant. Some files may use either, but a `#`
    /// never takes a payload.
    pub fn accepts_sigil(self, file: File, owner: Item, variant: &Variant, sigil: &str) -> bool {
        if crate::is_later(self.db, file) {
            return sigil == "@" || variant.fields.is_empty();
        }
        sigil == self.sigil(owner, variant)
    }

    /// Whether `file` writes parentheses after the variant. It may have to even with no payload.
    pub fn takes_parentheses(self, file: File, owner: Item, variant: &Variant) -> bool {
        if !variant.fields.is_empty() {
            return true;
        }
        make::variant(self.edition(file), self.variant_kind(owner), &variant.name, &[])
            .ends_with(')')
    }

    pub fn variant_kind(self, owner: Item) -> VariantKind {
        if owner.kind(self.db) == ItemKind::Enum { VariantKind::Enum } else { VariantKind::Union }
    }
}
