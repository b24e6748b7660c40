//! A temporary folder of sources, and the command line run in it.

use std::{
    fs,
    path::{MAIN_SEPARATOR, Path, PathBuf},
    process::{Command, Output},
};

use expect_test::Expect;
use serde::Deserialize;
use tempfile::TempDir;
use test_support::{FixtureFile, parse_fixture};
use tower_lsp::lsp_types::Url;

/// The path of the binary under test.
pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_virdant-ls");

/// Files in it go by their names relative to `root`, such as `src/top.vir`.
pub(crate) struct Folder {
    /// Holds the root and, beside it, the server's cache.
    temporary: TempDir,
    pub(crate) root: PathBuf,
}

/// How a command ended, and what it printed.
#[derive(Debug)]
pub(crate) struct CommandOutput {
    /// -1 if a signal ended the process.
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// One line of the output of `check --format json`.
#[derive(Debug, Deserialize)]
pub(crate) struct JsonDiagnostic {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) severity: String,
    pub(crate) code: String,
    pub(crate) message: String,
}

impl CommandOutput {
    /// Runs the command to its end.
    pub(crate) fn of(command: &mut Command) -> CommandOutput {
        command.output().unwrap().into()
    }

    /// Reads the output of `check --format json`.
    pub(crate) fn diagnostics(&self) -> Vec<JsonDiagnostic> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl From<Output> for CommandOutput {
    fn from(output: Output) -> CommandOutput {
        CommandOutput {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl JsonDiagnostic {
    pub(crate) fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

/// The files of a fixture. An empty fixture has none.
///
/// A line break at the very start is dropped, so that a fixture can begin on a line of its own
/// and still count its lines from there.
pub(crate) fn fixture_files(fixture: &str) -> Vec<FixtureFile> {
    if fixture.is_empty() {
        return Vec::new();
    }
    parse_fixture(fixture.strip_prefix('\n').unwrap_or(fixture))
}

impl Folder {
    pub(crate) fn empty() -> Folder {
        let temporary = tempfile::Builder::new().prefix("virdant").tempdir().unwrap();
        // The binary prints paths with their links resolved, except on Windows.
        let base = if cfg!(windows) {
            temporary.path().to_owned()
        } else {
            temporary.path().canonicalize().unwrap()
        };
        let root = base.join("root");
        fs::create_dir(&root).unwrap();
        Folder { temporary, root }
    }

    /// Writes the files of a fixture, without their `$0` markers.
    pub(crate) fn new(fixture: &str) -> Folder {
        let folder = Folder::empty();
        for file in fixture_files(fixture) {
            folder.write(&file.path, file.text);
        }
        folder
    }

    /// Copies the files in and below `original`, except those that git ignores.
    pub(crate) fn copy_of(original: &Path) -> Folder {
        let folder = Folder::empty();
        for entry in ignore::Walk::new(original) {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                let name = path.strip_prefix(original).unwrap();
                folder.write(name.to_str().unwrap(), fs::read(&path).unwrap());
            }
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// A name with a scheme, such as `untitled:one`, is a URI already.
    pub(crate) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    /// Undoes [`Folder::uri`]. What lies outside the folder stays a URI.
    pub(crate) fn name(&self, uri: &str) -> String {
        let path = Url::parse(uri).unwrap().to_file_path().unwrap_or_default();
        match path.strip_prefix(&self.root) {
            Ok(name) => name.to_str().unwrap().replace(MAIN_SEPARATOR, "/"),
            Err(_) => uri.to_owned(),
        }
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Makes `name` a symbolic link. A relative `target` counts from the link's folder.
    #[cfg(unix)]
    pub(crate) fn link(&self, name: &str, target: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, path).unwrap();
    }

    /// Gives a file a hard link outside the root. No watcher of the root sees a write through that,
    /// so it stands for a change whose event has not arrived yet.
    pub(crate) fn prepare_silent_writes(&self, name: &str) {
        fs::hard_link(self.path(name), self.silent_path(name)).unwrap();
    }

    pub(crate) fn silent_path(&self, name: &str) -> PathBuf {
        self.temporary.path().join(name.replace('/', "-"))
    }

    /// See [`Folder::prepare_silent_writes`].
    pub(crate) fn write_silently(&self, name: &str, text: &str) {
        fs::write(self.silent_path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name))
            .unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    /// The entries of a subfolder, sorted. There are none if it does not exist.
    pub(crate) fn list(&self, subfolder: &str) -> Vec<String> {
        let path = self.path(subfolder);
        if !path.exists() {
            return Vec::new();
        }
        let mut names = Vec::new();
        for entry in test_support::entries(&path) {
            names.push(entry.file_name().unwrap().display().to_string());
        }
        names
    }

    /// `virdant-ls`, to be started in this folder.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments);
        command.current_dir(&self.root);
        command.env("XDG_CACHE_HOME", self.temporary.path().join("cache"));
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> CommandOutput {
        CommandOutput::of(&mut self.command(arguments))
    }

    pub(crate) fn run_in(&self, subfolder: &str, arguments: &[&str]) -> CommandOutput {
        CommandOutput::of(self.command(arguments).current_dir(self.path(subfolder)))
    }

    /// Runs a command that must exit with 0.
    #[track_caller]
    pub(crate) fn run_ok(&self, arguments: &[&str]) -> CommandOutput {
        let output = self.run(arguments);
        assert_eq!(output.status, 0, "{arguments:?}:\n{}{}", output.stdout, output.stderr);
        output
    }

    /// Builds `path`, which must have no errors. Returns the files written, as in `build/top.sv`.
    #[track_caller]
    pub(crate) fn build(&self, path: &str) -> Vec<String> {
        self.run_ok(&["build", path, "-o", "build"]);
        self.list("build").iter().map(|name| format!("build/{name}")).collect()
    }

    /// Runs a command line, and compares its stdout, its stderr and its exit status, in that order.
    ///
    /// The folder's own path is shown as `ROOT`.
    pub(crate) fn assert_prints(&self, command_line: &str, expected: Expect) {
        let arguments: Vec<&str> = command_line.split(' ').collect();
        let CommandOutput { status, stdout, stderr } = self.run(&arguments);
        let mut printed = format!("{stdout}{stderr}exit {status}\n");
        printed = printed.replace(self.root.to_str().unwrap(), "ROOT");
        if cfg!(windows) {
            printed = printed.replace('\\', "/");
        }
        expected.assert_eq(&printed);
    }
}
