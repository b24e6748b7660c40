//! Lowers the values of unions and enums, and names their tags as `localparam`s.

use std::cmp::Reverse;

use la_arena::Arena;
use rustc_hash::FxHashMap;
use virdant_hir::{Db, Item};
use virdant_netlist::{Type, ValueId};

use super::Lowerer;
use crate::tree::{Expr, ExprKind, Localparam, LocalparamId};

/// The positions of `Valid`'s variants, as the builtin package declares them.
const INVALID: usize = 0;
const VALID: usize = 1;

/// The tags that a module uses. A generic type has the same tags under all its arguments.
#[derive(Default)]
pub(super) struct Localparams {
    localparams: Arena<Localparam>,
    groups: FxHashMap<Item, Group>,
}

/// The `localparam`s of one type. Both lists have an entry for each variant.
struct Group {
    number: usize,
    localparams: Vec<Option<LocalparamId>>,
    docs: Vec<Option<String>>,
}

impl Localparams {
    pub(super) fn finish(self) -> Arena<Localparam> {
        self.localparams
    }

    /// The `localparam` of the variant at `position` in `ty`, which `item` declares.
    fn intern(&mut self, db: &dyn Db, item: Item, ty: &Type, position: usize) -> LocalparamId {
        let next_number = self.groups.len();
        let group =
            self.groups.entry(item).or_insert_with(|| Group::new(db, item, ty, next_number));
        if let Some(id) = group.localparams[position] {
            return id;
        }
        let variant = &ty.variants[position];
        let id = self.localparams.alloc(Localparam {
            type_name: item.name(db).clone(),
            variant_name: variant.name.clone(),
            width: ty.tag.width,
            value: variant.tag.clone(),
            docs: group.docs[position].take(),
            group: group.number,
            position,
        });
        group.localparams[position] = Some(id);
        id
    }
}

impl Group {
    fn new(db: &dyn Db, item: Item, ty: &Type, number: usize) -> Group {
        let count = ty.variants.len();
        // The library's doc comments are written for hover, and would be noise in every module.
        let is_library = db.library().contains(item.file(db));
        let docs = if is_library { vec![None; count] } else { item.variant_docs(db) };
        Group { number, localparams: vec![None; count], docs }
    }
}

/// The struct, union or enum that declares `ty`.
pub(super) fn declaration_of(ty: &Type) -> Item {
    ty.ty.applied().expect("a type with fields or variants has a declaration").item
}

impl Lowerer<'_> {
    /// The tag of the variant at `position`, by name.
    pub(super) fn tag(&mut self, ty: &Type, position: usize) -> Expr {
        let item = declaration_of(ty);
        let width = ty.tag.width;
        let value = ty.variants[position].tag.value.clone();
        if width == 0 {
            return Expr::NO_BITS;
        }
        // The one flag of `Valid` reads better as a plain bit.
        if width == 1 && item.is_builtin(self.db, "Valid") {
            return Expr::literal(width, value, 10);
        }
        let localparam = self.localparams.intern(self.db, item, ty, position);
        Expr { width, kind: ExprKind::Localparam(localparam, value) }
    }

    /// The concatenation of a variant's tag and fields, with ones in the bits that they leave over.
    pub(super) fn variant(&mut self, ty: &Type, position: usize, fields: Vec<Expr>) -> Expr {
        let mut pieces = vec![(ty.tag, self.tag(ty, position))];
        for (field, value) in ty.variants[position].fields.iter().zip(fields) {
            pieces.push((field.bits, value));
        }
        pieces.retain(|(bits, _)| bits.width > 0);
        pieces.sort_by_key(|(bits, _)| Reverse(bits.low));

        let mut parts = Vec::new();
        let mut filled_down_to = ty.width;
        for (bits, piece) in pieces {
            parts.push(Expr::ones(filled_down_to - bits.end()));
            parts.push(piece);
            filled_down_to = bits.low;
        }
        parts.push(Expr::ones(filled_down_to));
        Expr::concat(parts)
    }

    /// `(code == A || code == B) ? @Valid(code) : @Invalid`. `valid` is the type of the result.
    /// If the enum has payloads, only the tag is compared.
    pub(super) fn try_cast(&mut self, valid: &Type, code: ValueId) -> Expr {
        let enumeration = &self.module.types[valid.variants[VALID].fields[0].ty];
        let code = self.value(code);
        let code = self.shared(code, "code");
        let tag = self.slice(code.clone(), enumeration.tag);
        let mut comparisons = Vec::new();
        for position in 0..enumeration.variants.len() {
            comparisons.push(tag.clone().equals(self.tag(enumeration, position)));
        }
        let if_valid = self.variant(valid, VALID, vec![code]);
        let if_invalid = self.variant(valid, INVALID, Vec::new());
        Expr::mux(Expr::any_of(comparisons), if_valid, if_invalid)
    }
}
