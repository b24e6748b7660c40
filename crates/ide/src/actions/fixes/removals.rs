//! Removing what has no effect: redundant statements, unreachable arms and unread signals.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use virdant_hir::{Access, Code, Diagnostic, File, semantics::Signal};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, TextRange,
    ast::{self, AstNode},
    edit::{Editor, all_tokens},
};

use super::unused::references_to;
use crate::actions::{
    Action, ActionKind, Change, Source,
    expressions::{always_infers, is_local},
};

pub(super) fn remove_redundant(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let (kind, noun) = match diagnostic.code {
        Code::DuplicateImport => (Import, "duplicate import"),
        Code::RedundantDriver => (Driver, "redundant driver"),
        Code::RedundantUnused => (Unused, "redundant `unused`"),
        Code::UnexpectedClock => (OnClause, "`on` clause"),
        Code::EmptyBlock => (Block, "empty block"),
        _ => return None,
    };
    let range = diagnostic.range;
    let mut ancestors = source.token_at(range.start())?.parent_ancestors();
    let node =
        ancestors.find(|node| node.kind() == kind && node.text_range().contains_range(range))?;
    let loses_a_comment = all_tokens(&node).any(|token| token.kind().is_comment());
    let mut editor = Editor::new();
    editor.delete_statements(&[node]);
    Some(Action::fix(source, format!("Remove the {noun}"), editor).preferred_if(!loses_a_comment))
}

pub(super) fn remove_arm(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let arm: ast::Arm = source.node_around(diagnostic.range)?;
    if holds_the_only_driver(source, &arm)? || may_type_a_binding(source, arm.syntax()) {
        return None;
    }
    // Hardware may hold bits that are no value of the type, such as a tag that no variant has. An
    // arm with a catch-all, at any depth, still takes those, so its removal is not preferred.
    let is_catch_all = arm.pattern().is_none_or(|pattern| {
        let mut parts = pattern.syntax().descendants();
        parts.any(|part| matches!(part.kind(), BindingPattern | WildcardPattern))
    });
    let mut editor = Editor::new();
    editor.delete(&arm);
    Some(Action::fix(source, "Remove the unreachable arm", editor).preferred_if(!is_catch_all))
}

/// Whether the arm drives a signal that no other arm of its choice drives.
fn holds_the_only_driver(source: &Source<'_>, arm: &ast::Arm) -> Option<bool> {
    let choice = arm.syntax().parent()?.text_range();
    let item = source.item_around(choice)?;
    let before = TextRange::new(choice.start(), arm.range().start());
    let after = TextRange::new(arm.range().end(), choice.end());
    let mut driven_elsewhere: FxHashSet<Signal<'_>> = FxHashSet::default();
    driven_elsewhere.extend(item.signals_in(before, Access::Write));
    driven_elsewhere.extend(item.signals_in(after, Access::Write));
    let mut driven_here = item.signals_in(arm.range(), Access::Write);
    Some(driven_here.any(|signal| !driven_elsewhere.contains(&signal)))
}

/// Whether removing `node` might leave a binding without a type. In `let n = 0`, the `0` has no
/// type of its own and gets one from the first use of `n`, which may be in `node`.
fn may_type_a_binding(source: &Source<'_>, node: &SyntaxNode) -> bool {
    for local in source.occurrences_in(node.text_range()).filter(is_local) {
        if let Some(binding) = source.sema.declaration(local.symbol).and_then(ast::LetBinding::cast)
            && !node.text_range().contains_range(binding.range())
            && binding.ty().is_none()
            && binding.value().is_some_and(|value| !always_infers(source, &value))
        {
            return true;
        }
    }
    false
}

/// Removes an unread signal with its drivers. Those of an input are in the modules that instantiate
/// this one.
pub(super) fn remove_signal(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let module = source.item_around(diagnostic.range)?;
    let name = module.reported_signal(diagnostic)?.path();
    if name.contains('.') {
        return None;
    }
    let references = references_to(source, module.item(), name);
    let mut statements: IndexMap<File, Vec<SyntaxNode>> = IndexMap::new();
    for reference in &references {
        let place = reference.location;
        let home = Source::new(source.sema, place.file);
        let statement = removable_statement(&home, place.range, reference.access)?;
        statements.entry(place.file).or_default().push(statement);
    }
    let declaration: ast::Component = source.node_around(diagnostic.range)?;
    if is_block_still_needed(&declaration, statements.get(&source.file)?) {
        return None;
    }

    let mut change = Change::default();
    for (&file, statements) in &statements {
        change.editor(file).delete_statements(statements);
    }
    // One of the references is the declaration.
    let title = match references.len() {
        1 => format!("Remove `{name}`"),
        2 => format!("Remove `{name}` and its driver"),
        _ => format!("Remove `{name}` and its drivers"),
    };
    Some(Action::new(ActionKind::Fix, title, change))
}

/// The statement that names the signal at `range`, if it can be removed with the signal.
fn removable_statement(
    source: &Source<'_>,
    range: TextRange,
    access: Access,
) -> Option<SyntaxNode> {
    let statement = source.node_around::<ast::Statement>(range)?.syntax().clone();
    let is_removable = match access {
        Access::Declare => true,
        Access::Write => {
            matches!(statement.kind(), Driver | Initial) && !may_type_a_binding(source, &statement)
        }
        Access::Read => statement.kind() == Depends,
    };
    if !is_removable || source.sema.has_syntax_errors(source.item_around(range)?.item()) {
        return None;
    }
    Some(statement)
}

/// Whether the signal's `it` block holds statements about other signals.
fn is_block_still_needed(declaration: &ast::Component, removed: &[SyntaxNode]) -> bool {
    let Some(block) = declaration.block() else { return false };
    let removed: FxHashSet<&SyntaxNode> = removed.iter().collect();
    block.syntax().descendants().any(|node| {
        matches!(node.kind(), Driver | Link | Initial | Unused | Depends)
            && !removed.contains(&node)
    })
}
