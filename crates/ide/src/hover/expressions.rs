//! Hover on a number, an operator or a bracket.

use virdant_hir::Ty;
use virdant_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, ast, literal::Number};

use super::Hover;
use crate::{Markup, cursor::TypedNode, printer::Printer};

/// Longer binary numbers are unreadable, and padding to a huge width would be all zeros.
const MAX_BINARY_DIGITS: u64 = 256;

/// An expression's type and width, and what its operator does.
pub(super) fn describe(printer: Printer<'_>, expression: &TypedNode<'_>) -> Hover {
    let markup = Markup::default()
        .code(printer.ty(expression.ty))
        .note(printer.width(expression.ty).unwrap_or_default())
        .note(explanation(&expression.node).unwrap_or_default());
    Hover { range: expression.node.text_range(), markup }
}

/// A number in three bases, padded to the width of its type.
pub(super) fn number(printer: Printer<'_>, token: &SyntaxToken, ty: Option<&Ty>) -> Option<Hover> {
    let Number { value, width: written_width, .. } = Number::parse(token.text())?;
    let width = match ty {
        Some(Ty::Word(width)) => width.constant().and_then(|bits| u64::try_from(bits).ok()),
        _ => written_width,
    };
    let binary_digits = match width {
        Some(bits) if bits <= MAX_BINARY_DIGITS => bits as usize,
        _ => 0,
    };
    let hex_digits = binary_digits.div_ceil(4);

    let hex = in_fours(&format!("{value:0hex_digits$x}"));
    let mut bases = format!("decimal `{value}`, hex `0x{hex}`");
    if value.bits() <= MAX_BINARY_DIGITS {
        bases += &format!(", binary `0b{}`", in_fours(&format!("{value:0binary_digits$b}")));
    }

    let mut markup = Markup::default();
    if let Some(ty) = ty {
        markup = markup.code(printer.typed(token.text(), ty));
    }
    Some(Hover { range: token.text_range(), markup: markup.note(bases) })
}

/// `101010` becomes `10_1010`.
fn in_fours(digits: &str) -> String {
    let groups: Vec<_> = digits.as_bytes().rchunks(4).rev().map(String::from_utf8_lossy).collect();
    groups.join("_")
}

/// What an operator or a special value does, where its spelling leaves a doubt.
fn explanation(node: &SyntaxNode) -> Option<&'static str> {
    use SyntaxKind::*;
    for token in ast::tokens(node) {
        return Some(match (node.kind(), token.kind()) {
            (Binary, Plus) => "Adds, wrapping around at the width.",
            (Binary, Minus) => "Subtracts, wrapping around at the width.",
            (Binary, PlusDot) => "Adds, with the carry as a new top bit.",
            (Binary, MinusDot) => "Subtracts, with the borrow as a new top bit.",
            (Binary, Lt | LtEq | Gt | GtEq) => "Compares as unsigned numbers.",
            (Binary, CaretCaret) => "Whether exactly one of the two is true.",
            (Prefix, Minus) => "The two's complement.",
            (Prefix, Tilde) => "Every bit inverted.",
            (Index, DotDot) => {
                "The bits from the lower bound up to the upper one, which is left out."
            }
            (Index, DynKw) => "The position is chosen at run time.",
            (Literal, DontcareKw) => "Any value will do. It is `x` in Verilog.",
            (Literal, Question) => "A value that is still to be written. It is `x` in Verilog.",
            (Tap, TapKw) => "The value on a tristate line.",
            _ => continue,
        });
    }
    None
}
