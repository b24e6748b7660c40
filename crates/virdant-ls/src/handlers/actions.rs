//! Quick fixes and refactors.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::Location;
use virdant_ide::actions::{self, Action, ActionKind};

use crate::{findings::Finding, server::Snapshot};

/// The caller keeps those of the kinds that the client asked for.
pub(crate) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Result<Vec<CodeAction>> {
    let file = snapshot.file(&params.text_document.uri)?;
    if snapshot.is_library(file) {
        return Ok(Vec::new());
    }
    let lines = snapshot.lines(file);
    let range = lines.text_range(params.range);
    // Neovim names the diagnostics of the whole line, wherever on it the cursor is.
    let named =
        params.context.diagnostics.iter().map(|diagnostic| lines.text_range(diagnostic.range));
    let mut actions = actions::fixes(
        &snapshot.db,
        Location { file, range: named.fold(range, |all, one| all.cover(one)) },
    );
    actions.extend(actions::refactors(&snapshot.db, Location { file, range }));
    let convert = |action: Action| {
        let fixed = action
            .fixes
            .iter()
            .map(|fixed| snapshot.diagnostic(Finding::of_diagnostic(file, fixed)));
        let edits = action
            .edits
            .into_iter()
            .map(|edit| (Location { file: edit.file, range: edit.range }, edit.text));
        CodeAction {
            title: action.title,
            kind: Some(match action.kind {
                ActionKind::Fix => CodeActionKind::QUICKFIX,
                ActionKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
                ActionKind::Inline => CodeActionKind::REFACTOR_INLINE,
                ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
            }),
            diagnostics: (!action.fixes.is_empty()).then(|| fixed.collect()),
            edit: Some(snapshot.workspace_edit(edits)),
            is_preferred: action.is_preferred.then_some(true),
            ..Default::default()
        }
    };
    Ok(actions.into_iter().map(convert).collect())
}
