//! Hand-written Verilog and memory images. The database asks for them when a design first names
//! one, so a large tree of Verilog that no design uses costs nothing.

use std::{
    collections::{BTreeSet, VecDeque},
    io,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashSet;
use virdant_hir::{Content, Request};

use super::FileSystem;
use crate::{
    Encoding, disk,
    paths::{self, VERILOG_FOLDERS},
};

/// Answers the database's request.
pub(crate) fn load(request: &Request, file_system: &FileSystem) -> Content {
    let _span = tracing::debug_span!("load resource").entered();
    let content = match request {
        Request::VerilogFiles(root) => Ok(Content::Paths(VerilogSearch::run(root, file_system))),
        Request::Bytes(path) => {
            file_system.follow(path);
            disk::read(path, disk::MAX_RESOURCE_SIZE).map(Content::Bytes)
        }
        Request::Text(path) => read_text(path, file_system).map(Content::Text),
    };
    content.unwrap_or_else(|error| Content::Unreadable(disk::reason(&error)))
}

/// Whether the answer to `request` may differ now that these files and folders have changed.
pub(super) fn is_affected(request: &Request, changed: &BTreeSet<PathBuf>) -> bool {
    match request {
        Request::Bytes(path) | Request::Text(path) => paths::covers(changed, path),
        Request::VerilogFiles(root) => {
            VERILOG_FOLDERS.iter().any(|name| paths::overlaps(changed, &root.join(name)))
        }
    }
}

fn read_text(path: &Path, file_system: &FileSystem) -> io::Result<String> {
    let real = file_system.follow(path);
    let buffer = file_system.buffers().text(path, &real);
    match buffer {
        Some(text) => {
            disk::check_size(text.len() as u64, disk::MAX_RESOURCE_SIZE)?;
            Ok(text.to_string())
        }
        None => Ok(Encoding::decode(&disk::read(path, disk::MAX_RESOURCE_SIZE)?).0),
    }
}

/// Lists the Verilog below `ext/` and `verilog/`. It is often fetched or generated, so ignore files
/// do not apply. Links to folders are followed, and each real folder is listed once.
struct VerilogSearch<'a> {
    file_system: &'a FileSystem,
    /// Real paths.
    listed_folders: FxHashSet<PathBuf>,
    links_to_folders: VecDeque<PathBuf>,
}

impl VerilogSearch<'_> {
    /// The first file that has a module is the one that counts. So the project's own files come
    /// first, sorted, and then those of each linked folder.
    fn run(root: &Path, file_system: &FileSystem) -> Vec<PathBuf> {
        let mut search = VerilogSearch {
            file_system,
            listed_folders: FxHashSet::default(),
            links_to_folders: VecDeque::new(),
        };
        let mut files = Vec::new();
        for name in VERILOG_FOLDERS {
            files.extend(search.list_tree(root.join(name)));
        }
        let real_root = file_system.follow(root);
        while let Some(link) = search.links_to_folders.pop_front() {
            // A link such as `ext/up -> ..` is a cycle. It would bring in the project's own output.
            let holds_the_project = real_root.starts_with(file_system.follow(&link));
            if !holds_the_project {
                files.extend(search.list_tree(link));
            }
        }
        files
    }

    /// The Verilog at any depth below `top`. Links to folders are kept for later.
    fn list_tree(&mut self, top: PathBuf) -> BTreeSet<PathBuf> {
        let mut files = BTreeSet::new();
        let mut links_to_folders = BTreeSet::new();
        let mut pending = vec![top];
        while let Some(folder) = pending.pop() {
            let real = self.file_system.follow(&folder);
            if !self.listed_folders.insert(real.clone()) {
                continue;
            }
            files.extend(self.unsaved_files(&folder, &real));
            for entry in disk::entries(&folder) {
                let path = entry.path();
                let Ok(kind) = entry.file_type() else { continue };
                if paths::is_hidden(&path) {
                    continue;
                }
                // Even a broken link is followed, so that we learn when its target appears.
                if kind.is_symlink() {
                    self.file_system.follow(&path);
                }
                if kind.is_dir() {
                    pending.push(path);
                } else if kind.is_symlink() && path.is_dir() {
                    links_to_folders.insert(path);
                } else if paths::is_verilog(&path) {
                    files.insert(path);
                }
            }
        }
        self.links_to_folders.extend(links_to_folders);
        files
    }

    /// The Verilog below `folder` that so far exists only in an editor.
    fn unsaved_files(&self, folder: &Path, real_folder: &Path) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let buffers = self.file_system.buffers().below(real_folder);
        for buffer in buffers {
            if paths::is_verilog(&buffer)
                && !buffer.exists()
                && let Ok(relative) = buffer.strip_prefix(real_folder)
                && !relative.ancestors().any(paths::is_hidden)
            {
                files.push(folder.join(relative));
            }
        }
        files
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn answer(request: Request) -> Content {
        load(&request, &FileSystem::new(|_| {}))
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

    #[cfg(unix)]
    #[test]
    fn a_linked_folder_is_listed_once_and_after_the_others() {
        let root = tempfile::tempdir().unwrap();
        let path = |name: &str| root.path().join(name);
        for name in ["ext/z.v", "verilog/tb.sv", "ip/rtl/core.v", "build/top.sv"] {
            disk::create_parent(&path(name)).unwrap();
            fs::write(path(name), "").unwrap();
        }
        let links = [
            ("ext/a", "../ip"),
            ("ext/b", "../ip/rtl"),
            ("ext/benches", "../verilog"),
            ("ext/here", "."),
            ("ext/up", ".."),
            ("ext/broken", "nowhere"),
            ("ext/cycle", "cycle"),
            ("ip/rtl/back", "../../ext"),
        ];
        for (link, target) in links {
            std::os::unix::fs::symlink(target, path(link)).unwrap();
        }
        let expected = ["ext/z.v", "verilog/tb.sv", "ext/a/rtl/core.v"].map(path).to_vec();
        assert_eq!(answer(Request::VerilogFiles(root.path().into())), Content::Paths(expected));
    }

    #[test]
    fn a_folder_is_no_memory_image() {
        let root = tempfile::tempdir().unwrap();
        let content = answer(Request::Bytes(root.path().to_owned()));
        assert_eq!(content, Content::Unreadable("it is not a regular file".to_owned()));
    }
}
