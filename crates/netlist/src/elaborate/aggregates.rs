//! Structs, unions and enums as bits.

use std::{rc::Rc, sync::Arc};

use virdant_hir::{Arg, ExprId, Layout, Ty};

use super::Elaborator;
use crate::{BinaryOp, Constant, Expr, ExprKind};

impl Elaborator<'_> {
    pub(super) fn layout(&mut self, ty: &Ty) -> Rc<Layout> {
        self.layouts.layout(ty).unwrap_or_default()
    }

    pub(super) fn field(&mut self, base: ExprId, position: usize) -> Expr {
        let (layout, value) = (self.layout(&self.type_of(base)), self.value(base));
        layout
            .fields
            .get(position)
            .map_or(Expr::EMPTY, |field| self.slice(value, field.offset, field.width))
    }

    /// The named constant for an enumerant or tag. The one flag of `Valid` reads better as a plain bit.
    pub(super) fn tag(&mut self, ty: &Ty, position: usize) -> Expr {
        let layout = self.layout(ty);
        let (Some(applied), Some(variant)) = (ty.applied(), layout.variants.get(position)) else {
            return Expr::EMPTY;
        };
        let (db, item, width) = (self.db, applied.item, layout.tag_width);
        if width == 0 || (width == 1 && item.is_builtin(db, "Valid")) {
            return Expr::number(width, variant.tag.clone());
        }
        let constant = self.constant_ids.entry((item, position)).or_insert_with(|| {
            let rank = self.variant_docs.len();
            let (rank, docs) =
                self.variant_docs.entry(item).or_insert_with(|| (rank, item.variant_docs(db)));
            let (owner, name, value) =
                (item.name(db).clone(), variant.name.clone(), variant.tag.clone());
            let kind = ExprKind::Constant(self.constants.len(), Arc::new(value.clone()));
            let docs = docs
                .get_mut(position)
                .and_then(Option::take)
                .filter(|_| !db.library().contains(item.file(db)));
            self.constants.push(Constant {
                owner,
                name,
                width,
                value,
                radix: variant.radix,
                docs,
                order: (*rank, position),
            });
            Expr { width, kind }
        });
        constant.clone()
    }

    pub(super) fn variant(&mut self, ty: &Ty, position: usize, args: Vec<Expr>) -> Expr {
        let layout = self.layout(ty);
        let Some(variant) = layout.variants.get(position) else {
            return Expr::undefined(layout.width);
        };
        let mut pieces: Vec<(u32, Expr)> =
            variant.fields.iter().map(|field| field.offset).zip(args).collect();
        pieces.push((layout.tag_offset, self.tag(ty, position)));
        pieces.retain(|(_, piece)| piece.width > 0);
        pieces.sort_by_key(|(offset, _)| std::cmp::Reverse(*offset));
        let mut top = layout.width;
        let mut parts = Vec::new();
        for (offset, piece) in pieces {
            parts.extend([Expr::ones(top.saturating_sub(offset + piece.width)), piece]);
            top = offset;
        }
        Expr::concat(parts.into_iter().chain([Expr::ones(top)]))
    }

    pub(super) fn try_cast(&mut self, valid: &Ty, bits: ExprId) -> Expr {
        let Some([Arg::Type(enumeration)]) = valid.applied().map(|valid| valid.args()) else {
            return Expr::EMPTY;
        };
        let bits = self.value(bits);
        let bits = self.shared(bits, "code");
        let count = self.layout(enumeration).variants.len();
        let fits: Vec<Expr> =
            (0..count).map(|position| bits.clone().is(self.tag(enumeration, position))).collect();
        Expr::mux(
            Expr::joined(BinaryOp::Or, fits),
            self.variant(valid, 1, vec![bits]),
            self.variant(valid, 0, Vec::new()),
        )
    }
}
