//! Renaming a symbol, or a package with its file.

use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::*,
};
use virdant_hir::File;
use virdant_ide::{self as ide, rename::Change};
use virdant_project::paths;

use super::{
    WithWarning,
    copies::{Copies, real_entry},
};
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
    let copies = Copies::new(snapshot);
    let change = copies.extend(change).map_err(refusal)?;

    let mut edit = snapshot.workspace_edit(change.edits);
    let mut renamed_entries = Vec::new();
    let mut file_renames = Vec::new();
    for &package in &change.packages {
        copies.check_links_to(package).map_err(refusal)?;
        // In a folder that has two names, the file is still renamed only once.
        let entry = real_entry(snapshot, package);
        if !renamed_entries.contains(&entry) {
            renamed_entries.push(entry);
            file_renames.push(file_rename(snapshot, package, name)?);
        }
    }
    if !file_renames.is_empty() {
        add_file_renames(&mut edit, file_renames)?;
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
fn add_file_renames(edit: &mut WorkspaceEdit, renames: Vec<RenameFile>) -> Result<()> {
    let Some(DocumentChanges::Edits(text_edits)) = edit.document_changes.take() else {
        return Err(cannot_rename_files());
    };
    let mut operations = Vec::from_iter(text_edits.into_iter().map(DocumentChangeOperation::Edit));
    for rename in renames {
        operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(rename)));
    }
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
    let renames: Vec<PackageRename> =
        params.files.iter().filter_map(|rename| package_rename(snapshot, rename)).collect();
    let copies = Copies::new(snapshot);
    let mut edits = Vec::new();
    for rename in &renames {
        match edits_for_file_rename(snapshot, &copies, rename, &renames) {
            Ok(more) => edits.extend(more),
            Err(reason) => {
                let name = rename.package.name(snapshot.db());
                return Err(refusal(format!("the imports of `{name}` stay as they are: {reason}")));
            }
        }
    }
    if edits.is_empty() {
        return Ok(None);
    }
    Ok(Some(snapshot.workspace_edit(edits)))
}

fn edits_for_file_rename(
    snapshot: &Snapshot,
    copies: &Copies<'_>,
    rename: &PackageRename,
    all_renames: &[PackageRename],
) -> std::result::Result<Vec<ide::Edit>, String> {
    let edits = ide::rename::rename_file(snapshot.db(), rename.package, &rename.new_name)?;
    let change = copies.extend(Change { edits, ..Change::default() })?;
    // An import in a shared file may mean another file in another project, which keeps its name.
    for package in change.packages {
        let entry = real_entry(snapshot, package);
        if !all_renames.iter().any(|rename| real_entry(snapshot, rename.package) == entry) {
            let path = package.path(snapshot.db()).display();
            return Err(format!("one is in a linked file, where it also stands for {path}"));
        }
    }
    Ok(change.edits)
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
