//! Finding the sources below a folder.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use ignore::{DirEntry, WalkBuilder};

use crate::{disk, manifest, paths};

/// Cargo and other tools put this file in the folders that they generate.
const CACHE_MARKER: &str = "CACHEDIR.TAG";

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
    fn needs(&self, path: &Path) -> bool {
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
    /// The folders of the sources. So that they can be watched, this also has the folders whose
    /// only sources are behind a broken link.
    pub folders: BTreeSet<PathBuf>,
    /// Why some folders could not be listed.
    pub errors: Vec<String>,
}

impl SearchResult {
    fn add_source(&mut self, entry: DirEntry) {
        // The entry knows its own type. Only for a link must the disk be asked where it leads.
        let is_file = entry.file_type().is_some_and(|kind| kind.is_file());
        if !is_file && !entry.path_is_symlink() {
            return;
        }
        self.folders.extend(entry.path().parent().map(Path::to_owned));
        if is_file || entry.path().is_file() {
            self.sources.push(entry.into_path());
        }
    }

    fn add_folder(&mut self, folder: PathBuf) {
        self.sources.extend(disk::packages_in(&folder).filter(|path| path.is_file()));
        self.folders.insert(folder);
    }
}

/// Whether `path` is a file that decides what [`search`] finds in the folder that holds it.
pub fn steers_search(path: &Path) -> bool {
    manifest::is_manifest(path)
        || [".gitignore", ".ignore", CACHE_MARKER].iter().any(|name| path.ends_with(name))
}

/// Finds the `.vir` files below `root`. It skips what is hidden, ignored by Git or generated.
/// `on_folder` is called for each folder that it enters, before that is listed.
///
/// The only link to a folder that it follows is a project's `src`. Others often lead to huge trees
/// that are not the user's, such as `result` from Nix.
pub fn search(root: &Path, selection: Selection, mut on_folder: impl FnMut(&Path)) -> SearchResult {
    let _span = tracing::debug_span!("search").entered();
    let mut walk = WalkBuilder::new(root);
    walk.require_git(false).parents(false).git_global(false);
    walk.filter_entry(move |entry| selection.needs(entry.path()) && !is_generated_folder(entry));

    let mut result = SearchResult::default();
    for entry in walk.build() {
        match entry {
            Ok(entry) if is_folder(&entry) => on_folder(entry.path()),
            Ok(entry) if is_linked_source_folder(&entry) => result.add_folder(entry.into_path()),
            Ok(entry) if paths::is_source(entry.path()) => result.add_source(entry),
            Ok(_) => {}
            Err(error) => result.errors.push(error.to_string()),
        }
    }
    result.sources.sort();
    // A root that is a linked `src` is listed both as a link and as a folder.
    result.sources.dedup();
    result
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_linked_source_folder(entry: &DirEntry) -> bool {
    entry.path_is_symlink() && manifest::is_source_folder(entry.path())
}

fn is_generated_folder(entry: &DirEntry) -> bool {
    if !is_folder(entry) {
        return false;
    }
    entry.file_name() == "node_modules"
        || is_output_of_a_project(entry.path())
        || entry.path().join(CACHE_MARKER).exists()
}

fn is_output_of_a_project(folder: &Path) -> bool {
    folder.ends_with(manifest::OUTPUT_FOLDER)
        && folder.parent().and_then(manifest::in_folder).is_some()
}
