//! Verilog for the editor: the export, which writes it, and the preview, which does not.

use std::slice;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{File, Item, ItemKind};

use crate::{
    designs, findings,
    output::Plan,
    server::{Snapshot, refusal, url_of},
};

pub(crate) const COMMAND: &str = "virdant.exportVerilog";
pub(crate) const KIND: &str = "source.exportVerilog";
const TITLE: &str = "Export to Verilog";

pub(crate) fn command(source: &Url) -> Command {
    Command::new(TITLE.to_owned(), COMMAND.to_owned(), Some(vec![json!(source)]))
}

pub(super) fn action(snapshot: &Snapshot, params: &CodeActionParams) -> Result<Option<CodeAction>> {
    let (db, url) = (&snapshot.db, &params.text_document.uri);
    let file = snapshot.file(url)?;
    let range = snapshot.lines(file).text_range(params.range);
    let is_touched = |item: &Item| {
        item.kind(db) == ItemKind::Module && item.range(db).intersect(range).is_some()
    };
    let is_offered =
        !snapshot.is_library(file) && virdant_hir::items(db, file).iter().any(is_touched);
    // Editors keep `source` actions out of the light bulb's menu, and may run them on save if they are asked for by
    // kind. So the action has its kind only when that is asked for.
    let kind = params
        .context
        .only
        .as_ref()
        .filter(|only| !only.is_empty())
        .map(|_| CodeActionKind::new(KIND));
    Ok(is_offered.then(|| CodeAction {
        title: TITLE.to_owned(),
        kind,
        command: Some(command(url)),
        ..Default::default()
    }))
}

#[derive(Serialize)]
pub(crate) struct Exported {
    pub(crate) file: Url,
    files: Vec<Url>,
    #[serde(skip)]
    pub(crate) summary: String,
}

/// Builds the source's project, or only what the source reaches if there is no project or it has errors elsewhere.
pub(crate) fn export(snapshot: &Snapshot, url: &Url) -> Result<Exported> {
    let (db, file) = (&snapshot.db, snapshot.file(url)?);
    if snapshot.is_library(file) {
        return Err(refusal("a built-in package is exported with the designs that use it"));
    }
    let own = designs::of_file(db, file);
    if let Some(error) = first_error(snapshot, file, &own.files) {
        return Err(refusal(format!("Nothing was exported: {error}")));
    }
    let design = designs::of_project(db, file.folder(db)).unwrap_or_else(|| own.clone());
    let plan = match first_error(snapshot, file, &design.files) {
        None => Plan::new(db, slice::from_ref(&design), None),
        Some(_) => Plan::of_part(db, &own, &design),
    };
    let written = plan.and_then(|plan| plan.write(db).map(|()| plan));
    let plan = written.map_err(|error| refusal(format!("Nothing was exported: {error:#}")))?;
    // A source that holds only types may have no Verilog of its own.
    let shown = plan
        .path_for(file)
        .or(plan.path_for(design.entry.unwrap_or(file)))
        .or(plan.files.keys().next());
    let shown =
        shown.ok_or_else(|| refusal("Nothing was exported, since the design has no module"))?;
    let files = plan.files.keys().map(|path| url_of(path)).collect();
    Ok(Exported { file: url_of(shown), files, summary: format!("Exported to {}", shown.display()) })
}

/// The first thing in `files` that stands in the way of Verilog. Those in `source` come before the others.
fn first_error(snapshot: &Snapshot, source: File, files: &[File]) -> Option<String> {
    let db = &snapshot.db;
    let found = findings::in_files(db, &snapshot.index, files);
    let first = found
        .iter()
        .filter(|finding| finding.blocks_build)
        .min_by_key(|finding| finding.file != source)?;
    Some(
        first.in_one_line(
            db,
            &first.file.path(db).file_name().unwrap_or_default().to_string_lossy(),
        ),
    )
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PreviewParams {
    pub(crate) text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Preview {
    file_name: String,
    text: Option<String>,
    error: Option<String>,
    mappings: Vec<Mapping>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Mapping {
    source: Range,
    start_line: u32,
    end_line: u32,
}

pub(crate) fn preview(snapshot: &Snapshot, url: &Url) -> Result<Preview> {
    let (db, file) = (&snapshot.db, snapshot.file(url)?);
    let own = designs::of_file(db, file);
    if let Some(error) = first_error(snapshot, file, &own.files) {
        let file_name = virdant_verilog::file_name(db, file);
        return Ok(Preview { file_name, text: None, error: Some(error), mappings: Vec::new() });
    }
    let design = designs::of_project(db, file.folder(db)).unwrap_or(own);
    let output = virdant_verilog::emit_file(db, &design, file);
    let lines = snapshot.lines(file);
    let mappings =
        output.mappings.iter().filter(|mapping| mapping.source.file == file).map(|mapping| {
            Mapping {
                source: lines.range(mapping.source.range),
                start_line: *mapping.lines.start(),
                end_line: *mapping.lines.end(),
            }
        });
    Ok(Preview {
        file_name: output.name,
        mappings: mappings.collect(),
        text: Some(output.text),
        error: None,
    })
}
