//! `cargo xtask install` and `cargo xtask dist`

use std::{
    fs,
    path::{self, Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use crate::{
    shell::{Run, Shell, project_root},
    tools::{self, Tool},
};

const VS_CODE_COMMANDS: [&str; 4] = ["code", "code-insiders", "codium", "code-server"];
const ARCHIVED_FILES: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

pub(crate) fn install(root: Option<&Path>) -> Result<()> {
    let shell = Shell::new();
    cargo_install(&shell, root)?.run()?;
    let Some(editor) = VS_CODE_COMMANDS.into_iter().find_map(|name| shell.find(name)) else {
        eprintln!("VS Code is not on PATH, so only the server is installed.");
        return Ok(());
    };
    let shell = tools::provide(&[Tool::Node])
        .context("the server is installed, but not the VS Code extension")?;
    let extension = vsix(&shell, &shell.build_server("release")?)?;
    shell.command(editor, &["--force", "--install-extension"]).arg(extension).run()
}

pub(crate) fn dist() -> Result<()> {
    let shell = tools::provide(&[Tool::Node])?;
    let server = shell.build_server("release")?;
    let host = shell.command("rustc", &["--print", "host-tuple"]).read()?;
    let name = format!("virdant-ls-{}-{host}", env!("CARGO_PKG_VERSION"));

    let staging = tempfile::tempdir()?;
    let content = staging.path().join(&name);
    fs::create_dir(&content)?;
    for file in ARCHIVED_FILES.map(|file| project_root().join(file)).iter().chain([&server]) {
        copy(file, &content.join(file.file_name().unwrap_or_default()))?;
    }

    let folder = project_root().join("target/dist");
    fs::create_dir_all(&folder)?;
    let (archive, extension) =
        (folder.join(format!("{name}.tar.gz")), folder.join(format!("{name}.vsix")));
    shell.command("tar", &["-czf"]).arg(&archive).arg(&name).current_dir(&staging).run()?;
    copy(&vsix(&shell, &server)?, &extension)?;
    println!("{}\n{}", archive.display(), extension.display());
    Ok(())
}

pub(crate) fn cargo_install(shell: &Shell, root: Option<&Path>) -> Result<Command> {
    let mut command =
        shell.command("cargo", &["install", "--locked", "--path", "crates/virdant-ls"]);
    if let Some(root) = root {
        command.arg("--root").arg(path::absolute(root)?);
    }
    Ok(command)
}

/// Packages the extension with `server` inside, and returns the package's path.
pub(crate) fn vsix(shell: &Shell, server: &Path) -> Result<PathBuf> {
    npm(shell, &["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).run()?;
    npm(shell, &["run", "package"]).env("VIRDANT_LS_BUNDLE", server).run()?;
    Ok(extension_folder().join("virdant-ls.vsix"))
}

pub(crate) fn npm(shell: &Shell, arguments: &[&str]) -> Command {
    let mut command = shell.command("npm", arguments);
    command.current_dir(extension_folder());
    command
}

fn extension_folder() -> PathBuf {
    project_root().join("editors/vscode")
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    fs::copy(from, to)
        .map(drop)
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))
}
