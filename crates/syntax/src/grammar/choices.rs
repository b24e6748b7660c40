//! `if`, `when`, `match` and `let`, as statements and as expressions, and their patterns.

use super::{LastComma, expressions, list, lookahead, name, number, recovery, statements, types};
use crate::{
    Edition::{E2024, E2026},
    SyntaxKind,
    SyntaxKind::*,
    parser::Parser,
};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Statement,
    Value,
}

pub(super) fn statement(p: &mut Parser<'_>) {
    if p.at(MatchKw) {
        p.only_in(E2026, "`match` as a statement", "drive each signal with a `match` expression");
    }
    p.endings.without += u32::from(!p.is_2024());
    choice(p, Role::Statement);
}

pub(super) fn value(p: &mut Parser<'_>) {
    choice(p, Role::Value);
}

fn choice(p: &mut Parser<'_>, role: Role) {
    if !p.may_nest() {
        return;
    }
    expressions::enclosed(p, |p| match p.current() {
        MatchKw => p.node(Match, |p| match_choice(p, role)),
        LetKw => p.node(Let, |p| let_choice(p, role)),
        IfKw if p.nth(1) != LBrace || (p.is_2024() && p.nth(2) != WhenKw) => {
            p.node(When, |p| if_else(p, role))
        }
        _ => p.node(When, |p| when_choice(p, role)),
    });
}

fn condition(p: &mut Parser<'_>) {
    p.context.in_condition = true;
    expressions::expression(p);
    p.context.in_condition = false;
}

/// `if a { x } else if b { y } else { z }`, as one flat list of arms.
fn if_else(p: &mut Parser<'_>, role: Role) {
    p.only_in(E2024, "`if ... else`", "write `when { case c => a else => b }` or `mux(c, a, b)`");
    loop {
        let is_last = p.node(Arm, |p| {
            p.eat(ElseKw);
            let has_guard = p.eat(IfKw);
            if has_guard && p.at(LBrace) {
                p.expected("a condition");
            } else if has_guard {
                p.node(Guard, condition);
            }
            if role == Role::Statement && p.at(LBrace) {
                statements::nested_block(p)
            } else {
                braced_value(p)
            }
            !has_guard
        });
        if is_last {
            return;
        }
        if !p.at(ElseKw) {
            if role == Role::Value {
                p.expected_with(
                    "`else`",
                    Some("an `if` needs a value for when no condition holds"),
                );
            }
            return;
        }
    }
}

/// `{ expression }`
pub(super) fn braced_value(p: &mut Parser<'_>) {
    if !p.at(LBrace) {
        p.expected("`{`");
        recovery::skip_until(p, |p| {
            matches!(p.current(), LBrace | Semicolon) || recovery::at_next_statement(p)
        });
    }
    if p.eat(LBrace) {
        expressions::expression(p);
        if p.at(Semicolon) && p.nth(1) == RBrace {
            p.error_at(p.range(), "no `;` follows the value in these braces", None);
            p.bump();
        }
        recovery::close(p, RBrace);
    }
}

fn when_choice(p: &mut Parser<'_>, role: Role) {
    let arm_word = if p.at(IfKw) { WhenKw } else { CaseKw };
    match arm_word {
        WhenKw => p.later_form("`if { when ... }`"),
        _ => p.only_in(E2026, "`when`", "write `if c { a } else { b }`"),
    }
    p.bump();
    let at_arm = |p: &Parser<'_>| {
        matches!(p.current(), CaseKw | ElseKw)
            || (p.at(WhenKw) && p.nth(1) != LBrace)
            || p.at(arm_word)
    };
    arms(
        p,
        if arm_word == WhenKw { "`when` or `else`" } else { "`case` or `else`" },
        at_arm,
        |p| {
            if !p.eat(ElseKw) {
                if !p.at(arm_word) {
                    p.expected(&format!("`{}` or `else`", arm_word.text().unwrap_or_default()));
                }
                p.bump();
                p.node(Guard, condition);
            }
            body(p, role);
            stray_semicolon(p);
        },
    );
}

fn match_choice(p: &mut Parser<'_>, role: Role) {
    p.bump();
    condition(p);
    if p.is_2024() && p.eat(Colon) {
        types::ty(p);
    }
    let at_arm_word = |p: &Parser<'_>| {
        matches!(p.current(), CaseKw | WithKw) && !(p.is_2024() && p.nth(1) == FatArrow)
    };
    let at_bare_pattern = |p: &Parser<'_>| match p.is_2024() {
        true => lookahead::starts_pattern(p, 0) && !lookahead::starts_statement(p, 0),
        false => {
            matches!(p.current(), At | Hash)
                || (lookahead::starts_pattern(p, 0) && p.nth(1) == FatArrow)
        }
    };
    let at_arm = |p: &Parser<'_>| p.at(ElseKw) || at_arm_word(p) || at_bare_pattern(p);
    let foreign = std::cell::Cell::new(role == Role::Statement);
    arms(p, if p.is_2024() { "a pattern" } else { "`case` or `else`" }, at_arm, |p| {
        if at_arm_word(p) {
            if p.at(WithKw) {
                p.note_later_form();
            }
            if role == Role::Value {
                p.only_in(E2026, &format!("a `{}` arm", p.text()), "write `pattern => value;`");
            }
            foreign.set(true);
            p.bump();
            pattern(p, true);
        } else if !p.eat(ElseKw) {
            p.only_in(E2024, "an arm without `case`", "write `case` before the pattern");
            pattern(p, false);
        }
        body(p, role);
        if p.is_2024() && !foreign.get() { recovery::terminator(p) } else { stray_semicolon(p) }
    });
}

fn stray_semicolon(p: &mut Parser<'_>) {
    if p.at(Semicolon) {
        recovery::terminator(p);
    }
}

/// Parses `{`, arms and `}`. A broken arm leaves the later ones intact, and a missing `}` the later statements.
fn arms(
    p: &mut Parser<'_>,
    what: &str,
    at_arm: impl Fn(&Parser<'_>) -> bool,
    arm: impl Fn(&mut Parser<'_>),
) {
    if !p.at(LBrace) {
        p.expected("`{`");
        let at_sigil_or_word = |p: &Parser<'_>| at_arm(p) && !p.at(Ident);
        recovery::skip_until(p, |p| {
            matches!(p.current(), LBrace | Semicolon) || p.starts_line() || at_sigil_or_word(p)
        });
    }
    // With an arm here, only the brace is missing.
    if !p.eat(LBrace) && !at_arm(p) {
        return;
    }
    loop {
        let start = p.position();
        if at_arm(p) {
            p.node(Arm, &arm);
        } else if p.at(RBrace) || lookahead::at_next_item(p) || at_statement_after_arms(p) {
            break;
        } else {
            p.expected(what);
        }
        if p.failed() {
            let resumes = |p: &Parser<'_>| {
                at_arm(p)
                    && (p.starts_line() || p.previous() == Semicolon || p.current().is_keyword())
            };
            recovery::skip_until(p, |p| {
                p.position() > start && (resumes(p) || at_statement_after_arms(p))
            });
        }
        if p.position() == start {
            break;
        }
    }
    p.expect(RBrace);
}

/// A driver right inside the braces of a choice lacks its arm, unless it is outdented as far as a module's own.
fn at_statement_after_arms(p: &Parser<'_>) -> bool {
    recovery::at_next_statement(p)
        && (lookahead::declaration(p, 0).is_some() || p.indent() <= p.context.body_indent)
}

fn body(p: &mut Parser<'_>, role: Role) {
    if p.eat(FatArrow) {
        if p.at(LBrace) {
            p.expected_with(
                "an expression",
                Some("a block follows its guard or pattern directly, with no `=>`"),
            );
            return statements::nested_block(p);
        }
        expressions::expression(p);
    } else if p.is_2024() && role == Role::Value && !lookahead::starts_body_choice(p, 0) {
        p.expected("`=>`");
    } else if p.at(LBrace) {
        statements::nested_block(p);
    } else if lookahead::starts_body_choice(p, 0) {
        if p.at(MatchKw) && role == Role::Value {
            p.only_in(E2026, "an arm without `=>`", "");
        }
        choice(p, role);
    } else {
        p.expected(if role == Role::Value { "`=>`" } else { "`{`" });
    }
}

fn let_choice(p: &mut Parser<'_>, role: Role) {
    p.later_form("`let`");
    p.bump();
    loop {
        p.node(LetBinding, |p| {
            name(p, "a name");
            if p.eat(Colon) {
                types::ty(p);
            }
            if p.expect(Eq) {
                condition(p);
            }
        });
        if !p.eat(Comma) {
            return body(p, role);
        }
    }
}

/// `after_word` says that `case` or `with` came first, which is reported already in edition 2024.
fn pattern(p: &mut Parser<'_>, after_word: bool) {
    if !p.may_nest() {
        return;
    }
    let leaf = |p: &mut Parser<'_>, kind: SyntaxKind| p.node(kind, Parser::bump);
    match p.current() {
        At | Hash => expressions::constructor(p, ConstructorPattern, |p| {
            list(p, RParen, LastComma::Allowed, |p| pattern(p, false));
        }),
        Number | TrueKw | FalseKw => {
            if !after_word {
                p.only_in(E2026, "a literal pattern", "compare with `==` in an `if`");
            }
            if p.at(Number) { p.node(LiteralPattern, number) } else { leaf(p, LiteralPattern) }
        }
        _ if p.nth_is_name(0) => p.node(BindingPattern, |p| p.bump_as(Ident)),
        DontcareKw => leaf(p, WildcardPattern),
        ElseKw if !after_word => {
            p.only_in(E2024, "`else` as an argument", "write `dontcare`");
            leaf(p, WildcardPattern);
        }
        _ => p.expected("a pattern"),
    }
}
