//! A temporary folder of sources, and the command line run in it.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

pub(crate) struct Folder {
    /// Holds the root and, beside it, the server's cache.
    temporary: TempDir,
    pub(crate) root: PathBuf,
}

/// How a command ended.
#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// A line `//- path` starts a file. Text with no such line is `top.vir`.
pub(crate) fn split_fixture(fixture: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for line in fixture.strip_prefix('\n').unwrap_or(fixture).split_inclusive('\n') {
        match (line.strip_prefix("//- "), files.last_mut()) {
            (Some(path), _) => files.push((path.trim().to_owned(), String::new())),
            (None, Some((_, text))) => text.push_str(line),
            (None, None) => files.push(("top.vir".to_owned(), line.to_owned())),
        }
    }
    files
}

impl Folder {
    /// See [`split_fixture`]. `$0` markers are left out.
    pub(crate) fn new(fixture: &str) -> Folder {
        let temporary = tempfile::Builder::new().prefix("virdant").tempdir().unwrap();
        let base = if cfg!(windows) {
            temporary.path().to_owned()
        } else {
            temporary.path().canonicalize().unwrap()
        };
        let folder = Folder { root: base.join("root"), temporary };
        fs::create_dir(&folder.root).unwrap();
        for (path, text) in split_fixture(fixture) {
            folder.write(&path, text.replace("$0", ""));
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// A name with a scheme, such as `untitled:one`, is a URI already.
    pub(crate) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            Url::from_file_path(self.path(name)).unwrap().into()
        }
    }

    /// Undoes [`Folder::uri`]. What lies outside the folder stays a URI.
    pub(crate) fn name(&self, uri: &str) -> String {
        let path = Url::parse(uri).unwrap().to_file_path().unwrap_or_default();
        path.strip_prefix(&self.root).map_or(uri.to_owned(), slashed)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name))
            .unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    /// The entries of a subfolder, sorted. There are none if it does not exist.
    pub(crate) fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `virdant-ls`, to be started in this folder.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_virdant-ls"));
        command
            .args(arguments)
            .current_dir(&self.root)
            .env("XDG_CACHE_HOME", self.temporary.path().join("cache"));
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Ran {
        self.command(arguments).output().unwrap().into()
    }
}

fn slashed(path: &Path) -> String {
    path.to_str().unwrap().replace(std::path::MAIN_SEPARATOR, "/")
}
