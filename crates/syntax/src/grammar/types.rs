//! Types, and the widths that stand in their arguments and in indexes.

use super::{LastComma, item_ref, list, lookahead, natural};
use crate::{SyntaxKind::*, parser::Parser};

/// `: type`. With the colon missing, a type on the same line is still read.
pub(super) fn annotation(p: &mut Parser<'_>) {
    if !p.expect(Colon) {
        if p.starts_line() {
            return;
        }
        if p.at(Semicolon) && p.nth_is_name(1) && !p.nth_starts_line(1) {
            p.node(Error, Parser::bump);
        }
    }
    ty(p);
}

pub(super) fn ty(p: &mut Parser<'_>) {
    named(p, "a type");
}

/// An item's name and its arguments. Returns whether there were arguments.
pub(super) fn named(p: &mut Parser<'_>, what: &str) -> bool {
    if !lookahead::at_name(p) {
        p.expected(what);
        return false;
    }
    p.may_nest()
        && p.node(Type, |p| {
            item_ref(p);
            let has_arguments = p.at(LBracket);
            if has_arguments {
                arguments(p);
            }
            has_arguments
        })
}

fn arguments(p: &mut Parser<'_>) {
    let argument = |p: &mut Parser<'_>| match (p.current(), p.nth(1)) {
        (Number, _) | (_, Plus | Minus | Star) => width(p),
        _ => _ = named(p, "a type or a number"),
    };
    match p.node(TypeArgs, |p| list(p, RBracket, LastComma::Only2024, argument)) {
        0 if !p.is_2024() => {
            p.error_at(p.previous_range(), "expected a type or a number, found `]`", None)
        }
        0 | 1 => {}
        _ => p.note_later_form(),
    }
}

/// A sum or difference of terms: `8`, `n`, `2 * n`.
pub(super) fn width(p: &mut Parser<'_>) {
    if !p.at(Number) && !lookahead::at_name(p) {
        return p.expected("a number");
    }
    p.node(Width, |p| {
        term(p);
        if matches!(p.current(), Plus | Minus) {
            p.later_form("arithmetic in a width");
        }
        while p.eat(Plus) || p.eat(Minus) {
            term(p);
        }
    });
}

fn term(p: &mut Parser<'_>) {
    let has_factor = p.at(Number);
    if has_factor {
        natural(p);
        if !p.at(Star) || !p.nth_is_name(1) {
            return;
        }
        p.bump();
    }
    if !lookahead::at_name(p) {
        return p.expected("a number");
    }
    p.bump_as(Ident);
    if p.at(Star) {
        p.error_at(
            p.range(),
            "in a width, the number goes before the `*`",
            Some("write it as in `2 * n`"),
        );
    }
}
