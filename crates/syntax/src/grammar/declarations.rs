//! The statements that declare a name (signals, memories, instances, sockets), and their clauses.

use super::{expressions, items, lookahead, name, path, recovery, statements, types};
use crate::{Expected, Form, SyntaxKind, SyntaxKind::*, parser::Parser};

/// Parses a declaration of the kind that `lookahead::declaration_kind` gave.
pub(super) fn declaration(p: &mut Parser<'_>, kind: SyntaxKind) {
    p.documented_node(kind, |p| {
        items::annotations(p);
        match kind {
            Signal => signal(p),
            Memory => memory(p),
            Instance => instance(p),
            _ => socket(p),
        }
        if p.at(LBrace) {
            it_block(p, kind);
        } else {
            recovery::terminator(p);
        }
    });
}

/// The block after a declaration, in which `it` names what is declared.
fn it_block(p: &mut Parser<'_>, declaration_kind: SyntaxKind) {
    p.check_edition(Form::BlockAfterDeclaration);
    statements::nested_block(p);
    if declaration_kind == SocketDecl {
        where_clauses(p);
    }
    if p.is_2024() && !p.at(Semicolon) {
        // The block has been reported, so the missing `;` is not.
        p.tally.votes_for_2026 += 1;
    } else {
        recovery::terminator(p);
    }
}

/// `reg count : Word[8] on clock`
fn signal(p: &mut Parser<'_>) {
    let is_wire = p.at(WireKw);
    match p.current() {
        ImplicitKw => p.check_edition(Form::Implicit),
        BusKw | NetKw => p.later_form(Form::TristateLine),
        _ => {}
    }
    p.bump();
    if p.previous() == OutgoingKw && at_port_storage(p) {
        p.check_edition(Form::PortWithStorage);
        p.bump();
    }
    name(p, Expected::SignalName);
    types::colon_and_type(p);
    if is_wire && p.at(OnKw) {
        p.note_later_form();
    }
    domain_clause(p);
    depends_clause(p);
    default_clause(p);
}

/// Whether the second word of `outgoing wire` or `outgoing reg` is here.
fn at_port_storage(p: &Parser<'_>) -> bool {
    if !matches!(p.current(), WireKw | RegKw) {
        return false;
    }
    let starts_next_statement = p.is_2024() && p.starts_line();
    let is_meant_as_name = p.nth(1) == Colon;
    !starts_next_statement && !is_meant_as_name
}

/// `memory words[256] : Word[8] on clock`, or `memory words[2 ** n] : T`
fn memory(p: &mut Parser<'_>) {
    p.later_form(Form::Memory);
    p.bump();
    name(p, Expected::MemoryName);
    if p.expect(LBracket) {
        expressions::expression(p);
        // `**` is two tokens, since it stands nowhere else.
        if p.at(Star) && p.nth(1) == Star {
            p.bump();
            p.bump();
            types::single_term(p);
        }
        recovery::close(p, RBracket);
    }
    types::colon_and_type(p);
    domain_clause(p);
}

/// `mod counter of Counter`
fn instance(p: &mut Parser<'_>) {
    p.bump();
    name(p, Expected::InstanceName);
    of_clause(p, Expected::ModuleName);
}

/// `client socket bus of Wishbone`
fn socket(p: &mut Parser<'_>) {
    match p.current() {
        MasterKw | SlaveKw => p.check_edition(Form::MasterOrSlave),
        ClientKw | ServerKw => p.check_edition(Form::ClientOrServer),
        _ => p.later_form(Form::ForwardOrReverse),
    }
    p.bump();
    if p.expect(SocketKw) {
        name(p, Expected::SocketName);
        of_clause(p, Expected::SocketDefinitionName);
        where_clauses(p);
    }
}

/// `of Item`. If `of` is missing, or a colon stands for it, an item on the same line is still read.
fn of_clause(p: &mut Parser<'_>, expected: Expected) {
    if !p.expect(OfKw) {
        if p.starts_line() {
            return;
        }
        p.eat(Colon);
    }
    let has_arguments = types::item_with_arguments(p, expected);
    if has_arguments {
        p.note_later_form();
        p.check_edition_at(p.previous_range(), Form::GenericArgument);
    }
}

/// `on clock` or `async`, if either is here.
pub(super) fn domain_clause(p: &mut Parser<'_>) {
    if p.at(OnKw) && (p.is_2026() || lookahead::at_clause(p, OnKw)) {
        p.node(OnClause, |p| {
            p.bump();
            // A block may follow the clock, as it follows a condition.
            expressions::condition(p);
        });
    } else if lookahead::at_clause(p, AsyncKw) {
        p.node(AsyncClause, |p| {
            p.later_form(Form::Async);
            p.bump();
        });
    }
}

/// `dependson a, b`, if that is here.
pub(super) fn depends_clause(p: &mut Parser<'_>) {
    let at_clause = p.at(DependsonKw) && (p.is_2026() || p.nth_is_name(1));
    if !at_clause {
        return;
    }
    p.node(DependsClause, |p| {
        p.later_form(Form::Dependson);
        p.bump();
        path(p);
        while p.eat(Comma) {
            path(p);
        }
    });
}

/// `default 0`, if that is here.
fn default_clause(p: &mut Parser<'_>) {
    if !lookahead::at_clause(p, DefaultKw) {
        return;
    }
    p.node(DefaultClause, |p| {
        p.later_form(Form::Default);
        p.bump();
        expressions::expression(p);
    });
}

/// Any number of `where ready dependson valid`.
fn where_clauses(p: &mut Parser<'_>) {
    while p.is_2026() && lookahead::at_clause(p, WhereKw) {
        p.node(WhereClause, |p| {
            p.later_form(Form::Where);
            p.bump();
            path(p);
            if p.at(DependsonKw) {
                depends_clause(p);
            } else {
                p.expected(Expected::Token(DependsonKw));
            }
        });
    }
}
