//! Sized expressions, and the constructors that keep them simple.

use std::sync::Arc;

use num_bigint::BigUint;
use virdant_hir::BinaryOp;

use crate::NetId;

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    pub width: u32,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    Literal {
        value: Arc<BigUint>,
        radix: u32,
    },
    /// A position in the module's constants, and that constant's value.
    Constant(usize, Arc<BigUint>),
    Undefined,
    Floating,
    Net(NetId),
    /// Fewer bits than the net has, from this position up.
    Slice(NetId, u32),
    /// A net's bit or a memory's word.
    Index(NetId, Arc<Expr>),
    /// The first is the highest. There are at least two.
    Concat(Arc<[Expr]>),
    /// One bit, repeated.
    Repeat(Arc<Expr>),
    Unary(UnaryOp, Arc<Expr>),
    Binary(BinaryOp, Arc<[Expr; 2]>),
    Mux(Arc<[Expr; 3]>),
    /// A position in the module's functions.
    Call(usize, Arc<[Expr]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
    Any,
    All,
}

/// The result before it is cut to `width` bits.
fn apply(op: BinaryOp, a: BigUint, b: BigUint, width: u32) -> BigUint {
    let distance = || u32::try_from(&b).map_or(width, |distance| distance.min(width));
    match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a + (BigUint::from(1u8) << width) - b,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::ShiftLeft => a << distance(),
        BinaryOp::ShiftRight => a >> distance(),
        BinaryOp::Eq => (a == b).into(),
        BinaryOp::Ne => (a != b).into(),
        BinaryOp::Lt => (a < b).into(),
        BinaryOp::Le => (a <= b).into(),
        BinaryOp::Gt => (a > b).into(),
        BinaryOp::Ge => (a >= b).into(),
    }
}

fn all_ones(width: u32) -> BigUint {
    (BigUint::from(1u8) << width) - 1u8
}

impl Expr {
    /// What a value of no bits elaborates to. It never reaches the output.
    pub(crate) const EMPTY: Expr = Expr { width: 0, kind: ExprKind::Undefined };

    pub(crate) fn literal(width: u32, value: BigUint, radix: u32) -> Expr {
        let value = if value.bits() > width.into() { value & all_ones(width) } else { value };
        Expr { width, kind: ExprKind::Literal { value: Arc::new(value), radix } }
    }

    pub fn number(width: u32, value: impl Into<BigUint>) -> Expr {
        Expr::literal(width, value.into(), 10)
    }

    pub(crate) fn bit(value: bool) -> Expr {
        Expr::number(1, value)
    }

    pub(crate) fn ones(width: u32) -> Expr {
        Expr::bit(true).repeated(width)
    }

    pub(crate) fn undefined(width: u32) -> Expr {
        Expr { width, kind: ExprKind::Undefined }
    }

    pub(crate) fn repeated(self, times: u32) -> Expr {
        match self.as_bit() {
            _ if times == 1 => self,
            Some(false) => Expr::number(times, 0u8),
            Some(true) if times <= 64 => {
                Expr::literal(times, all_ones(times), if times <= 8 { 2 } else { 16 })
            }
            _ => Expr { width: times, kind: ExprKind::Repeat(Arc::new(self)) },
        }
    }

    pub(crate) fn concat(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts.into_iter().filter(|part| part.width > 0) {
            match &part.kind {
                ExprKind::Concat(inner) if inner.len() <= 16 => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Expr::EMPTY),
            _ => Expr {
                width: flat.iter().map(|part| part.width).sum(),
                kind: ExprKind::Concat(flat.into()),
            },
        }
    }

    /// Fills with zeros. A concatenation also keeps Verilog from widening the operands inside.
    pub(crate) fn widened(self, width: u32) -> Expr {
        match &self.kind {
            _ if width <= self.width => self,
            ExprKind::Literal { value, radix } => Expr::literal(width, (**value).clone(), *radix),
            _ => Expr::concat([Expr::number(width - self.width, 0u8), self]),
        }
    }

    pub(crate) fn unary(op: UnaryOp, operand: Expr) -> Expr {
        let reduces = matches!(op, UnaryOp::Any | UnaryOp::All);
        match (op, operand.width, operand.as_bit()) {
            (UnaryOp::Not, _, Some(bit)) => Expr::bit(!bit),
            (_, 0, _) if reduces => Expr::bit(op == UnaryOp::All),
            (_, 1, _) if reduces => operand,
            (_, width, _) => Expr {
                width: if reduces { 1 } else { width },
                kind: ExprKind::Unary(op, Arc::new(operand)),
            },
        }
    }

    pub(crate) fn not(self) -> Expr {
        Expr::unary(UnaryOp::Not, self)
    }

    pub(crate) fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let operands = left.width;
        let shifts_all_out = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
            && right.known().is_some_and(|by| *by >= operands.into());
        let is_decided =
            op.compares() && (operands == 0 || (left.known().is_some() && right.known().is_some()));
        let whole = Expr {
            width: if op.compares() { 1 } else { operands },
            kind: ExprKind::Binary(op, Arc::new([left, right])),
        };
        match (shifts_all_out, is_decided) {
            (true, _) => Expr::number(operands, 0u8),
            (_, true) => whole.folded(),
            _ => whole,
        }
    }

    /// Joins bits with `op`, an AND or an OR, leaving out those that do not matter.
    pub(crate) fn joined(op: BinaryOp, bits: impl IntoIterator<Item = Expr>) -> Expr {
        let neutral = op == BinaryOp::And;
        let bits: Vec<Expr> =
            bits.into_iter().filter(|bit| bit.as_bit() != Some(neutral)).collect();
        if bits.iter().any(|bit| bit.as_bit().is_some()) {
            return Expr::bit(!neutral);
        }
        // A long chain would nest too deeply for the tools that read it.
        if bits.len() > 64 {
            return Expr::unary(
                if neutral { UnaryOp::All } else { UnaryOp::Any },
                Expr::concat(bits),
            );
        }
        bits.into_iter()
            .reduce(|all, bit| Expr::binary(op, all, bit))
            .unwrap_or_else(|| Expr::bit(neutral))
    }

    /// Whether this equals a constant.
    pub(crate) fn is(self, label: Expr) -> Expr {
        match (&label.kind, label.as_bit()) {
            (ExprKind::Literal { .. }, Some(true)) => self,
            (ExprKind::Literal { .. }, Some(false)) => self.not(),
            _ => Expr::binary(BinaryOp::Eq, self, label),
        }
    }

    pub(crate) fn mux(condition: Expr, yes: Expr, no: Expr) -> Expr {
        let plain_bit =
            |side: &Expr| side.as_bit().filter(|_| matches!(side.kind, ExprKind::Literal { .. }));
        match (condition.as_bit(), plain_bit(&yes), plain_bit(&no)) {
            (Some(true), ..) => yes,
            (Some(false), ..) => no,
            (_, Some(true), Some(false)) => condition,
            (_, Some(false), Some(true)) => condition.not(),
            _ => Expr { width: yes.width, kind: ExprKind::Mux(Arc::new([condition, yes, no])) },
        }
    }

    /// The value of a literal or a named constant.
    pub(crate) fn known(&self) -> Option<&BigUint> {
        match &self.kind {
            ExprKind::Literal { value, .. } | ExprKind::Constant(_, value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_bit(&self) -> Option<bool> {
        self.known().filter(|_| self.width == 1).map(|value| value.bits() > 0)
    }

    /// Whether writing it out twice costs no more than naming it.
    pub(crate) fn is_simple(&self) -> bool {
        self.known().is_some()
            || matches!(self.kind, ExprKind::Undefined | ExprKind::Net(_) | ExprKind::Slice(..))
    }

    /// A literal of the same value, if no net or call is involved. Undefined bits count as zeros.
    pub(crate) fn folded(self) -> Expr {
        match self.evaluate().filter(|_| !self.is_simple()) {
            Some(value) => Expr::number(self.width, value),
            None => self,
        }
    }

    fn evaluate(&self) -> Option<BigUint> {
        let mask = || all_ones(self.width);
        Some(match &self.kind {
            ExprKind::Literal { value, .. } | ExprKind::Constant(_, value) => (**value).clone(),
            ExprKind::Undefined => BigUint::ZERO,
            ExprKind::Concat(parts) => parts.iter().try_fold(BigUint::ZERO, |all, part| {
                Some((all << part.width) | part.evaluate()?)
            })?,
            ExprKind::Repeat(bit) => bit.evaluate()? * mask(),
            ExprKind::Unary(op, operand) => {
                let value = operand.evaluate()?;
                match op {
                    UnaryOp::Not => value ^ mask(),
                    UnaryOp::Negate => {
                        apply(BinaryOp::Sub, BigUint::ZERO, value, self.width) & mask()
                    }
                    UnaryOp::Any => (value.bits() > 0).into(),
                    UnaryOp::All => (value == all_ones(operand.width)).into(),
                }
            }
            ExprKind::Binary(op, pair) => {
                apply(*op, pair[0].evaluate()?, pair[1].evaluate()?, pair[0].width) & mask()
            }
            ExprKind::Mux(parts) => {
                parts[if parts[0].evaluate()?.bits() > 0 { 1 } else { 2 }].evaluate()?
            }
            ExprKind::Floating
            | ExprKind::Net(_)
            | ExprKind::Slice(..)
            | ExprKind::Index(..)
            | ExprKind::Call(..) => {
                return None;
            }
        })
    }

    pub(crate) fn each_read(&self, visit: &mut impl FnMut(NetId)) {
        let operands: &[Expr] = match &self.kind {
            ExprKind::Net(net) | ExprKind::Slice(net, _) => return visit(*net),
            ExprKind::Index(net, index) => {
                visit(*net);
                std::slice::from_ref(index)
            }
            ExprKind::Repeat(operand) | ExprKind::Unary(_, operand) => {
                std::slice::from_ref(operand)
            }
            ExprKind::Concat(all) | ExprKind::Call(_, all) => all,
            ExprKind::Binary(_, pair) => &pair[..],
            ExprKind::Mux(parts) => &parts[..],
            ExprKind::Literal { .. }
            | ExprKind::Constant(..)
            | ExprKind::Undefined
            | ExprKind::Floating => &[],
        };
        operands.iter().for_each(|operand| operand.each_read(visit));
    }
}
