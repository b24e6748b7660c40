//! The ways in which work can fail, and how the client is told.
//!
//! salsa interrupts a query by unwinding its thread, just as a panic does. Both are caught here, so
//! that neither costs more than one request or one file's diagnostics.

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
};

use salsa::Cancelled;
use tower_lsp::jsonrpc::{Error, ErrorCode};

/// The answer to a valid request that cannot be met. Editors show `message` to the user.
pub(super) fn refusal(message: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into().into(),
        data: None,
    }
}

pub(super) fn internal_error(message: String) -> Error {
    Error { message: message.into(), ..Error::internal_error() }
}

/// Why work gave no result.
#[derive(Debug)]
pub(super) enum Interruption {
    /// An edit or the client stopped it.
    Cancelled,
    /// The message tells the user that this is our fault. The panic hook has logged where.
    Panicked(String),
}

impl Interruption {
    fn of_payload(payload: Box<dyn Any + Send>) -> Interruption {
        if payload.is::<Cancelled>() {
            Interruption::Cancelled
        } else if let Some(message) = payload.downcast_ref::<String>() {
            Interruption::bug(message)
        } else if let Some(message) = payload.downcast_ref::<&str>() {
            Interruption::bug(message)
        } else {
            Interruption::bug("it panicked")
        }
    }

    fn bug(message: &str) -> Interruption {
        Interruption::Panicked(format!("virdant-ls has a bug: {message}"))
    }
}

impl From<Interruption> for Error {
    fn from(interruption: Interruption) -> Error {
        match interruption {
            Interruption::Cancelled => Error::internal_error(),
            Interruption::Panicked(message) => internal_error(message),
        }
    }
}

pub(super) type Guarded<T> = Result<T, Interruption>;

/// Runs `work`, and catches a panic or a cancellation.
pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> Guarded<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(Interruption::of_payload)
}

/// Like [`guarded`], for work that runs queries while other threads do.
///
/// When two threads need the same query, one runs it and the other waits. If the first thread then
/// unwinds, salsa unwinds the waiting one too, with `PropagatedPanic`. Nothing is known to be wrong
/// with the waiting thread's work, so we start it again. This time it runs the query itself, and
/// gets either a result or the real panic, with its message.
///
/// Trying again does not always help. When a query panics inside a cycle, salsa remembers that
/// until the next edit, and gives `PropagatedPanic` to everyone who asks. We cannot tell the two
/// cases apart, so the tries are limited.
pub(super) fn guarded_queries<T>(work: impl Fn() -> T) -> Guarded<T> {
    /// Not measured. It only has to be more than one thread can lose to others in a row.
    const MAX_TRIES: usize = 100;
    for _ in 0..MAX_TRIES {
        let payload = match panic::catch_unwind(AssertUnwindSafe(&work)) {
            Ok(result) => return Ok(result),
            Err(payload) => payload,
        };
        if !matches!(payload.downcast_ref(), Some(Cancelled::PropagatedPanic)) {
            return Err(Interruption::of_payload(payload));
        }
    }
    Err(Interruption::bug("an earlier query panicked"))
}
