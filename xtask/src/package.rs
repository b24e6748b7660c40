//! `cargo xtask install` and `cargo xtask dist`, which hand the server and the extension to users.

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
/// What the archive holds beside the server.
const ARCHIVED_FILES: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

/// Installs the server, in `root/bin` if a root is given, and then the extension.
pub(crate) fn install(root: Option<&Path>) -> Result<()> {
    let shell = Shell::new();
    cargo_install(&shell, root)?.run()?;
    let Some(editor) = VS_CODE_COMMANDS.into_iter().find_map(|name| shell.find(name)) else {
        eprintln!("VS Code is not on PATH, so only the server is installed.");
        return Ok(());
    };
    let shell = tools::provide(&[Tool::Node])
        .context("the server is installed, but not the VS Code extension")?;
    let extension = build_vsix(&shell, &shell.build_server("release")?)?;
    shell.command(editor, &["--force", "--install-extension"]).arg(extension).run()
}

pub(crate) fn dist() -> Result<()> {
    let shell = tools::provide(&[Tool::Node])?;
    let server = shell.build_server("release")?;
    let host = shell.command("rustc", &["--print", "host-tuple"]).read()?;
    let name = format!("virdant-ls-{}-{host}", env!("CARGO_PKG_VERSION"));

    let folder = project_root().join("target/dist");
    fs::create_dir_all(&folder)?;
    let archive = folder.join(format!("{name}.tar.gz"));
    write_archive(&shell, &server, &name, &archive)?;
    let extension = folder.join(format!("{name}.vsix"));
    copy(&build_vsix(&shell, &server)?, &extension)?;
    println!("{}\n{}", archive.display(), extension.display());
    Ok(())
}

/// Writes an archive that unpacks to one folder, `folder_name`.
fn write_archive(shell: &Shell, server: &Path, folder_name: &str, archive: &Path) -> Result<()> {
    let staging = tempfile::tempdir()?;
    let folder = staging.path().join(folder_name);
    fs::create_dir(&folder)?;
    for name in ARCHIVED_FILES {
        copy(&project_root().join(name), &folder.join(name))?;
    }
    let server_name = server.file_name().context("the server's path names no file")?;
    copy(server, &folder.join(server_name))?;
    shell.command("tar", &["-czf"]).arg(archive).arg(folder_name).current_dir(&staging).run()
}

/// The command that installs the server, for the caller to add to and run.
pub(crate) fn cargo_install(shell: &Shell, root: Option<&Path>) -> Result<Command> {
    let mut command =
        shell.command("cargo", &["install", "--locked", "--path", "crates/virdant-ls"]);
    if let Some(root) = root {
        command.arg("--root").arg(path::absolute(root)?);
    }
    Ok(command)
}

/// Packages the extension with `server` inside, and returns the package's path.
pub(crate) fn build_vsix(shell: &Shell, server: &Path) -> Result<PathBuf> {
    npm(shell, &["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).run()?;
    npm(shell, &["run", "package"]).env("VIRDANT_LS_BUNDLE", server).run()?;
    Ok(extension_folder().join("virdant-ls.vsix"))
}

/// An npm command that runs in the extension's folder.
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
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))?;
    Ok(())
}
