//! Tests of elaboration and of the validator.

mod elaboration;
mod incremental;
mod validation;

use virdant_hir::{
    Applied, Database, File,
    queries::{diagnostics, find_item},
};

use crate::{Module, Net, elaborate};

/// A database with one file, which must have no errors.
fn load(source: &str) -> (Database, File) {
    let (db, files) = Database::with_sources(&[("top", source)]);
    for diagnostic in diagnostics(&db, files[0]) {
        assert!(!diagnostic.blocks_build(), "the test's source has an error: {diagnostic:?}");
    }
    (db, files[0])
}

/// The module called `Top`.
fn top(db: &Database, file: File) -> Applied {
    Applied::plain(find_item(db, file, "Top").expect("there is no `Top`"))
}

fn elaborate_top(db: &Database, file: File) -> &Module {
    elaborate(db, &top(db, file), file)
}

fn net<'a>(module: &'a Module, path: &str) -> &'a Net {
    let net = module.nets.values().find(|net| net.path == path);
    net.unwrap_or_else(|| panic!("there is no net `{path}`"))
}
