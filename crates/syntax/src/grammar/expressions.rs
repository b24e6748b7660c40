//! Expressions, down to their operators. `operands` has what stands between the operators.

use super::{choices, lookahead, operands, path};
use crate::{Expected, Form, Precedence, Reason, SyntaxKind::*, parser::Parser};

pub(super) fn expression(p: &mut Parser<'_>) {
    if lookahead::at_choice(p) {
        choices::value(p);
    } else if lookahead::at_unnamed_struct(p) {
        operands::struct_literal(p);
    } else {
        binary(p, Precedence::Open);
        return;
    }
    // Neither of the first two can be an operand without parentheses.
    if binary_precedence(p).is_some() || matches!(p.current(), Arrow | LBracket) {
        p.error(Reason::UnparenthesizedBefore(p.current()));
    }
}

/// An expression that a `{` may follow.
pub(super) fn condition(p: &mut Parser<'_>) {
    let outer = p.context.in_condition;
    p.context.in_condition = true;
    expression(p);
    p.context.in_condition = outer;
}

/// Parses what stands between brackets, where the rules of a condition no longer hold.
pub(super) fn in_brackets<T>(p: &mut Parser<'_>, content: impl FnOnce(&mut Parser<'_>) -> T) -> T {
    let outer = p.context;
    p.context.in_condition = false;
    p.context.in_brackets = true;
    let result = content(p);
    p.context = outer;
    result
}

/// The precedence of the current token, if it is a binary operator.
fn binary_precedence(p: &Parser<'_>) -> Option<Precedence> {
    Precedence::of_binary(p.current(), p.edition)
}

/// Parses operands joined by operators that bind more tightly than `outer`.
fn binary(p: &mut Parser<'_>, outer: Precedence) {
    if !at_operand(p) {
        p.expected(Expected::Expression);
        return;
    }
    let start = p.checkpoint();
    unary(p);
    let mut follows_comparison = false;
    while let Some(precedence) = binary_precedence(p) {
        if precedence <= outer || !p.may_chain() {
            return;
        }
        let is_comparison = precedence == Precedence::Compare;
        if p.is_2024() && is_comparison && follows_comparison {
            p.error(Reason::ChainedComparison);
        }
        follows_comparison = is_comparison;
        p.wrap(start, Binary, |p| {
            binary_operator(p);
            binary(p, precedence);
        });
    }
}

fn binary_operator(p: &mut Parser<'_>) {
    let operator = p.current();
    match operator {
        Plus | Minus | Amp | Pipe | Caret | CaretCaret => {
            p.check_edition(Form::BinaryOperator(operator));
        }
        PlusDot | MinusDot => p.later_form(Form::WideningOperator),
        // `<<` and `>>` are two tokens each.
        Lt | Gt if p.nth(1) == operator => p.error(Reason::ShiftOperator(p.edition)),
        _ => {}
    }
    p.bump();
}

fn at_operand(p: &Parser<'_>) -> bool {
    match p.current() {
        Number | Str | TrueKw | FalseKw | Question | Hash | Dollar | LParen | Bang | Minus
        | Tilde | WordKw | ZextKw | SextKw => !lookahead::at_next_driver(p),
        // After an error, an `@` that starts a line is the annotation of the next declaration.
        At => !(p.starts_line() && p.failed()),
        DontcareKw if p.is_2026() => true,
        _ if lookahead::starts_path(p, 0) && !lookahead::at_next_driver(p) => true,
        // A choice is no operand, but it is taken for one so that `atom` can say what is wrong.
        _ => !p.starts_line() && lookahead::at_choice(p),
    }
}

/// An operand with any prefix operators before it.
fn unary(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    match p.current() {
        Bang | Minus | Tilde => p.node(Prefix, prefix),
        TapKw if lookahead::at_tap(p) => p.node(Tap, tap),
        _ => operands::postfix(p),
    }
}

fn prefix(p: &mut Parser<'_>) {
    let operator = p.current();
    if operator != Bang {
        p.check_edition(Form::PrefixOperator(operator));
    }
    p.bump();
    match Precedence::of_prefix(operator, p.edition) {
        Precedence::Not if lookahead::at_choice(p) => choices::value(p),
        Precedence::Not => binary(p, Precedence::Not),
        _ if at_operand(p) => unary(p),
        _ => p.expected(Expected::Expression),
    }
}

/// `tap line`
fn tap(p: &mut Parser<'_>) {
    p.later_form(Form::Tap);
    p.bump();
    path(p);
    if matches!(p.current(), LBracket | Arrow) {
        p.error(Reason::UnparenthesizedTap);
    }
}
