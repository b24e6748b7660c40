//! Edits to a file that several folders share through links.
//!
//! Say `a/src/lib.vir` and `b/src/lib.vir` are both links to `common/lib.vir`. That one file on
//! disk is then a package of each folder, and we call these packages its *copies*. An edit to one
//! copy changes them all, so it can break a project that the user is not looking at.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use virdant_hir::{File, Location};
use virdant_ide::{
    Edit, Position,
    references::references,
    rename::{Change, LinkedChange, extend_to_copies},
};
use virdant_project::links;

use crate::server::snapshot::Snapshot;

/// The workspace's packages, grouped by the file on disk that they are.
pub(super) struct Copies<'a> {
    snapshot: &'a Snapshot,
    by_real_path: FxHashMap<&'a Path, Vec<File>>,
}

impl<'a> Copies<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Copies<'a> {
        let mut by_real_path: FxHashMap<&Path, Vec<File>> = FxHashMap::default();
        for folder in snapshot.folders_under_all_names() {
            for &file in folder.packages(snapshot.db()).values() {
                by_real_path.entry(snapshot.sources.real_path(file)).or_default().push(file);
            }
        }
        Copies { snapshot, by_real_path }
    }

    fn of(&self, file: File) -> Vec<File> {
        self.by_real_path.get(self.snapshot.sources.real_path(file)).cloned().unwrap_or_default()
    }

    /// Extends a rename to the folders that have a copy of a file that it edits.
    pub(super) fn extend(&self, change: Change) -> Result<LinkedChange, String> {
        extend_to_copies(self.snapshot.db(), change, |file| self.of(file))
    }

    /// Whether the name at `name` is used, through a copy of its file, in a file that `edits` leave
    /// alone.
    pub(super) fn has_unedited_use(&self, name: Location, edits: &[Edit]) -> bool {
        let sources = &self.snapshot.sources;
        let edited: Vec<&Path> = edits.iter().map(|edit| sources.real_path(edit.file)).collect();
        let mut other_copies = self.of(name.file);
        other_copies.retain(|&copy| copy != name.file);
        for copy in other_copies {
            let position = Position { file: copy, offset: name.range.start() };
            for reference in references(self.snapshot.db(), position, Vec::new) {
                if !edited.contains(&sources.real_path(reference.location.file)) {
                    return true;
                }
            }
        }
        false
    }

    /// LSP has no way to change a link, so a file that links lead to has to keep its name.
    pub(super) fn check_links_to(&self, package: File) -> Result<(), String> {
        let db = self.snapshot.db();
        for copy in self.of(package) {
            let is_same_entry =
                real_entry(self.snapshot, copy) == real_entry(self.snapshot, package);
            if !is_same_entry && links::leads_through(copy.path(db), package.path(db)) {
                let link = copy.path(db).display();
                let target = package.path(db).display();
                return Err(format!("{link} is a link to {target}, which a new name would break"));
            }
        }
        Ok(())
    }
}

/// What a rename of the package's file would move. For a link, that is the link.
pub(super) fn real_entry(snapshot: &Snapshot, package: File) -> PathBuf {
    links::real_entry(package.path(snapshot.db()))
}
