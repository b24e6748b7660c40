//! Works out the value of a constant expression.

use num_bigint::BigUint;
use virdant_hir::queries::BinaryOp;
use virdant_netlist::UnaryOp;

use super::{Expr, ExprKind};

impl Expr {
    /// A literal of the same value, or the expression itself if it reads a variable or calls a
    /// function. Undefined bits may be anything, so they count as zeros.
    pub(crate) fn folded(self) -> Expr {
        if self.is_simple() {
            return self;
        }
        match self.evaluate() {
            Some(value) => Expr::number(self.width, value),
            None => self,
        }
    }

    fn evaluate(&self) -> Option<BigUint> {
        match &self.kind {
            ExprKind::Literal { value, .. } | ExprKind::Localparam(_, value) => {
                Some(BigUint::clone(value))
            }
            ExprKind::Undefined => Some(BigUint::ZERO),
            ExprKind::Concat(parts) => {
                let mut value = BigUint::ZERO;
                for part in parts.iter() {
                    value = (value << part.width) | part.evaluate()?;
                }
                Some(value)
            }
            ExprKind::Repeat(bit) => Some(bit.evaluate()? * all_ones(self.width)),
            ExprKind::Unary(op, operand) => Some(unary(*op, operand.evaluate()?, operand.width)),
            ExprKind::Binary(op, operands) => {
                let [left, right] = &**operands;
                Some(binary(*op, left.evaluate()?, right.evaluate()?, left.width))
            }
            ExprKind::Mux(operands) => {
                let [condition, if_true, if_false] = &**operands;
                if condition.evaluate()?.bit(0) { if_true.evaluate() } else { if_false.evaluate() }
            }
            ExprKind::Floating
            | ExprKind::Variable(_)
            | ExprKind::Slice { .. }
            | ExprKind::Index(..)
            | ExprKind::Call(..) => None,
        }
    }
}

pub(super) fn all_ones(width: u32) -> BigUint {
    (BigUint::from(1u8) << width) - 1u8
}

/// `width` is the operand's.
fn unary(op: UnaryOp, operand: BigUint, width: u32) -> BigUint {
    match op {
        UnaryOp::Not => operand ^ all_ones(width),
        UnaryOp::Negate => binary(BinaryOp::Sub, BigUint::ZERO, operand, width),
        UnaryOp::Any => (operand != BigUint::ZERO).into(),
        UnaryOp::All => (operand == all_ones(width)).into(),
    }
}

/// `width` is that of the operands.
fn binary(op: BinaryOp, left: BigUint, right: BigUint, width: u32) -> BigUint {
    match op {
        BinaryOp::Add => (left + right) & all_ones(width),
        // Adding 2^width first keeps the difference from going below zero.
        BinaryOp::Sub => (left + (BigUint::from(1u8) << width) - right) & all_ones(width),
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft => (left << shift_distance(&right, width)) & all_ones(width),
        BinaryOp::ShiftRight => left >> shift_distance(&right, width),
        BinaryOp::Eq => (left == right).into(),
        BinaryOp::Ne => (left != right).into(),
        BinaryOp::Lt => (left < right).into(),
        BinaryOp::Le => (left <= right).into(),
        BinaryOp::Gt => (left > right).into(),
        BinaryOp::Ge => (left >= right).into(),
    }
}

/// Any distance past the width gives the same result as the width itself.
fn shift_distance(distance: &BigUint, width: u32) -> u32 {
    match u32::try_from(distance) {
        Ok(distance) => distance.min(width),
        Err(_) => width,
    }
}
