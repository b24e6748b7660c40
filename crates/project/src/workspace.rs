//! Keeps the database's inputs in step with the disk and with an editor's buffers.
//!
//! The database has one input for each *name* of a file. A library that two projects link is two
//! inputs, since its imports mean something else in each. They always get the same text.

mod buffers;
mod file_system;
pub(crate) mod resources;
mod stamp;
mod update;

use std::{
    collections::BTreeSet,
    mem,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;
use virdant_hir::{Config, Database, File, Folder, Request};

use self::stamp::Stamp;
pub(crate) use self::{buffers::Buffers, file_system::FileSystem};
use crate::{Sources, manifest, paths};

/// The one writer of a [`Sources`]. All paths that it is given are absolute.
pub struct Workspace {
    sources: Sources,
    /// Every file that was ever loaded. salsa never frees an input, so a path keeps its own.
    files: FxHashMap<PathBuf, File>,
    /// How each file looked on disk when it was last read.
    stamps: FxHashMap<File, Stamp>,
    has_changed: bool,
}

/// Where an editor's buffer belongs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BufferKind {
    /// It is a `.vir` file in a folder, though it may not be saved yet.
    Package,
    /// Its path is only a name, as for an untitled buffer. It has no other packages beside it.
    Standalone,
}

impl Default for Workspace {
    fn default() -> Workspace {
        Workspace::with_watcher(|_| {})
    }
}

impl Workspace {
    /// `watch` is given the real path of each folder in which a change would matter, before
    /// anything there is read. It may be given a folder many times, and on any thread.
    pub fn with_watcher(watch: impl Fn(&Path) + Send + Sync + 'static) -> Workspace {
        Workspace {
            sources: Sources::new(FileSystem::new(watch)),
            files: FxHashMap::default(),
            stamps: FxHashMap::default(),
            has_changed: false,
        }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn db(&self) -> &Database {
        &self.sources.db
    }

    /// Whether anything changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        mem::take(&mut self.has_changed)
    }

    /// See [`Sources::interrupt_snapshots`].
    pub fn interrupt_snapshots(&mut self) {
        self.sources.interrupt_snapshots();
    }

    /// Loads a folder's packages and manifest, unless that was done before.
    pub fn load_folder(&mut self, path: &Path) -> Folder {
        match self.sources.catalog.folders.get(path) {
            Some(&folder) => folder,
            None => self.refresh_folder(path),
        }
    }

    /// Loads a `.vir` file, even a hidden one, with its folder. `None` if there is no such file.
    pub fn load_file(&mut self, path: &Path) -> Option<File> {
        if !paths::is_source(path) {
            return None;
        }
        let folder = self.load_folder(path.parent()?);
        if let Some(file) = self.sources.package_at(path) {
            return Some(file);
        }
        self.refresh_packages(folder, [path]);
        self.sources.package_at(path)
    }

    /// Watches a folder that may have no sources yet, and the links that lead to it.
    pub fn watch_folder(&self, path: &Path) {
        self.file_system().follow(path);
    }

    /// Takes a source's text from an editor, until [`Workspace::close`]. The file need not exist.
    pub fn open(&mut self, path: &Path, kind: BufferKind, text: &str) -> File {
        let folder = if kind == BufferKind::Package
            && let Some(parent) = path.parent()
        {
            self.refresh_folder(parent)
        } else if let Some(file) = self.files.get(path) {
            // A standalone buffer that was open before.
            file.folder(self.db())
        } else {
            // A new standalone buffer gets a folder of its own, which is not on disk.
            self.db().add_folder(Config::default())
        };
        let real = self.file_system().follow(path);
        self.file_system().buffers().open(path, &real, text.into());
        self.refresh_packages(folder, [path]);

        let names = self.file_system().routes().names_of(&real);
        self.refresh_names(&names);
        for name in &names {
            if let Some(&file) = self.files.get(name) {
                self.sources.db.expect_edits(file);
            }
        }
        self.has_changed = true;
        self.files[path]
    }

    /// Like [`Workspace::open`], for hand-written Verilog or a manifest.
    pub fn open_foreign(&mut self, path: &Path, text: &str) {
        let real = self.file_system().follow(path);
        self.file_system().buffers().open(path, &real, text.into());
        let names = self.file_system().routes().names_of(&real);
        self.refresh_names(&names);
    }

    /// Replaces the text of an open buffer.
    pub fn edit(&mut self, path: &Path, text: &str) {
        let Some(real) = self.file_system().buffers().edit(path, text) else { return };
        let names = self.file_system().routes().names_of(&real);
        // This runs at each keystroke, so it only sets texts, and does not look for files.
        for name in &names {
            let Some(&file) = self.files.get(name) else { continue };
            if manifest::is_manifest(name) {
                self.refresh_folders_affected_by(name);
            } else {
                self.read(file.folder(self.db()), name, &real);
            }
        }
        if !paths::is_source(path) {
            let is_edited =
                |request: &Request| matches!(request, Request::Text(name) if names.contains(name));
            self.has_changed |= self.sources.db.reload(is_edited);
        }
    }

    /// Goes back to the text on disk, if there is any.
    pub fn close(&mut self, path: &Path) {
        let Some(real) = self.file_system().buffers().close(path) else { return };
        if let Some(&file) = self.files.get(path)
            && self.sources.real_folder(file.folder(self.db())).is_none()
        {
            // A standalone buffer is gone once it is closed.
            self.set_text(file, Ok(String::new()));
        }
        let names = self.file_system().routes().names_of(&real);
        self.refresh_names(&names);
    }

    /// Catches up with files and folders that were created, changed or removed. It loads no folder
    /// that was not loaded before. The result has every known name of the changed paths.
    pub fn paths_changed(&mut self, changed: &BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
        let names = self.file_system().names_affected_by(changed);
        self.refresh_names(&names);
        names
    }

    /// Takes a file out of its folder's packages, until the folder is next refreshed.
    pub(crate) fn remove_package(&mut self, file: File) {
        let folder = file.folder(self.db());
        let mut packages = Vec::from_iter(folder.packages(self.db()).values().copied());
        packages.retain(|&other| other != file);
        self.sources.db.set_packages(folder, packages);
    }

    /// Reads again all hand-written Verilog and memory images that were read before.
    pub fn reload_resources(&mut self) {
        self.has_changed |= self.sources.db.reload(|_| true);
    }

    /// Reads everything again that was loaded. This trusts neither events nor the times of files,
    /// which a network drive may report late.
    pub fn reload_all(&mut self) {
        let _span = tracing::debug_span!("reload all").entered();
        self.file_system().follow_all_again();
        self.stamps.clear();
        let folders: Vec<PathBuf> = self.sources.catalog.folders.keys().cloned().collect();
        for path in folders {
            self.refresh_folder(&path);
        }
        self.reload_resources();
    }

    fn file_system(&self) -> &FileSystem {
        &self.sources.file_system
    }

    /// Looks again at whatever was loaded under these names, or below them.
    fn refresh_names(&mut self, names: &BTreeSet<PathBuf>) {
        let mut changed_packages: FxHashMap<Folder, Vec<&Path>> = FxHashMap::default();
        let mut changed_folders = BTreeSet::new();
        for path in names {
            // A file can change and keep its stamp. So the stamp of a reported file is dropped,
            // which has the file read again.
            if let Some(file) = self.files.get(path) {
                self.stamps.remove(file);
            }
            if let Some(folder) = self.folder_of_package(path) {
                changed_packages.entry(folder).or_default().push(path);
            }
            changed_folders.extend(self.folders_affected_by(path));
        }
        // The folders go first, since a package's real path follows from its folder's.
        for path in changed_folders {
            self.refresh_folder(&path);
        }
        for (folder, package_paths) in changed_packages {
            self.refresh_packages(folder, package_paths);
        }
        self.has_changed |=
            self.sources.db.reload(|request| resources::is_affected(request, names));
    }

    fn refresh_folders_affected_by(&mut self, path: &Path) {
        for folder in self.folders_affected_by(path) {
            self.refresh_folder(&folder);
        }
    }

    /// The loaded folder in which `path` is a package, or would be one if it existed.
    fn folder_of_package(&self, path: &Path) -> Option<Folder> {
        // A hidden file is a package only if it was once asked for by name.
        let is_ignored = paths::is_hidden(path) && !self.files.contains_key(path);
        if !paths::is_source(path) || is_ignored {
            return None;
        }
        self.sources.catalog.folders.get(path.parent()?).copied()
    }

    /// The loaded folders at or below `path`. For a manifest, those that it may apply to.
    fn folders_affected_by(&self, path: &Path) -> Vec<PathBuf> {
        let tops = match path.parent() {
            // A folder may also be a link to somewhere below the manifest.
            Some(parent) if manifest::is_manifest(path) => {
                self.file_system().routes().names_affected_by(parent)
            }
            _ => BTreeSet::from([path.to_owned()]),
        };
        let mut folders = Vec::new();
        for top in tops {
            let from_top = self.sources.catalog.folders.range(top.clone()..).map(|(path, _)| path);
            folders.extend(from_top.take_while(|folder| folder.starts_with(&top)).cloned());
        }
        folders
    }
}
