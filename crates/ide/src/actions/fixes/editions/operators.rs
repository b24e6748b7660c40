//! Methods for operators, operators for methods, and the other forms of expression.
//!
//! Edition 2024 writes `a->add(b)->not()` where edition 2026 writes `~(a + b)`.

use virdant_hir::Ty;
use virdant_syntax::{
    SyntaxKind::{self, *},
    ast::{self, AstNode},
    edit::{Editor, Fragment},
    literal,
    make::{self, Branch, Expr, Lines},
};

use crate::actions::{
    Source,
    expressions::{Value, ascribe, substitute, without_parentheses},
    placeholders::struct_literal_name,
};

/// A method of edition 2024, and the operators that mean the same.
struct Equivalent {
    method: &'static str,
    for_words: SyntaxKind,
    for_bits: SyntaxKind,
}

const EQUIVALENTS: [Equivalent; 11] = [
    Equivalent { method: "add", for_words: Plus, for_bits: Plus },
    Equivalent { method: "sub", for_words: Minus, for_bits: Minus },
    Equivalent { method: "and", for_words: Amp, for_bits: AmpAmp },
    Equivalent { method: "or", for_words: Pipe, for_bits: PipePipe },
    Equivalent { method: "xor", for_words: Caret, for_bits: CaretCaret },
    Equivalent { method: "eq", for_words: EqEq, for_bits: EqEq },
    Equivalent { method: "neq", for_words: BangEq, for_bits: BangEq },
    Equivalent { method: "lt", for_words: Lt, for_bits: Lt },
    Equivalent { method: "lte", for_words: LtEq, for_bits: LtEq },
    Equivalent { method: "gt", for_words: Gt, for_bits: Gt },
    Equivalent { method: "gte", for_words: GtEq, for_bits: GtEq },
];

pub(super) fn rewrite(source: &Source<'_>, expr: &ast::Expr) -> Option<Editor> {
    let make = &source.make;
    let mut editor = Editor::new();
    let new = match expr {
        ast::Expr::Struct(literal) => return struct_literal(source, literal),
        ast::Expr::Member(call) => method_to_operator(source, call)?,
        ast::Expr::Binary(binary) => operator_to_method(source, binary, &mut editor)?,
        ast::Expr::Prefix(prefix) => {
            let operand = receiver(source, &prefix.operand()?, &mut editor)?;
            let inverted = make.method_call(&operand, "not", &[]);
            if prefix.has(Minus) { make.method_call(&inverted, "inc", &[]) } else { inverted }
        }
        ast::Expr::Index(index) => {
            let word = receiver(source, &index.base()?, &mut editor)?;
            make.method_call(&word, "get", &[&bare(source, &index.dynamic()?)])
        }
        ast::Expr::Ascription(ascription) => {
            make.ascription(&make.copy(&ascription.value()?), Fragment::copy(&ascription.ty()?))
        }
        _ => return None,
    };
    editor.replace_expr(expr.syntax(), &new);
    Some(editor)
}

/// A copy of `expr` without the parentheses that its old place needed.
fn bare(source: &Source<'_>, expr: &ast::Expr) -> Expr {
    source.make.copy(&without_parentheses(expr.clone()))
}

/// `expr` as it must stand before a `->`, where it needs a type of its own. Adds the imports that
/// this takes.
fn receiver(source: &Source<'_>, expr: &ast::Expr, editor: &mut Editor) -> Option<Expr> {
    let value = Value::copy(source, &without_parentheses(expr.clone()));
    if value.infers {
        return Some(source.make.term(&value.expr));
    }
    let ty = source.item_around(expr.range())?.type_that_fits(expr)?;
    Some(source.make.term(&ascribe(source, &value.expr, ty, expr.range(), editor)?))
}

fn operator_to_method(
    source: &Source<'_>,
    binary: &ast::Binary,
    editor: &mut Editor,
) -> Option<Expr> {
    let make = &source.make;
    let mut operands = binary.operands();
    let left = operands.next()?;
    let right = operands.next()?;
    let operator = binary.first_token()?.kind();
    let first = receiver(source, &left, editor)?;
    if matches!(operator, PlusDot | MinusDot) {
        // These keep the carry, so each operand gets one more bit.
        let second = receiver(source, &right, editor)?;
        let widened = |operand| make.call("word", &[&make.atom("false"), operand]);
        let method = if operator == PlusDot { "add" } else { "sub" };
        return Some(make.method_call(&widened(&first), method, &[&widened(&second)]));
    }
    let equivalent =
        EQUIVALENTS.iter().find(|it| operator == it.for_words || operator == it.for_bits)?;
    let method = match source.type_of(&left) {
        // A bit has no `add` or `sub`, and on one bit both are `xor`.
        Some(Ty::Bit) if matches!(operator, Plus | Minus) => "xor",
        None | Some(Ty::Bit | Ty::Word(_)) => equivalent.method,
        // The operators also work on the bits of other types, but the methods do not.
        Some(_) => return None,
    };
    Some(make.method_call(&first, method, &[&bare(source, &right)]))
}

fn method_to_operator(source: &Source<'_>, call: &ast::Member) -> Option<Expr> {
    let make = &source.make;
    let name = call.name()?;
    let receiver = call.receiver()?;
    let ty = source.type_of(&receiver);
    let is_bit = ty.is_some_and(Ty::is_bit);
    let value = bare(source, &receiver);
    let new = match (name.text(), &ast::ArgList::collect(call.arg_list())[..]) {
        ("not", []) => make.prefix(if is_bit { Bang } else { Tilde }, &value),
        ("inc", []) => make.binary(&value, Plus, &make.atom("1")),
        ("dec", []) => make.binary(&value, Minus, &make.atom("1")),
        (function @ ("any" | "all"), []) => make.call(function, &[&value]),
        ("value", []) => make.call("word", &[&value]),
        ("get", [position]) => make.dynamic_index(&value, &bare(source, position)),
        ("sll", [distance]) => shift(source, &value, ty?, Direction::Left, distance)?,
        ("srl", [distance]) => shift(source, &value, ty?, Direction::Right, distance)?,
        (method, [argument]) => {
            let equivalent = EQUIVALENTS.iter().find(|it| it.method == method)?;
            let operator = if is_bit { equivalent.for_bits } else { equivalent.for_words };
            make.binary(&value, operator, &bare(source, argument))
        }
        _ => return None,
    };
    Some(new)
}

enum Direction {
    Left,
    Right,
}

/// Edition 2026 can shift only by a constant, with a slice: `word(a[6..0], 0w2)`.
fn shift(
    source: &Source<'_>,
    value: &Expr,
    ty: &Ty,
    direction: Direction,
    distance: &ast::Expr,
) -> Option<Expr> {
    let make = &source.make;
    let Ty::Word(width) = ty else { return None };
    let width = width.constant()?;
    let distance = without_parentheses(distance.clone());
    let distance = literal::Number::parse(&source.text[distance.range()])?.value;
    let distance = i64::try_from(distance).unwrap_or(i64::MAX).min(width);
    let zeros = make.atom(make::sized_number(0, distance));
    Some(match direction {
        Direction::Left => make.call("word", &[&make.slice(value, width - distance, 0), &zeros]),
        Direction::Right => make.call("word", &[&zeros, &make.slice(value, width, distance)]),
    })
}

/// `$Point { .. }` for `${ .. }`, and the reverse.
fn struct_literal(source: &Source<'_>, old: &ast::StructLiteral) -> Option<Editor> {
    let ty = source.type_of(old)?;
    let mut editor = Editor::new();
    let name = struct_literal_name(source, ty.applied()?, &mut editor)?;
    let new =
        Value { expr: source.make.struct_literal_from(&name, old)?, infers: source.is_2024() };
    substitute(source, old, &new, ty, &mut editor)?;
    Some(editor)
}

/// Rewrites a call of `any`, `all`, `trunc` or `mux` for edition 2024.
pub(super) fn rewrite_function(source: &Source<'_>, call: &ast::Call) -> Option<Editor> {
    let make = &source.make;
    let name = call.callee()?.name()?;
    let is_word = |expr| matches!(source.type_of(expr), Some(Ty::Word(_)));
    let mut editor = Editor::new();
    let (new, ty) = match (name.text(), &ast::ArgList::collect(call.arg_list())[..]) {
        (method @ ("any" | "all"), [word]) if is_word(word) => {
            let word = receiver(source, word, &mut editor)?;
            (Value::inferred(make.method_call(&word, method, &[])), &Ty::Bit)
        }
        ("trunc", [word]) if is_word(word) => {
            let ty = source.expected_type_of(call)?;
            let Ty::Word(width) = ty else { return None };
            let word = receiver(source, word, &mut editor)?;
            (Value::inferred(make.slice(&word, width, 0)), ty)
        }
        ("mux", [condition, yes, no]) => {
            let value = Fragment::from(&bare(source, yes));
            let branch = Branch { condition: bare(source, condition), value };
            let choice = make.if_chain(vec![branch], Fragment::from(&bare(source, no)), Lines::One);
            let item = source.item_around(call.range())?;
            (Value::untyped(choice), item.type_that_fits(&ast::Expr::Call(call.clone()))?)
        }
        _ => return None,
    };
    substitute(source, call, &new, ty, &mut editor)?;
    Some(editor)
}
