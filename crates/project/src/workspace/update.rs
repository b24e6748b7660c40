//! Reading one folder, its manifest and its packages into the database.

use std::{
    cmp::Reverse,
    collections::HashMap,
    fs,
    hash::{BuildHasher, Hash},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashSet;
use virdant_hir::{Code, Config, Diagnostic, File, Folder};

use super::{Stamp, Workspace};
use crate::{RealFolder, disk, file_error, manifest, paths, sources::Catalog};

impl Workspace {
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
        let real = self.file_system().follow(path);
        self.watch_for_manifest(path);
        if real != path {
            self.watch_for_manifest(&real);
        }
        self.refresh_config(folder, path, &real);
        self.refresh_real_folder(folder, &real);

        let mut package_paths: FxHashSet<PathBuf> = disk::packages_in(path).collect();
        // A new file may be open, and not yet saved, under another name of this folder.
        for buffer in self.file_system().buffers().below(&real) {
            if buffer.parent() == Some(&real)
                && paths::is_source(&buffer)
                && !paths::is_hidden(&buffer)
            {
                package_paths.insert(path.join(buffer.file_name().unwrap_or_default()));
            }
        }
        // The packages that were loaded before are looked at too, since they may be gone.
        for file in folder.packages(self.db()).values() {
            package_paths.insert(file.path(self.db()).to_owned());
        }
        self.refresh_packages(folder, package_paths.iter().map(PathBuf::as_path));
        folder
    }

    /// Makes the next refresh read each file that could have changed without a sign. Call it before
    /// computing an edit. Diagnostics can do without, since the watcher reports the change.
    pub fn distrust_recent_files(&mut self) {
        self.stamps.retain(|_, stamp| !stamp.is_recent);
    }

    /// Watches the places where a folder's manifest is likely to appear: beside a `src/`, and at
    /// the end of a broken link that has a manifest's name.
    fn watch_for_manifest(&self, folder: &Path) {
        if folder.ends_with(manifest::SOURCE_FOLDER)
            && let Some(parent) = folder.parent()
        {
            self.file_system().follow(parent);
        }
        for path in folder.ancestors().flat_map(manifest::possible_paths) {
            if path.is_symlink() {
                self.file_system().follow(&path);
            }
        }
    }

    /// Finds and reads the manifest that applies to the folder at `path`, which leads to `real`.
    fn refresh_config(&mut self, folder: Folder, path: &Path, real: &Path) {
        let mut config = Config { root: Some(path.to_owned()), ..Config::default() };
        let mut manifest_file = None;
        // An editor may have opened a link to a project's `src/`. The manifest is then above the
        // real folder only, where the command line would find it.
        let nearest = manifest::nearest(path).or_else(|| manifest::nearest(real));
        if let Some(manifest_path) = nearest {
            let real_manifest = self.file_system().follow(&manifest_path);
            let file = self.read(folder, &manifest_path, &real_manifest);
            manifest_file = Some(file);
            let source_folder = manifest_path.with_file_name(manifest::SOURCE_FOLDER);
            config = Config {
                root: manifest_path.parent().map(Path::to_owned),
                is_project: source_folder == path || source_folder == real,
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

    fn refresh_real_folder(&mut self, folder: Folder, real: &Path) {
        let root = match &folder.config(self.db()).root {
            Some(root) => self.file_system().follow(root),
            None => real.to_owned(),
        };
        let real_folder = RealFolder { path: real.to_owned(), root };
        if self.sources.real_folder(folder) != Some(&real_folder) {
            self.catalog_mut().real_folders.insert(folder, real_folder);
            self.has_changed = true;
        }
    }

    /// Looks at each of `package_paths` again, and adds it to the folder or takes it out.
    pub(super) fn refresh_packages<'a>(
        &mut self,
        folder: Folder,
        package_paths: impl IntoIterator<Item = &'a Path>,
    ) {
        let old: FxHashSet<File> = folder.packages(self.db()).values().copied().collect();
        let mut packages = old.clone();
        for path in package_paths {
            if let Some(file) = self.refresh_package(folder, path) {
                packages.insert(file);
            } else if let Some(&deleted) = self.files.get(path) {
                self.stamps.remove(&deleted);
                self.set_text(deleted, Ok(String::new()));
                packages.remove(&deleted);
                packages.extend(self.files_of_same_package(folder, path));
            }
        }
        if packages != old {
            // If there are both `a.VIR` and `a.vir`, `set_packages` takes the later one for the
            // package `a`. So the preferred spelling is sorted last.
            let mut packages = Vec::from_iter(packages);
            packages.sort_by_key(|file| Reverse(paths::extension_rank(file.path(self.db()))));
            self.sources.db.set_packages(folder, packages);
            self.has_changed = true;
        }
    }

    /// The files that can take the place of a deleted one, as `a.VIR` does for `a.vir`.
    fn files_of_same_package(&mut self, folder: Folder, deleted: &Path) -> Vec<File> {
        let mut files = Vec::new();
        for path in paths::source_spellings(deleted) {
            if self.files.contains_key(&path) {
                files.extend(self.refresh_package(folder, &path));
            }
        }
        files
    }

    /// `None` if `path` leads neither to a buffer nor to a regular file.
    fn refresh_package(&mut self, folder: Folder, path: &Path) -> Option<File> {
        let own_metadata = fs::symlink_metadata(path).ok();
        let is_link = own_metadata.as_ref().is_some_and(fs::Metadata::is_symlink);
        let real = match self.sources.real_folder(folder) {
            // The folder's links are followed and watched already. That covers each file in it,
            // unless the file is a link itself.
            Some(real_folder) if !is_link => real_folder.path.join(path.file_name()?),
            _ => self.file_system().follow(path),
        };
        let is_open = self.file_system().buffers().text(path, &real).is_some();
        if is_open {
            return Some(self.read(folder, path, &real));
        }

        let metadata = if is_link { fs::metadata(path).ok()? } else { own_metadata? };
        if !metadata.is_file() {
            return None;
        }
        let stamp = Stamp::of(&metadata);
        // An unreadable file is tried again, since new permissions may leave its stamp alone.
        if let Some(&file) = self.files.get(path)
            && stamp.is_some()
            && self.stamps.get(&file) == stamp.as_ref()
            && self.sources.real_path(file) == real
            && self.sources.load_error(file).is_none()
        {
            return Some(file);
        }
        let file = self.read(folder, path, &real);
        set_or_remove(&mut self.stamps, file, stamp);
        Some(file)
    }

    /// Takes the text of `path`, which leads to `real`, from a buffer or else from the disk.
    pub(super) fn read(&mut self, folder: Folder, path: &Path, real: &Path) -> File {
        let buffer = self.file_system().buffers().text(path, real);
        let text = match buffer {
            Some(text) => buffer_text(&text),
            None => disk::read_text(path, disk::MAX_SOURCE_SIZE),
        };
        let file = self.store(folder, path, text);
        self.stamps.remove(&file);
        if self.sources.real_path(file) != real {
            self.catalog_mut().real_paths.insert(file, real.to_owned());
            self.has_changed = true;
        }
        file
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
    pub(super) fn set_text(&mut self, file: File, text: io::Result<String>) {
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
