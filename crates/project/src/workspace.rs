//! Keeps the database's inputs in step with the disk and with an editor's buffers.

pub(crate) mod resources;

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap},
    fs,
    hash::{BuildHasher, Hash},
    io, mem,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{Code, Config, Database, Diagnostic, File, Folder};

use crate::{Sources, disk, file_error, manifest, paths, sources::Catalog};

/// The one writer of a [`Sources`]. All paths that it is given are absolute.
pub struct Workspace {
    sources: Sources,
    /// Every file that was ever loaded. salsa never frees an input, so a path keeps its own.
    files: FxHashMap<PathBuf, File>,
    /// How each file looked on disk when it was last read.
    stamps: FxHashMap<File, Stamp>,
    /// The files whose text comes from an editor, and not from the disk.
    buffers: FxHashSet<File>,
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

/// Tells, without reading a file, that it is probably as it was.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
}

impl Stamp {
    /// `None` unless `path` leads to a regular file.
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok()?;
        if !metadata.is_file() {
            return None;
        }
        Some(Stamp { modified: metadata.modified().ok(), size: metadata.len() })
    }
}

impl Default for Workspace {
    fn default() -> Workspace {
        Workspace::with_watcher(|_| {})
    }
}

impl Workspace {
    /// `watch` is called for each folder from which a design reads Verilog or a memory image.
    pub fn with_watcher(watch: impl Fn(&Path) + Send + Sync + 'static) -> Workspace {
        Workspace {
            sources: Sources::new(watch),
            files: FxHashMap::default(),
            stamps: FxHashMap::default(),
            buffers: FxHashSet::default(),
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

    /// Loads a folder, or catches up with what happened to it and to its manifest.
    pub fn refresh_folder(&mut self, path: &Path) -> Folder {
        let _span = tracing::debug_span!("load folder", path = %path.display()).entered();
        let folder = match self.sources.catalog.folders.get(path) {
            Some(&folder) => folder,
            None => {
                let folder = self.db().add_folder(Config::default());
                self.catalog_mut().folders.insert(path.to_owned(), folder);
                folder
            }
        };
        self.refresh_config(folder, path);

        // The packages that were loaded before are looked at too, since they may be gone.
        let mut package_paths: FxHashSet<PathBuf> = disk::packages_in(path).collect();
        for file in folder.packages(self.db()).values() {
            package_paths.insert(file.path(self.db()).to_owned());
        }
        self.refresh_packages(folder, package_paths.iter().map(PathBuf::as_path));
        folder
    }

    /// Takes a file's text from an editor, until [`Workspace::close`]. The file need not exist.
    pub fn open(&mut self, path: &Path, kind: BufferKind, text: &str) -> File {
        let folder = if kind == BufferKind::Package
            && let Some(parent) = path.parent()
        {
            self.refresh_folder(parent)
        } else if let Some(file) = self.files.get(path) {
            file.folder(self.db())
        } else {
            self.db().add_folder(Config::default())
        };
        let file = self.store(folder, path, buffer_text(text));
        self.sources.db.expect_edits(file);
        self.has_changed = true;
        self.buffers.insert(file);
        self.stamps.remove(&file);
        self.refresh_packages(folder, [path]);
        file
    }

    /// Replaces the text of an open buffer.
    pub fn edit(&mut self, file: File, text: &str) {
        self.set_text(file, buffer_text(text));
    }

    /// Goes back to the text on disk, if there is any.
    pub fn close(&mut self, file: File) {
        self.buffers.remove(&file);
        let path = file.path(self.db()).to_owned();
        if self.sources.package_at(&path).is_some() {
            self.refresh_packages(file.folder(self.db()), [path.as_path()]);
        } else {
            self.set_text(file, Ok(String::new()));
        }
    }

    /// Catches up with files and folders that were created, changed or removed. It loads no folder
    /// that was not loaded before.
    pub fn paths_changed(&mut self, changed: &BTreeSet<PathBuf>) {
        let mut changed_packages: FxHashMap<Folder, Vec<&Path>> = FxHashMap::default();
        let mut changed_folders = BTreeSet::new();
        for path in changed {
            // A file can change and keep its stamp, so one that is reported is read in any case.
            if let Some(file) = self.files.get(path) {
                self.stamps.remove(file);
            }
            if let Some(folder) = self.folder_of_package(path) {
                changed_packages.entry(folder).or_default().push(path);
            }
            changed_folders.extend(self.folders_affected_by(path));
        }
        for (folder, package_paths) in changed_packages {
            self.refresh_packages(folder, package_paths);
        }
        for path in changed_folders {
            self.refresh_folder(&path);
        }
        self.has_changed |=
            self.sources.db.reload(|request| resources::is_affected(request, changed));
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
        let top = match path.parent() {
            Some(parent) if manifest::is_manifest(path) => parent,
            _ => path,
        };
        let from_top = self.sources.catalog.folders.range(top.to_owned()..).map(|(path, _)| path);
        from_top.take_while(|folder| folder.starts_with(top)).cloned().collect()
    }

    /// Looks at each of `package_paths` again, and adds it to the folder or takes it out.
    fn refresh_packages<'a>(
        &mut self,
        folder: Folder,
        package_paths: impl IntoIterator<Item = &'a Path>,
    ) {
        let old: FxHashSet<File> = folder.packages(self.db()).values().copied().collect();
        let mut packages = old.clone();
        for path in package_paths {
            let known = self.files.get(path).copied();
            if let Some(file) = known
                && self.buffers.contains(&file)
            {
                packages.insert(file);
            } else if let Some(stamp) = Stamp::of(path) {
                packages.insert(self.read_if_changed(folder, path, stamp));
            } else if let Some(deleted) = known {
                self.stamps.remove(&deleted);
                self.set_text(deleted, Ok(String::new()));
                packages.remove(&deleted);
                packages.extend(self.files_of_same_package(path));
            }
        }
        if packages != old {
            // Of `a.VIR` and `a.vir`, the one that is given last becomes the package.
            let mut packages = Vec::from_iter(packages);
            packages.sort_by_key(|file| Reverse(paths::extension_rank(file.path(self.db()))));
            self.sources.db.set_packages(folder, packages);
            self.has_changed = true;
        }
    }

    /// The files that can take the place of a deleted one, as `a.VIR` does for `a.vir`.
    fn files_of_same_package(&self, deleted: &Path) -> Vec<File> {
        let mut files = Vec::new();
        for path in paths::source_spellings(deleted) {
            if let Some(&file) = self.files.get(&path)
                && (self.buffers.contains(&file) || path.is_file())
            {
                files.push(file);
            }
        }
        files
    }

    fn read_if_changed(&mut self, folder: Folder, path: &Path, stamp: Stamp) -> File {
        // An unreadable file is tried again, since new permissions leave its stamp alone.
        if let Some(&file) = self.files.get(path)
            && self.stamps.get(&file) == Some(&stamp)
            && self.sources.load_error(file).is_none()
        {
            return file;
        }
        let file = self.read(folder, path);
        self.stamps.insert(file, stamp);
        file
    }

    /// Finds and reads the manifest that applies to the folder at `path`.
    fn refresh_config(&mut self, folder: Folder, path: &Path) {
        let mut config = Config { root: Some(path.to_owned()), ..Config::default() };
        let mut manifest_file = None;
        if let Some(manifest_path) = manifest::nearest(path) {
            let file = self.read(folder, &manifest_path);
            manifest_file = Some(file);
            config = Config {
                root: manifest_path.parent().map(Path::to_owned),
                is_project: manifest_path.with_file_name(manifest::SOURCE_FOLDER) == path,
                lower_case: manifest_path.ends_with(manifest::LOWER_CASE_NAME),
                edition: manifest::edition(file.text(self.db())).unwrap_or(None),
                top: manifest::top(file.text(self.db())),
            };
        }
        if self.sources.manifest(folder) != manifest_file {
            set_or_remove(&mut self.catalog_mut().manifests, folder, manifest_file);
            self.has_changed = true;
        }
        if *folder.config(self.db()) != config {
            self.sources.db.set_config(folder, config);
            self.has_changed = true;
        }
    }

    fn read(&mut self, folder: Folder, path: &Path) -> File {
        self.store(folder, path, disk::read_text(path, disk::MAX_SOURCE_SIZE))
    }

    /// Sets the text of the file at `path`, and creates its input if it has none.
    fn store(&mut self, folder: Folder, path: &Path, text: io::Result<String>) -> File {
        if let Some(&file) = self.files.get(path) {
            self.set_text(file, text);
            return file;
        }
        let text = refuse_binary_source(path, text);
        let error = load_error(path, &text);
        let name = paths::stem(path);
        let file = self.db().add_file(folder, path.to_owned(), &name, text.unwrap_or_default());
        self.files.insert(path.to_owned(), file);
        self.set_load_error(file, error);
        file
    }

    /// A file that could not be read is empty, and has a load error.
    fn set_text(&mut self, file: File, text: io::Result<String>) {
        let text = refuse_binary_source(file.path(self.db()), text);
        self.set_load_error(file, load_error(file.path(self.db()), &text));
        let text = text.unwrap_or_default();
        self.has_changed |= file.text(self.db()) != text;
        self.sources.db.set_text(file, text);
    }

    fn set_load_error(&mut self, file: File, error: Option<Diagnostic>) {
        if self.sources.load_error(file) != error.as_ref() {
            set_or_remove(&mut self.catalog_mut().load_errors, file, error);
            self.has_changed = true;
        }
    }

    /// This copies the catalog if a snapshot shares it, so call it only for a real change.
    fn catalog_mut(&mut self) -> &mut Catalog {
        Arc::make_mut(&mut self.sources.catalog)
    }
}

fn set_or_remove<K: Eq + Hash, V>(
    map: &mut HashMap<K, V, impl BuildHasher>,
    key: K,
    value: Option<V>,
) {
    match value {
        Some(value) => map.insert(key, value),
        None => map.remove(&key),
    };
}

/// A buffer has the same size limit as a file on disk.
fn buffer_text(text: &str) -> io::Result<String> {
    disk::check_size(text.len() as u64, disk::MAX_SOURCE_SIZE)?;
    Ok(text.to_owned())
}

/// A binary file would get a syntax error for every few bytes.
fn refuse_binary_source(path: &Path, text: io::Result<String>) -> io::Result<String> {
    let text = text?;
    if paths::is_source(path) {
        crate::require_text(&text)?;
    }
    Ok(text)
}

fn load_error(path: &Path, text: &io::Result<String>) -> Option<Diagnostic> {
    match text {
        Ok(text) if manifest::is_manifest(path) => {
            manifest::edition(text).err().map(|error| *error)
        }
        Ok(_) => None,
        Err(error) => {
            let code = match error.kind() {
                io::ErrorKind::FileTooLarge => Code::LimitExceeded,
                io::ErrorKind::InvalidData => Code::SyntaxError,
                _ => Code::UnreadableFile,
            };
            Some(file_error(code, format!("cannot read this file: {}", disk::reason(error))))
        }
    }
}
