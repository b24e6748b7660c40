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

/// A search path, to which the tools that we install can be added.
pub(crate) struct Shell {
    path: OsString,
}

impl Shell {
    pub(crate) fn new() -> Self {
        Self { path: env::var_os("PATH").unwrap_or_default() }
    }

    pub(crate) fn prepend_to_path(&mut self, folder: PathBuf) -> Result<()> {
        self.path = env::join_paths([folder].into_iter().chain(env::split_paths(&self.path)))?;
        Ok(())
    }

    pub(crate) fn find(&self, program: impl AsRef<OsStr>) -> Option<PathBuf> {
        which::which_in(program, Some(&self.path), project_root()).ok()
    }

    /// A command that runs in the project's root.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command =
            Command::new(self.find(&program).unwrap_or_else(|| program.as_ref().into()));
        command.args(arguments).current_dir(project_root()).env("PATH", &self.path);
        command
    }

    /// What a command prints, if it is there and succeeds.
    pub(crate) fn probe(&self, program: &str, arguments: &[&str]) -> Option<String> {
        self.command(program, arguments).stderr(Stdio::null()).read().ok()
    }

    /// Builds the server in one of Cargo's profiles, and returns its path.
    pub(crate) fn build_server(&self, profile: &str) -> Result<PathBuf> {
        let mut build = self.command(
            "cargo",
            &["build", "--locked", "--package", "virdant-ls", "--profile", profile],
        );
        let messages = build.arg("--message-format=json-render-diagnostics").read()?;
        let artifacts =
            messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let mut programs =
            artifacts.filter_map(|artifact| artifact["executable"].as_str().map(PathBuf::from));
        programs.next_back().context("Cargo built no program")
    }
}

pub(crate) trait Run {
    /// Shows the command, runs it, and fails if it does.
    fn run(&mut self) -> Result<()>;
    /// Returns what the command prints, and fails if it does.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        eprintln!("$ {}", describe(self));
        let status = self.status().with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(status.success(), "`{}` failed ({status})", describe(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let child = self.stdout(Stdio::piped()).spawn();
        let output = child
            .with_context(|| format!("cannot start `{}`", describe(self)))?
            .wait_with_output()?;
        let text = String::from_utf8_lossy(&output.stdout).trim_end().to_owned();
        ensure!(output.status.success(), "`{}` failed ({})", describe(self), output.status);
        Ok(text)
    }
}

fn describe(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    [program]
        .into_iter()
        .chain(command.get_args())
        .map(OsStr::to_string_lossy)
        .collect::<Vec<_>>()
        .join(" ")
}
