//! Sequences of statements or members, and recovering from an error in one of them.

use super::lookahead;
use crate::{Expected, Form, Reason, SyntaxKind, SyntaxKind::*, parser::Parser};

/// Puts tokens into an `Error` node until `stop` holds, a `}` of the surrounding block comes, or
/// the next item starts. Braces that open on the way are skipped whole.
pub(super) fn skip_until(p: &mut Parser<'_>, stop: impl Fn(&Parser<'_>) -> bool) {
    let is_done = |p: &Parser<'_>, open_braces: usize| {
        lookahead::at_next_item(p) || (open_braces == 0 && (p.at(RBrace) || stop(p)))
    };
    if is_done(p, 0) {
        return;
    }
    p.node(Error, |p| {
        let mut open_braces = 0;
        while !is_done(p, open_braces) {
            match p.current() {
                LBrace => open_braces += 1,
                RBrace => open_braces -= 1,
                _ => {}
            }
            p.bump_unparsed();
        }
    });
}

/// Expects the bracket that ends a part of an expression or type. If other tokens come first, this
/// skips to it, but not past the end of the statement or arm.
pub(super) fn close(p: &mut Parser<'_>, bracket: SyntaxKind) {
    if p.expect(bracket) {
        return;
    }
    skip_until(p, |p| match p.current() {
        Semicolon => true,
        FatArrow | CaseKw | ElseKw | LBrace if bracket != RBrace => true,
        kind => kind == bracket || lookahead::at_next_statement(p),
    });
    p.eat(bracket);
}

/// Takes the `;` that edition 2024 wants after a statement, a member or an import, and counts
/// the vote that its presence or absence casts for an edition.
pub(super) fn terminator(p: &mut Parser<'_>) {
    if p.at(Semicolon) {
        p.tally.votes_for_2024 += 1;
        p.check_edition(Form::Semicolon);
        p.bump();
        return;
    }
    if p.failed() {
        return;
    }
    if p.is_2026() {
        p.tally.votes_for_2026 += 1;
        return;
    }
    let ends_here = p.starts_line() || p.at(RBrace) || lookahead::starts_statement(p, 0);
    if ends_here {
        p.tally.votes_for_2026 += 1;
    }
    if p.context.in_nested_block {
        return;
    }
    // A `?` that starts a line continues a `c ? a : b`, for which `expected` has a hint.
    if ends_here && !p.at(Question) {
        p.error_at(p.previous_range(), Reason::MissingSemicolon);
    } else {
        p.expected(Expected::Token(Semicolon));
    }
}

/// The rules for the statements or members between a pair of braces.
pub(super) struct Sequence {
    /// What to report if `element` takes no token.
    pub(super) expected: Expected,
    pub(super) element: fn(&mut Parser<'_>),
    /// After an error, parsing goes on at the next line for which this holds.
    pub(super) starts_element: fn(&Parser<'_>) -> bool,
}

impl Sequence {
    /// Parses `{`, the elements, and `}`.
    pub(super) fn parse(&self, p: &mut Parser<'_>) {
        p.bump();
        while !at_end_of_sequence(p) {
            self.parse_element(p);
        }
        end_sequence(p);
    }

    /// Parses one element, and skips what is left of it after an error. Takes at least one token.
    pub(super) fn parse_element(&self, p: &mut Parser<'_>) {
        p.begin_statement();
        let start = p.position();
        (self.element)(p);
        if p.position() == start {
            p.expected(self.expected);
            skip_until(p, |p| p.position() > start);
        }
        if p.failed() {
            skip_until(p, |p| {
                p.previous() == Semicolon || (p.starts_line() && (self.starts_element)(p))
            });
        }
    }
}

pub(super) fn at_end_of_sequence(p: &Parser<'_>) -> bool {
    p.at(RBrace) || lookahead::at_next_item(p)
}

/// Expects the `}` of a sequence, and says whether it was there.
pub(super) fn end_sequence(p: &mut Parser<'_>) -> bool {
    if p.at(RBrace) {
        // A doc comment before the brace is a mistake of its own, even if the last element failed.
        p.begin_statement();
    }
    p.expect(RBrace)
}
