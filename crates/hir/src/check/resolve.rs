//! Finds what names mean: the names of items, written types, and the paths of signals.

mod items;
mod paths;
mod types;

pub(super) use items::resolve_item;
pub(super) use paths::{Bundle, BundleKind, PathError, PathResolver, Place};
pub(crate) use types::written_width;
pub(super) use types::{TypeResolver, apply, small_number, word_type};
