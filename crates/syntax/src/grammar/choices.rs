//! Choices, as statements and as expressions: `if`, `when` and `match`. `let` is here too, since
//! its body is that of an arm.

use super::{expressions, lookahead, name, old_forms, patterns, recovery, statements, types};
use crate::{Expected, Form, Hint, OldForm, Reason, SyntaxKind, SyntaxKind::*, parser::Parser};

/// Whether a choice stands in the place of a statement or of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Statement,
    Value,
}

pub(super) fn statement(p: &mut Parser<'_>) {
    if p.at(MatchKw) {
        p.check_edition(Form::MatchStatement);
    }
    if p.is_2026() {
        p.tally.votes_for_2026 += 1;
    }
    choice(p, Usage::Statement);
}

pub(super) fn value(p: &mut Parser<'_>) {
    choice(p, Usage::Value);
}

fn choice(p: &mut Parser<'_>, usage: Usage) {
    if !p.may_nest() {
        return;
    }
    expressions::in_brackets(p, |p| match p.current() {
        MatchKw => p.node(Match, |p| match_choice(p, usage)),
        LetKw => p.node(Let, |p| let_choice(p, usage)),
        IfKw if !at_if_when(p) => p.node(When, |p| if_else(p, usage)),
        _ => p.node(When, |p| when_choice(p, usage)),
    });
}

/// Whether this `if` starts `if { when ... }`. In a 2024 file, `if { a }` more likely lacks its
/// condition.
fn at_if_when(p: &Parser<'_>) -> bool {
    p.nth(1) == LBrace && (p.is_2026() || p.nth(2) == WhenKw)
}

/// `if a { x } else if b { y } else { z }`, as one flat list of arms. In edition 2026 it is an old
/// spelling of `when`.
fn if_else(p: &mut Parser<'_>, usage: Usage) {
    loop {
        let has_guard = p.node(Arm, |p| if_else_arm(p, usage));
        if !has_guard {
            return;
        }
        // In `case a => if b { x } else => y`, the `else` starts an arm of the choice around.
        if !p.at(ElseKw) || (p.is_2026() && usage == Usage::Value && p.nth(1) == FatArrow) {
            break;
        }
    }
    if usage == Usage::Value {
        p.expected_with(Expected::Token(ElseKw), Some(Hint::IfWithoutElse));
    }
}

/// `if a { x }`, `else if a { x }` or `else { x }`. Says whether it has an `if`.
fn if_else_arm(p: &mut Parser<'_>, usage: Usage) -> bool {
    let has_guard = if p.eat(ElseKw) {
        p.eat(IfKw)
    } else {
        p.bump_old_form(OldForm::IfElse);
        true
    };
    if has_guard {
        if p.at(LBrace) {
            p.expected(Expected::Condition);
        } else {
            p.node(Guard, expressions::condition);
        }
    }
    match usage {
        Usage::Value => braced_value(p),
        Usage::Statement => braced_statements(p),
    }
    has_guard
}

/// `{ statements }`
fn braced_statements(p: &mut Parser<'_>) {
    skip_to_brace(p);
    if p.at(LBrace) {
        statements::nested_block(p);
    }
}

/// Reports it unless a `{` is here, and then skips to one within the statement.
fn skip_to_brace(p: &mut Parser<'_>) {
    if p.at(LBrace) {
        return;
    }
    p.expected(Expected::Token(LBrace));
    recovery::skip_until(p, |p| {
        matches!(p.current(), LBrace | Semicolon) || lookahead::at_next_statement(p)
    });
}

/// `{ expression }`
pub(super) fn braced_value(p: &mut Parser<'_>) {
    skip_to_brace(p);
    if !p.eat(LBrace) {
        return;
    }
    expressions::expression(p);
    if p.at(Semicolon) && p.nth(1) == RBrace {
        p.error(Reason::SemicolonAfterValue);
        p.bump();
    }
    recovery::close(p, RBrace);
}

/// `when { case a ... else ... }`, or its later spelling `if { when a ... else ... }`.
fn when_choice(p: &mut Parser<'_>, usage: Usage) {
    let arm_keyword = if p.at(IfKw) {
        p.later_form(Form::IfWhen);
        WhenKw
    } else {
        p.check_edition(Form::When);
        CaseKw
    };
    p.bump();
    arms(
        p,
        Expected::Either(arm_keyword, ElseKw),
        |p| at_when_arm(p, arm_keyword),
        |p| when_arm(p, arm_keyword, usage),
    );
}

/// An arm that starts with the keyword of the other spelling counts too, and is reported.
fn at_when_arm(p: &Parser<'_>, arm_keyword: SyntaxKind) -> bool {
    match p.current() {
        CaseKw | ElseKw => true,
        WhenKw => arm_keyword == WhenKw || p.nth(1) != LBrace,
        _ => false,
    }
}

fn when_arm(p: &mut Parser<'_>, arm_keyword: SyntaxKind, usage: Usage) {
    if !p.eat(ElseKw) {
        if !p.at(arm_keyword) {
            p.expected(Expected::Either(arm_keyword, ElseKw));
        }
        p.bump();
        p.node(Guard, expressions::condition);
    }
    arm_body(p, usage);
    optional_semicolon(p);
}

/// `match a { case p => x }`, or `match a : U { p => x; }` in edition 2024.
fn match_choice(p: &mut Parser<'_>, usage: Usage) {
    p.bump();
    expressions::condition(p);
    if p.is_2024() && p.eat(Colon) {
        types::ty(p);
    }
    let expected = if p.is_2024() { Expected::Pattern } else { Expected::Either(CaseKw, ElseKw) };
    // A 2024 arm ends in `;`. But once the `match` has been reported as being of edition 2026,
    // the missing `;` would be the same mistake again.
    let mut needs_semicolons = p.is_2024() && usage == Usage::Value;
    arms(p, expected, at_match_arm, |p| {
        if at_arm_keyword(p) {
            needs_semicolons = false;
        }
        match_arm_head(p, usage);
        arm_body(p, usage);
        if needs_semicolons {
            recovery::terminator(p);
        } else {
            optional_semicolon(p);
        }
    });
}

fn at_match_arm(p: &Parser<'_>) -> bool {
    p.at(ElseKw) || at_arm_keyword(p) || at_pattern_without_keyword(p)
}

/// In edition 2024 both words are names, so `case => x` binds one.
fn at_arm_keyword(p: &Parser<'_>) -> bool {
    matches!(p.current(), CaseKw | WithKw) && (p.is_2026() || p.nth(1) != FatArrow)
}

fn at_pattern_without_keyword(p: &Parser<'_>) -> bool {
    if !lookahead::starts_pattern(p, 0) {
        return false;
    }
    if p.is_2024() {
        !lookahead::starts_statement(p, 0)
    } else {
        // Edition 2026 has no such arm, so only the unmistakable ones count.
        matches!(p.current(), At | Hash) || p.nth(1) == FatArrow
    }
}

/// `case pattern`, `with pattern`, a pattern alone, or `else`.
fn match_arm_head(p: &mut Parser<'_>, usage: Usage) {
    if at_arm_keyword(p) {
        if p.at(WithKw) {
            p.note_later_form();
        }
        // A `match` statement has been reported as a whole.
        if usage == Usage::Value {
            p.check_edition(Form::ArmWithKeyword(p.current()));
        }
        p.bump();
        patterns::pattern_after_keyword(p);
    } else if !p.eat(ElseKw) {
        p.check_edition(Form::ArmWithoutKeyword);
        patterns::pattern(p);
    }
}

/// Takes a `;` if one is here, and reports it in edition 2026.
fn optional_semicolon(p: &mut Parser<'_>) {
    if p.at(Semicolon) {
        recovery::terminator(p);
    }
}

/// Parses `{`, arms and `}`. A broken arm leaves the later arms intact, and a missing `}` leaves
/// the later statements intact.
fn arms(
    p: &mut Parser<'_>,
    expected: Expected,
    at_arm: impl Fn(&Parser<'_>) -> bool,
    mut arm: impl FnMut(&mut Parser<'_>),
) {
    if !p.at(LBrace) {
        p.expected(Expected::Token(LBrace));
        recovery::skip_until(p, |p| match p.current() {
            LBrace | Semicolon => true,
            // A name could be a pattern, but is more likely the rest of the subject.
            Ident => p.starts_line(),
            _ => p.starts_line() || at_arm(p),
        });
    }
    // With an arm here, only the brace is missing.
    if !p.eat(LBrace) && !at_arm(p) {
        return;
    }
    loop {
        let start = p.position();
        if at_arm(p) {
            p.node(Arm, &mut arm);
        } else if recovery::at_end_of_sequence(p) || at_statement_after_arms(p) {
            break;
        } else {
            p.expected(expected);
        }
        if p.failed() {
            recovery::skip_until(p, |p| {
                let at_next_arm = at_arm(p) && could_start_next_arm(p);
                p.position() > start && (at_next_arm || at_statement_after_arms(p))
            });
        }
        if p.position() == start {
            break;
        }
    }
    p.expect(RBrace);
}

/// A pattern looks like an expression, so one in the middle of a broken arm starts no new arm.
fn could_start_next_arm(p: &Parser<'_>) -> bool {
    p.starts_line() || p.previous() == Semicolon || p.current().is_keyword()
}

/// Whether the `}` of a choice is missing, and the module goes on here. A driver directly in a
/// choice may lack its arm instead, so it must be outdented as far as the module's own statements.
fn at_statement_after_arms(p: &Parser<'_>) -> bool {
    if !lookahead::at_next_statement(p) {
        return false;
    }
    lookahead::declaration_kind(p, 0).is_some() || p.indent() <= p.context.statement_indent
}

/// Like `body`, but a statement's arm may also have the old `=> { statements }`.
fn arm_body(p: &mut Parser<'_>, usage: Usage) {
    if p.is_2026() && usage == Usage::Statement && p.at(FatArrow) && p.nth(1) == LBrace {
        p.bump_old_form(OldForm::ArrowBeforeBlock);
        statements::nested_block(p);
    } else {
        body(p, usage);
    }
}

/// What follows a guard, a pattern or the bindings of a `let`: `=> value`, a block, or a choice.
fn body(p: &mut Parser<'_>, usage: Usage) {
    if p.eat(FatArrow) {
        if p.at(LBrace) && usage == Usage::Value && !lookahead::starts_statement(p, 1) {
            p.expected_with(Expected::Expression, Some(Hint::BracedValue));
            braced_value(p);
        } else if p.at(LBrace) {
            p.expected_with(Expected::Expression, Some(Hint::ArrowBeforeBlock));
            statements::nested_block(p);
        } else {
            expressions::expression(p);
        }
    } else if lookahead::starts_choice_statement(p, 0) {
        if p.at(MatchKw) && usage == Usage::Value {
            p.check_edition(Form::ArmWithoutArrow);
        }
        choice(p, usage);
    } else if usage == Usage::Value && at_choice_in_braces(p) {
        p.note_later_form();
        braced_value(p);
    } else if p.at(LBrace) && (p.is_2026() || usage == Usage::Statement) {
        statements::nested_block(p);
    } else if usage == Usage::Value {
        p.expected(Expected::Token(FatArrow));
    } else {
        p.expected(Expected::Token(LBrace));
    }
}

/// A choice or `let` may stand in braces where a value is due. No other value may.
fn at_choice_in_braces(p: &Parser<'_>) -> bool {
    p.is_2026()
        && p.at(LBrace)
        && (lookahead::starts_choice_statement(p, 1) || old_forms::starts_if_value(p, 1))
}

/// `let a = x, b : Bit = y`, and a body.
fn let_choice(p: &mut Parser<'_>, usage: Usage) {
    p.later_form(Form::Let);
    p.bump();
    p.node(LetBinding, let_binding);
    while p.eat(Comma) {
        p.node(LetBinding, let_binding);
    }
    body(p, usage);
}

fn let_binding(p: &mut Parser<'_>) {
    name(p, Expected::Name);
    if p.eat(Colon) {
        types::ty(p);
    }
    if p.expect(Eq) {
        expressions::condition(p);
    }
}
