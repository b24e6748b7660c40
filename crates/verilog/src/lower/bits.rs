//! Temporaries, and picking bits out of an expression.
//!
//! Verilog selects bits only from a variable: `(a + b)[3:0]` is an error. That is where most
//! temporaries come from.

use std::rc::Rc;

use virdant_hir::queries::BinaryOp;
use virdant_netlist::BitRange;

use super::Lowerer;
use crate::tree::{Expr, ExprKind, Variable, VariableId};

impl Lowerer<'_> {
    /// The whole of a variable, as an expression.
    pub(super) fn read(&self, variable: VariableId) -> Expr {
        Expr { width: self.width_of(variable), kind: ExprKind::Variable(variable) }
    }

    /// Declares a temporary. The caller must drive it.
    pub(super) fn new_temporary(&mut self, width: u32, purpose: &'static str) -> VariableId {
        let wire = Variable::wire(self.frame.feeds.clone(), width, self.frame.source);
        self.frame.variables.alloc(Variable { purpose: Some(purpose), ..wire })
    }

    /// The variable that `value` is, or else a new temporary that holds it.
    fn variable_holding(&mut self, value: Expr, purpose: &'static str) -> VariableId {
        if let ExprKind::Variable(variable) = value.kind {
            return variable;
        }
        let temporary = self.new_temporary(value.width, purpose);
        self.add_assign(temporary, value, self.frame.source);
        temporary
    }

    pub(super) fn temporary(&mut self, value: Expr, purpose: &'static str) -> Expr {
        let variable = self.variable_holding(value, purpose);
        self.read(variable)
    }

    /// `value`, in a form that can be used many times without repeating its logic.
    pub(super) fn shared(&mut self, mut value: Expr, purpose: &'static str) -> Expr {
        if self.frame.folds_constants {
            value = value.folded();
        }
        if value.is_simple() { value } else { self.temporary(value, purpose) }
    }

    pub(super) fn slice(&mut self, value: Expr, bits: BitRange) -> Expr {
        let BitRange { low, width } = bits;
        assert!(bits.end() <= value.width, "{bits:?} lies outside a value of {} bits", value.width);
        if width == 0 {
            return Expr::NO_BITS;
        }
        if width == value.width {
            return value;
        }
        match &value.kind {
            ExprKind::Literal { value, radix } => {
                Expr::literal(width, (&**value >> low).into(), *radix)
            }
            ExprKind::Localparam(_, value) => Expr::number(width, &**value >> low),
            ExprKind::Undefined => Expr::undefined(width),
            &ExprKind::Slice { variable, low: offset } => {
                Expr { width, kind: ExprKind::Slice { variable, low: offset + low } }
            }
            ExprKind::Repeat(bit) => Expr::clone(bit).repeated(width),
            ExprKind::Concat(parts) => self.slice_of_concat(parts, bits),
            other => {
                let purpose = purpose_of(other);
                let variable = self.variable_holding(value, purpose);
                Expr { width, kind: ExprKind::Slice { variable, low } }
            }
        }
    }

    /// Takes from each part the bits that it has in common with `bits`.
    fn slice_of_concat(&mut self, parts: &[Expr], bits: BitRange) -> Expr {
        let mut pieces_from_lowest = Vec::new();
        let mut part_low = 0;
        for part in parts.iter().rev() {
            let low = bits.low.max(part_low);
            let end = bits.end().min(part_low + part.width);
            if low < end {
                let in_part = BitRange { low: low - part_low, width: end - low };
                pieces_from_lowest.push(self.slice(part.clone(), in_part));
            }
            part_low += part.width;
        }
        Expr::concat(pieces_from_lowest.into_iter().rev())
    }

    pub(super) fn resize(&mut self, value: Expr, width: u32) -> Expr {
        if width < value.width {
            self.slice(value, BitRange { low: 0, width })
        } else {
            value.widened(width)
        }
    }

    pub(super) fn sign_extend(&mut self, value: Expr, width: u32) -> Expr {
        // Either there is no sign bit, or there is no room for more of them.
        if value.width == 0 || value.width == width {
            return value.widened(width);
        }
        if value.width == 1 {
            return value.repeated(width);
        }
        let value = self.shared(value, "narrow");
        let sign = self.slice(value.clone(), BitRange { low: value.width - 1, width: 1 });
        Expr::concat([sign.repeated(width - value.width), value])
    }

    /// The bit of `value` at `index`.
    pub(super) fn select(&mut self, value: Expr, mut index: Expr) -> Expr {
        // A single bit is declared as a scalar, which cannot be indexed.
        if value.width == 1 {
            return value;
        }
        if self.frame.folds_constants {
            index = index.folded();
        }
        if let Some(position) = index.as_constant() {
            let low = u32::try_from(&**position).expect("an index counts the bits of a word");
            return self.slice(value, BitRange { low, width: 1 });
        }
        let variable = self.variable_holding(value, "bits");
        Expr { width: 1, kind: ExprKind::Index(variable, Rc::new(index)) }
    }
}

/// A word for what a temporary with this value holds.
fn purpose_of(value: &ExprKind) -> &'static str {
    match value {
        ExprKind::Binary(BinaryOp::Add, _) => "sum",
        ExprKind::Binary(BinaryOp::Sub, _) => "difference",
        ExprKind::Binary(BinaryOp::ShiftLeft | BinaryOp::ShiftRight, _) => "shifted",
        ExprKind::Index(..) => "word",
        ExprKind::Call(..) => "result",
        ExprKind::Mux(_) => "chosen",
        _ => "bits",
    }
}
