//! The one binary: project loading, the command line and the language server.

#![recursion_limit = "256"]

mod commands;
mod designs;
mod findings;
pub mod framing;
mod handlers;
mod lines;
mod output;
mod server;
mod workspace;

use std::{fmt::Display, io::Write, ops::RangeInclusive};

use anyhow::Context;
pub use commands::run;

/// Starts a thread for each core, within `count`. Each reserves a large stack, so there must not be many.
fn start_workers(count: RangeInclusive<usize>) -> anyhow::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cores.clamp(*count.start(), *count.end()));
    pool.stack_size(virdant_hir::STACK_SIZE).build_global().context("cannot start threads")
}

/// Like `eprintln!`, which would panic on a closed pipe.
fn log(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}
