//! Virdant projects on disk. The command line and the language server both stand on this crate, so
//! they cannot disagree about a project. It knows neither LSP nor how arguments are parsed.
//!
//! A build takes these steps, and each gives the value that the next one needs:
//!
//! ```ignore
//! let target = Target::load(Some(path))?;             // read the files
//! let top = target.top_module(None)?;                 // choose a module
//! let design = target.design_around(top);             // choose the files
//! let design = match ValidDesign::check(target.sources(), design) {
//!     Ok(design) => design,                           // hardware can be made only of this
//!     Err(errors) => return show(errors.all()),
//! };
//! let plan = Plan::new(vec![design.emit()?], None)?;  // decide where the Verilog goes
//! plan.write(&mut io::stderr())?;
//! ```
//!
//! A program that outlives changes to the files keeps a [`Workspace`] in place of a [`Target`].
//!
//! Checking and emitting use the current rayon pool, whose threads need
//! [`virdant_hir::STACK_SIZE`] bytes of stack.

mod designs;
mod diagnostics;
pub mod disk;
mod encoding;
pub mod icarus;
pub mod lines;
pub mod links;
pub mod manifest;
mod output;
pub mod paths;
mod rewrite;
mod search;
mod sources;
mod target;
#[cfg(test)]
mod tests;
mod top_module;
mod valid;
mod workspace;

pub use diagnostics::{FileDiagnostic, file_error};
pub use encoding::{Encoding, require_text};
pub use output::{Backup, CommitError, DesignVerilog, FolderLock, Plan, StagedPlan};
pub use rewrite::rewrite;
pub use search::{SearchResult, Selection, search, steers_search};
pub use sources::{FolderCopy, RealFolder, Sources};
pub use target::{Target, TargetPaths};
pub use top_module::is_named_as_top;
pub use valid::{DesignErrors, ValidDesign, preview};
pub use virdant_verilog::Design;
pub use workspace::{BufferKind, Workspace};
