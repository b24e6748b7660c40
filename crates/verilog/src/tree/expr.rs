//! Verilog expressions, and the constructors that keep them short.
//!
//! The constructors simplify only what a reader would trip over, such as `c ? 1'b1 : 1'b0`. Real
//! optimisation is left to the synthesis tool.

use std::{rc::Rc, sync::Arc};

use num_bigint::BigUint;
use virdant_hir::queries::BinaryOp;
use virdant_netlist::UnaryOp;

use super::{FunctionId, LocalparamId, VariableId, VariableSet, evaluate::all_ones};

/// A longer chain of `&&` or `||` would nest too deeply for the tools that read it.
const MAX_CHAIN_TERMS: usize = 64;
/// A longer concatenation stays whole inside another. Copying it at each level of a deep nest
/// would take quadratic time.
const MAX_FLATTENED_PARTS: usize = 16;

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr {
    pub(crate) width: u32,
    pub(crate) kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ExprKind {
    Literal {
        value: Arc<BigUint>,
        radix: u32,
    },
    /// A named constant, and its value.
    Localparam(LocalparamId, Arc<BigUint>),
    /// `x`
    Undefined,
    /// `z`
    Floating,
    Variable(VariableId),
    /// Fewer bits than the variable has, from position `low` up.
    Slice {
        variable: VariableId,
        low: u32,
    },
    /// A variable's bit, or a memory's word.
    Index(VariableId, Rc<Expr>),
    /// At least two parts. The first is the highest.
    Concat(Rc<[Expr]>),
    /// One bit, repeated to fill the width.
    Repeat(Rc<Expr>),
    Unary(UnaryOp, Rc<Expr>),
    Binary(BinaryOp, Rc<[Expr; 2]>),
    /// The condition, the value if it is true, and the value if it is false.
    Mux(Rc<[Expr; 3]>),
    Call(FunctionId, Rc<[Expr]>),
}

impl Expr {
    /// The one value of a type of no bits. Verilog cannot write it, so whatever would hold it
    /// leaves it out.
    pub(crate) const NO_BITS: Expr = Expr { width: 0, kind: ExprKind::Undefined };

    /// The low `width` bits of `value`.
    pub(crate) fn literal(width: u32, mut value: Arc<BigUint>, radix: u32) -> Expr {
        if value.bits() > width.into() {
            value = Arc::new(&*value & all_ones(width));
        }
        Expr { width, kind: ExprKind::Literal { value, radix } }
    }

    /// A decimal literal.
    pub(crate) fn number(width: u32, value: impl Into<BigUint>) -> Expr {
        Expr::literal(width, Arc::new(value.into()), 10)
    }

    pub(crate) fn zeros(width: u32) -> Expr {
        Expr::number(width, 0u8)
    }

    pub(crate) fn ones(width: u32) -> Expr {
        Expr::bit(true).repeated(width)
    }

    pub(crate) fn bit(value: bool) -> Expr {
        Expr::number(1, value)
    }

    pub(crate) fn undefined(width: u32) -> Expr {
        Expr { width, kind: ExprKind::Undefined }
    }

    /// This one bit, `times` times over.
    pub(crate) fn repeated(self, times: u32) -> Expr {
        if times == 1 {
            return self;
        }
        match self.as_bit() {
            Some(false) => Expr::zeros(times),
            Some(true) if times <= 8 => Expr::literal(times, all_ones(times).into(), 2),
            Some(true) if times <= 64 => Expr::literal(times, all_ones(times).into(), 16),
            _ => Expr { width: times, kind: ExprKind::Repeat(Rc::new(self)) },
        }
    }

    /// The first part is the highest.
    pub(crate) fn concat(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match &part.kind {
                _ if part.width == 0 => {}
                ExprKind::Concat(inner) if inner.len() <= MAX_FLATTENED_PARTS => {
                    flat.extend_from_slice(inner);
                }
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 => Expr::NO_BITS,
            1 => flat.remove(0),
            _ => {
                let width = flat.iter().map(|part| part.width).sum();
                Expr { width, kind: ExprKind::Concat(flat.into()) }
            }
        }
    }

    /// Fills with zeros up to `width`. The concatenation also keeps Verilog from widening the
    /// operands inside, which would bring back a carry that the source drops.
    pub(crate) fn widened(self, width: u32) -> Expr {
        if width <= self.width {
            return self;
        }
        match self.kind {
            ExprKind::Literal { value, radix } => Expr::literal(width, value, radix),
            _ => Expr::concat([Expr::zeros(width - self.width), self]),
        }
    }

    pub(crate) fn unary(op: UnaryOp, operand: Expr) -> Expr {
        if let (UnaryOp::Not, Some(bit)) = (op, operand.as_bit()) {
            return Expr::bit(!bit);
        }
        let width = match (op, operand.width) {
            (UnaryOp::Not | UnaryOp::Negate, width) => width,
            (UnaryOp::Any, 0) => return Expr::bit(false),
            (UnaryOp::All, 0) => return Expr::bit(true),
            (UnaryOp::Any | UnaryOp::All, 1) => return operand,
            (UnaryOp::Any | UnaryOp::All, _) => 1,
        };
        Expr { width, kind: ExprKind::Unary(op, Rc::new(operand)) }
    }

    pub(crate) fn not(self) -> Expr {
        Expr::unary(UnaryOp::Not, self)
    }

    pub(crate) fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let width = left.width;
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        if is_shift && right.as_constant().is_some_and(|distance| **distance >= width.into()) {
            return Expr::zeros(width);
        }
        let are_constant = left.as_constant().is_some() && right.as_constant().is_some();
        let kind = ExprKind::Binary(op, Rc::new([left, right]));
        if !op.compares() {
            return Expr { width, kind };
        }
        let comparison = Expr { width: 1, kind };
        if are_constant || width == 0 { comparison.folded() } else { comparison }
    }

    /// Whether all of these bits are 1.
    pub(crate) fn all_of(bits: Vec<Expr>) -> Expr {
        Expr::chain(BinaryOp::And, bits)
    }

    /// Whether any of these bits is 1.
    pub(crate) fn any_of(bits: Vec<Expr>) -> Expr {
        Expr::chain(BinaryOp::Or, bits)
    }

    /// `a && b && ...` or `a || b || ...`, without the constants.
    fn chain(op: BinaryOp, mut bits: Vec<Expr>) -> Expr {
        // `a && 1` is `a`, and so is `a || 0`. The other constant decides the result.
        let neutral = op == BinaryOp::And;
        bits.retain(|bit| bit.as_bit() != Some(neutral));
        if bits.iter().any(|bit| bit.as_bit() == Some(!neutral)) {
            return Expr::bit(!neutral);
        }
        if bits.len() > MAX_CHAIN_TERMS {
            let reduction = if op == BinaryOp::And { UnaryOp::All } else { UnaryOp::Any };
            return Expr::unary(reduction, Expr::concat(bits));
        }
        let chain = bits.into_iter().reduce(|chain, bit| Expr::binary(op, chain, bit));
        chain.unwrap_or_else(|| Expr::bit(neutral))
    }

    /// Whether this equals a constant. `a == 1'b1` is written `a`.
    pub(crate) fn equals(self, constant: Expr) -> Expr {
        match constant.as_literal_bit() {
            Some(true) => self,
            Some(false) => self.not(),
            None => Expr::binary(BinaryOp::Eq, self, constant),
        }
    }

    pub(crate) fn mux(condition: Expr, if_true: Expr, if_false: Expr) -> Expr {
        if let Some(is_true) = condition.as_bit() {
            return if is_true { if_true } else { if_false };
        }
        match (if_true.as_literal_bit(), if_false.as_literal_bit()) {
            (Some(true), Some(false)) => condition,
            (Some(false), Some(true)) => condition.not(),
            _ => {
                let width = if_true.width;
                Expr { width, kind: ExprKind::Mux(Rc::new([condition, if_true, if_false])) }
            }
        }
    }

    /// The value of a literal or a named constant.
    pub(crate) fn as_constant(&self) -> Option<&Arc<BigUint>> {
        match &self.kind {
            ExprKind::Literal { value, .. } | ExprKind::Localparam(_, value) => Some(value),
            _ => None,
        }
    }

    /// The value of a constant of one bit.
    pub(crate) fn as_bit(&self) -> Option<bool> {
        if self.width != 1 {
            return None;
        }
        Some(self.as_constant()?.bit(0))
    }

    /// The same, but not for a named constant, whose name is worth keeping in the text.
    fn as_literal_bit(&self) -> Option<bool> {
        match self.kind {
            ExprKind::Literal { .. } => self.as_bit(),
            _ => None,
        }
    }

    /// Whether writing it out twice costs no more than giving it a name.
    pub(crate) fn is_simple(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Literal { .. }
                | ExprKind::Localparam(..)
                | ExprKind::Undefined
                | ExprKind::Variable(_)
                | ExprKind::Slice { .. }
        )
    }

    /// The expressions directly inside this one.
    pub(crate) fn operands(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Literal { .. }
            | ExprKind::Localparam(..)
            | ExprKind::Undefined
            | ExprKind::Floating
            | ExprKind::Variable(_)
            | ExprKind::Slice { .. } => &[],
            ExprKind::Index(_, operand)
            | ExprKind::Repeat(operand)
            | ExprKind::Unary(_, operand) => std::slice::from_ref(operand),
            ExprKind::Concat(operands) | ExprKind::Call(_, operands) => operands,
            ExprKind::Binary(_, operands) => &operands[..],
            ExprKind::Mux(operands) => &operands[..],
        }
    }

    /// The variable that this expression reads itself, and not through an operand.
    pub(crate) fn variable(&self) -> Option<VariableId> {
        match self.kind {
            ExprKind::Variable(variable)
            | ExprKind::Slice { variable, .. }
            | ExprKind::Index(variable, _) => Some(variable),
            _ => None,
        }
    }

    pub(super) fn collect_reads(&self, reads: &mut VariableSet) {
        if let Some(variable) = self.variable() {
            reads.insert(variable);
        }
        for operand in self.operands() {
            operand.collect_reads(reads);
        }
    }
}
