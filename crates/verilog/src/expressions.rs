//! Expressions, with the parentheses that Verilog needs and those that a reader would want.

use num_bigint::BigUint;
use smol_str::SmolStr;
use virdant_netlist::{BinaryOp, Expr, ExprKind, UnaryOp};

use crate::{names::Globals, writer::Writer};

/// The names that expressions and statements refer to.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) nets: &'a [SmolStr],
    pub(crate) globals: &'a Globals,
}

/// Tools limit the length of a token, so a longer literal is written in pieces.
const MAX_LITERAL_BITS: u32 = 1024;

pub(crate) fn literal(out: &mut Writer, width: u32, value: &BigUint, radix: u32) {
    if value.bits() > MAX_LITERAL_BITS.into() {
        let bytes = value.to_bytes_le();
        let pieces =
            bytes.chunks(MAX_LITERAL_BITS as usize / 8).map(BigUint::from_bytes_le).enumerate();
        let top = pieces.len() - 1;
        out.put("{");
        out.separated(pieces.rev(), |out, (position, piece)| {
            literal(
                out,
                if position == top {
                    width - top as u32 * MAX_LITERAL_BITS
                } else {
                    MAX_LITERAL_BITS
                },
                &piece,
                16,
            );
        });
        return out.put("}");
    }
    out.number(width);
    let (prefix, digits) = match (width, radix, u64::try_from(value)) {
        (1, ..) => return out.put(if value.bits() > 0 { "'b1" } else { "'b0" }),
        (_, 10, Ok(small)) => {
            out.put("'d");
            return out.number(small);
        }
        (..=64, 2, _) => ("'b", format!("{value:00$b}", width as usize)),
        (..=64, ..) => ("'h", format!("{value:00$x}", width.div_ceil(4) as usize)),
        _ => ("'h", format!("{value:x}")),
    };
    out.put(prefix);
    out.put(&digits);
}

fn symbol(op: BinaryOp, operand_width: u32) -> &'static str {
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

/// Whether `operand` reads right without parentheses beside `op`. Only chains of one sort of operator do, and
/// comparisons inside `&&` and `||`: few readers know the rest of Verilog's precedence.
fn stands_bare(operand: &Expr, op: BinaryOp, is_left: bool) -> bool {
    let is_sum = |op| matches!(op, BinaryOp::Add | BinaryOp::Sub);
    let is_logical = matches!(op, BinaryOp::And | BinaryOp::Or) && operand.width == 1;
    match operand.kind {
        ExprKind::Binary(inner, _) if inner.compares() => is_logical,
        ExprKind::Binary(inner, _) => is_left && (inner == op || (is_sum(inner) && is_sum(op))),
        ExprKind::Unary(UnaryOp::Not, _) => true,
        ExprKind::Unary(..) | ExprKind::Mux(_) => false,
        _ => true,
    }
}

fn is_compound(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Mux(_))
}

impl Context<'_> {
    pub(crate) fn expression(self, out: &mut Writer, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal { value, radix } => literal(out, expr.width, value, *radix),
            ExprKind::Constant(position, _) => out.put(&self.globals.constants[*position]),
            ExprKind::Undefined | ExprKind::Floating => {
                out.number(expr.width);
                out.put(if expr.kind == ExprKind::Floating { "'bz" } else { "'bx" });
            }
            ExprKind::Net(net) => out.put(&self.nets[net.0]),
            ExprKind::Slice(net, low) => {
                out.put(&self.nets[net.0]);
                out.put("[");
                if expr.width > 1 {
                    out.number(low + expr.width - 1);
                    out.put(":");
                }
                out.number(*low);
                out.put("]");
            }
            ExprKind::Index(net, index) => {
                out.put(&self.nets[net.0]);
                self.index(out, index);
            }
            ExprKind::Concat(parts) => self.list(out, "{", parts, "}"),
            ExprKind::Repeat(bit) => {
                out.put("{");
                out.number(expr.width);
                self.list(out, "{", std::slice::from_ref(bit), "}}");
            }
            ExprKind::Unary(op, operand) => {
                out.put(match op {
                    UnaryOp::Not if operand.width == 1 => "!",
                    UnaryOp::Not => "~",
                    UnaryOp::Negate => "-",
                    UnaryOp::Any => "|",
                    UnaryOp::All => "&",
                });
                self.operand(out, operand, !is_compound(operand));
            }
            ExprKind::Binary(op, pair) => {
                self.operand(out, &pair[0], stands_bare(&pair[0], *op, true));
                // A comparison is read as a whole, so a line does not break inside one.
                if op.compares() {
                    out.put(" ")
                } else {
                    out.space()
                }
                out.put(symbol(*op, pair[0].width));
                out.put(" ");
                self.operand(out, &pair[1], stands_bare(&pair[1], *op, false));
            }
            ExprKind::Mux(parts) => {
                self.operand(
                    out,
                    &parts[0],
                    !matches!(parts[0].kind, ExprKind::Binary(..) | ExprKind::Mux(_)),
                );
                self.infix(out, "?");
                self.operand(out, &parts[1], !matches!(parts[1].kind, ExprKind::Mux(_)));
                self.infix(out, ":");
                self.expression(out, &parts[2]);
            }
            ExprKind::Call(function, args) => {
                out.put(&self.globals.functions[*function]);
                if args.is_empty() { out.put("(1'b0)") } else { self.list(out, "(", args, ")") }
            }
        }
    }

    /// Some simulators work an index out at full precision, and braces keep a carry from coming back.
    pub(crate) fn index(self, out: &mut Writer, index: &Expr) {
        let (open, close) = if is_compound(index) { ("[{", "}]") } else { ("[", "]") };
        self.list(out, open, std::slice::from_ref(index), close);
    }

    fn infix(self, out: &mut Writer, symbol: &str) {
        out.space();
        out.put(symbol);
        out.put(" ");
    }

    fn operand(self, out: &mut Writer, operand: &Expr, is_bare: bool) {
        if is_bare {
            self.expression(out, operand)
        } else {
            self.list(out, "(", std::slice::from_ref(operand), ")")
        }
    }

    pub(crate) fn list(self, out: &mut Writer, open: &str, items: &[Expr], close: &str) {
        out.put(open);
        out.separated(items, |out, item| self.expression(out, item));
        out.put(close);
    }
}
