//! The loaded files, for reading. A [`crate::Workspace`] is what changes them.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashMap;
use virdant_hir::{Config, Database, Diagnostic, File, Folder, Name};

use crate::{
    paths,
    workspace::{Buffers, FileSystem, resources},
};

/// The database, and what is known about its files beside it.
///
/// A clone is a snapshot. The workspace's next change makes the snapshot's queries unwind, and
/// waits until it is dropped. So do not keep one while waiting for something else.
#[derive(Clone)]
pub struct Sources {
    pub(crate) db: Database,
    /// An ordinary edit leaves this alone, so snapshots share it.
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) file_system: Arc<FileSystem>,
}

#[derive(Clone, Default)]
pub(crate) struct Catalog {
    pub(crate) folders: BTreeMap<PathBuf, Folder>,
    /// A manifest is held as a file that is no package, so that its errors are shown like others.
    pub(crate) manifests: FxHashMap<Folder, File>,
    pub(crate) load_errors: FxHashMap<File, Diagnostic>,
    /// A file that was never reached through a link is left out.
    pub(crate) real_paths: FxHashMap<File, PathBuf>,
    pub(crate) real_folders: FxHashMap<Folder, RealFolder>,
}

/// Where a folder really is. Two folders that agree in this are one folder under two names, as
/// when the workspace is opened through a link and one of its files is not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RealFolder {
    pub(crate) path: PathBuf,
    /// Two projects may link one folder as their `src/`. Each reads it under its own manifest.
    pub(crate) root: PathBuf,
}

impl Sources {
    pub(crate) fn new(file_system: FileSystem) -> Sources {
        let file_system = Arc::new(file_system);
        let loaders_file_system = file_system.clone();
        let db = Database::new(move |request| resources::load(request, &loaders_file_system));
        Sources { db, catalog: Arc::default(), file_system }
    }

    pub fn db(&self) -> &Database {
        &self.db
    }

    /// The loaded package at an absolute path.
    pub fn package_at(&self, path: &Path) -> Option<File> {
        if !paths::is_source(path) {
            return None;
        }
        let folder = self.catalog.folders.get(path.parent()?)?;
        let file = *folder.packages(&self.db).get(paths::stem(path).as_str())?;
        // Beside an `a.vir`, the file `a.VIR` is no package.
        if file.path(&self.db).extension() == path.extension() { Some(file) } else { None }
    }

    /// A file's path with all links followed. Files that agree in this are one file on disk.
    pub fn real_path(&self, file: File) -> &Path {
        match self.catalog.real_paths.get(&file) {
            Some(real) => real,
            None => file.path(&self.db),
        }
    }

    /// `None` for the made-up folder of an untitled buffer.
    pub fn real_folder(&self, folder: Folder) -> Option<&RealFolder> {
        self.catalog.real_folders.get(&folder)
    }

    /// The manifest that applies to a folder.
    pub fn manifest(&self, folder: Folder) -> Option<File> {
        self.catalog.manifests.get(&folder).copied()
    }

    /// Why a file could not be loaded: it is unreadable, too large, or an invalid manifest.
    pub fn load_error(&self, file: File) -> Option<&Diagnostic> {
        self.catalog.load_errors.get(&file)
    }

    /// Makes the queries of all other snapshots unwind, and waits until those are dropped.
    pub fn interrupt_snapshots(&mut self) {
        salsa::Database::trigger_cancellation(&mut self.db);
    }

    /// Copies the folder of `file`, which holds every design that the file can be in.
    pub fn copy_folder_of(&self, file: File) -> FolderCopy {
        let folder = file.folder(&self.db);
        let others = folder.packages(&self.db).values().filter(|other| **other != file);
        FolderCopy {
            config: folder.config(&self.db).clone(),
            manifest: self.manifest(folder).map(|manifest| self.copy_file(manifest)),
            chosen: self.copy_file(file),
            others: others.map(|other| self.copy_file(*other)).collect(),
            buffers: self.file_system.buffers().clone(),
        }
    }

    fn copy_file(&self, file: File) -> FileCopy {
        FileCopy {
            path: file.path(&self.db).to_owned(),
            name: file.name(&self.db).clone(),
            text: file.text(&self.db).to_owned(),
            load_error: self.load_error(file).cloned(),
        }
    }

    fn add_copy(&mut self, folder: Folder, copy: FileCopy) -> File {
        let file = self.db.add_file(folder, copy.path, &copy.name, copy.text);
        if let Some(error) = copy.load_error {
            Arc::make_mut(&mut self.catalog).load_errors.insert(file, error);
        }
        file
    }
}

/// The texts of one folder at one moment. Unlike a snapshot, it can be kept while the workspace
/// changes. It holds no results, so all queries on it start from nothing.
pub struct FolderCopy {
    config: Config,
    manifest: Option<FileCopy>,
    /// The file that was given to [`Sources::copy_folder_of`].
    chosen: FileCopy,
    others: Vec<FileCopy>,
    /// For the hand-written Verilog that is not saved.
    buffers: Buffers,
}

struct FileCopy {
    path: PathBuf,
    name: Name,
    text: String,
    load_error: Option<Diagnostic>,
}

impl FolderCopy {
    /// Puts the texts in a database of their own, and gives the chosen file's place in it.
    /// Memory images, and hand-written Verilog that is not open, are read from the disk again.
    pub fn load(self) -> (Sources, File) {
        let _span = tracing::debug_span!("load copy").entered();
        let mut sources = Sources::new(FileSystem::with_buffers(self.buffers));
        let folder = sources.db.add_folder(self.config);
        if let Some(copy) = self.manifest {
            let manifest = sources.add_copy(folder, copy);
            Arc::make_mut(&mut sources.catalog).manifests.insert(folder, manifest);
        }
        let chosen = sources.add_copy(folder, self.chosen);
        let mut packages = vec![chosen];
        for copy in self.others {
            packages.push(sources.add_copy(folder, copy));
        }
        sources.db.set_packages(folder, packages);
        (sources, chosen)
    }
}
