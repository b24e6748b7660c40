//! The language server.
//!
//! A reader thread hands each message to tower-lsp, whose handlers only queue work for the one thread that owns the
//! [`state`]. That thread applies edits in order, and gives [`Snapshot`]s to workers for requests and to the
//! [`checker`] for diagnostics. An edit cancels whatever still reads an older snapshot.

mod backend;
mod capabilities;
mod checker;
mod client;
mod documents;
mod library;
mod queue;
mod settings;
mod snapshot;
mod state;
mod transport;
mod watcher;

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
};

pub(crate) use documents::path_of;
use salsa::Cancelled;
pub(crate) use snapshot::{Snapshot, url_of};
use tower_lsp::jsonrpc::{Error, ErrorCode};
pub(crate) use transport::{notify, serve};

/// The answer to a sound request that cannot be met. Editors show `message` to the user.
pub(crate) fn refusal(message: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into().into(),
        data: None,
    }
}

/// Why work gave no result.
#[derive(Debug)]
enum Interruption {
    /// By an edit, or by the client.
    Cancelled,
    /// Says that this is our fault. The panic hook has logged where.
    Panicked(String),
}

fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Interruption> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(interruption)
}

/// Like [`guarded`]. A query that we waited for may be given up by the thread that ran it, and then we run it ourselves.
fn guarded_queries<T>(work: impl Fn() -> T) -> Result<T, Interruption> {
    /// salsa says the same, for good, of a query that panicked inside a cycle.
    const MAX_RETRIES: usize = 100;
    for _ in 0..MAX_RETRIES {
        match panic::catch_unwind(AssertUnwindSafe(&work)) {
            Err(payload) if matches!(payload.downcast_ref(), Some(Cancelled::PropagatedPanic)) => {}
            outcome => return outcome.map_err(interruption),
        }
    }
    Err(interruption(Box::new("an earlier query panicked")))
}

fn interruption(payload: Box<dyn Any + Send>) -> Interruption {
    if payload.is::<Cancelled>() {
        return Interruption::Cancelled;
    }
    let text = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    Interruption::Panicked(format!("virdant-ls has a bug: {}", text.unwrap_or("it panicked")))
}
