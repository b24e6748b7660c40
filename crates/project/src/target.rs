//! What the `PATH` of a command means: which files it names, and which designs they make.

mod capitals;

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail, ensure};
use virdant_hir::{Database, File, Item};
use virdant_verilog::Design;

use crate::{
    Selection, Sources, Workspace, designs,
    disk::{self, cannot},
    manifest,
    paths::{self, PathStyle},
    search,
};

/// The `.vir` files that a path names, before they are loaded.
pub struct TargetPaths {
    /// Absolute and sorted.
    paths: Vec<PathBuf>,
    /// The path named one `.vir` file, and not a folder or a manifest.
    is_single_file: bool,
    pub style: PathStyle,
}

impl TargetPaths {
    /// `given` is a `.vir` file, a manifest, a project's folder, or any other folder to search.
    /// No path means the project around the current folder, or else that folder.
    pub fn find(given: Option<&Path>) -> Result<TargetPaths> {
        let style = PathStyle::like(given);
        let path = given.unwrap_or(Path::new("."));
        let is_folder = fs::metadata(path).map_err(cannot("read", path))?.is_dir();
        // A link to a file belongs to the folder that holds the link, so only folders are resolved.
        let folder = if is_folder { path } else { folder_of(path) };
        let folder = resolve_folder(folder).map_err(cannot("read", path))?;

        if !is_folder && !manifest::is_manifest(path) {
            ensure!(paths::is_source(path), "{} is not a .vir file", path.display());
            let file = folder.join(path.file_name().unwrap_or_default());
            if let Some(package) = preferred_spelling(&file) {
                bail!("{}", not_a_package(&file, &package, &style));
            }
            return Ok(TargetPaths { paths: vec![file], is_single_file: true, style });
        }

        let manifest = match given {
            Some(_) => manifest::in_folder(&folder),
            None => manifest::nearest(&folder),
        };
        let project_sources = manifest
            .map(|manifest| manifest.with_file_name(manifest::SOURCE_FOLDER))
            .filter(|sources| sources.is_dir());
        let searched = project_sources.as_ref().unwrap_or(&folder);
        fs::read_dir(searched).map_err(cannot("read", path))?;
        let mut paths = match project_sources {
            Some(_) => disk::packages_in(searched).filter(|path| path.is_file()).collect(),
            None => sources_below(searched),
        };
        paths.sort();
        drop_second_spellings(&mut paths, &style);
        ensure!(!paths.is_empty(), "there is no .vir file in {}", style.display(searched));
        Ok(TargetPaths { paths, is_single_file: false, style })
    }

    pub fn load(&self, workspace: &mut Workspace) -> Result<Vec<File>> {
        let mut files = Vec::new();
        for path in &self.paths {
            match workspace.load_file(path) {
                Some(file) => files.push(file),
                None => bail!("cannot read {}: it is not a regular file", self.style.display(path)),
            }
        }
        Ok(files)
    }
}

/// Follows links, except that a project's `src` keeps its name even if it is a link. Its target
/// would have no manifest beside it.
fn resolve_folder(folder: &Path) -> io::Result<PathBuf> {
    if folder.ends_with(manifest::SOURCE_FOLDER) {
        let root = paths::resolve(folder_of(folder))?;
        if manifest::in_folder(&root).is_some() {
            return Ok(root.join(manifest::SOURCE_FOLDER));
        }
    }
    paths::resolve(folder)
}

fn folder_of(file: &Path) -> &Path {
    match file.parent() {
        Some(parent) if parent != "" => parent,
        _ => Path::new("."),
    }
}

/// For an `a.VIR`, the `a.vir` beside it, which is then the package `a`.
fn preferred_spelling(source: &Path) -> Option<PathBuf> {
    for spelling in paths::source_spellings(source) {
        if spelling == source {
            break;
        }
        // Where the file system ignores case, every spelling leads to the one file. Only the
        // folder's listing tells whether there are two.
        if spelling.is_file() && disk::packages_in(folder_of(source)).any(|path| path == spelling) {
            return Some(spelling);
        }
    }
    None
}

fn drop_second_spellings(sources: &mut Vec<PathBuf>, style: &PathStyle) {
    sources.retain(|source| {
        let Some(package) = preferred_spelling(source) else { return true };
        tracing::warn!("warning: {}", not_a_package(source, &package, style));
        false
    });
}

fn not_a_package(source: &Path, package: &Path, style: &PathStyle) -> String {
    format!(
        "{} is not read, since the package `{}` is {}; rename one of them",
        style.display(source),
        paths::stem(package),
        style.display(package)
    )
}

fn sources_below(folder: &Path) -> Vec<PathBuf> {
    let result = search(folder, Selection::All, |_| {});
    for error in result.errors {
        tracing::warn!("warning: skipped {error}");
    }
    result.sources
}

/// The files that some paths name, loaded.
pub struct Target {
    workspace: Workspace,
    /// The file that the path named, if it named a single one.
    named_file: Option<File>,
    files: Vec<File>,
    style: PathStyle,
}

impl Target {
    /// See [`TargetPaths::find`] for what `path` may be.
    pub fn load(path: Option<&Path>) -> Result<Target> {
        Target::load_all(path.as_slice())
    }

    /// All that `given` name between them. No path at all means the same as for [`Target::load`].
    pub fn load_all(given: &[&Path]) -> Result<Target> {
        let _span = tracing::debug_span!("load").entered();
        let mut workspace = Workspace::default();
        let first = TargetPaths::find(given.first().copied())?;
        let mut files = first.load(&mut workspace)?;
        let is_single_file = first.is_single_file && given.len() == 1;
        let named_file = if is_single_file { files.first().copied() } else { None };
        for path in given.iter().skip(1) {
            files.extend(TargetPaths::find(Some(path))?.load(&mut workspace)?);
        }
        files.sort_by_key(|file| file.path(workspace.db()));
        files.dedup();

        // A file reaches only files in its own folder. So if whole folders are named, there is
        // nothing to add, and we need not parse each file, on one thread, to learn that.
        let db = workspace.db();
        if !are_whole_folders(db, &files) {
            files = virdant_hir::queries::reach(db, &files);
            files.sort_by_key(|file| file.path(db));
        }
        // Paths are spelled in full only if all the given ones were.
        let style = match given.iter().find(|path| path.is_relative()) {
            Some(relative) => PathStyle::like(Some(relative)),
            None => first.style,
        };
        Ok(Target { workspace, named_file, files, style })
    }

    pub fn sources(&self) -> &Sources {
        self.workspace.sources()
    }

    pub fn db(&self) -> &Database {
        self.workspace.db()
    }

    /// The files that the path names and those that they reach, sorted by path.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// How to spell paths in messages about this target.
    pub fn path_style(&self) -> &PathStyle {
        &self.style
    }

    /// The designs that between them hold all of [`Target::files`].
    pub fn designs(&self) -> Vec<Design> {
        match self.named_file {
            Some(file) => vec![designs::of_file(self.db(), file)],
            None => designs::covering(self.db(), &self.files),
        }
    }

    /// The whole design that holds `module`.
    pub fn design_around(&self, module: Item) -> Design {
        match self.named_file {
            Some(file) => designs::of_file(self.db(), file),
            None => designs::around(self.db(), module.file(self.db())),
        }
    }

    /// Like [`Target::design_around`], cut down to what `top` needs.
    pub fn design_below(&self, top: Item) -> Design {
        Design { top: Some(top), ..self.design_around(top) }
    }

    /// The file that the path named, if it named a single one.
    pub(crate) fn named_file(&self) -> Option<File> {
        self.named_file
    }

    /// Whether `file` is the one that the path named, or else its project's `top.vir`.
    pub(crate) fn is_entry(&self, file: File) -> bool {
        match self.named_file {
            Some(named) => named == file,
            None => designs::project_entry(self.db(), file.folder(self.db())) == Some(file),
        }
    }
}

/// Whether `files`, which are sorted by path, include all packages of each of their folders.
fn are_whole_folders(db: &Database, files: &[File]) -> bool {
    let mut by_folder = files.chunk_by(|a, b| a.folder(db) == b.folder(db));
    by_folder.all(|files| files.len() == files[0].folder(db).packages(db).len())
}
