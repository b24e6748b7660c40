//! Editor features, in terms of files and byte offsets. Nothing here knows LSP or JSON.
//!
//! Each feature has a module of its own, whose entry point takes the database and a position or a
//! file. What a design means, a feature asks of [`virdant_hir::Semantics`]. So the rules of the
//! language are not written here. What is written here is what to show, in what order and words.

pub mod actions;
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
mod printer;
pub mod references;
pub mod rename;
pub mod selection;
pub mod semantic_tokens;
pub mod signature_help;
mod text;
pub mod verilog;

pub use cursor::Position;
pub use markup::Markup;
use virdant_hir::{File, TextRange};

/// A replacement in one file. The edits of one change never overlap, and all refer to the text
/// before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: File,
    pub range: TextRange,
    pub text: String,
}
