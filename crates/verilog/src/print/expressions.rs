//! Writes expressions, with the parentheses that Verilog needs and those that a reader would want.

use num_bigint::BigUint;
use virdant_hir::queries::BinaryOp;
use virdant_netlist::UnaryOp;

use super::Writer;
use crate::{
    names::{Names, VariableNames},
    tree::{Expr, ExprKind},
};

/// Tools limit the length of a token, so a longer literal is written in pieces.
const MAX_LITERAL_BITS: u32 = 1024;

/// Verilog-2005 wants at least one input for a function. One that needs none is called like this.
pub(super) const NO_ARGUMENTS: &str = "(1'b0)";

#[derive(Clone, Copy)]
pub(super) struct ExprPrinter<'a> {
    /// Those of the module, or of the function being written.
    pub(super) variables: &'a VariableNames,
    pub(super) names: &'a Names,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}

impl ExprPrinter<'_> {
    pub(super) fn print(self, out: &mut Writer, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal { value, radix } => literal(out, expr.width, value, *radix),
            ExprKind::Localparam(id, _) => out.put(&self.names.localparams[*id]),
            ExprKind::Undefined => {
                out.number(expr.width);
                out.put("'bx");
            }
            ExprKind::Floating => {
                out.number(expr.width);
                out.put("'bz");
            }
            ExprKind::Variable(variable) => out.put(&self.variables[*variable]),
            ExprKind::Slice { variable, low } => {
                out.put(&self.variables[*variable]);
                out.put("[");
                if expr.width > 1 {
                    out.number(low + expr.width - 1);
                    out.put(":");
                }
                out.number(*low);
                out.put("]");
            }
            ExprKind::Index(variable, index) => {
                out.put(&self.variables[*variable]);
                self.index(out, index);
            }
            ExprKind::Concat(parts) => self.list(out, "{", parts, "}"),
            ExprKind::Repeat(bit) => {
                out.put("{");
                out.number(expr.width);
                self.between(out, "{", bit, "}}");
            }
            ExprKind::Unary(op, operand) => {
                out.put(unary_symbol(*op, operand.width));
                if is_operation(operand) {
                    self.parenthesised(out, operand);
                } else {
                    self.print(out, operand);
                }
            }
            ExprKind::Binary(op, operands) => self.binary(out, *op, operands),
            ExprKind::Mux(operands) => self.mux(out, operands),
            ExprKind::Call(function, arguments) => {
                out.put(&self.names.functions[*function]);
                if arguments.is_empty() {
                    out.put(NO_ARGUMENTS);
                } else {
                    self.list(out, "(", arguments, ")");
                }
            }
        }
    }

    pub(super) fn between(self, out: &mut Writer, before: &str, expr: &Expr, after: &str) {
        out.put(before);
        self.print(out, expr);
        out.put(after);
    }

    /// Some simulators work an index out at full precision, so `m[a + 1]` would not wrap around.
    /// Inside braces it keeps its own width.
    pub(super) fn index(self, out: &mut Writer, index: &Expr) {
        if is_operation(index) {
            self.between(out, "[{", index, "}]");
        } else {
            self.between(out, "[", index, "]");
        }
    }

    fn parenthesised(self, out: &mut Writer, expr: &Expr) {
        self.between(out, "(", expr, ")");
    }

    fn list(self, out: &mut Writer, open: &str, items: &[Expr], close: &str) {
        out.put(open);
        out.separated(items, |out, item| self.print(out, item));
        out.put(close);
    }

    fn binary(self, out: &mut Writer, op: BinaryOp, [left, right]: &[Expr; 2]) {
        self.binary_operand(out, left, op, Side::Left);
        // A comparison is read as a whole, so a line does not break inside one.
        if op.compares() {
            out.put(" ");
        } else {
            out.space_or_break();
        }
        out.put(binary_symbol(op, left.width));
        out.put(" ");
        self.binary_operand(out, right, op, Side::Right);
    }

    fn binary_operand(self, out: &mut Writer, operand: &Expr, op: BinaryOp, side: Side) {
        if needs_parentheses(operand, op, side) {
            self.parenthesised(out, operand);
        } else {
            self.print(out, operand);
        }
    }

    /// The last operand is never in parentheses, so that a chain reads `a ? x : b ? y : z`.
    fn mux(self, out: &mut Writer, [condition, if_true, if_false]: &[Expr; 3]) {
        match condition.kind {
            ExprKind::Binary(..) | ExprKind::Mux(_) => self.parenthesised(out, condition),
            _ => self.print(out, condition),
        }
        out.space_or_break();
        out.put("? ");
        match if_true.kind {
            ExprKind::Mux(_) => self.parenthesised(out, if_true),
            _ => self.print(out, if_true),
        }
        out.space_or_break();
        out.put(": ");
        self.print(out, if_false);
    }
}

fn is_operation(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Mux(_))
}

/// Whether `operand` gets parentheses beside `op`.
///
/// Few readers know all of Verilog's precedence. So the only operations that go without are `!a`
/// and `~a`, a chain such as `a + b - c` or `a & b & c`, and a comparison inside `&&` or `||`.
fn needs_parentheses(operand: &Expr, op: BinaryOp, side: Side) -> bool {
    match operand.kind {
        ExprKind::Binary(inner, _) if inner.compares() => {
            !matches!(op, BinaryOp::And | BinaryOp::Or)
        }
        ExprKind::Binary(inner, _) => {
            let continues_chain = inner == op || (is_sum(inner) && is_sum(op));
            side == Side::Right || !continues_chain
        }
        ExprKind::Unary(UnaryOp::Not, _) => false,
        ExprKind::Unary(..) | ExprKind::Mux(_) => true,
        _ => false,
    }
}

fn is_sum(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Add | BinaryOp::Sub)
}

fn unary_symbol(op: UnaryOp, operand_width: u32) -> &'static str {
    match op {
        UnaryOp::Not if operand_width == 1 => "!",
        UnaryOp::Not => "~",
        UnaryOp::Negate => "-",
        UnaryOp::Any => "|",
        UnaryOp::All => "&",
    }
}

fn binary_symbol(op: BinaryOp, operand_width: u32) -> &'static str {
    match op {
        BinaryOp::And if operand_width == 1 => "&&",
        BinaryOp::Or if operand_width == 1 => "||",
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::And => "&",
        BinaryOp::Or => "|",
        BinaryOp::Xor => "^",
        BinaryOp::ShiftLeft => "<<",
        BinaryOp::ShiftRight => ">>",
        BinaryOp::Eq => "==",
        BinaryOp::Ne => "!=",
        BinaryOp::Lt => "<",
        BinaryOp::Le => "<=",
        BinaryOp::Gt => ">",
        BinaryOp::Ge => ">=",
    }
}

/// A sized literal. It keeps the source's radix while it is short, and is hexadecimal otherwise.
pub(super) fn literal(out: &mut Writer, width: u32, value: &BigUint, radix: u32) {
    if value.bits() > MAX_LITERAL_BITS.into() {
        return literal_in_pieces(out, width, value);
    }
    out.number(width);
    if width == 1 {
        out.put(if value.bit(0) { "'b1" } else { "'b0" });
    } else if let (10, Ok(small)) = (radix, u64::try_from(value)) {
        out.put("'d");
        out.number(small);
    } else if width > 64 {
        out.put(&format!("'h{value:x}"));
    } else if radix == 2 {
        let digits = width as usize;
        out.put(&format!("'b{value:0digits$b}"));
    } else {
        let digits = width.div_ceil(4) as usize;
        out.put(&format!("'h{value:0digits$x}"));
    }
}

/// A concatenation of literals. The highest one makes up the rest of the width.
fn literal_in_pieces(out: &mut Writer, width: u32, value: &BigUint) {
    let bytes = value.to_bytes_le();
    let pieces = bytes.chunks(MAX_LITERAL_BITS as usize / 8);
    let mut piece_width = width - (pieces.len() as u32 - 1) * MAX_LITERAL_BITS;
    out.put("{");
    out.separated(pieces.rev(), |out, piece| {
        literal(out, piece_width, &BigUint::from_bytes_le(piece), 16);
        piece_width = MAX_LITERAL_BITS;
    });
    out.put("}");
}
