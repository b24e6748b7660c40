//! Formatting a document, or a range of it.

use tower_lsp::{jsonrpc::Result, lsp_types::*};

use super::WithWarning;
use crate::server::snapshot::Snapshot;

pub(crate) fn format_document(
    snapshot: &Snapshot,
    params: &DocumentFormattingParams,
) -> Result<Option<WithWarning<Vec<TextEdit>>>> {
    format(snapshot, &params.text_document.uri, None).map(Some)
}

pub(crate) fn format_range(
    snapshot: &Snapshot,
    params: &DocumentRangeFormattingParams,
) -> Result<Option<WithWarning<Vec<TextEdit>>>> {
    format(snapshot, &params.text_document.uri, Some(params.range)).map(Some)
}

/// Editors format on every save, so a file that cannot be formatted gives a warning, not an error.
fn format(
    snapshot: &Snapshot,
    url: &Url,
    range: Option<Range>,
) -> Result<WithWarning<Vec<TextEdit>>> {
    let db = snapshot.db();
    let file = snapshot.file(url)?;
    let positions = snapshot.positions(file);
    let range = range.map(|range| positions.text_range(range));
    match virdant_fmt::edits(virdant_hir::queries::parse(db, file), range) {
        Ok(edits) => {
            let edits =
                edits.into_iter().map(|edit| TextEdit::new(positions.range(edit.range), edit.text));
            Ok(WithWarning { answer: Some(edits.collect()), warning: None })
        }
        Err(error) => {
            let place = positions.lines.display(error.range.start());
            let file_name = file.path(db).file_name().unwrap_or_default();
            let warning = format!("{}:{place}: {error}", file_name.display());
            Ok(WithWarning { answer: None, warning: Some(warning) })
        }
    }
}
