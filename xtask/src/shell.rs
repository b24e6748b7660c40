//! Finding and running programs.

use std::{
    env,
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub(crate) fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the project")
}

/// Runs programs from a search path, to which the tools that we install can be added.
pub(crate) struct Shell {
    path: OsString,
}

impl Shell {
    /// Starts with this process's own `PATH`.
    pub(crate) fn new() -> Self {
        Self { path: env::var_os("PATH").unwrap_or_default() }
    }

    pub(crate) fn prepend_to_path(&mut self, folder: PathBuf) -> Result<()> {
        let mut folders = vec![folder];
        folders.extend(env::split_paths(&self.path));
        self.path = env::join_paths(folders)?;
        Ok(())
    }

    pub(crate) fn find(&self, program: impl AsRef<OsStr>) -> Option<PathBuf> {
        which::which_in(program, Some(&self.path), project_root()).ok()
    }

    pub(crate) fn has(&self, program: &str) -> bool {
        self.find(program).is_some()
    }

    /// A command that runs in the project's root.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        // A program that is missing keeps its name, so that starting it fails with that name.
        let program = self.find(&program).unwrap_or_else(|| PathBuf::from(&program));
        let mut command = Command::new(program);
        command.args(arguments).current_dir(project_root()).env("PATH", &self.path);
        command
    }

    /// What a command prints, if it is there and succeeds.
    pub(crate) fn probe(&self, program: &str, arguments: &[&str]) -> Option<String> {
        self.command(program, arguments).stderr(Stdio::null()).read().ok()
    }

    /// Builds the server in one of Cargo's profiles, and returns its path.
    pub(crate) fn build_server(&self, profile: &str) -> Result<PathBuf> {
        let mut build = self.command("cargo", &["build", "--locked", "--package", "virdant-ls"]);
        // The user may have moved the target folder, so the path is taken from Cargo's messages.
        build.args(["--profile", profile, "--message-format=json-render-diagnostics"]);
        let messages = build.read()?;
        messages.lines().rev().find_map(built_program).context("Cargo built no program")
    }
}

/// The program that one of Cargo's JSON messages announces.
fn built_program(message: &str) -> Option<PathBuf> {
    let message: Value = serde_json::from_str(message).ok()?;
    message["executable"].as_str().map(PathBuf::from)
}

pub(crate) trait Run {
    /// Shows the command, runs it, and fails if it does.
    fn run(&mut self) -> Result<()>;
    /// Returns what the command prints, and fails if it does.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let line = command_line(self);
        eprintln!("$ {line}");
        let status = self.status().with_context(|| format!("cannot start `{line}`"))?;
        ensure!(status.success(), "`{line}` failed ({status})");
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let line = command_line(self);
        // `Command::output` would swallow stderr, where Cargo shows its progress and errors.
        self.stdout(Stdio::piped());
        let child = self.spawn().with_context(|| format!("cannot start `{line}`"))?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "`{line}` failed ({})", output.status);
        Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
    }
}

/// A command as a message shows it, without the program's folder.
fn command_line(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    let mut words = vec![program.to_string_lossy()];
    words.extend(command.get_args().map(OsStr::to_string_lossy));
    words.join(" ")
}
