//! Sequences of statements or members, and getting back in step with them after an error.

use super::lookahead;
use crate::{Edition, SyntaxKind, SyntaxKind::*, parser::Parser};

/// Puts tokens into an `Error` node until `stop` holds outside any braces that were opened on the way, a `}` of the
/// surrounding block comes, or the next item starts.
pub(super) fn skip_until(p: &mut Parser<'_>, stop: impl Fn(&Parser<'_>) -> bool) {
    let done = |p: &Parser<'_>, depth: usize| {
        lookahead::at_next_item(p) || (depth == 0 && (p.at(RBrace) || stop(p)))
    };
    if done(p, 0) {
        return;
    }
    p.node(Error, |p| {
        let mut depth = 0;
        while !done(p, depth) {
            depth = depth + usize::from(p.at(LBrace)) - usize::from(p.at(RBrace));
            p.bump_unparsed();
        }
    });
}

/// Whether a new line starts with a declaration or a driver, which no expression can hold.
pub(super) fn at_next_statement(p: &Parser<'_>) -> bool {
    p.starts_line() && lookahead::starts_statement(p, 0)
}

/// Expects the bracket that ends a part of an expression or type, and skips to it if other things come first.
pub(super) fn close(p: &mut Parser<'_>, bracket: SyntaxKind) {
    if !p.expect(bracket) {
        let ends_arm = |p: &Parser<'_>| {
            bracket != RBrace && matches!(p.current(), FatArrow | CaseKw | ElseKw | LBrace)
        };
        skip_until(p, |p| p.at(bracket) || p.at(Semicolon) || at_next_statement(p) || ends_arm(p));
        p.eat(bracket);
    }
}

/// Takes the `;` that edition 2024 wants after a statement, a member or an import.
pub(super) fn terminator(p: &mut Parser<'_>) {
    if p.at(Semicolon) {
        p.endings.with_semicolon += 1;
        p.only_in(Edition::E2024, "a `;`", "remove it");
        p.bump();
    } else if !p.failed() {
        let ends_here = p.starts_line() || p.at(RBrace) || lookahead::starts_statement(p, 0);
        p.endings.without += u32::from(ends_here || !p.is_2024());
        if p.is_2024() && !p.context.in_nested_block {
            match ends_here && !p.at(Question) {
                true => p.error_at(p.previous_range(), "expected `;` after this", None),
                false => p.expected("`;`"),
            }
        }
    }
}

/// Parses `{`, then elements, then `}`. After an error, parsing goes on at the next line that `starts` an element.
pub(super) fn sequence(
    p: &mut Parser<'_>,
    what: &str,
    starts: impl Fn(&Parser<'_>) -> bool,
    element: impl Fn(&mut Parser<'_>),
) {
    p.bump();
    while !p.at(RBrace) && !lookahead::at_next_item(p) {
        p.begin_statement();
        let start = p.position();
        element(p);
        if p.position() == start {
            p.expected(what);
            skip_until(p, |p| p.position() > start);
        }
        if p.failed() && p.previous() != Semicolon {
            skip_until(p, |p| p.previous() == Semicolon || (p.starts_line() && starts(p)));
        }
    }
    if !p.at(RBrace) {
        p.expected("`}`");
    } else {
        // A stray doc comment before the brace is a mistake of its own.
        p.begin_statement();
        p.bump();
    }
}
