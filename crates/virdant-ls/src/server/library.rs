//! Real files for the built-in packages, so that any editor can go to a definition in one.

use std::{
    env, fs,
    hash::BuildHasher,
    io,
    path::{Path, PathBuf},
};

use rustc_hash::FxBuildHasher;
use virdant_hir::{Database, Db, File};

use crate::{log, workspace::disk};

fn cache_folder() -> PathBuf {
    let set =
        ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let mut candidates = set.chain(env::home_dir().map(|home| home.join(".cache")));
    candidates.find(|folder| folder.is_absolute()).unwrap_or_else(env::temp_dir).join("virdant-ls")
}

/// The folder is named after the text, so versions of the server can share the cache.
fn path(db: &Database, file: File) -> PathBuf {
    cache_folder()
        .join(format!("{:016x}", FxBuildHasher.hash_one(file.text(db))))
        .join(file.path(db))
}

/// The built-in package that `candidate` is the copy of.
pub(super) fn file_at(db: &Database, candidate: &Path) -> Option<File> {
    db.library()
        .files()
        .find(|file| candidate.ends_with(file.path(db)) && candidate == path(db, *file))
}

/// Where a built-in package can be read. Writes it there if need be.
pub(super) fn copy_of(db: &Database, file: File) -> PathBuf {
    let (path, text) = (path(db, file), file.text(db));
    if !fs::metadata(&path).is_ok_and(|copy| copy.len() == text.len() as u64)
        && let Err(error) = write_read_only(&path, text)
    {
        log(format_args!("cannot write {}: {}", path.display(), disk::reason(&error)));
    }
    path
}

fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    disk::replace(path, text.as_bytes())?;
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}
