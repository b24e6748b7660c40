//! The one binary: the command line, and the language server.
//!
//! Both only translate. `virdant-project` loads and builds, and `virdant-ide` answers an editor's
//! questions.

// The `json!` that lists the server's capabilities needs more than the default.
#![recursion_limit = "256"]

mod cli;
mod logging;
mod server;

use std::ops::RangeInclusive;

pub use cli::run;
use rayon::ThreadPoolBuilder;
pub use server::framing;

/// A pool of threads that can run queries: one for each core, within `count`. Each reserves a
/// large stack, so there must not be many.
fn worker_pool(count: RangeInclusive<usize>) -> ThreadPoolBuilder {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    ThreadPoolBuilder::new()
        .num_threads(cores.clamp(*count.start(), *count.end()))
        .stack_size(virdant_hir::STACK_SIZE)
}
