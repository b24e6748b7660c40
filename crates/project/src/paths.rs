//! What a path's name says about a file, and how paths are spelled.

use std::{
    collections::BTreeSet,
    env, fs, io,
    ops::Bound,
    path::{Component, Path, PathBuf},
};

/// The folders, beside the manifest or the source, that hold hand-written Verilog.
pub(crate) const VERILOG_FOLDERS: [&str; 2] = ["ext", "verilog"];

/// The ways to spell a source's extension. If a folder has both `a.vir` and `a.VIR`, the package
/// `a` is the one that comes first here.
const SOURCE_EXTENSIONS: [&str; 8] = ["vir", "viR", "vIr", "vIR", "Vir", "ViR", "VIr", "VIR"];

pub fn is_source(path: &Path) -> bool {
    extension_rank(path).is_some()
}

/// Whether a source ends in `.vir`, and not in `.VIR` or the like.
pub(crate) fn has_usual_extension(path: &Path) -> bool {
    extension_rank(path) == Some(0)
}

/// The position of a source's extension among [`SOURCE_EXTENSIONS`], so 0 for `.vir`.
pub(crate) fn extension_rank(path: &Path) -> Option<usize> {
    let extension = path.extension()?;
    SOURCE_EXTENSIONS.iter().position(|spelling| extension == *spelling)
}

/// All paths that would give the same package as the source at `path`, the preferred one first.
pub(crate) fn source_spellings(path: &Path) -> impl Iterator<Item = PathBuf> {
    SOURCE_EXTENSIONS.iter().map(|extension| path.with_extension(extension))
}

pub fn is_verilog(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "v" || extension == "sv")
}

/// Editors and file systems leave files such as `.#top.vir` and `._top.vir`, which are no packages.
pub(crate) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The file's name without its extension: `top` for `src/top.vir`.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Resolves `.` and `..` without asking the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    normal
}

/// The absolute path of an existing file or folder, with links followed.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    if cfg!(windows) {
        // On Windows a canonical path starts with `\\?\`, which few other tools accept.
        std::path::absolute(path)
    } else {
        fs::canonicalize(path)
    }
}

/// Replaces the start of a path: `a/b/c` from `a` onto `x` gives `x/b/c`.
pub fn rebase(path: &Path, from: &Path, onto: &Path) -> PathBuf {
    let mut rebased = onto.to_owned();
    rebased.extend(path.components().skip(from.components().count()));
    rebased
}

/// The members of `paths` that are `folder` itself or lie below it.
pub fn at_or_below<'a>(
    paths: &'a BTreeSet<PathBuf>,
    folder: &'a Path,
) -> impl Iterator<Item = &'a PathBuf> {
    // Paths sort by their components, so what lies below a folder comes right after it.
    let from_folder = paths.range::<Path, _>((Bound::Included(folder), Bound::Unbounded));
    from_folder.take_while(move |path| path.starts_with(folder))
}

/// Whether `paths` holds `path` or a folder above it.
pub fn covers(paths: &BTreeSet<PathBuf>, path: &Path) -> bool {
    path.ancestors().any(|ancestor| paths.contains(ancestor))
}

/// Whether `paths` holds `folder`, something above it, or something below it.
pub fn overlaps(paths: &BTreeSet<PathBuf>, folder: &Path) -> bool {
    covers(paths, folder) || at_or_below(paths, folder).next().is_some()
}

/// Spells paths in messages as the user spelled theirs: from the current folder, unless they gave
/// an absolute one.
#[derive(Clone)]
pub struct PathStyle {
    relative_to: Option<PathBuf>,
}

impl PathStyle {
    pub(crate) fn like(given: Option<&Path>) -> PathStyle {
        match given {
            Some(path) if path.is_absolute() => PathStyle { relative_to: None },
            _ => PathStyle { relative_to: env::current_dir().ok() },
        }
    }

    pub fn display(&self, path: &Path) -> String {
        let short = match &self.relative_to {
            Some(base) => path.strip_prefix(base).unwrap_or(path),
            None => path,
        };
        if short == "" { ".".to_owned() } else { short.display().to_string() }
    }
}
