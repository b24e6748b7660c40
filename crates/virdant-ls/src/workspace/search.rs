//! Finding the sources under a folder.

use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::{disk, manifest};

#[derive(Default)]
pub(crate) struct Found {
    /// Sorted.
    pub(crate) sources: Vec<PathBuf>,
    /// Why some folders could not be listed.
    pub(crate) skipped: Vec<String>,
}

/// Passes over what is hidden, ignored by Git or generated, and follows no link to a folder. Looks only at paths that
/// are `wanted`, and tells `visit` of each folder that it enters.
pub(crate) fn search(
    root: &Path,
    wanted: impl Fn(&Path) -> bool + Send + Sync + 'static,
    mut visit: impl FnMut(&Path),
) -> Found {
    let mut walk = WalkBuilder::new(root);
    walk.require_git(false).parents(false).git_global(false);
    walk.filter_entry(move |entry| wanted(entry.path()) && !is_generated(entry));
    let mut found = Found::default();
    for entry in walk.build() {
        match entry {
            Ok(entry) if is_folder(&entry) => visit(entry.path()),
            Ok(entry) if disk::is_source(entry.path()) && is_file(&entry) => {
                found.sources.push(entry.into_path())
            }
            Ok(_) => {}
            Err(error) => found.skipped.push(error.to_string()),
        }
    }
    found.sources.sort();
    found
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_file(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_file()) || entry.path().is_file()
}

fn is_generated(entry: &DirEntry) -> bool {
    let is_output = || {
        entry.file_name() == manifest::OUTPUT_FOLDER
            && entry.path().parent().and_then(manifest::in_folder).is_some()
    };
    is_folder(entry)
        && (entry.file_name() == "node_modules"
            || is_output()
            || entry.path().join("CACHEDIR.TAG").exists())
}
