//! Help at the cursor: definitions, hover, completion and signatures.

use tower_lsp::{jsonrpc::Result, lsp_types::*};

use crate::server::Snapshot;

pub(crate) fn definition(
    _snapshot: &Snapshot,
    _params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    Ok(None)
}

pub(crate) fn type_definition(
    _snapshot: &Snapshot,
    _params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    Ok(None)
}

pub(crate) fn implementation(
    _snapshot: &Snapshot,
    _params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    Ok(None)
}

pub(crate) fn hover(_snapshot: &Snapshot, _params: HoverParams) -> Result<Option<Hover>> {
    Ok(None)
}

pub(crate) fn completion(_snapshot: &Snapshot, _params: CompletionParams) -> Result<Option<CompletionResponse>> {
    Ok(None)
}

pub(crate) fn signature_help(_snapshot: &Snapshot, _params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    Ok(None)
}
