//! Hand-written Verilog and memory images. The database asks for them when a design first names
//! one, so a large tree of Verilog that no design uses costs nothing.

use std::{
    collections::BTreeSet,
    io,
    path::{Path, PathBuf},
};

use virdant_hir::{Content, Request};

use crate::{
    Encoding, disk,
    paths::{self, VERILOG_FOLDERS},
};

/// Answers the database's request. `on_folder` is called for each folder before it is read, so
/// that a watcher which is set there misses no change.
pub(crate) fn load(request: &Request, on_folder: &dyn Fn(&Path)) -> Content {
    let _span = tracing::debug_span!("load resource").entered();
    let content = match request {
        Request::VerilogFiles(root) => Ok(Content::Paths(verilog_files(root, on_folder))),
        Request::Bytes(path) => read(path, on_folder).map(Content::Bytes),
        Request::Text(path) => {
            read(path, on_folder).map(|bytes| Content::Text(Encoding::decode(&bytes).0))
        }
    };
    content.unwrap_or_else(|error| Content::Unreadable(disk::reason(&error)))
}

/// Whether the answer to `request` may differ now that these files and folders have changed.
pub(super) fn is_affected(request: &Request, changed: &BTreeSet<PathBuf>) -> bool {
    match request {
        Request::Bytes(path) | Request::Text(path) => {
            paths::covers(changed, &paths::normalize(path))
        }
        Request::VerilogFiles(root) => {
            VERILOG_FOLDERS.iter().any(|name| paths::overlaps(changed, &root.join(name)))
        }
    }
}

fn read(path: &Path, on_folder: &dyn Fn(&Path)) -> io::Result<Vec<u8>> {
    // If the file's own folder is missing, the nearest one that exists is where it will appear.
    let normal = paths::normalize(path);
    if let Some(folder) = normal.ancestors().skip(1).find(|folder| folder.is_dir()) {
        on_folder(folder);
    }
    disk::read(path, disk::MAX_RESOURCE_SIZE)
}

fn verilog_files(root: &Path, on_folder: &dyn Fn(&Path)) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for name in VERILOG_FOLDERS {
        // Hand-written Verilog is often fetched or generated, so ignore files do not apply here.
        let mut walk = ignore::WalkBuilder::new(root.join(name));
        walk.standard_filters(false).hidden(true);
        for entry in walk.build().filter_map(Result::ok) {
            if entry.path().is_dir() {
                on_folder(entry.path());
            } else if paths::is_verilog(entry.path()) {
                files.push(entry.into_path());
            }
        }
    }
    files.sort();
    files
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn answer(request: Request) -> Content {
        load(&request, &|_| {})
    }

    #[test]
    fn hand_written_verilog_is_found_and_decoded() {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join("ext").join("my ip").join("é.v");
        disk::create_parent(&path).unwrap();

        let text = "module m; // Café\r\n";
        let marked = format!("\u{feff}{text}");
        let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let windows_1252 = b"module m; // Caf\xe9\r\n".to_vec();
        for bytes in [utf16, marked.into_bytes(), windows_1252] {
            fs::write(&path, bytes).unwrap();
            assert_eq!(answer(Request::Text(path.clone())), Content::Text(text.to_owned()));
        }

        let listed = answer(Request::VerilogFiles(root.path().to_owned()));
        assert_eq!(listed, Content::Paths(vec![path]));
    }

    #[test]
    fn a_folder_is_no_memory_image() {
        let root = tempfile::tempdir().unwrap();
        let content = answer(Request::Bytes(root.path().to_owned()));
        assert_eq!(content, Content::Unreadable("it is not a regular file".to_owned()));
    }
}
