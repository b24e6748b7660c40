//! Code actions: quick fixes, refactors, and the export.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{File, Location};
use virdant_ide::{
    actions::{self, Action, ActionKind},
    lenses,
};
use virdant_syntax::TextRange;

use super::verilog::{EXPORT_ACTION_KIND, export_command};
use crate::server::snapshot::Snapshot;

pub(crate) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let db = snapshot.db();
    let file = snapshot.file(&params.text_document.uri)?;
    if snapshot.is_library(file) {
        return Ok(Some(Vec::new()));
    }
    let selection = Location { file, range: snapshot.positions(file).text_range(params.range) };
    let around_diagnostics = Location { file, range: fix_range(snapshot, selection, params) };
    let wanted_kinds = params.context.only.as_deref().unwrap_or_default();

    let mut edits = actions::fixes(db, around_diagnostics);
    edits.extend(actions::refactors(db, selection));
    let mut all: Vec<CodeAction> =
        edits.into_iter().filter_map(|action| code_action(snapshot, file, action)).collect();
    if lenses::offers_export(db, selection) {
        all.push(export_action(&params.text_document.uri, wanted_kinds));
    }
    if !wanted_kinds.is_empty() {
        all.retain(|action| wanted_kinds.iter().any(|wanted| has_kind(action, wanted)));
    }
    Ok(Some(all.into_iter().map(|action| for_this_client(snapshot, action)).collect()))
}

/// Neovim names the diagnostics of the whole line, wherever on it the cursor is, and its users
/// expect the fixes for those. So fixes are looked for in a range that covers them all.
fn fix_range(snapshot: &Snapshot, selection: Location, params: &CodeActionParams) -> TextRange {
    let positions = snapshot.positions(selection.file);
    let mut range = selection.range;
    for diagnostic in &params.context.diagnostics {
        range = range.cover(positions.text_range(diagnostic.range));
    }
    range
}

/// `None` if the action's own changes conflict, which very broken text can bring about.
fn code_action(snapshot: &Snapshot, file: File, action: Action) -> Option<CodeAction> {
    let edits = action.change.edits(snapshot.db()).ok()?;
    let kind = match action.kind {
        ActionKind::Fix => CodeActionKind::QUICKFIX,
        ActionKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        ActionKind::Inline => CodeActionKind::REFACTOR_INLINE,
        ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
    };
    let fixed: Vec<Diagnostic> =
        action.fixes.iter().map(|diagnostic| snapshot.diagnostic(file, diagnostic)).collect();
    Some(CodeAction {
        title: action.title,
        kind: Some(kind),
        diagnostics: if fixed.is_empty() { None } else { Some(fixed) },
        edit: Some(snapshot.workspace_edit(edits)),
        is_preferred: if action.is_preferred { Some(true) } else { None },
        ..Default::default()
    })
}

/// Editors keep `source` actions out of the light bulb's menu, where we want this one. So it has
/// its kind only when the client asks for actions by kind.
fn export_action(source: &Url, wanted_kinds: &[CodeActionKind]) -> CodeAction {
    let command = export_command(source);
    let kind = CodeActionKind::new(EXPORT_ACTION_KIND);
    CodeAction {
        title: command.title.clone(),
        kind: if wanted_kinds.is_empty() { None } else { Some(kind) },
        command: Some(command),
        ..Default::default()
    }
}

/// Kinds nest: `refactor.inline` is a `refactor`, and every kind is an empty one.
fn has_kind(action: &CodeAction, wanted: &CodeActionKind) -> bool {
    let Some(kind) = &action.kind else { return false };
    match kind.as_str().strip_prefix(wanted.as_str()) {
        Some(rest) => wanted.as_str().is_empty() || rest.is_empty() || rest.starts_with('.'),
        None => false,
    }
}

/// A client that takes no `CodeAction` objects can still run a bare command.
fn for_this_client(snapshot: &Snapshot, action: CodeAction) -> CodeActionOrCommand {
    match action.command {
        Some(command) if !snapshot.client.code_action_literals && action.edit.is_none() => {
            CodeActionOrCommand::Command(command)
        }
        _ => CodeActionOrCommand::CodeAction(action),
    }
}
