//! The salsa database: resolution, typing, and the driver, coverage and loop checks.
//!
//! Queries are cut by item. An item's [`Signature`] is all that other items see of it, and holds no offsets. Its
//! [`Body`] counts offsets from the item's start. So an edit inside one item reruns that item's queries, and those of
//! another only if the signature or the port-to-port dependencies changed.

pub mod annotations;
mod arms;
mod bodies;
pub mod builtins;
mod check;
mod conditions;
mod db;
mod design;
mod diagnostic;
mod dialects;
mod drivers;
pub mod foreign;
mod instantiation;
mod item;
mod layout;
mod library;
mod loops;
mod recursion;
pub mod semantics;
mod signatures;
mod source;
mod symbols;
#[cfg(test)]
mod tests;
mod ty;

pub use arms::{Coverage, MissingSigil, coverage, missing_sigils};
pub use bodies::*;
pub use check::{analyze_draft, body, index, lookup_item, signature};
pub use db::{Config, Content, Database, Db, File, Folder, Request, STACK_SIZE};
pub use design::{dependencies, imports, reach, share_a_design};
pub use diagnostic::{
    Code, Detail, Diagnostic, Location, MAX_DIAGNOSTICS, Severity, counted, diagnostics,
    has_syntax_errors, quoted_list,
};
pub use dialects::{Dialect, Rules, dialect};
pub use item::{
    Generic, GenericKind, Item, ItemInfo, ItemKind, find_item, find_package, items, package_docs,
};
pub use layout::{FieldLayout, Layout, Layouts, VariantLayout};
pub use library::Library;
pub use loops::loop_free_drivers;
pub use recursion::references;
pub use semantics::Semantics;
pub use signatures::{Direction, Field, Member, Port, Signature, SocketUse, Variant};
pub use source::parse;
pub use symbols::{Access, Index, Occurrence, Symbol, Typed};
pub use ty::{Applied, Arg, Ty, Width};
pub use virdant_syntax::{Edition, TextRange};

pub type Name = smol_str::SmolStr;
