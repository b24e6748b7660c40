//! Requests, each a plain function from a snapshot and its parameters to its answer.

mod actions;
pub(crate) mod assist;
pub(crate) mod explore;
pub(crate) mod export;
pub(crate) mod view;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};

use crate::server::Snapshot;

pub(crate) fn code_action(
    snapshot: &Snapshot,
    params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let mut all = actions::code_actions(snapshot, &params)?;
    all.extend(export::action(snapshot, &params)?);
    if let Some(only) = params.context.only.as_ref().filter(|only| !only.is_empty()) {
        all.retain(|action| {
            action.kind.as_ref().is_some_and(|kind| only.iter().any(|asked| is_a(kind, asked)))
        });
    }
    // A client that knows no literals can still run a bare command.
    let takes_literals =
        snapshot.client.get("/textDocument/codeAction/codeActionLiteralSupport").is_object();
    let offer = |action: CodeAction| match action.command {
        Some(command) if !takes_literals && action.edit.is_none() => command.into(),
        _ => action.into(),
    };
    Ok(Some(all.into_iter().map(offer).collect()))
}

/// Kinds nest: `refactor.inline` is a `refactor`.
fn is_a(kind: &CodeActionKind, general: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(general.as_str());
    general.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub(crate) fn pull_diagnostics(
    snapshot: &Snapshot,
    params: &DocumentDiagnosticParams,
) -> DocumentDiagnosticReport {
    let items = snapshot
        .file(&params.text_document.uri)
        .map(|file| snapshot.diagnostics(file))
        .unwrap_or_default();
    let result_id = format!(
        "{:x}",
        BuildHasherDefault::<DefaultHasher>::new().hash_one(json!(items).to_string())
    );
    if params.previous_result_id.as_ref() == Some(&result_id) {
        let report = UnchangedDocumentDiagnosticReport { result_id };
        RelatedUnchangedDocumentDiagnosticReport {
            related_documents: None,
            unchanged_document_diagnostic_report: report,
        }
        .into()
    } else {
        let report = FullDocumentDiagnosticReport { result_id: Some(result_id), items };
        RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: report,
        }
        .into()
    }
}
