//! `virdant-ls new`

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, ensure};
use virdant_hir::Edition;

use super::Status;
use crate::{
    log,
    output::failed,
    workspace::{disk, manifest},
};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder, which must be new or empty
    name: PathBuf,
    /// 2024 or 2026
    #[arg(long, default_value_t, value_name = "EDITION")]
    edition: Edition,
}

pub(super) fn run(Arguments { name: folder, edition }: Arguments) -> Result<Status> {
    let whole = crate::workspace::normalize(
        &std::path::absolute(&folder).map_err(failed("create", &folder))?,
    );
    let name = whole.file_name().context("the project needs a name")?.to_string_lossy();
    let is_free =
        fs::read_dir(&folder).map_or(!folder.exists(), |mut entries| entries.next().is_none());
    ensure!(is_free, "{} exists already, and is not an empty folder", folder.display());

    let sources = folder.join(manifest::SOURCE_FOLDER);
    fs::create_dir_all(&sources).map_err(failed("create", &sources))?;
    let top = match edition {
        Edition::E2024 => include_str!("new/2024.vir"),
        Edition::E2026 => include_str!("new/2026.vir"),
    };
    let settings =
        format!("[project]\nname = {}\nedition = \"{edition}\"\n", toml::Value::from(&*name));
    let ignored = format!("/{}/\n", manifest::OUTPUT_FOLDER);
    let files = [
        (folder.join(manifest::USUAL), &*settings),
        (folder.join(".gitignore"), &ignored),
        (sources.join("top.vir"), top),
    ];
    for (path, text) in files {
        disk::create(&path, text.as_bytes()).map_err(failed("write", &path))?;
    }
    log(format_args!(
        "Created {}. In it, try `virdant-ls check`, `build` and `sim`.",
        folder.display()
    ));
    Ok(Status::Fine)
}
