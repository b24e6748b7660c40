//! Verilog for the editor: the preview, and the command that starts an export.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_ide::lenses::LensKind;

use crate::server::snapshot::Snapshot;

pub(crate) const EXPORT_COMMAND: &str = "virdant.exportVerilog";
pub(crate) const EXPORT_ACTION_KIND: &str = "source.exportVerilog";

pub(super) fn export_command(source: &Url) -> Command {
    Command::new(LensKind::Export.title(), EXPORT_COMMAND.to_owned(), Some(vec![json!(source)]))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PreviewParams {
    pub(crate) text_document: TextDocumentIdentifier,
}

/// It has either a text or an error.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Preview {
    file_name: String,
    text: Option<String>,
    error: Option<String>,
    mappings: Vec<PreviewMapping>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PreviewMapping {
    source: Range,
    start_line: u32,
    end_line: u32,
}

/// `virdant/verilog`
pub(crate) fn preview(snapshot: &Snapshot, params: &PreviewParams) -> Result<Preview> {
    let db = snapshot.db();
    let file = snapshot.file(&params.text_document.uri)?;
    let output = match virdant_project::preview(&snapshot.sources, file) {
        Ok(output) => output,
        Err(errors) => {
            return Ok(Preview {
                file_name: virdant_verilog::file_name(db, file),
                text: None,
                error: Some(errors.summary(db, file)),
                mappings: Vec::new(),
            });
        }
    };
    let positions = snapshot.positions(file);
    let mut mappings = Vec::new();
    for mapping in &output.mappings {
        if mapping.source.file == file {
            mappings.push(PreviewMapping {
                source: positions.range(mapping.source.range),
                start_line: *mapping.lines.start(),
                end_line: *mapping.lines.end(),
            });
        }
    }
    Ok(Preview { file_name: output.name, text: Some(output.text), error: None, mappings })
}
