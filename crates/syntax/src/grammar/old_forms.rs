//! Deciding whether an old `if` or `drop` starts here, without taking any token.
//!
//! Edition 2026 reserves neither word, and a design may have a signal of either name. So a word
//! counts as the keyword only where the text could not be valid with a name in its place.
//! Positions count as they do in `lookahead`.

use super::lookahead::{self, HORIZON};
use crate::{SyntaxKind::*, parser::Parser};

/// Whether `drop a` starts here, in the place of a statement.
pub(super) fn at_drop(p: &Parser<'_>) -> bool {
    p.is_2026() && p.at(DropKw) && lookahead::starts_path(p, 1) && !is_followed_by_a_statement(p)
}

/// Whether `if a { ... }` starts here, in the place of a statement. There a signal named `if`
/// would be a target, so the next token tells the two apart.
pub(super) fn at_if_statement(p: &Parser<'_>) -> bool {
    if !p.is_2026() || !p.at(IfKw) {
        return false;
    }
    if starts_operand(p, 1) || matches!(p.nth(1), LParen | Minus | MatchKw | WhenKw) {
        // In `if` with `a <= b { ... }` on the next line, the comparison looks like a driver.
        return !is_followed_by_a_statement(p) || block_follows_condition(p, 1);
    }
    false
}

/// Whether the next line starts a statement, so that the current word is an unfinished one.
fn is_followed_by_a_statement(p: &Parser<'_>) -> bool {
    p.nth_starts_line(1) && lookahead::starts_statement(p, 1)
}

/// Whether `if a { x } else { y }` starts at `at`, in the place of a value. There a signal named
/// `if` may end a statement, with the next one after it: `y := if  z := a`.
pub(super) fn starts_if_value(p: &Parser<'_>, at: usize) -> bool {
    if p.nth(at) != IfKw {
        return false;
    }
    let condition = at + 1;
    match p.nth(condition) {
        // No name can come before these.
        Number | TrueKw | FalseKw | Bang | Tilde | Hash | Question | LParen => true,
        // `case if - a { ... }` subtracts from a signal named `if`.
        Minus => !p.context.in_condition && block_follows_condition(p, condition),
        MatchKw | WhenKw => block_follows_choice(p, condition),
        Ident | ItKw if is_surely_a_condition(p, condition) => true,
        _ => starts_operand(p, condition) && block_follows_condition(p, condition),
    }
}

/// Whether the path at `at` is on the line of the `if`, and is not the target of a statement. This
/// needs no `{`, so it holds for a condition that is half typed or very long.
fn is_surely_a_condition(p: &Parser<'_>, at: usize) -> bool {
    // A target's index may hide what follows it, as in `words[dyn match a { ... }] <= b`.
    let end_is_in_sight = !matches!(lookahead::token_after_target(p, at), Some(LBrace | LBracket));
    !p.nth_starts_line(at) && end_is_in_sight && !lookahead::starts_statement(p, at)
}

/// Whether one expression starts at `start`, and a `{` follows it.
fn block_follows_condition(p: &Parser<'_>, start: usize) -> bool {
    let mut open_brackets = 0;
    for at in start..start + HORIZON {
        match p.nth(at) {
            ColonEq | ColonEqColon | Semicolon | Eof => return false,
            LParen | LBracket => open_brackets += 1,
            RParen | RBracket if open_brackets == 0 => return false,
            RParen | RBracket => open_brackets -= 1,
            _ if open_brackets > 0 => {}
            LBrace => return ends_operand(p, at - 1) && p.nth(at - 1) != IfKw,
            RBrace | FatArrow => return false,
            // Two operands in a row belong to different statements.
            _ if at > start && ends_operand(p, at - 1) && starts_operand(p, at) => return false,
            // The only reserved words that a condition can hold outside brackets.
            TrueKw | FalseKw | ItKw => {}
            kind if kind.is_keyword() && !p.nth_is_name(at) => return false,
            _ => {}
        }
    }
    false
}

/// Whether a `{` follows the `match` or `when` at `start`, which is then no statement.
fn block_follows_choice(p: &Parser<'_>, start: usize) -> bool {
    // In `match match a { ... } { ... }`, the second `{` opens the arms of the outer choice.
    if matches!(p.nth(start + 1), MatchKw | WhenKw | IfKw | LetKw | Dollar) {
        return false;
    }
    let mut open_braces = 0;
    for at in start..start + HORIZON {
        match p.nth(at) {
            ColonEq | ColonEqColon | Semicolon | Eof => return false,
            LBrace => open_braces += 1,
            RBrace if open_braces > 1 => open_braces -= 1,
            RBrace => return open_braces == 1 && p.nth(at + 1) == LBrace,
            _ => {}
        }
    }
    false
}

/// `(` and `-` do not count, since they may also continue an operand.
fn starts_operand(p: &Parser<'_>, at: usize) -> bool {
    lookahead::starts_path(p, at)
        || matches!(p.nth(at), Number | TrueKw | FalseKw | Question | Bang | Tilde | At | Hash)
}

fn ends_operand(p: &Parser<'_>, at: usize) -> bool {
    lookahead::starts_path(p, at)
        || matches!(p.nth(at), Number | TrueKw | FalseKw | Question | RParen | RBracket)
}
