//! Reading files within a size limit, and replacing them in one step.

use std::{
    fs,
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::anyhow;
use tempfile::TempPath;

use crate::{Encoding, paths};

/// For a `.vir` file or a manifest, in bytes.
pub const MAX_SOURCE_SIZE: u64 = 16 << 20;
/// For hand-written Verilog or a memory image, in bytes.
pub const MAX_RESOURCE_SIZE: u64 = 64 << 20;

/// The entries of a folder. One that cannot be read has none.
pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().filter_map(Result::ok)
}

/// The entries of a folder that are named like packages.
pub(crate) fn packages_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let all = entries(folder).map(|entry| entry.path());
    all.filter(|path| paths::is_source(path) && !paths::is_hidden(path))
}

/// Reads a regular file of at most `limit` bytes. A pipe or a device could block, or never end.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    check_size(metadata.len(), limit)?;
    read_all(fs::File::open(path)?, metadata.len() as usize, limit)
}

/// Reads at most `limit` bytes, and fails if there are more. `expected_size` is only a hint.
pub fn read_all(reader: impl Read, expected_size: usize, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_size + 1);
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, limit)?;
    Ok(bytes)
}

/// Like [`read`], for text in any encoding that [`Encoding`] knows.
pub fn read_text(path: &Path, limit: u64) -> io::Result<String> {
    let (text, _) = Encoding::decode(&read(path, limit)?);
    Ok(text)
}

pub(crate) fn check_size(size: u64, limit: u64) -> io::Result<()> {
    if size <= limit {
        return Ok(());
    }
    let message = format!("it is larger than the limit of {} MiB", limit >> 20);
    Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
}

/// Writes `bytes` to a temporary file beside `path`. Persisting the result replaces `path` in one
/// step, and dropping it removes the temporary file.
pub(crate) fn stage(path: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let folder = path.parent().unwrap_or(Path::new("."));
    // By default a temporary file is private to its owner. This one gets the usual permissions.
    let mut staged = tempfile::Builder::new()
        .prefix(".virdant-")
        .suffix(".tmp")
        .make_in(folder, |path| fs::File::create_new(path))?;
    staged.as_file_mut().write_all(bytes)?;
    if let Ok(old) = fs::symlink_metadata(path)
        && old.is_file()
    {
        staged.as_file().set_permissions(old.permissions())?;
    }
    Ok(staged.into_temp_path())
}

/// Leaves `path` either as it was or with all of `bytes`.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stage(path, bytes)?.persist(path)?;
    Ok(())
}

/// Like [`replace`], but fails if `path` exists.
pub fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stage(path, bytes)?.persist_noclobber(path)?;
    Ok(())
}

/// Creates the folder that is to hold `path`, and those above it.
pub fn create_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(folder) => fs::create_dir_all(folder),
        None => Ok(()),
    }
}

/// An error as the end of a sentence: "Permission denied (os error 13)" gives "permission denied".
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut letters = words.chars();
    match letters.next() {
        Some(first) => first.to_lowercase().chain(letters).collect(),
        None => String::new(),
    }
}

/// For `map_err`: words an error as "cannot write build/top.sv: permission denied".
pub fn cannot(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> anyhow::Error {
    move |error| anyhow!("cannot {verb} {}: {}", path.display(), reason(&error))
}
