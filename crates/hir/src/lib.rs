//! The salsa database: resolution, typing, and the driver, coverage and loop checks.
//!
//! Queries are cut by item. An item's signature is all that other items see of it, and its body is
//! all that the later checks see. Neither holds an offset. So an edit inside one item reruns that
//! item's queries, and those of another only if a port, a field or the like has changed.
//!
//! There are two ways in. Editor features ask [`Semantics`]. Elaboration needs the typed bodies
//! themselves, and reads them through [`lowered`].

pub mod annotations;
mod arms;
mod bodies;
pub mod builtins;
mod check;
mod conditions;
mod dataflow;
mod db;
mod declarations;
mod design;
mod diagnostic;
mod dialects;
mod drivers;
pub mod foreign;
mod instantiation;
mod item;
mod layout;
mod library;
mod lookup;
mod loops;
mod recursion;
pub mod semantics;
mod signatures;
mod source;
mod source_map;
#[cfg(test)]
mod tests;
mod ty;
mod uses;

pub use arms::{Coverage, MissingSigil, coverage, missing_sigils};
pub use bodies::*;
pub use check::{body, signature, source_map};
pub use db::{Config, Content, Database, Db, File, Folder, Request, STACK_SIZE};
pub use design::{dependencies, imports, reach, reachable, share_a_design};
pub use diagnostic::{
    Code, Detail, Diagnostic, Location, MAX_DIAGNOSTICS, Related, Severity, counted, diagnostics,
    has_syntax_errors, quoted_list,
};
pub use dialects::{Dialect, Rules, dialect};
pub use item::{
    Generic, GenericKind, Item, ItemInfo, ItemKind, find_item, find_package, items, package_docs,
};
pub use layout::{FieldLayout, Layout, Layouts, VariantLayout};
pub use library::Library;
pub use lookup::lookup_item;
pub use loops::loop_free_drivers;
pub use recursion::references;
pub use semantics::Semantics;
pub use signatures::{Direction, Field, Member, Port, Signature, SocketUse, Variant};
pub use source::parse;
pub use source_map::{ItemRange, SourceId, SourceMap};
pub use ty::{Applied, Arg, Ty, TypeParameter, Width};
pub use uses::{Access, Symbol};
pub use virdant_syntax::{Edition, TextRange};

pub type Name = smol_str::SmolStr;

/// A map that keeps the order in which its keys were first added.
type FxIndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
