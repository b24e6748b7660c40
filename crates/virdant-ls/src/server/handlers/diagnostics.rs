//! Diagnostics for a client that pulls them. The publisher pushes all others.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::json;
use tower_lsp::lsp_types::*;

use crate::server::snapshot::Snapshot;

pub(crate) fn pull(
    snapshot: &Snapshot,
    params: &DocumentDiagnosticParams,
) -> DocumentDiagnosticReportResult {
    let items = match snapshot.file(&params.text_document.uri) {
        Ok(file) => snapshot.diagnostics(file),
        Err(_) => Vec::new(),
    };
    let result_id = result_id(&items);
    let report = if params.previous_result_id.as_ref() == Some(&result_id) {
        DocumentDiagnosticReport::Unchanged(RelatedUnchangedDocumentDiagnosticReport {
            related_documents: None,
            unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id },
        })
    } else {
        let result_id = Some(result_id);
        DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id, items },
        })
    };
    report.into()
}

/// The client sends this back with its next request. It is a hash of the diagnostics, so we can
/// tell that they are unchanged without remembering them.
fn result_id(items: &[Diagnostic]) -> String {
    let mut hasher = DefaultHasher::new();
    json!(items).to_string().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}
