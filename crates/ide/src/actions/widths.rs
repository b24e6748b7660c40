//! Making a value as wide as its place needs.

use virdant_hir::{Detail, Diagnostic, Ty, Width};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    literal::Number,
};

use super::{
    Action,
    expressions::{Level, Snippet, without_parentheses},
    source::Source,
};

/// What to call the fix, the new value, and whether it is plainly what was meant.
type Conversion = (String, Snippet, bool);

pub(super) fn convert(source: &Source<'_>, found: &Diagnostic) -> Option<Vec<Action>> {
    let expr =
        source.around::<ast::Expr>(found.range).filter(|expr| expr.range() == found.range)?;
    let (wanted, conversions) = match (found.detail.as_deref(), &expr) {
        (Some(Detail::Mismatch { expected, found }), _) => match resized_literal(&expr, expected) {
            Some(literal) => (expected, vec![literal]),
            None => (expected, conversions(source, &source.snippet(&expr), found, expected)),
        },
        (None, ast::Expr::Literal(_)) => {
            let wanted = source.expected(&expr).filter(|ty| ty.is_bit())?;
            let value = u8::try_from(
                Number::parse(&source.text[found.range])
                    .filter(|number| number.width.is_none())?
                    .value,
            )
            .ok()?;
            let bit = *["false", "true"].get(usize::from(value))?;
            (wanted, vec![(format!("Write `{bit}`"), Snippet::postfix(bit), true)])
        }
        // It resizes the wrong way, so its operand is converted in its place.
        (None, ast::Expr::Call(call))
            if matches!(call.callee()?.name()?.text(), "zext" | "sext" | "trunc") =>
        {
            let (operand, wanted) =
                (without_parentheses(call.arg_list()?.args().next()?), source.expected(&expr)?);
            (
                wanted,
                conversions(source, &source.snippet(&operand), source.type_of(&operand)?, wanted),
            )
        }
        _ => return None,
    };
    let offer = |(title, value, is_sure): Conversion| {
        let mut edits = Vec::new();
        source.substitute(&expr, &value, wanted, &mut edits)?;
        Some(Action::fix(title, edits).preferred_if(is_sure))
    };
    Some(conversions.into_iter().filter_map(offer).collect())
}

fn resized_literal(expr: &ast::Expr, wanted: &Ty) -> Option<Conversion> {
    let token = ast::Literal::cast(expr.syntax().clone())?.token(SyntaxKind::Number)?;
    let Ty::Word(width) = wanted else { return None };
    let (digits, width) = (token.text().split_once('w')?.0, width.constant()?);
    let text = format!("{digits}w{width}");
    (Number::parse(digits)?.value.bits() as i64 <= width)
        .then(|| (format!("Write `{text}`"), Snippet::postfix(text), true))
}

fn conversions(source: &Source<'_>, value: &Snippet, own: &Ty, wanted: &Ty) -> Vec<Conversion> {
    let widen = |function: &str, operand: &str| {
        let call = Snippet::checked(Level::Postfix, format!("{function}({operand})"));
        // Words are unsigned, so zeros keep the value.
        (format!("Widen with `{function}`"), call, function == "zext")
    };
    let pick = |what: &str, index: String, is_sure| {
        (
            format!("Keep {what} with `[{index}]`"),
            Snippet::postfix(format!("{}[{index}]", value.at(Level::Postfix))),
            is_sure,
        )
    };
    let (one, as_word) = (Width::from(1), format!("word({})", value.text));
    match (own, wanted) {
        (Ty::Word(own), Ty::Word(wanted)) if wanted.is_at_least(own) => {
            vec![widen("zext", &value.text), widen("sext", &value.text)]
        }
        (Ty::Word(own), Ty::Word(wanted)) if own.is_at_least(wanted) => {
            vec![pick("the low bits", format!("{wanted}..0"), false)]
        }
        (Ty::Word(own), Ty::Bit | Ty::Reset) if *own == one => {
            vec![pick("the bit", "0".to_owned(), true)]
        }
        (Ty::Word(own), Ty::Bit | Ty::Reset) if own.is_at_least(&one) => {
            let comparison =
                source.binary(value, SyntaxKind::BangEq, &Snippet::checked(Level::Postfix, "0"));
            vec![
                pick("the lowest bit", "0".to_owned(), false),
                ("Compare with zero".to_owned(), comparison, false),
            ]
        }
        (Ty::Bit | Ty::Reset, Ty::Word(wanted)) if *wanted == one => {
            vec![("Make a word with `word`".to_owned(), Snippet::postfix(as_word), true)]
        }
        (Ty::Bit | Ty::Reset, Ty::Word(wanted)) if wanted.is_at_least(&one) => {
            vec![widen("zext", if source.is_2024() { &as_word } else { &value.text })]
        }
        _ => Vec::new(),
    }
}
