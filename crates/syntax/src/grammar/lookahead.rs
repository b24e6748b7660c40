//! Deciding what comes next, without taking any token.
//!
//! Most keywords of one edition are plain names in the other, and the later additions to edition
//! 2026 reserve no word at all. So many rules are told apart by the tokens after their first:
//! `memory m[4] : Bit` declares a memory, and `memory := 0` drives a signal of that name.
//!
//! A position here counts from the current token, which is 0. `at_x(p)` asks about the current
//! token, `starts_x(p, at)` about the one at `at`, and `after_x` gives the position after an `x`.

use super::old_forms;
use crate::{SyntaxKind, SyntaxKind::*, parser::Parser};

/// How many tokens a decision may look at. Without a limit, a long unfinished construct would be
/// scanned again from each of its tokens, in quadratic time.
pub(super) const HORIZON: usize = 256;

/// The same for all the annotations before one declaration.
const ANNOTATIONS_HORIZON: usize = 16 * HORIZON;

/// As in `pub builtin ext export`.
const MAX_MODIFIERS: usize = 4;

pub(super) fn starts_path(p: &Parser<'_>, at: usize) -> bool {
    p.nth_is_name(at) || p.nth(at) == ItKw
}

fn after_path(p: &Parser<'_>, start: usize) -> usize {
    let mut at = start + 1;
    while p.nth(at) == Dot && p.nth(at + 1).is_word() && at < start + HORIZON {
        at += 2;
    }
    at
}

/// The position after the bracket that closes the one at `start`. If none does, it is where the
/// statement surely ends. If that is out of sight too, it is `start`.
fn after_brackets(p: &Parser<'_>, start: usize) -> usize {
    let mut depth = 0;
    for at in start..start + HORIZON {
        match p.nth(at) {
            LParen | LBracket => depth += 1,
            RParen | RBracket if depth <= 1 => return at + 1,
            RParen | RBracket => depth -= 1,
            Eof | LBrace | RBrace | Semicolon => return at,
            _ => {}
        }
    }
    start
}

/// If what starts at `at` could be the target of a driver, such as `a.b` or `words[dyn i]`, this
/// is the token after it.
pub(super) fn token_after_target(p: &Parser<'_>, at: usize) -> Option<SyntaxKind> {
    if !starts_path(p, at) {
        return None;
    }
    let mut end = after_path(p, at);
    if p.nth(end) == LBracket {
        end = after_brackets(p, end);
    }
    Some(p.nth(end))
}

fn is_driver_symbol(kind: SyntaxKind) -> bool {
    matches!(kind, ColonEq | LtEq | ColonEqColon | HashEq | HashMinus | HashEqHash)
}

/// Whether a new line starts here with what can only be a driver. If an operand was due, the line
/// before is unfinished. A `<=` does not count, since it may be a comparison.
pub(super) fn at_next_driver(p: &Parser<'_>) -> bool {
    p.starts_line()
        && token_after_target(p, 0).is_some_and(|kind| is_driver_symbol(kind) && kind != LtEq)
}

/// Whether a new line starts here with a statement that no expression can hold.
pub(super) fn at_next_statement(p: &Parser<'_>) -> bool {
    p.starts_line() && starts_statement(p, 0)
}

/// Whether a name is here that can continue the current statement.
pub(super) fn at_name(p: &Parser<'_>) -> bool {
    p.nth_is_name(0) && !at_next_driver(p)
}

pub(super) fn after_annotations(p: &Parser<'_>) -> usize {
    let mut at = 0;
    while p.nth(at) == At && p.nth_is_name(at + 1) && at < ANNOTATIONS_HORIZON {
        at += 2;
        if p.nth(at) == LParen {
            at = after_brackets(p, at);
        }
    }
    at
}

/// The position of the word that says what kind of item this is, after its annotations and
/// modifiers.
pub(super) fn item_keyword(p: &Parser<'_>) -> usize {
    let start = after_annotations(p);
    let mut at = start;
    while at < start + MAX_MODIFIERS && is_modifier(p, at) {
        at += 1;
    }
    at
}

fn is_modifier(p: &Parser<'_>, at: usize) -> bool {
    match p.nth(at) {
        PubKw | ExtKw | ExportKw => true,
        // In `builtin type` it is the item's keyword.
        BuiltinKw => p.nth(at + 1).is_keyword() && p.nth(at + 1) != TypeKw,
        _ => false,
    }
}

/// Whether an item starts here that could not be a statement.
pub(super) fn at_item(p: &Parser<'_>) -> bool {
    let keyword = item_keyword(p);
    let name_is_followed_by =
        |kinds: &[SyntaxKind]| p.nth_is_name(keyword + 1) && kinds.contains(&p.nth(keyword + 2));
    match p.nth(keyword) {
        ImportKw => p.nth_is_name(keyword + 1),
        StructKw | UnionKw | EnumKw | BuiltinKw => p.nth(keyword + 1) == TypeKw,
        ModKw => name_is_followed_by(&[LBrace, LBracket, ForKw]),
        SocketKw => name_is_followed_by(&[LBrace, LBracket]),
        PlatformKw => name_is_followed_by(&[LBrace]),
        FnKw => name_is_followed_by(&[LParen]),
        _ => false,
    }
}

/// Whether the file ends or the next item starts here, although a `}` is still due.
pub(super) fn at_next_item(p: &Parser<'_>) -> bool {
    p.at(Eof) || (p.starts_line() && at_item(p) && p.indent() <= p.context.item.indent)
}

/// The kind of node for the declaration that starts at `at`.
pub(super) fn declaration_kind(p: &Parser<'_>, at: usize) -> Option<SyntaxKind> {
    let name_follows = || starts_path(p, at + 1);
    let socket_follows = || p.nth(at + 1) == SocketKw;
    match p.nth(at) {
        IncomingKw | OutgoingKw | WireKw | RegKw => Some(Signal),
        ImplicitKw if p.is_2024() || name_follows() => Some(Signal),
        BusKw | NetKw if name_follows() => Some(Signal),
        MemoryKw if name_follows() => Some(Memory),
        ModKw => Some(Instance),
        ClientKw | ServerKw if p.is_2026() || socket_follows() => Some(SocketDecl),
        MasterKw | SlaveKw | ForwardKw | ReverseKw if socket_follows() => Some(SocketDecl),
        _ => None,
    }
}

fn starts_let(p: &Parser<'_>, at: usize) -> bool {
    p.nth(at) == LetKw && p.nth_is_name(at + 1) && matches!(p.nth(at + 2), Eq | Colon)
}

/// Whether a statement surely starts at `at`. Choices do not count, since they may be expressions.
pub(super) fn starts_statement(p: &Parser<'_>, at: usize) -> bool {
    let name_follows = || starts_path(p, at + 1);
    match p.nth(at) {
        // These words may also be names that end one statement, with the next one after them.
        BusKw | NetKw if name_follows() => p.nth(at + 2) == Colon,
        MemoryKw if name_follows() => p.nth(at + 2) == LBracket,
        InitialKw if name_follows() => token_after_target(p, at + 1) == Some(LtEq),
        UnusedKw if name_follows() => true,
        _ => declaration_kind(p, at).is_some() || starts_connection(p, at),
    }
}

fn starts_connection(p: &Parser<'_>, at: usize) -> bool {
    token_after_target(p, at).is_some_and(|kind| is_driver_symbol(kind) || kind == DependsonKw)
}

/// Whether a choice or a `let` starts at `at`, in the place of a statement or of an arm's body.
pub(super) fn starts_choice_statement(p: &Parser<'_>, at: usize) -> bool {
    match p.nth(at) {
        MatchKw => true,
        WhenKw => p.is_2026() || p.nth(at + 1) == LBrace,
        IfKw => p.nth(at + 1) == LBrace,
        _ => starts_let(p, at),
    }
}

/// Whether a choice or a `let` starts here, in the place of an expression.
pub(super) fn at_choice(p: &Parser<'_>) -> bool {
    match p.current() {
        MatchKw => true,
        // In edition 2024, `if when { a }` tests a signal named `when`.
        WhenKw => p.is_2026() || (p.nth(1) == LBrace && !p.context.in_condition),
        IfKw if p.is_2024() => true,
        // In edition 2026, a signal named `if` may stand before a block or before arms.
        IfKw if p.nth(1) == LBrace => match p.nth(2) {
            WhenKw => p.nth(3) != LBrace,
            ElseKw => p.previous() != MatchKw,
            _ => false,
        },
        IfKw => old_forms::starts_if_value(p, 0),
        _ => starts_let(p, 0),
    }
}

/// Whether the struct literal of edition 2026 starts here, in a file of that edition.
pub(super) fn at_unnamed_struct(p: &Parser<'_>) -> bool {
    p.at(Dollar) && p.is_2026() && !p.nth_is_name(1)
}

/// Whether the `dyn` of `a[dyn i]` is at `at`. In edition 2024, `a[dyn]` ascribes a type `dyn`.
pub(super) fn starts_dynamic_index(p: &Parser<'_>, at: usize) -> bool {
    p.nth(at) == DynKw
        && (p.is_2026() || !matches!(p.nth(at + 1), RBracket | LBracket | ColonColon))
}

/// Whether this `tap` reads the path after it, and is not a name that ends a statement or an arm.
pub(super) fn at_tap(p: &Parser<'_>) -> bool {
    if !p.at(TapKw) || !starts_path(p, 1) {
        return false;
    }
    let statement_follows = !p.context.in_brackets && starts_statement(p, 1);
    let arm_follows = p.nth(1) == WithKw && starts_pattern(p, 2) && !starts_statement(p, 2);
    !statement_follows && !arm_follows && !starts_choice_statement(p, 1)
}

pub(super) fn starts_pattern(p: &Parser<'_>, at: usize) -> bool {
    p.nth_is_name(at) || matches!(p.nth(at), At | Hash | Number | TrueKw | FalseKw | DontcareKw)
}

/// Whether `keyword` opens a clause of a declaration here, and is not a signal's name that starts
/// the next statement, as in `default := 0`.
pub(super) fn at_clause(p: &Parser<'_>, keyword: SyntaxKind) -> bool {
    if !p.at(keyword) {
        return false;
    }
    match p.nth(1) {
        Dot | LBracket => false,
        // `async dependson a` may be two clauses, or a statement about a signal named `async`.
        DependsonKw if keyword == AsyncKw => {
            p.note_distant_read();
            !p.context.module_declares_async
        }
        DependsonKw => false,
        next => !is_driver_symbol(next),
    }
}

/// Whether the module whose `{` is here declares a signal named `async`.
pub(super) fn declares_async(p: &Parser<'_>) -> bool {
    let mut kinds = p.remaining_kinds();
    let mut depth = 0;
    while let Some(kind) = kinds.next() {
        match kind {
            AsyncKw if kinds.clone().next() == Some(Colon) => return true,
            LBrace => depth += 1,
            RBrace if depth > 1 => depth -= 1,
            RBrace => break,
            // The next module, after a missing `}`.
            ModKw if kinds.clone().nth(1) == Some(LBrace) => break,
            _ => {}
        }
    }
    false
}
