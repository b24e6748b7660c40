//! Renaming a symbol, or a package with its file.

use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::*,
};
use virdant_hir::File;
use virdant_ide as ide;
use virdant_project::paths;

use super::WithWarning;
use crate::server::{
    documents::{path_of, url_of},
    errors::refusal,
    snapshot::Snapshot,
};

pub(crate) fn prepare(
    snapshot: &Snapshot,
    params: &TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let cursor = snapshot.cursor(params)?;
    let (range, name) = ide::rename::prepare(snapshot.db(), cursor).map_err(refusal)?;
    let range = snapshot.range(cursor.file, range);
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name.into() }))
}

pub(crate) fn rename(
    snapshot: &Snapshot,
    params: &RenameParams,
) -> Result<Option<WithWarning<WorkspaceEdit>>> {
    let cursor = snapshot.cursor(&params.text_document_position)?;
    let name = params.new_name.trim();
    let change = ide::rename::rename(snapshot.db(), cursor, name).map_err(refusal)?;
    let mut edit = snapshot.workspace_edit(change.edits);
    if let Some(package) = change.package {
        add_file_rename(&mut edit, file_rename(snapshot, package, name)?)?;
    }
    Ok(Some(WithWarning { answer: Some(edit), warning: change.warning }))
}

fn file_rename(snapshot: &Snapshot, package: File, name: &str) -> Result<RenameFile> {
    if !snapshot.client.renames_files {
        return Err(cannot_rename_files());
    }
    let old_uri = snapshot.url(package);
    let old_path = path_of(&old_uri).ok_or_else(cannot_rename_files)?;
    let new_uri = url_of(&old_path.with_file_name(format!("{name}.vir")));
    Ok(RenameFile { old_uri, new_uri, options: None, annotation_id: None })
}

/// The text edits go first. An editor that announces the file's rename with `willRenameFiles` then
/// finds nothing left to edit.
fn add_file_rename(edit: &mut WorkspaceEdit, rename: RenameFile) -> Result<()> {
    let Some(DocumentChanges::Edits(text_edits)) = edit.document_changes.take() else {
        return Err(cannot_rename_files());
    };
    let mut operations = Vec::from_iter(text_edits.into_iter().map(DocumentChangeOperation::Edit));
    operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(rename)));
    edit.document_changes = Some(DocumentChanges::Operations(operations));
    Ok(())
}

fn cannot_rename_files() -> Error {
    refusal(
        "a package is named after its file, and this editor does not let the server rename that",
    )
}

/// The user renames files in the editor, and the imports of their packages must follow.
pub(crate) fn will_rename_files(
    snapshot: &Snapshot,
    params: &RenameFilesParams,
) -> Result<Option<WorkspaceEdit>> {
    let db = snapshot.db();
    let mut edits = Vec::new();
    for rename in &params.files {
        let Some(PackageRename { package, new_name }) = package_rename(snapshot, rename) else {
            continue;
        };
        match ide::rename::rename_file(db, package, &new_name) {
            Ok(more) => edits.extend(more),
            Err(reason) => {
                let name = package.name(db);
                return Err(refusal(format!("the imports of `{name}` stay as they are: {reason}")));
            }
        }
    }
    if edits.is_empty() {
        return Ok(None);
    }
    Ok(Some(snapshot.workspace_edit(edits)))
}

struct PackageRename {
    package: File,
    new_name: String,
}

/// `None` unless a package stays one, in the same folder. No import can reach a file that has left
/// the folder, whatever its name.
fn package_rename(snapshot: &Snapshot, rename: &FileRename) -> Option<PackageRename> {
    let old_url = Url::parse(&rename.old_uri).ok()?;
    let old_path = path_of(&old_url)?;
    let new_path = path_of(&Url::parse(&rename.new_uri).ok()?)?;
    if old_path.parent() != new_path.parent() || !paths::is_source(&new_path) {
        return None;
    }
    Some(PackageRename {
        package: snapshot.file(&old_url).ok()?,
        new_name: new_path.file_stem()?.to_str()?.to_owned(),
    })
}
