//! Requests. Each is a plain function from a snapshot and its parameters to its answer.
//!
//! A handler only translates between the protocol and `virdant-ide`. It may be interrupted and run
//! again, so it sends nothing itself.

pub(super) mod actions;
pub(super) mod assist;
mod copies;
pub(super) mod diagnostics;
pub(super) mod formatting;
pub(super) mod hierarchy;
pub(super) mod module_graph;
pub(super) mod navigation;
pub(super) mod rename;
pub(super) mod semantic_tokens;
pub(super) mod symbols;
pub(super) mod verilog;
pub(super) mod view;

use tower_lsp::jsonrpc::Result;

use super::snapshot::Snapshot;

pub(super) type Handler<Params, Answer> = fn(&Snapshot, &Params) -> Result<Option<Answer>>;

/// An answer, and a message for the user that is shown just before the answer is sent.
pub(super) struct WithWarning<Answer> {
    pub(super) answer: Option<Answer>,
    pub(super) warning: Option<String>,
}
