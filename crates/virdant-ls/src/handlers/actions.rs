//! Quick fixes and refactors.

use tower_lsp::{jsonrpc::Result, lsp_types::*};

use crate::server::Snapshot;

/// The caller keeps those of the kinds that the client asked for.
pub(crate) fn code_actions(_snapshot: &Snapshot, _params: &CodeActionParams) -> Result<Vec<CodeAction>> {
    Ok(Vec::new())
}
