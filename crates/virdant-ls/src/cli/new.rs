//! `virdant-ls new`

use std::{
    fs,
    path::{self, Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use virdant_hir::Edition;
use virdant_project::{
    disk::{self, cannot},
    manifest, paths,
};

use super::Status;
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder, which must be new or empty
    name: PathBuf,
    /// 2024 or 2026
    #[arg(long, default_value_t, value_name = "EDITION")]
    edition: Edition,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let folder = &arguments.name;
    // `new .` names the project after the current folder.
    let absolute = paths::normalize(&path::absolute(folder).map_err(cannot("create", folder))?);
    let name = absolute.file_name().context("the project needs a name")?.to_string_lossy();
    if !is_new_or_empty(folder) {
        bail!("{} exists already, and is not an empty folder", folder.display());
    }

    let sources = folder.join(manifest::SOURCE_FOLDER);
    fs::create_dir_all(&sources).map_err(cannot("create", &sources))?;
    let top = match arguments.edition {
        Edition::E2024 => include_str!("new/2024.vir"),
        Edition::E2026 => include_str!("new/2026.vir"),
    };
    create(&folder.join(manifest::USUAL_NAME), &manifest::initial_text(&name, arguments.edition))?;
    create(&folder.join(".gitignore"), &format!("/{}/\n", manifest::OUTPUT_FOLDER))?;
    create(&sources.join("top.vir"), top)?;

    eprint_line(format_args!(
        "Created {}. In it, try `virdant-ls check`, `build` and `sim`.",
        folder.display()
    ));
    Ok(Status::Success)
}

fn is_new_or_empty(folder: &Path) -> bool {
    match fs::read_dir(folder) {
        Ok(mut entries) => entries.next().is_none(),
        Err(_) => !folder.exists(),
    }
}

fn create(path: &Path, text: &str) -> Result<()> {
    disk::create(path, text.as_bytes()).map_err(cannot("write", path))
}
