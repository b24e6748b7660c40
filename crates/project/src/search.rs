//! Finding the sources below a folder.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use ignore::{DirEntry, WalkBuilder};

use crate::{manifest, paths};

/// Which parts of a tree to search.
#[derive(Clone)]
pub enum Selection {
    All,
    /// These paths and what lies below them. The search still comes down from the root, since the
    /// ignore files on the way apply.
    Only(Arc<BTreeSet<PathBuf>>),
}

impl Selection {
    /// Whether `path` is selected, or lies on the way to something that is.
    pub fn needs(&self, path: &Path) -> bool {
        match self {
            Selection::All => true,
            Selection::Only(selected) => paths::overlaps(selected, path),
        }
    }
}

#[derive(Default)]
pub struct SearchResult {
    /// Sorted.
    pub sources: Vec<PathBuf>,
    /// Why some folders could not be listed.
    pub errors: Vec<String>,
}

/// Finds the `.vir` files below `root`. It skips what is hidden, ignored by Git or generated, and
/// follows no link to a folder. `on_folder` is called for each folder that it enters.
pub fn search(root: &Path, selection: Selection, mut on_folder: impl FnMut(&Path)) -> SearchResult {
    let _span = tracing::debug_span!("search").entered();
    let mut walk = WalkBuilder::new(root);
    walk.require_git(false).parents(false).git_global(false);
    walk.filter_entry(move |entry| selection.needs(entry.path()) && !is_generated_folder(entry));

    let mut result = SearchResult::default();
    for entry in walk.build() {
        match entry {
            Ok(entry) if is_folder(&entry) => on_folder(entry.path()),
            Ok(entry) if is_source_file(&entry) => result.sources.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => result.errors.push(error.to_string()),
        }
    }
    result.sources.sort();
    result
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_source_file(entry: &DirEntry) -> bool {
    if !paths::is_source(entry.path()) {
        return false;
    }
    // The entry knows its own type. Only for a link must the disk be asked where it leads.
    entry.file_type().is_some_and(|kind| kind.is_file()) || entry.path().is_file()
}

fn is_generated_folder(entry: &DirEntry) -> bool {
    if !is_folder(entry) {
        return false;
    }
    entry.file_name() == "node_modules"
        || is_output_of_a_project(entry.path())
        || entry.path().join("CACHEDIR.TAG").exists()
}

fn is_output_of_a_project(folder: &Path) -> bool {
    folder.ends_with(manifest::OUTPUT_FOLDER)
        && folder.parent().and_then(manifest::in_folder).is_some()
}
