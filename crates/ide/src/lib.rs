//! Editor features, each in one file, in terms of files and byte offsets. Nothing here knows LSP or JSON.

pub mod actions;
mod annotations;
pub mod completion;
mod cursor;
pub mod definition;
mod draft;
#[cfg(test)]
mod fixture;
pub mod folding;
#[cfg(test)]
mod half_typed;
pub mod hierarchy;
pub mod hover;
pub mod inlay_hints;
pub mod lenses;
mod markup;
pub mod module_graph;
pub mod modules;
pub mod outline;
pub mod references;
pub mod rename;
pub mod selection;
pub mod semantic_tokens;
pub mod signature_help;
mod spelling;
pub mod verilog;

pub use cursor::Position;
pub use markup::Markup;
use virdant_hir::{File, TextRange};

/// A replacement in one file. The edits of one change never overlap, and all refer to the text before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: File,
    pub range: TextRange,
    pub text: String,
}
