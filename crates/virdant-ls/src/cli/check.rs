//! `virdant-ls check`

use std::{io, mem::ManuallyDrop, path::PathBuf};

use anyhow::Result;
use virdant_hir::counted;
use virdant_project::Target;

use super::{Status, print, report};
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, projects or folders to search [default: the project around the current folder, else
    /// that folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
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
    let paths = Vec::from_iter(arguments.paths.iter().map(PathBuf::as_path));
    // The process ends soon, and freeing a large database takes time.
    let target = ManuallyDrop::new(Target::load_all(&paths)?);
    let diagnostics = target.sources().check_without_repeats(target.files());
    match arguments.format {
        Format::Json => print(report::json(&target, &diagnostics))?,
        Format::Human => {
            print(report::human(&target, &diagnostics, &io::stdout()))?;
            let files = counted(target.files().len(), "file");
            eprint_line(format_args!("Checked {files}: {}", report::tally(&diagnostics)));
        }
    }
    Ok(report::status(&diagnostics, |diagnostic| {
        arguments.deny_warnings || report::is_error(diagnostic)
    }))
}
