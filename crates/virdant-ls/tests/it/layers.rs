//! The boundaries between crates that the compiler cannot enforce by itself.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// The Rust files in or below a folder, except those that hold only tests.
fn product_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in test_support::entries(folder) {
        if path.file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        }
        if path.is_dir() {
            files.extend(product_files(&path));
        } else {
            files.push(path);
        }
    }
    files
}

fn files_that_use_queries(crate_name: &str) -> Vec<PathBuf> {
    let mut files =
        product_files(&test_support::repository().join("crates").join(crate_name).join("src"));
    files.retain(|file| fs::read_to_string(file).unwrap().contains("queries::"));
    files
}

#[test]
fn editor_features_reach_hir_only_through_semantics() {
    assert_eq!(files_that_use_queries("ide"), Vec::<PathBuf>::new());
    // This shows that the search would notice.
    assert_ne!(files_that_use_queries("netlist"), Vec::<PathBuf>::new());
}
