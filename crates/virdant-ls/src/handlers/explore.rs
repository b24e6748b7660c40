//! Finding and renaming across files, and the structure of a design.

use serde_json::Value;
use tower_lsp::{jsonrpc::Result, lsp_types::*};

use crate::server::Snapshot;

pub(crate) fn references(_snapshot: &Snapshot, _params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    Ok(None)
}

pub(crate) fn document_highlight(
    _snapshot: &Snapshot,
    _params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    Ok(None)
}

pub(crate) fn document_symbol(
    _snapshot: &Snapshot,
    _params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    Ok(None)
}

pub(crate) fn workspace_symbol(
    _snapshot: &Snapshot,
    _params: WorkspaceSymbolParams,
) -> Result<Option<Vec<SymbolInformation>>> {
    Ok(None)
}

pub(crate) fn prepare_call_hierarchy(
    _snapshot: &Snapshot,
    _params: CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    Ok(None)
}

pub(crate) fn incoming_calls(
    _snapshot: &Snapshot,
    _params: CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    Ok(None)
}

pub(crate) fn outgoing_calls(
    _snapshot: &Snapshot,
    _params: CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    Ok(None)
}

pub(crate) fn prepare_rename(
    _snapshot: &Snapshot,
    _params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    Ok(None)
}

pub(crate) fn rename(_snapshot: &Snapshot, _params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    Ok(None)
}

pub(crate) fn will_rename_files(_snapshot: &Snapshot, _params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
    Ok(None)
}

pub(crate) fn code_lens(_snapshot: &Snapshot, _params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    Ok(None)
}

/// `virdant/instanceTree`. `parent` is the `id` of a node from an earlier answer.
pub(crate) fn instance_tree(_snapshot: &Snapshot, _parent: Option<Value>) -> Result<Value> {
    Ok(Value::Array(Vec::new()))
}

/// `virdant/moduleGraph`
pub(crate) fn module_graph(_snapshot: &Snapshot, _params: TextDocumentPositionParams) -> Result<Option<Value>> {
    Ok(None)
}
