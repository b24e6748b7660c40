//! Renaming a symbol or a package's file.

use std::path::Path;

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::File;
use virdant_ide::{Edit, rename};

use crate::server::{Snapshot, notify, path_of, refusal, url_of};

fn workspace_edit(snapshot: &Snapshot, edits: Vec<Edit>) -> WorkspaceEdit {
    snapshot.workspace_edit(
        edits
            .into_iter()
            .map(|Edit { file, range, text }| (virdant_hir::Location { file, range }, text)),
    )
}

pub(crate) fn prepare_rename(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let position = snapshot.cursor(&params)?;
    let (range, name) = rename::prepare(&snapshot.db, position).map_err(refusal)?;
    let range = snapshot.range(position.file, range);
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name.into() }))
}

pub(crate) fn rename(snapshot: &Snapshot, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let (position, name) =
        (snapshot.cursor(&params.text_document_position)?, params.new_name.trim());
    let change = rename::rename(&snapshot.db, position, name).map_err(refusal)?;
    let mut edit = workspace_edit(snapshot, change.edits);
    if let Some(package) = change.package {
        let Some(DocumentChanges::Edits(edits)) = edit.document_changes.take() else {
            return Err(cannot_move());
        };
        // The text goes first. An editor that then announces the move finds nothing left to edit.
        let edits = edits.into_iter().map(DocumentChangeOperation::Edit);
        let operations =
            edits.chain([DocumentChangeOperation::Op(move_file(snapshot, package, name)?)]);
        edit.document_changes = Some(DocumentChanges::Operations(operations.collect()));
    }
    if let Some(message) = change.warning {
        notify::<notification::ShowMessage>(ShowMessageParams {
            typ: MessageType::WARNING,
            message,
        });
    }
    Ok(Some(edit))
}

fn cannot_move() -> tower_lsp::jsonrpc::Error {
    refusal(
        "a package is named after its file, and this editor does not let the server rename that",
    )
}

fn move_file(snapshot: &Snapshot, package: File, name: &str) -> Result<ResourceOp> {
    let old_uri = snapshot.url(package);
    let path = path_of(&old_uri)
        .filter(|_| snapshot.client.lists("/workspace/workspaceEdit/resourceOperations", "rename"));
    let new_uri = url_of(&path.ok_or_else(cannot_move)?.with_file_name(format!("{name}.vir")));
    Ok(ResourceOp::Rename(RenameFile { old_uri, new_uri, options: None, annotation_id: None }))
}

/// The package and its new name. A file that leaves its folder is out of every import's reach, whatever its name.
fn renamed_package(snapshot: &Snapshot, change: &FileRename) -> Option<(File, String)> {
    let (old, new) =
        (Url::parse(&change.old_uri).ok()?, path_of(&Url::parse(&change.new_uri).ok()?)?);
    let stays = path_of(&old)?.parent() == new.parent()
        && new.extension().map(Path::new) == Some(Path::new("vir"));
    stays.then_some((snapshot.file(&old).ok()?, new.file_stem()?.to_str()?.to_owned()))
}

pub(crate) fn will_rename_files(
    snapshot: &Snapshot,
    params: RenameFilesParams,
) -> Result<Option<WorkspaceEdit>> {
    let mut edits = Vec::new();
    for (package, name) in
        params.files.iter().filter_map(|change| renamed_package(snapshot, change))
    {
        let refuse = |reason| {
            refusal(format!(
                "the imports of `{}` stay as they are: {reason}",
                package.name(&snapshot.db)
            ))
        };
        edits.extend(rename::rename_file(&snapshot.db, package, &name).map_err(refuse)?);
    }
    Ok((!edits.is_empty()).then(|| workspace_edit(snapshot, edits)))
}
