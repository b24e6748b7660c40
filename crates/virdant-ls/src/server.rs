//! The language server.
//!
//! | Thread | Does |
//! | --- | --- |
//! | main | reads stdin, and has the [`backend`] put each message on the [`queue`] |
//! | `state` | owns the [`state`], applies edits in order, and hands out snapshots |
//! | workers | run the [`handlers`] of requests, each on a snapshot |
//! | `diagnostics` | checks a snapshot after each change; see [`publisher`] |
//! | `export` | writes Verilog; see [`exporter`] |
//! | `search` | looks for the folders that hold sources |
//! | `runtime` | waits for answers, ours and the client's |
//!
//! An edit never waits for work to finish. It interrupts whatever still reads an older snapshot.

mod backend;
mod capabilities;
mod client;
mod documents;
mod errors;
mod exporter;
mod features;
pub mod framing;
mod handlers;
mod library;
mod positions;
mod publisher;
mod queue;
mod settings;
mod snapshot;
mod state;
mod transport;
mod watcher;

pub(crate) use transport::{Ending, serve};
