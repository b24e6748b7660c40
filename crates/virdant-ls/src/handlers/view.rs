//! How a whole file is shown and laid out.

use tower_lsp::{jsonrpc::Result, lsp_types::*};

use crate::server::Snapshot;

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend::default()
}

pub(crate) fn semantic_tokens_full(
    _snapshot: &Snapshot,
    _params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    Ok(None)
}

pub(crate) fn semantic_tokens_range(
    _snapshot: &Snapshot,
    _params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(None)
}

pub(crate) fn inlay_hint(_snapshot: &Snapshot, _params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    Ok(None)
}

pub(crate) fn folding_range(_snapshot: &Snapshot, _params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    Ok(None)
}

pub(crate) fn selection_range(
    _snapshot: &Snapshot,
    _params: SelectionRangeParams,
) -> Result<Option<Vec<SelectionRange>>> {
    Ok(None)
}

pub(crate) fn formatting(_snapshot: &Snapshot, _params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    Ok(None)
}

pub(crate) fn range_formatting(
    _snapshot: &Snapshot,
    _params: DocumentRangeFormattingParams,
) -> Result<Option<Vec<TextEdit>>> {
    Ok(None)
}
