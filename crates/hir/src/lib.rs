//! The salsa database: resolution, typing, and the driver, coverage and loop checks.
//!
//! Queries are cut by item. An item's signature is all that other items see of it, and its body is
//! all that the later checks see. Neither holds an offset. So an edit inside one item reruns that
//! item's queries, and those of another only if a port, a field or the like has changed.
//!
//! There are two ways in. Editor features ask [`Semantics`]. Elaboration needs the typed bodies
//! themselves, and reads them through [`queries`].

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
mod drivers;
mod editions;
pub mod foreign;
mod instantiation;
mod item;
mod later;
mod layout;
mod library;
mod lookup;
mod loops;
pub mod queries;
mod recursion;
pub mod semantics;
mod signatures;
mod source;
mod source_map;
#[cfg(test)]
mod tests;
mod ty;
mod uses;

pub use bodies::{Domain, DriveSymbol, ParameterValue, SignalKind};
pub use db::{Config, Content, Database, Db, File, Folder, Request, STACK_SIZE};
pub use design::reachable;
pub use diagnostic::{
    Code, Detail, Diagnostic, Location, MAX_DIAGNOSTICS, Related, Severity, counted, quoted_list,
};
pub use editions::Rules;
pub use item::{Generic, GenericKind, Item, ItemInfo, ItemKind};
pub use layout::{FieldLayout, Layout, Layouts, VariantLayout};
pub use library::Library;
pub use semantics::Semantics;
pub use signatures::{Direction, Field, Member, Port, SocketUse, Variant};
pub use ty::{Applied, Arg, Ty, TypeParameter, Width};
pub use uses::{Access, Symbol};
pub use virdant_syntax::{Edition, TextRange};

// Inside this crate, the queries are named as `crate::body` and so on.
use self::{
    arms::missing_sigils,
    design::{imports, share_a_design},
    diagnostic::has_syntax_errors,
    item::find_package,
    later::is_later,
    lookup::lookup_item,
    loops::loop_free_drivers,
    queries::*,
};

pub type Name = smol_str::SmolStr;

/// A map that keeps the order in which its keys were first added.
type FxIndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
