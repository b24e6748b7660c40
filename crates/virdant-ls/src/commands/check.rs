//! `virdant-ls check`

use std::{io, path::PathBuf};

use anyhow::Result;
use virdant_hir::counted;

use super::{Status, print, report, target::Target};
use crate::{findings, log};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder, else that folder]
    path: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "human", help = "How to show diagnostics")]
    format: Format,
    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// With source snippets
    Human,
    /// One object a line
    Json,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = Target::load(arguments.path.as_deref())?;
    let found = findings::in_files(&target.workspace.db, &target.workspace.index, &target.files);
    match arguments.format {
        Format::Json => print(report::json(&target, &found))?,
        Format::Human => {
            print(report::human(&target, &found, &io::stdout()))?;
            log(format_args!(
                "Checked {}: {}",
                counted(target.files.len(), "file"),
                report::tally(&found)
            ));
        }
    }
    Ok(report::status(&found, |finding| arguments.deny_warnings || report::is_error(finding)))
}
