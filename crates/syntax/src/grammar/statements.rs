//! The statements of a module.

use super::{Context, choices, expressions, items, lookahead, name, path, recovery, types};
use crate::{
    Edition::{E2024, E2026},
    SyntaxKind,
    SyntaxKind::*,
    parser::Parser,
};

pub(super) fn block(p: &mut Parser<'_>) {
    let resumes = |p: &Parser<'_>| {
        lookahead::starts_statement(p, lookahead::after_annotations(p))
            || lookahead::starts_body_choice(p, 0)
    };
    if p.may_nest() {
        p.node(Block, |p| recovery::sequence(p, "a statement", resumes, statement));
    }
}

/// A block below a module's own, which edition 2024 does not have.
pub(super) fn nested_block(p: &mut Parser<'_>) {
    let outer = p.context;
    p.context = Context { in_nested_block: true, in_condition: false, is_enclosed: false, ..outer };
    block(p);
    p.context = outer;
}

fn statement(p: &mut Parser<'_>) {
    if !p.context.in_nested_block {
        p.context.body_indent = p.indent();
    }
    if let Some(kind) = lookahead::declaration(p, lookahead::after_annotations(p)) {
        return p.documented_node(kind, |p| declaration(p, kind));
    }
    let before_path = lookahead::starts_path(p, 1);
    match p.current() {
        At => stray_annotations(p),
        _ if lookahead::starts_body_choice(p, 0) || (!p.is_2024() && lookahead::at_if_else(p)) => {
            choices::statement(p);
            if p.at(Semicolon) {
                p.node(Error, recovery::terminator);
            }
        }
        UnusedKw if !p.is_2024() || before_path => terminated(p, Unused, |p| {
            p.only_in(E2026, "`unused`", "start the signal's name with `_` instead");
            p.bump();
            path(p);
        }),
        InitialKw if before_path => terminated(p, Initial, |p| {
            p.later_form("`initial`");
            p.bump();
            path(p);
            if p.expect(LtEq) {
                expressions::expression(p);
            }
        }),
        OnKw if !p.is_2024() => p.node(OnBlock, |p| {
            p.later_form("an `on` block");
            p.bump();
            expressions::expression(p);
            if p.at(LBrace) { nested_block(p) } else { p.expected("`{`") }
        }),
        _ if lookahead::starts_path(p, 0) => connection(p),
        _ => {}
    }
}

/// Before two names in a row, the fault is a misspelt keyword and not the annotation.
fn stray_annotations(p: &mut Parser<'_>) {
    let after = lookahead::after_annotations(p);
    if after > 0
        && p.nth(after) == Ident
        && p.nth(after + 1) == Ident
        && !p.nth_starts_line(after + 1)
    {
        p.node(Error, items::annotations);
        p.expected("a declaration");
    } else {
        p.error_at(p.range(), "this annotation has no declaration to attach to", None);
    }
}

fn terminated(p: &mut Parser<'_>, kind: SyntaxKind, content: impl FnOnce(&mut Parser<'_>)) {
    p.node(kind, |p| {
        content(p);
        recovery::terminator(p);
    });
}

fn declaration(p: &mut Parser<'_>, kind: SyntaxKind) {
    items::annotations(p);
    match kind {
        Signal => signal(p),
        Memory => memory(p),
        Instance => instance(p),
        _ => socket(p),
    }
    if p.at(LBrace) {
        p.only_in(
            E2026,
            "a block after a declaration",
            "move its statements into the module, naming the signal for `it`",
        );
        nested_block(p);
        if kind == SocketDecl {
            where_clauses(p);
        }
        if p.is_2024() && !p.at(Semicolon) {
            p.endings.without += 1;
            return;
        }
    }
    recovery::terminator(p);
}

fn signal(p: &mut Parser<'_>) {
    match p.current() {
        ImplicitKw => p.only_in(E2024, "`implicit`", "write `incoming`"),
        BusKw | NetKw => p.later_form("a tristate line"),
        _ => {}
    }
    p.bump();
    if p.previous() == OutgoingKw
        && matches!(p.current(), WireKw | RegKw)
        && !(p.starts_line() && p.is_2024())
        && p.nth(1) != Colon
    {
        p.only_in(
            E2026,
            "a port that is also a wire or register",
            "declare the two apart, and drive the port",
        );
        p.bump();
    }
    name(p, "the name of a signal");
    types::annotation(p);
    domain(p);
    depends_clause(p);
    if lookahead::at_clause(p, DefaultKw) {
        p.node(DefaultClause, |p| {
            p.later_form("`default`");
            p.bump();
            expressions::expression(p);
        });
    }
}

fn memory(p: &mut Parser<'_>) {
    p.later_form("`memory`");
    p.bump();
    name(p, "the name of a memory");
    if p.expect(LBracket) {
        expressions::expression(p);
        recovery::close(p, RBracket);
    }
    types::annotation(p);
    domain(p);
}

fn instance(p: &mut Parser<'_>) {
    p.bump();
    name(p, "the name of an instance");
    definition(p, "the name of a module");
}

fn socket(p: &mut Parser<'_>) {
    match p.current() {
        MasterKw | SlaveKw => p.only_in(
            E2024,
            "a `master` or `slave` socket",
            "write `client` for `master`, and `server` for `slave`",
        ),
        ClientKw | ServerKw => p.only_in(
            E2026,
            "a `client` or `server` socket",
            "write `master` for `client`, and `slave` for `server`",
        ),
        _ => p.later_form("a `forward` or `reverse` socket"),
    }
    p.bump();
    if p.expect(SocketKw) {
        name(p, "the name of a socket");
        definition(p, "the name of a socket definition");
        where_clauses(p);
    }
}

/// `of`, and the item after it.
fn definition(p: &mut Parser<'_>, what: &str) {
    if !p.expect(OfKw) {
        if p.starts_line() {
            return;
        }
        p.eat(Colon);
    }
    if types::named(p, what) {
        p.note_later_form();
        p.only_in_at(E2026, p.previous_range(), "a generic argument here", "");
    }
}

pub(super) fn domain(p: &mut Parser<'_>) {
    if p.at(OnKw) && (!p.is_2024() || lookahead::at_clause(p, OnKw)) {
        p.node(OnClause, |p| {
            p.bump();
            let outer = std::mem::replace(&mut p.context.in_condition, true);
            expressions::expression(p);
            p.context.in_condition = outer;
        });
    } else if lookahead::at_clause(p, AsyncKw) {
        p.node(AsyncClause, |p| {
            p.later_form("`async`");
            p.bump();
        });
    }
}

pub(super) fn depends_clause(p: &mut Parser<'_>) {
    if p.at(DependsonKw) && (!p.is_2024() || p.nth_is_name(1)) {
        p.node(DependsClause, |p| {
            p.later_form("`dependson`");
            p.bump();
            path(p);
            while p.eat(Comma) {
                path(p);
            }
        });
    }
}

fn where_clauses(p: &mut Parser<'_>) {
    while lookahead::at_clause(p, WhereKw) && !p.is_2024() {
        p.node(WhereClause, |p| {
            p.later_form("`where`");
            p.bump();
            path(p);
            if p.at(DependsonKw) { depends_clause(p) } else { p.expected("`dependson`") }
        });
    }
}

/// The statements that start with a path: drivers, links and dependencies.
fn connection(p: &mut Parser<'_>) {
    let start = p.checkpoint();
    path(p);
    if p.at(LBracket) {
        if p.is_2024() {
            p.error_at(
                p.range(),
                "a driver sets a whole signal, never a bit or a slice",
                Some("join the parts with `word(...)`"),
            );
        }
        p.note_later_form();
        p.wrap(start, Index, expressions::index);
    }
    let kind = match p.current() {
        ColonEqColon | HashEqHash => Link,
        DependsonKw => Depends,
        _ => Driver,
    };
    p.wrap(start, kind, |p| {
        match p.current() {
            HashEq | HashMinus | HashEqHash => p.later_form("a tristate driver"),
            DependsonKw => p.only_in(E2026, "`dependson`", ""),
            ColonEq | LtEq | ColonEqColon => {}
            Eq => p.expected("`:=` or `<=`"),
            Arrow => {
                return p.error_at(p.range(), "a driver sets a whole signal, never a field", None);
            }
            _ => return unfinished_driver(p),
        }
        p.bump();
        if kind == Driver {
            expressions::expression(p)
        } else {
            path(p)
        }
        recovery::terminator(p);
    });
}

/// A path with no driver symbol after it is as often a misspelt keyword as a driver.
fn unfinished_driver(p: &mut Parser<'_>) {
    let help = (p.nth_is_name(0) && !p.starts_line())
        .then_some("a declaration starts with `incoming`, `outgoing`, `wire`, `reg` or `mod`");
    let help =
        if p.previous_text() == "drop" { Some("`drop` is now spelled `unused`") } else { help };
    p.expected_with("`:=`, `<=` or `:=:`", help);
}
