//! Temporaries, and picking bits. Verilog selects bits only from a named net, so that is where most temporaries come from.

use std::sync::Arc;

use super::Elaborator;
use crate::{Expr, ExprKind, Net, NetId, Part, Storage};

impl Elaborator<'_> {
    pub(super) fn net(&self, id: NetId) -> Expr {
        match self.frame.nets[id.0].width {
            0 => Expr::EMPTY,
            width => Expr { width, kind: ExprKind::Net(id) },
        }
    }

    pub(super) fn new_temporary(&mut self, width: u32, purpose: &'static str) -> NetId {
        let (path, origin) = (self.frame.feeds.clone(), self.frame.origin);
        self.frame.nets.push(Net {
            path,
            purpose: Some(purpose),
            width,
            storage: Storage::Wire,
            docs: None,
            origin,
        });
        NetId(self.frame.nets.len() - 1)
    }

    fn named(&mut self, value: Expr, purpose: &'static str) -> NetId {
        if let ExprKind::Net(net) = value.kind {
            return net;
        }
        let target = self.new_temporary(value.width, purpose);
        self.frame.parts.push((self.frame.origin, Part::Assign { target, value, is_weak: false }));
        target
    }

    pub(super) fn temporary(&mut self, value: Expr, purpose: &'static str) -> Expr {
        let net = self.named(value, purpose);
        self.net(net)
    }

    /// Something that can be used many times without repeating logic.
    pub(super) fn shared(&mut self, value: Expr, purpose: &'static str) -> Expr {
        let value = if self.frame.folds { value.folded() } else { value };
        if value.is_simple() || value.width == 0 { value } else { self.temporary(value, purpose) }
    }

    pub(super) fn slice(&mut self, value: Expr, low: u32, width: u32) -> Expr {
        if width == 0 || low.saturating_add(width) > value.width {
            return Expr::undefined(width);
        }
        let kind = match &value.kind {
            _ if width == value.width => return value,
            ExprKind::Literal { value, radix } => {
                return Expr::literal(width, &**value >> low, *radix);
            }
            ExprKind::Constant(_, value) => return Expr::number(width, &**value >> low),
            ExprKind::Undefined => ExprKind::Undefined,
            ExprKind::Slice(net, offset) => ExprKind::Slice(*net, offset + low),
            ExprKind::Repeat(bit) => return Expr::clone(bit).repeated(width),
            ExprKind::Concat(parts) => return self.slice_of_parts(parts, low, width),
            _ => ExprKind::Slice(self.named(value.clone(), purpose_of(&value)), low),
        };
        Expr { width, kind }
    }

    fn slice_of_parts(&mut self, parts: &[Expr], low: u32, width: u32) -> Expr {
        let mut pieces = Vec::new();
        let mut offset = 0;
        for part in parts.iter().rev() {
            let (start, end) = (low.max(offset), (low + width).min(offset + part.width));
            if start < end {
                pieces.push(self.slice(part.clone(), start - offset, end - start));
            }
            offset += part.width;
        }
        Expr::concat(pieces.into_iter().rev())
    }

    pub(super) fn resize(&mut self, value: Expr, width: u32) -> Expr {
        if width < value.width { self.slice(value, 0, width) } else { value.widened(width) }
    }

    pub(super) fn sign_extend(&mut self, value: Expr, width: u32) -> Expr {
        if value.width == 0 || value.width >= width {
            return value.widened(width);
        }
        if value.width == 1 {
            return value.repeated(width);
        }
        let value = self.shared(value, "narrow");
        let sign = self.slice(value.clone(), value.width - 1, 1);
        Expr::concat([sign.repeated(width - value.width), value])
    }

    pub(super) fn select(&mut self, value: Expr, index: Expr) -> Expr {
        let index = if self.frame.folds { index.folded() } else { index };
        match index.known().map(u32::try_from) {
            _ if value.width <= 1 => value,
            Some(Ok(position)) => self.slice(value, position, 1),
            _ => {
                Expr { width: 1, kind: ExprKind::Index(self.named(value, "bits"), Arc::new(index)) }
            }
        }
    }
}

fn purpose_of(value: &Expr) -> &'static str {
    use crate::BinaryOp::*;
    match value.kind {
        ExprKind::Binary(Add, _) => "sum",
        ExprKind::Binary(Sub, _) => "difference",
        ExprKind::Binary(ShiftLeft | ShiftRight, _) => "shifted",
        ExprKind::Index(..) => "word",
        ExprKind::Call(..) => "result",
        ExprKind::Mux(_) => "chosen",
        _ => "bits",
    }
}
