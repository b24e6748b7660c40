//! Deciding what comes next. Most words of one edition are plain names in the other, and the additions to edition
//! 2026 reserve no word at all, so many rules are told apart by the tokens after their first.

use crate::{SyntaxKind, SyntaxKind::*, parser::Parser};

/// How far a decision may look. It keeps parsing linear.
const HORIZON: usize = 256;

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

/// The position after the bracket that closes the one at `start`.
fn after_group(p: &Parser<'_>, start: usize) -> usize {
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

/// The token after the path at `at` and its index, if a path is there.
fn after_target(p: &Parser<'_>, at: usize) -> Option<SyntaxKind> {
    let end = starts_path(p, at).then(|| after_path(p, at))?;
    Some(p.nth(if p.nth(end) == LBracket { after_group(p, end) } else { end }))
}

pub(super) fn is_driver_symbol(kind: SyntaxKind) -> bool {
    matches!(kind, ColonEq | LtEq | ColonEqColon | HashEq | HashMinus | HashEqHash)
}

/// Whether a new line starts here with what can only be a driver: the line before it is unfinished. A `<=` does not
/// count, since it may compare.
pub(super) fn at_next_driver(p: &Parser<'_>) -> bool {
    p.starts_line() && after_target(p, 0).is_some_and(|kind| is_driver_symbol(kind) && kind != LtEq)
}

/// Whether a name comes that can continue the current statement.
pub(super) fn at_name(p: &Parser<'_>) -> bool {
    p.nth_is_name(0) && !at_next_driver(p)
}

pub(super) fn after_annotations(p: &Parser<'_>) -> usize {
    let mut at = 0;
    while p.nth(at) == At && p.nth_is_name(at + 1) && at < 16 * HORIZON {
        at = if p.nth(at + 2) == LParen { after_group(p, at + 2) } else { at + 2 };
    }
    at
}

/// The position of the word that says what sort of item this is, after its annotations and modifiers.
pub(super) fn item_keyword(p: &Parser<'_>) -> usize {
    let start = after_annotations(p);
    let is_modifier = |at: &usize| match p.nth(*at) {
        BuiltinKw => p.nth(at + 1) != TypeKw && p.nth(at + 1).is_keyword(),
        kind => matches!(kind, PubKw | ExtKw | ExportKw),
    };
    start + (start..start + 4).take_while(is_modifier).count()
}

/// Whether an item starts here that could not be a statement.
pub(super) fn at_item(p: &Parser<'_>) -> bool {
    let at = item_keyword(p);
    let named = p.nth_is_name(at + 1);
    match p.nth(at) {
        ImportKw => named,
        StructKw | UnionKw | EnumKw | BuiltinKw => p.nth(at + 1) == TypeKw,
        ModKw => named && matches!(p.nth(at + 2), LBrace | LBracket | ForKw),
        SocketKw => named && matches!(p.nth(at + 2), LBrace | LBracket),
        PlatformKw => named && p.nth(at + 2) == LBrace,
        FnKw => named && p.nth(at + 2) == LParen,
        _ => false,
    }
}

/// Whether the next item starts here, although a `}` is still due.
pub(super) fn at_next_item(p: &Parser<'_>) -> bool {
    p.at(Eof) || (p.starts_line() && at_item(p) && p.indent() <= p.context.item_indent)
}

/// The sort of declaration that starts at `at`.
pub(super) fn declaration(p: &Parser<'_>, at: usize) -> Option<SyntaxKind> {
    let before_name = starts_path(p, at + 1);
    match p.nth(at) {
        IncomingKw | OutgoingKw | WireKw | RegKw => Some(Signal),
        ImplicitKw if p.is_2024() || before_name => Some(Signal),
        BusKw | NetKw if before_name => Some(Signal),
        MemoryKw if before_name => Some(Memory),
        ModKw => Some(Instance),
        ClientKw | ServerKw if !p.is_2024() => Some(SocketDecl),
        ClientKw | ServerKw | MasterKw | SlaveKw | ForwardKw | ReverseKw
            if p.nth(at + 1) == SocketKw =>
        {
            Some(SocketDecl)
        }
        _ => None,
    }
}

pub(super) fn starts_let(p: &Parser<'_>, at: usize) -> bool {
    p.nth(at) == LetKw && p.nth_is_name(at + 1) && matches!(p.nth(at + 2), Eq | Colon)
}

/// Whether what stands at `at` is surely the start of a statement.
pub(super) fn starts_statement(p: &Parser<'_>, at: usize) -> bool {
    let after_name = p.nth(at + 2);
    match p.nth(at) {
        BusKw | NetKw if starts_path(p, at + 1) => after_name == Colon,
        MemoryKw if starts_path(p, at + 1) => after_name == LBracket,
        InitialKw if starts_path(p, at + 1) => after_target(p, at + 1) == Some(LtEq),
        UnusedKw if starts_path(p, at + 1) => true,
        _ => {
            declaration(p, at).is_some()
                || after_target(p, at)
                    .is_some_and(|kind| is_driver_symbol(kind) || kind == DependsonKw)
        }
    }
}

/// Whether a choice or a `let` starts at `at`, in the place of a statement or of an arm's body.
pub(super) fn starts_body_choice(p: &Parser<'_>, at: usize) -> bool {
    match p.nth(at) {
        MatchKw => true,
        WhenKw => !p.is_2024() || p.nth(at + 1) == LBrace,
        IfKw => p.nth(at + 1) == LBrace,
        _ => starts_let(p, at),
    }
}

/// Whether a choice or a `let` starts here, in the place of an expression.
pub(super) fn at_choice(p: &Parser<'_>) -> bool {
    match p.current() {
        MatchKw => true,
        WhenKw => !p.is_2024() || (p.nth(1) == LBrace && !p.context.in_condition),
        IfKw if p.is_2024() => true,
        IfKw if p.nth(1) == LBrace => match p.nth(2) {
            WhenKw => p.nth(3) != LBrace,
            ElseKw => p.previous() != MatchKw,
            _ => false,
        },
        IfKw => at_if_else(p),
        _ => starts_let(p, 0),
    }
}

/// Whether an edition 2024 `if` starts here: one expression, then `{`.
pub(super) fn at_if_else(p: &Parser<'_>) -> bool {
    let starts_operand = |at| {
        starts_path(p, at)
            || matches!(p.nth(at), Number | TrueKw | FalseKw | Bang | Tilde | At | Hash)
    };
    let ends_operand = |at| {
        starts_path(p, at) || matches!(p.nth(at), Number | TrueKw | FalseKw | RParen | RBracket)
    };
    if !p.at(IfKw) || !(starts_operand(1) || p.nth(1) == LParen) {
        return false;
    }
    for at in 2..HORIZON {
        match p.nth(at) {
            LBrace => return ends_operand(at - 1) && p.nth(at - 1) != IfKw,
            ColonEq | ColonEqColon | RBrace | Semicolon | FatArrow | Eof => return false,
            DynKw | TrueKw | FalseKw | ItKw => {}
            kind if kind.is_keyword() && !p.nth_is_name(at) => return false,
            _ if ends_operand(at - 1) && starts_operand(at) => return false,
            _ => {}
        }
    }
    false
}

/// Whether this `tap` reads the path after it, and is not a name that ends a statement.
pub(super) fn at_tap(p: &Parser<'_>) -> bool {
    let starts_arm = || p.nth(1) == WithKw && starts_pattern(p, 2) && !starts_statement(p, 2);
    let starts_next = || !p.context.is_enclosed && starts_statement(p, 1);
    p.at(TapKw) && starts_path(p, 1) && !starts_next() && !starts_body_choice(p, 1) && !starts_arm()
}

pub(super) fn starts_pattern(p: &Parser<'_>, at: usize) -> bool {
    p.nth_is_name(at) || matches!(p.nth(at), At | Hash | Number | TrueKw | FalseKw | DontcareKw)
}

/// Whether `word` opens a clause of a declaration here, and is not the first name of the next statement.
pub(super) fn at_clause(p: &Parser<'_>, word: SyntaxKind) -> bool {
    let next = p.nth(1);
    let names_signal = next == DependsonKw && (word != AsyncKw || p.context.item_declares_async);
    p.at(word) && !matches!(next, Dot | LBracket) && !is_driver_symbol(next) && !names_signal
}

/// Whether the braces that open here hold a signal named `async`.
pub(super) fn declares_async(p: &Parser<'_>) -> bool {
    let mut depth = 0;
    for at in 0.. {
        match p.nth(at) {
            AsyncKw if p.nth(at + 1) == Colon => return true,
            LBrace => depth += 1,
            RBrace if depth > 1 => depth -= 1,
            ModKw if p.nth(at + 2) == LBrace => break,
            RBrace | Eof => break,
            _ => {}
        }
    }
    false
}
