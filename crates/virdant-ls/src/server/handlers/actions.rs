//! Code actions: quick fixes, refactors, and the export.
//!
//! Most clients take an action together with its edit. The others take only commands. They get each
//! action as a command, which computes the edit again when it is run.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Code, File, Location};
use virdant_ide::{
    Edit,
    actions::{self, Action, ActionKind},
    lenses,
};
use virdant_syntax::TextRange;

use super::{
    copies::Copies,
    verilog::{EXPORT_ACTION_KIND, export_command},
};
use crate::server::{errors::refusal, snapshot::Snapshot};

/// Its argument is an [`OfferedAction`].
pub(crate) const APPLY_COMMAND: &str = "virdant.applyAction";

/// All that is needed to find an action again.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct OfferedAction {
    pub(crate) uri: Url,
    /// The ranges below mean nothing once the document's text is another.
    text_hash: String,
    selection: Range,
    fix_range: Range,
    /// Its place among the [`editing_actions`]. Two of them may have the same title.
    index: usize,
    pub(crate) title: String,
}

pub(crate) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let url = &params.text_document.uri;
    let file = snapshot.file(url)?;
    if snapshot.is_library(file) {
        return Ok(Some(Vec::new()));
    }
    let selection = Location { file, range: snapshot.positions(file).text_range(params.range) };
    let fix_range = fix_range(snapshot, selection, params);
    let wanted_kinds = params.context.only.as_deref().unwrap_or_default();

    // A client that takes neither an action's edit nor a request to edit can only export.
    let mut response = Vec::new();
    for (index, action) in editing_actions(snapshot, selection, fix_range).into_iter().enumerate() {
        if !is_wanted(&action, wanted_kinds) {
            continue;
        }
        if snapshot.client.code_action_literals {
            response.push(action.into());
        } else if snapshot.client.edits_through_commands() {
            let offered = OfferedAction {
                uri: url.clone(),
                text_hash: text_hash(snapshot, file),
                selection: params.range,
                fix_range: snapshot.range(file, fix_range),
                index,
                title: action.title.clone(),
            };
            let arguments = Some(vec![json!(offered)]);
            response.push(Command::new(action.title, APPLY_COMMAND.to_owned(), arguments).into());
        }
    }

    // Editors ask for actions at each move of the cursor, and "fix all" goes over the whole file.
    // So it is computed only if the request names its kind, as an editor's does on saving.
    if snapshot.client.code_action_literals
        && wanted_kinds.iter().any(|wanted| is_part_of(&CodeActionKind::SOURCE_FIX_ALL, wanted))
        && let Some(action) = actions::safe_fixes(snapshot.db(), file)
        && let Some(action) = code_action(snapshot, file, action)
    {
        response.push(action.into());
    }

    let export = export_action(url, wanted_kinds);
    if is_wanted(&export, wanted_kinds) && lenses::offers_export(snapshot.db(), selection) {
        if snapshot.client.code_action_literals {
            response.push(export.into());
        } else {
            response.push(export_command(url).into());
        }
    }
    Ok(Some(response))
}

/// The edit of an action that was offered as a command, made from the files as they are now.
pub(crate) fn edit_of(snapshot: &Snapshot, offered: &OfferedAction) -> Result<WorkspaceEdit> {
    let file = snapshot.file(&offered.uri)?;
    if text_hash(snapshot, file) == offered.text_hash {
        let positions = snapshot.positions(file);
        let selection = Location { file, range: positions.text_range(offered.selection) };
        let actions = editing_actions(snapshot, selection, positions.text_range(offered.fix_range));
        if let Some(action) = actions.into_iter().nth(offered.index)
            && action.title == offered.title
            && let Some(edit) = action.edit
        {
            return Ok(edit);
        }
    }
    Err(refusal("the design has changed since this action was offered, so ask for it again"))
}

fn text_hash(snapshot: &Snapshot, file: File) -> String {
    format!("{:x}", FxBuildHasher.hash_one(file.text(snapshot.db())))
}

/// The fixes for the diagnostics in `fix_range`, and then the refactors of the selection.
fn editing_actions(
    snapshot: &Snapshot,
    selection: Location,
    fix_range: TextRange,
) -> Vec<CodeAction> {
    let file = selection.file;
    let mut all = actions::fixes(snapshot.db(), Location { file, range: fix_range });
    all.extend(actions::refactors(snapshot.db(), selection));
    all.into_iter().filter_map(|action| code_action(snapshot, file, action)).collect()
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

/// `None` if the action's own changes conflict, which very broken text can bring about. Also
/// `None` if it would break another project.
fn code_action(snapshot: &Snapshot, file: File, action: Action) -> Option<CodeAction> {
    let edits = action.change.edits(snapshot.db()).ok()?;
    if breaks_another_project(snapshot, file, &action, &edits) {
        return None;
    }
    let kind = match action.kind {
        ActionKind::Fix => CodeActionKind::QUICKFIX,
        ActionKind::FixAll => CodeActionKind::SOURCE_FIX_ALL,
        ActionKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        ActionKind::Inline => CodeActionKind::REFACTOR_INLINE,
        ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
    };
    let fixed: Vec<Diagnostic> =
        action.fixes.iter().map(|diagnostic| snapshot.diagnostic(file, diagnostic)).collect();
    let is_preferred = action.is_preferred && snapshot.client.preferred_actions;
    Some(CodeAction {
        title: action.title,
        kind: Some(kind),
        diagnostics: if fixed.is_empty() { None } else { Some(fixed) },
        edit: Some(snapshot.workspace_edit(edits)),
        is_preferred: if is_preferred { Some(true) } else { None },
        ..Default::default()
    })
}

/// The fixes for an unused input remove or rename it, along with its drivers in its own folder. If
/// the file is linked into another project, the drivers there would be left behind.
fn breaks_another_project(
    snapshot: &Snapshot,
    file: File,
    action: &Action,
    edits: &[Edit],
) -> bool {
    for diagnostic in &action.fixes {
        let name = Location { file, range: diagnostic.range };
        let changes_name = edits
            .iter()
            .any(|edit| edit.file == file && edit.range.intersect(name.range).is_some());
        if diagnostic.code == Code::UnusedSignal
            && changes_name
            && Copies::new(snapshot).has_unedited_use(name, edits)
        {
            return true;
        }
    }
    false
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

/// A client that names no kind wants all actions.
fn is_wanted(action: &CodeAction, wanted_kinds: &[CodeActionKind]) -> bool {
    wanted_kinds.is_empty() || wanted_kinds.iter().any(|wanted| has_kind(action, wanted))
}

fn has_kind(action: &CodeAction, wanted: &CodeActionKind) -> bool {
    action.kind.as_ref().is_some_and(|kind| is_part_of(kind, wanted))
}

/// Kinds nest: `refactor.inline` is part of `refactor`, and every kind is part of the empty one.
fn is_part_of(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    match kind.as_str().strip_prefix(wanted.as_str()) {
        Some(rest) => wanted.as_str().is_empty() || rest.is_empty() || rest.starts_with('.'),
        None => false,
    }
}
