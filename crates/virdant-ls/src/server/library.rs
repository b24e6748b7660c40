//! The built-in packages live inside the binary, where an editor cannot open them. So each gets a
//! read-only copy in the user's cache folder, the first time that an answer points into it.

use std::{
    env, fs,
    hash::BuildHasher,
    io,
    path::{Path, PathBuf},
};

use rustc_hash::FxBuildHasher;
use virdant_hir::{Database, Db, File};
use virdant_project::disk;

fn cache_folder() -> PathBuf {
    let candidates = [
        env::var_os("XDG_CACHE_HOME").map(PathBuf::from),
        env::var_os("LOCALAPPDATA").map(PathBuf::from),
        env::home_dir().map(|home| home.join(".cache")),
    ];
    let base = candidates.into_iter().flatten().find(|folder| folder.is_absolute());
    base.unwrap_or_else(env::temp_dir).join("virdant-ls")
}

/// The folder is named after the text, so that several versions of the server can share the cache.
fn path_of_copy(db: &Database, file: File) -> PathBuf {
    let hash = FxBuildHasher.hash_one(file.text(db));
    cache_folder().join(format!("{hash:016x}")).join(file.path(db))
}

/// The built-in package whose copy is at `path`.
pub(super) fn file_at(db: &Database, path: &Path) -> Option<File> {
    // The first test is the cheap one: it spares hashing each package's text.
    let is_copy_of = |file: &File| path.ends_with(file.path(db)) && path == path_of_copy(db, *file);
    db.library().files().find(is_copy_of)
}

/// Where a built-in package can be read. This writes the copy if need be.
pub(super) fn ensure_copy(db: &Database, file: File) -> PathBuf {
    let path = path_of_copy(db, file);
    let text = file.text(db);
    let is_complete = fs::metadata(&path).is_ok_and(|copy| copy.len() == text.len() as u64);
    if !is_complete && let Err(error) = write_read_only(&path, text) {
        tracing::warn!("cannot write {}: {}", path.display(), disk::reason(&error));
    }
    path
}

fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    disk::create_parent(path)?;
    disk::replace(path, text.as_bytes())?;
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}
