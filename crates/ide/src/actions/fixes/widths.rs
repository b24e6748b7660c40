//! Making a value as wide as its place needs.

use virdant_hir::{Detail, Diagnostic, Symbol, Ty, Width};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    edit::Editor,
    literal::Number,
    make::{self, Expr, Make},
};

use crate::actions::{
    Action, Source,
    expressions::{Value, substitute, without_parentheses},
};

/// One way to give a value the type that is wanted.
struct Conversion {
    title: String,
    value: Value,
    /// It is plainly what was meant.
    is_preferred: bool,
}

impl Conversion {
    fn new(title: impl Into<String>, value: Value) -> Conversion {
        Conversion { title: title.into(), value, is_preferred: false }
    }

    fn preferred(self) -> Conversion {
        Conversion { is_preferred: true, ..self }
    }

    /// Replaces a literal with `text`.
    fn literal(make: &Make, text: &str) -> Conversion {
        Conversion::new(format!("Write `{text}`"), Value::inferred(make.atom(text))).preferred()
    }
}

pub(super) fn convert(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let expr: ast::Expr = source.node_around(diagnostic.range)?;
    if expr.range() != diagnostic.range {
        return None;
    }
    let make = &source.make;
    let (wanted, conversions) = match (diagnostic.detail.as_deref(), &expr) {
        (Some(Detail::Mismatch { expected, actual }), _) => {
            match resized_literal(make, &expr, expected) {
                Some(literal) => (expected, vec![literal]),
                None => (expected, conversions(source, &make.copy(&expr), actual, expected)),
            }
        }
        (None, ast::Expr::Literal(literal)) => {
            let wanted = source.expected_type_of(&expr)?;
            (wanted, vec![number_as_bit(make, literal, wanted)?])
        }
        // The call resizes the wrong way, as `zext(a)` does where `a` is too wide. So the whole
        // call is replaced by a conversion of `a`.
        (None, ast::Expr::Call(call)) if is_resizing(source, call) => {
            let wanted = source.expected_type_of(&expr)?;
            let operand = without_parentheses(call.arg_list()?.args().next()?);
            (wanted, conversions(source, &make.copy(&operand), source.type_of(&operand)?, wanted))
        }
        _ => return None,
    };
    let mut actions = Vec::new();
    for Conversion { title, value, is_preferred } in conversions {
        let mut editor = Editor::new();
        if substitute(source, &expr, &value, wanted, &mut editor).is_some() {
            actions.push(Action::fix(source, title, editor).preferred_if(is_preferred));
        }
    }
    Some(actions)
}

/// Whether the call is of `zext`, `sext` or `trunc`.
fn is_resizing(source: &Source<'_>, call: &ast::Call) -> bool {
    let name = call.callee().and_then(|callee| callee.name());
    let symbol = name.and_then(|name| source.occurrence_of(&name)).map(|name| name.symbol);
    matches!(symbol, Some(Symbol::Function(function)) if function.resizes())
}

/// `5w8` for `5w4`, if the value fits.
fn resized_literal(make: &Make, expr: &ast::Expr, wanted: &Ty) -> Option<Conversion> {
    let ast::Expr::Literal(literal) = expr else { return None };
    let Ty::Word(width) = wanted else { return None };
    let width = width.constant()?;
    let token = literal.token(SyntaxKind::Number)?;
    let (digits, _) = token.text().split_once('w')?;
    if Number::parse(digits)?.value.bits() as i64 > width {
        return None;
    }
    Some(Conversion::literal(make, &make::sized_number(digits, width)))
}

/// `false` for `0`, and `true` for `1`.
fn number_as_bit(make: &Make, literal: &ast::Literal, wanted: &Ty) -> Option<Conversion> {
    let number = Number::parse(literal.token(SyntaxKind::Number)?.text())?;
    if !wanted.is_bit() || number.width.is_some() {
        return None;
    }
    match u8::try_from(number.value) {
        Ok(0) => Some(Conversion::literal(make, "false")),
        Ok(1) => Some(Conversion::literal(make, "true")),
        _ => None,
    }
}

fn conversions(source: &Source<'_>, value: &Expr, actual: &Ty, wanted: &Ty) -> Vec<Conversion> {
    let make = &source.make;
    let one = Width::from(1);
    match (actual, wanted) {
        (Ty::Word(actual), Ty::Word(wanted)) if wanted.is_at_least(actual) => {
            // Words are unsigned, so zeros keep the value.
            vec![widen(make, "zext", value).preferred(), widen(make, "sext", value)]
        }
        (Ty::Word(actual), Ty::Word(wanted)) if actual.is_at_least(wanted) => {
            let slice = Value::inferred(make.slice(value, wanted, 0));
            vec![Conversion::new(format!("Keep the low bits with `[{wanted}..0]`"), slice)]
        }
        (Ty::Word(actual), Ty::Bit | Ty::Reset) if *actual == one => {
            let bit = Value::inferred(make.index(value, 0));
            vec![Conversion::new("Keep the bit with `[0]`", bit).preferred()]
        }
        (Ty::Word(actual), Ty::Bit | Ty::Reset) if actual.is_at_least(&one) => {
            let bit = Value::inferred(make.index(value, 0));
            let is_nonzero =
                Value::inferred(make.binary(value, SyntaxKind::BangEq, &make.atom("0")));
            vec![
                Conversion::new("Keep the lowest bit with `[0]`", bit),
                Conversion::new("Compare with zero", is_nonzero),
            ]
        }
        (Ty::Bit | Ty::Reset, Ty::Word(wanted)) if *wanted == one => {
            let word = Value::inferred(make.call("word", &[value]));
            vec![Conversion::new("Make a word with `word`", word).preferred()]
        }
        (Ty::Bit | Ty::Reset, Ty::Word(wanted)) if wanted.is_at_least(&one) => {
            // In edition 2024, `zext` takes only a word.
            let word = if source.is_2024() { make.call("word", &[value]) } else { value.clone() };
            vec![widen(make, "zext", &word).preferred()]
        }
        _ => Vec::new(),
    }
}

fn widen(make: &Make, function: &str, value: &Expr) -> Conversion {
    let call = Value::untyped(make.call(function, &[value]));
    Conversion::new(format!("Widen with `{function}`"), call)
}
