//! The queries themselves, and the typed bodies that they give.
//!
//! Elaboration and the command line read these. Editor features must not: they ask
//! [`crate::Semantics`], so that they never work out a rule of the language for themselves.

pub use crate::{
    arms::{Coverage, coverage},
    bodies::*,
    check::{body, signature, source_map},
    design::{dependencies, reach},
    diagnostic::diagnostics,
    editions::{edition, rules},
    item::{find_item, items, package_docs},
    recursion::references,
    signatures::Signature,
    source::parse,
    source_map::{ItemRange, SourceId, SourceMap},
};
