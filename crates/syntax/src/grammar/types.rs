//! Types, and the widths that stand in their arguments and in indexes.

use super::{TrailingComma, item_ref, list, lookahead, natural};
use crate::{Actual, Expected, Form, Reason, SyntaxKind::*, parser::Parser};

/// `: Type`. If the colon is missing, a type on the same line is still read.
pub(super) fn colon_and_type(p: &mut Parser<'_>) {
    if !p.expect(Colon) {
        if p.starts_line() {
            return;
        }
        // `wire a ; Bit` has a typo for the colon.
        if p.at(Semicolon) && p.nth_is_name(1) && !p.nth_starts_line(1) {
            p.node(Error, Parser::bump);
        }
    }
    ty(p);
}

pub(super) fn ty(p: &mut Parser<'_>) {
    item_with_arguments(p, Expected::Type);
}

/// `Bit`, `Word[8]` or `fifo::Fifo[Bit, 4]`. Says whether there were arguments.
pub(super) fn item_with_arguments(p: &mut Parser<'_>, expected: Expected) -> bool {
    if !lookahead::at_name(p) {
        p.expected(expected);
        return false;
    }
    if !p.may_nest() {
        return false;
    }
    p.node(Type, |p| {
        item_ref(p);
        let has_arguments = p.at(LBracket);
        if has_arguments {
            arguments(p);
        }
        has_arguments
    })
}

fn arguments(p: &mut Parser<'_>) {
    let count = p.node(TypeArgs, |p| list(p, RBracket, TrailingComma::OnlyIn2024, argument));
    check_generic_count(p, count, Expected::TypeOrNumber);
}

fn argument(p: &mut Parser<'_>) {
    // A lone name is parsed as a type, even if it names a `Nat` parameter.
    if p.at(Number) || matches!(p.nth(1), Plus | Minus | Star) {
        width(p);
    } else {
        item_with_arguments(p, Expected::TypeOrNumber);
    }
}

/// Checks the length of the list of generic parameters or arguments that has just ended. The
/// original compiler of edition 2026 takes exactly one.
pub(super) fn check_generic_count(p: &mut Parser<'_>, count: usize, expected: Expected) {
    if count == 0 && p.is_2026() {
        let reason = Reason::Expected { expected, actual: Actual::Symbol(RBracket), hint: None };
        p.error_at(p.previous_range(), reason);
    } else if count > 1 {
        p.note_later_form();
    }
}

/// A sum or difference of terms, such as `2 * n + 1`.
pub(super) fn width(p: &mut Parser<'_>) {
    if !p.at(Number) && !lookahead::at_name(p) {
        p.expected(Expected::Number);
        return;
    }
    p.node(Width, |p| {
        term(p);
        if matches!(p.current(), Plus | Minus) {
            p.later_form(Form::WidthArithmetic);
        }
        while p.eat(Plus) || p.eat(Minus) {
            term(p);
        }
    });
}

/// A width with no `+` or `-` in it. After `**`, a sum would read as if it were outside the power.
pub(super) fn single_term(p: &mut Parser<'_>) {
    if p.at(Number) {
        p.node(Width, natural);
    } else if lookahead::at_name(p) {
        p.node(Width, |p| p.bump_as(Ident));
    } else {
        p.expected(Expected::Number);
    }
}

/// `8`, `n` or `2 * n`
fn term(p: &mut Parser<'_>) {
    if p.at(Number) {
        natural(p);
        let is_factor = p.at(Star) && p.nth_is_name(1);
        if !is_factor {
            return;
        }
        p.bump();
    }
    if !lookahead::at_name(p) {
        p.expected(Expected::Number);
        return;
    }
    p.bump_as(Ident);
    if p.at(Star) {
        p.error(Reason::FactorAfterName);
    }
}
