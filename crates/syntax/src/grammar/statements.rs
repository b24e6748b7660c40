//! Blocks, and the statements that declare no name.

use super::{
    Context, choices, declarations, expressions, items, lookahead, old_forms, operands, path,
    recovery::{self, Sequence},
};
use crate::{
    Expected, Form, Hint, OldForm, Reason, SyntaxKind,
    SyntaxKind::*,
    parser::{Parser, Place},
};

const STATEMENTS: Sequence =
    Sequence { expected: Expected::Statement, element: statement, starts_element: at_statement };

fn at_statement(p: &Parser<'_>) -> bool {
    lookahead::starts_statement(p, lookahead::after_annotations(p))
        || lookahead::starts_choice_statement(p, 0)
        || old_forms::at_if_statement(p)
        || old_forms::at_drop(p)
}

/// The block of a module or platform.
pub(super) fn module_block(p: &mut Parser<'_>) {
    p.context.module_declares_async = p.is_2026() && lookahead::declares_async(p);
    p.node(Block, |p| {
        p.bump();
        // An edit in a statement is reparsed from the statement before, but the first has none.
        p.mark_boundary_after_bump(before_statement(p));
        module_statements(p);
    });
}

/// The rest of a module's block, from any of its statements. A reparse starts here.
pub(crate) fn module_statements(p: &mut Parser<'_>) {
    while !recovery::at_end_of_sequence(p) {
        p.mark_boundary(before_statement(p));
        p.context.statement_indent = p.indent();
        STATEMENTS.parse_element(p);
    }
    let is_closed = recovery::end_sequence(p);
    if is_closed {
        p.mark_boundary_after_bump(Place::ModuleEnd);
    }
}

fn before_statement(p: &Parser<'_>) -> Place {
    Place::Statement { module: p.context.item, previous: p.previous() }
}

/// A block below a module's own, which edition 2024 does not have.
pub(super) fn nested_block(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    let outer = p.context;
    p.context = Context { in_nested_block: true, in_condition: false, in_brackets: false, ..outer };
    p.node(Block, |p| STATEMENTS.parse(p));
    p.context = outer;
}

/// Takes no token if no statement starts here.
fn statement(p: &mut Parser<'_>) {
    if let Some(kind) = lookahead::declaration_kind(p, lookahead::after_annotations(p)) {
        declarations::declaration(p, kind);
        return;
    }
    if lookahead::starts_choice_statement(p, 0) || old_forms::at_if_statement(p) {
        choices::statement(p);
        if p.at(Semicolon) {
            p.node(Error, recovery::terminator);
        }
        return;
    }
    match p.current() {
        At => annotations_without_declaration(p),
        UnusedKw if p.is_2026() || lookahead::starts_path(p, 1) => p.node(Unused, unused),
        DropKw if old_forms::at_drop(p) => p.node(Unused, unused),
        InitialKw if lookahead::starts_path(p, 1) => p.node(Initial, initial),
        OnKw if p.is_2026() => p.node(OnBlock, on_block),
        _ if lookahead::starts_path(p, 0) => connection(p),
        _ => {}
    }
}

fn annotations_without_declaration(p: &mut Parser<'_>) {
    // In `@keep wrie a : Bit`, the mistake is the misspelt keyword and not the annotation.
    let after = lookahead::after_annotations(p);
    let two_names_follow =
        p.nth(after) == Ident && p.nth(after + 1) == Ident && !p.nth_starts_line(after + 1);
    if after > 0 && two_names_follow {
        p.node(Error, items::annotations);
        p.expected(Expected::Declaration);
    } else {
        p.error(Reason::AnnotationWithoutDeclaration);
    }
}

/// `unused a`, or its old spelling `drop a`.
fn unused(p: &mut Parser<'_>) {
    if p.at(DropKw) {
        p.bump_old_form(OldForm::Drop);
    } else {
        p.check_edition(Form::Unused);
        p.bump();
    }
    path(p);
    recovery::terminator(p);
}

/// `initial a <= 0`
fn initial(p: &mut Parser<'_>) {
    p.later_form(Form::Initial);
    p.bump();
    path(p);
    if p.expect(LtEq) {
        expressions::expression(p);
    }
    recovery::terminator(p);
}

/// `on clock { ... }`
fn on_block(p: &mut Parser<'_>) {
    p.later_form(Form::OnBlock);
    p.bump();
    expressions::expression(p);
    if p.at(LBrace) {
        nested_block(p);
    } else {
        p.expected(Expected::Token(LBrace));
    }
}

/// The statements that start with a path: `a := b`, `a :=: b` and `a dependson b`.
fn connection(p: &mut Parser<'_>) {
    let start = p.checkpoint();
    path(p);
    // A write to a memory: `words[dyn i] <= b`.
    if p.at(LBracket) {
        if p.is_2024() {
            p.error(Reason::IndexedTarget);
        }
        p.note_later_form();
        p.wrap(start, Index, operands::index);
    }
    let kind = match p.current() {
        ColonEqColon | HashEqHash => Link,
        DependsonKw => Depends,
        _ => Driver,
    };
    p.wrap(start, kind, |p| after_target(p, kind));
}

/// The symbol and the right side of a connection of this kind.
fn after_target(p: &mut Parser<'_>, kind: SyntaxKind) {
    match p.current() {
        ColonEq | LtEq | ColonEqColon => {}
        HashEq | HashMinus | HashEqHash => p.later_form(Form::TristateDriver),
        DependsonKw => p.check_edition(Form::Dependson),
        // `a = b` is read on as a driver.
        Eq => p.expected(Expected::Either(ColonEq, LtEq)),
        Arrow => return p.error(Reason::FieldTarget),
        _ => return p.expected_with(Expected::DriverSymbol, hint_for_lone_path(p)),
    }
    p.bump();
    if kind == Driver {
        expressions::expression(p);
    } else {
        path(p);
    }
    recovery::terminator(p);
}

/// A path with no driver symbol after it is as often a misspelt keyword as a driver.
fn hint_for_lone_path(p: &Parser<'_>) -> Option<Hint> {
    if p.nth_is_name(0) && !p.starts_line() { Some(Hint::MisspeltDeclaration) } else { None }
}
