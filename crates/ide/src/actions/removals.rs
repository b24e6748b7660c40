//! Taking out what has no effect.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{Access, Code, Diagnostic, File, SignalId, Symbol, has_syntax_errors};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, TextRange,
    ast::{self, AstNode},
};

use super::{
    Action,
    source::{Source, tokens_in},
};

pub(super) fn needless(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let range = found.range;
    let (what, node) = match found.code {
        Code::DuplicateImport => {
            ("duplicate import", source.around::<ast::Import>(range)?.syntax().clone())
        }
        Code::RedundantDriver => {
            ("redundant driver", source.around::<ast::Driver>(range)?.syntax().clone())
        }
        Code::RedundantUnused => {
            ("redundant `unused`", source.around::<ast::Unused>(range)?.syntax().clone())
        }
        Code::UnexpectedClock => {
            ("`on` clause", source.around::<ast::OnClause>(range)?.syntax().clone())
        }
        Code::EmptyBlock => ("empty block", source.around::<ast::Block>(range)?.syntax().clone()),
        _ => return unreachable_arm(source, &source.around(range)?),
    };
    let holds_a_comment = tokens_in(&node).any(|token| token.kind().is_comment());
    let action = Action::fix(format!("Remove the {what}"), source.remove_statements(&[node]));
    Some(action.preferred_if(!holds_a_comment))
}

fn unreachable_arm(source: &Source<'_>, arm: &ast::Arm) -> Option<Action> {
    let written = |range: TextRange| -> FxHashSet<SignalId> {
        source
            .names_in(range)
            .filter(|(_, name)| name.access == Access::Write)
            .filter_map(|(_, name)| name.signal)
            .collect()
    };
    let choice = arm.syntax().parent()?.text_range();
    let mut driven_elsewhere = written(TextRange::new(choice.start(), arm.range().start()));
    driven_elsewhere.extend(written(TextRange::new(arm.range().end(), choice.end())));
    // A catch-all, at any depth, still takes the codes that are no value of the type.
    let takes_all = |node| {
        matches!(
            ast::Pattern::cast(node),
            Some(ast::Pattern::Binding(_) | ast::Pattern::Wildcard(_))
        )
    };
    let is_catch_all =
        arm.pattern().is_none_or(|pattern| pattern.syntax().descendants().any(takes_all));
    let action = Action::fix("Remove the unreachable arm", [source.remove(arm.range())])
        .preferred_if(!is_catch_all);
    (written(arm.range()).is_subset(&driven_elsewhere) && !may_type_a_binding(source, arm.syntax()))
        .then_some(action)
}

/// A `let` value with no type of its own gets one from its first use, which may be in `node`.
fn may_type_a_binding(source: &Source<'_>, node: &SyntaxNode) -> bool {
    let locals = source
        .names_in(node.text_range())
        .filter(|(_, name)| matches!(name.symbol, Symbol::Local(..)));
    let declared = locals.filter_map(|(_, name)| {
        source.token(name.symbol.location(source.db)?.range.start())?.parent()
    });
    declared.filter_map(ast::LetBinding::cast).any(|binding| {
        let lacks_type = binding.ty().is_none()
            && binding.value().is_some_and(|value| !source.snippet(&value).infers);
        lacks_type && !node.text_range().contains_range(binding.range())
    })
}

/// Removes an unread signal with its drivers. Those of an input are in the modules that instantiate this one.
pub(super) fn signal(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let (_, signal) =
        source.blamed_signal(found).filter(|(_, signal)| !signal.path.contains('.'))?;
    let mut by_file: FxHashMap<File, (Source<'_>, Vec<SyntaxNode>)> = FxHashMap::default();
    for (at, access) in source.mentions(source.item(found.range)?, &signal.path) {
        let (source, statements) =
            by_file.entry(at.file).or_insert_with(|| (Source::new(source.db, at.file), Vec::new()));
        let statement = source.around::<ast::Statement>(at.range)?.syntax().clone();
        let can_go = match access {
            Access::Declare => true,
            Access::Write => {
                matches!(statement.kind(), Driver | Initial)
                    && !may_type_a_binding(source, &statement)
            }
            Access::Read => statement.kind() == Depends,
        };
        if !can_go || has_syntax_errors(source.db, source.item(at.range)?) {
            return None;
        }
        statements.push(statement);
    }
    let doomed: FxHashSet<&SyntaxNode> = by_file.get(&source.file)?.1.iter().collect();
    // The signal's own block may drive others.
    let block = source.around::<ast::Component>(found.range)?.block();
    let inner = block.iter().flat_map(|block| block.syntax().descendants());
    if inner
        .filter(|node| matches!(node.kind(), Driver | Link | Initial | Unused | Depends))
        .any(|node| !doomed.contains(&node))
    {
        return None;
    }
    let count: usize = by_file.values().map(|(_, statements)| statements.len()).sum();
    let drivers = ["", " and its driver"].get(count - 1).unwrap_or(&" and its drivers");
    let edits =
        by_file.values().flat_map(|(source, statements)| source.remove_statements(statements));
    Some(Action::fix(format!("Remove `{}`{drivers}", signal.path), edits))
}
