//! `virdant-ls testbench`

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use virdant_project::disk::{self, cannot};

use super::{Status, build, load_target, print};
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder,
    /// else that folder]
    path: Option<PathBuf>,
    /// The module to test: `Name` or `package::Name` [default: the manifest's `[prog] top`, else the
    /// one that nothing instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A new file to write [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = load_target(arguments.path.as_deref())?;
    let top = build::checked_top(&target, arguments.top.as_deref())?;
    let design = build::validate_for(&target, target.design_around(top), top)?;
    let text = design.testbench(top, &format!("{}.vcd", top.name(target.db())));
    match arguments.output {
        Some(path) => write_new_file(&path, &text)?,
        None => print(text)?,
    }
    Ok(Status::Success)
}

fn write_new_file(path: &Path, text: &str) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
    }
    match disk::create(path, text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            bail!("{} exists already, and is left as it is", path.display())
        }
        written => written.map_err(cannot("write", path))?,
    }
    eprint_line(format_args!("Wrote {}", path.display()));
    Ok(())
}
