//! Verilog for the editor: the export, which writes it, and the preview, which does not.

use std::slice;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Edition, File, Item, ItemKind};

use crate::server::Snapshot;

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
    let is_touched = |item: &Item| item.kind(db) == ItemKind::Module && item.range(db).intersect(range).is_some();
    let is_offered = !snapshot.is_library(file) && virdant_hir::items(db, file).iter().any(is_touched);
    // Editors keep `source` actions out of the light bulb's menu, and may run them on save if they are asked for by
    // kind. So the action has its kind only when that is asked for.
    let kind = params.context.only.as_ref().filter(|only| !only.is_empty()).map(|_| CodeActionKind::new(KIND));
    Ok(is_offered.then(|| CodeAction {
        title: TITLE.to_owned(),
        kind,
        command: Some(command(url)),
        ..Default::default()
    }))
}
