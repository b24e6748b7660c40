//! Methods for operators, operators for methods, and the other forms of expression.

use virdant_hir::{Diagnostic, Ty};
use virdant_syntax::{
    SyntaxKind::{self, *},
    TextRange,
    ast::{self, AstNode},
    literal,
};

use crate::{
    Edit,
    actions::{
        Action,
        expressions::{Level, Snippet, without_parentheses},
        signals::type_for_place,
        source::Source,
    },
};

/// Each method, with the operator that means the same for words, and the one for bits.
const OPERATORS: [(&str, SyntaxKind, SyntaxKind); 11] = [
    ("add", Plus, Plus),
    ("sub", Minus, Minus),
    ("and", Amp, AmpAmp),
    ("or", Pipe, PipePipe),
    ("xor", Caret, CaretCaret),
    ("eq", EqEq, EqEq),
    ("neq", BangEq, BangEq),
    ("lt", Lt, Lt),
    ("lte", LtEq, LtEq),
    ("gt", Gt, Gt),
    ("gte", GtEq, GtEq),
];

pub(super) fn rewrite(source: &Source<'_>, expr: &ast::Expr, edits: &mut Vec<Edit>) -> Option<()> {
    let value = match expr {
        ast::Expr::Member(call) => from_method(source, call)?,
        ast::Expr::Binary(binary) => to_method(source, binary, edits)?,
        ast::Expr::Prefix(prefix) => {
            let then = if prefix.has(Minus) { "->inc()" } else { "" };
            Snippet::postfix(format!(
                "{}->not(){then}",
                receiver(source, &prefix.operand()?, edits)?
            ))
        }
        ast::Expr::Index(index) => {
            let base = receiver(source, &index.base()?, edits)?;
            Snippet::postfix(format!("{base}->get({})", bare(source, &index.dynamic()?).text))
        }
        ast::Expr::Ascription(ascription) => {
            let value = source.snippet(&ascription.value()?).at(Level::Postfix);
            Snippet::postfix(format!("{value}[{}]", source.copy(ascription.ty()?.range())))
        }
        ast::Expr::Struct(literal) => return struct_literal(source, literal, edits),
        _ => return None,
    };
    edits.push(source.swap(expr.syntax(), &value));
    Some(())
}

fn bare(source: &Source<'_>, expr: &ast::Expr) -> Snippet {
    source.snippet(&without_parentheses(expr.clone()))
}

/// `expr` as it must stand before a `->`.
fn receiver(source: &Source<'_>, expr: &ast::Expr, edits: &mut Vec<Edit>) -> Option<String> {
    let value = bare(source, expr);
    let value = if value.infers {
        value
    } else {
        source.ascribe(&value, type_for_place(source, expr)?, expr.syntax(), edits)?
    };
    Some(value.at(Level::Postfix))
}

fn to_method(source: &Source<'_>, binary: &ast::Binary, edits: &mut Vec<Edit>) -> Option<Snippet> {
    let mut operands = binary.operands();
    let (left, right, symbol) = (operands.next()?, operands.next()?, binary.first_token()?.kind());
    let (first, mut second) = (receiver(source, &left, edits)?, bare(source, &right).text);
    if let PlusDot | MinusDot = symbol {
        second = receiver(source, &right, edits)?;
        let method = if symbol == PlusDot { "add" } else { "sub" };
        return Some(Snippet::postfix(format!(
            "word(false, {first})->{method}(word(false, {second}))"
        )));
    }
    let (method, ..) = OPERATORS.iter().find(|(_, word, bit)| symbol == *word || symbol == *bit)?;
    // Only the operators compute on the bits of any type.
    let method = match source.type_of(&left) {
        Some(Ty::Bit) if matches!(symbol, Plus | Minus) => "xor",
        None | Some(Ty::Bit | Ty::Word(_)) => method,
        Some(_) => return None,
    };
    Some(Snippet::postfix(format!("{first}->{method}({second})")))
}

fn from_method(source: &Source<'_>, call: &ast::Member) -> Option<Snippet> {
    let (name, args) = (call.name()?, ast::ArgList::collect(call.arg_list()));
    let (ty, value) = (source.type_of(&call.receiver()?), bare(source, &call.receiver()?));
    let is_bit = ty.is_some_and(Ty::is_bit);
    let one = Snippet::checked(Level::Postfix, "1");
    Some(match (name.text(), &args[..]) {
        ("not", []) => Snippet::new(
            Level::Prefix,
            format!("{}{}", if is_bit { "!" } else { "~" }, value.at(Level::Prefix)),
        ),
        ("inc", []) => source.binary(&value, Plus, &one),
        ("dec", []) => source.binary(&value, Minus, &one),
        (function @ ("any" | "all"), []) => Snippet::postfix(format!("{function}({})", value.text)),
        ("value", []) => Snippet::postfix(format!("word({})", value.text)),
        ("get", [index]) => Snippet::postfix(format!(
            "{}[dyn {}]",
            value.at(Level::Postfix),
            bare(source, index).text
        )),
        (method @ ("sll" | "srl"), [distance]) => {
            shift(&value, ty?, method == "sll", &bare(source, distance).text)?
        }
        (method, [argument]) => {
            let &(_, for_words, for_bits) =
                OPERATORS.iter().find(|(known, ..)| *known == method)?;
            source.binary(
                &value,
                if is_bit { for_bits } else { for_words },
                &bare(source, argument),
            )
        }
        _ => return None,
    })
}

/// Edition 2026 can shift only by a constant, with a slice.
fn shift(value: &Snippet, ty: &Ty, goes_left: bool, distance: &str) -> Option<Snippet> {
    let Ty::Word(width) = ty else { return None };
    let (width, value) = (width.constant()?, value.at(Level::Postfix));
    let distance = i64::try_from(literal::Number::parse(distance)?.value)
        .map_or(width, |distance| distance.min(width));
    Some(Snippet::postfix(match goes_left {
        true => format!("word({value}[{}..0], 0w{distance})", width - distance),
        false => format!("word(0w{distance}, {value}[{width}..{distance}])"),
    }))
}

fn struct_literal(
    source: &Source<'_>,
    literal: &ast::StructLiteral,
    edits: &mut Vec<Edit>,
) -> Option<()> {
    let braces = source
        .copy(TextRange::new(literal.token(LBrace)?.text_range().start(), literal.range().end()));
    let ty = source.type_of(literal)?;
    let value = match source.is_2024() {
        true => {
            Snippet::postfix(format!("${} {braces}", source.item_name(ty.applied()?.item, edits)?))
        }
        false => Snippet::checked(Level::Open, format!("${braces}")),
    };
    source.substitute(literal, &value, ty, edits)
}

/// The functions of edition 2026 are unknown names in a 2024 file.
pub(in crate::actions) fn rewrite_call(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let call = source.around::<ast::Call>(found.range).filter(|_| source.is_2024())?;
    let (name, mut edits) =
        (call.callee().filter(|name| name.range() == found.range)?.name()?, Vec::new());
    let is_word = |expr| matches!(source.type_of(expr), Some(Ty::Word(_)));
    let (value, ty) = match (name.text(), &ast::ArgList::collect(call.arg_list())[..]) {
        (method @ ("any" | "all"), [word]) if is_word(word) => (
            Snippet::postfix(format!("{}->{method}()", receiver(source, word, &mut edits)?)),
            &Ty::Bit,
        ),
        ("trunc", [word]) if is_word(word) => {
            let ty @ Ty::Word(width) = source.expected(&call)? else { return None };
            (Snippet::postfix(format!("{}[{width}..0]", receiver(source, word, &mut edits)?)), ty)
        }
        ("mux", [condition, yes, no]) => {
            let (condition, yes, no) = (
                bare(source, condition).at(Level::Or),
                bare(source, yes).text,
                bare(source, no).text,
            );
            let choice = Snippet::checked(
                Level::Open,
                format!("if {condition} {{ {yes} }} else {{ {no} }}"),
            );
            (choice, type_for_place(source, &ast::Expr::Call(call.clone()))?)
        }
        _ => return None,
    };
    source.substitute(&call, &value, ty, &mut edits)?;
    Some(super::in_edition(source, edits))
}
