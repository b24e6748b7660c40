//! Reading and replacing files.

use std::{
    fs,
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;
use virdant_hir::{Content, Request};

use super::{Encoding, normalize};

/// For a `.vir` file or a manifest, in bytes.
pub(crate) const MAX_SOURCE_SIZE: u64 = 16 << 20;
/// For hand-written Verilog or a memory image, in bytes.
pub(crate) const MAX_RESOURCE_SIZE: u64 = 64 << 20;

pub(crate) const VERILOG_FOLDERS: [&str; 2] = ["ext", "verilog"];

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "vir")
}

pub(crate) fn is_verilog(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "v" || extension == "sv")
}

/// Editors and file systems leave files such as `.#top.vir` and `._top.vir` about.
pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The entries of a folder that are named like packages.
pub(crate) fn packages_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries.filter(|path| is_source(path) && !is_hidden(path))
}

pub(super) fn too_large(limit: u64) -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it is larger than the limit of {} MiB", limit >> 20),
    )
}

/// Reads a regular file. A pipe or a device could block, or never end.
pub(crate) fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(too_large(limit));
    }
    read_all(fs::File::open(path)?, metadata.len() as usize, limit)
}

pub(crate) fn read_all(reader: impl Read, expected: usize, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

pub(crate) fn read_text(path: &Path, limit: u64) -> io::Result<String> {
    Ok(Encoding::decode(&read(path, limit)?).0)
}

/// Answers the database's request. `watch` hears of each folder before it is looked at.
pub(super) fn load(request: &Request, watch: &dyn Fn(&Path)) -> Content {
    let loaded = match request {
        Request::VerilogFiles(root) => return Content::Paths(verilog_files(root, watch)),
        Request::Bytes(path) | Request::Text(path) => {
            normalize(path).ancestors().skip(1).find(|folder| folder.is_dir()).map(watch);
            read(path, MAX_RESOURCE_SIZE)
        }
    };
    match (loaded, request) {
        (Ok(bytes), Request::Text(_)) => Content::Text(Encoding::decode(&bytes).0),
        (Ok(bytes), _) => Content::Bytes(bytes),
        (Err(error), _) => Content::Unreadable(reason(&error)),
    }
}

fn verilog_files(root: &Path, watch: &dyn Fn(&Path)) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for folder in VERILOG_FOLDERS {
        // Hand-written Verilog is often fetched or generated, so ignore files have no say here.
        let mut walk = ignore::WalkBuilder::new(root.join(folder));
        for entry in walk.standard_filters(false).hidden(true).build().flatten() {
            if entry.path().is_dir() {
                watch(entry.path());
            } else if is_verilog(entry.path()) {
                paths.push(entry.into_path());
            }
        }
    }
    paths.sort();
    paths
}

/// An error's words, without the number that the system adds.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// Writes `bytes` beside `path`. Persisting the result replaces `path` in one step, and dropping it leaves no trace.
pub(crate) fn stage(path: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let create = |path: &Path| fs::File::create_new(path);
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut staged =
        tempfile::Builder::new().prefix(".virdant-").suffix(".tmp").make_in(folder, create)?;
    staged.as_file_mut().write_all(bytes)?;
    if let Some(old) = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file) {
        staged.as_file().set_permissions(old.permissions())?;
    }
    Ok(staged.into_temp_path())
}

/// Like [`replace`], but refuses if `path` exists.
pub(crate) fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Ok(stage(path, bytes)?.persist_noclobber(path)?)
}

/// Leaves `path` either as it was or with all of `bytes`.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Ok(stage(path, bytes)?.persist(path)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hand_written_verilog_is_found_and_decoded() {
        let root = tempfile::tempdir().unwrap();
        let (path, text) =
            (root.path().join("ext").join("my ip").join("é.v"), "module m; // Café\r\n");
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            [utf16, format!("\u{feff}{text}").into_bytes(), b"module m; // Caf\xe9\r\n".to_vec()]
        {
            fs::write(&path, bytes).unwrap();
            assert_eq!(load(&Request::Text(path.clone()), &|_| {}), Content::Text(text.to_owned()));
        }
        assert_eq!(
            load(&Request::VerilogFiles(root.path().to_owned()), &|_| {}),
            Content::Paths(vec![path])
        );
        let folder = load(&Request::Bytes(root.path().to_owned()), &|_| {});
        assert_eq!(folder, Content::Unreadable("it is not a regular file".to_owned()));
    }
}
