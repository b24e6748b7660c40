//! `virdant-ls build`

use std::{io, mem::ManuallyDrop, path::PathBuf};

use anyhow::Result;
use virdant_hir::counted;

use super::{Status, report, target::Target};
use crate::{findings, log, output::Plan};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder, else that folder]
    path: Option<PathBuf>,
    /// Where to write [default: build/ beside the manifest, or else beside the file]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Keep only what this module needs: `Name` or `package::Name`
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = Target::load(arguments.path.as_deref())?;
    let status = show_findings(&target);
    if status != Status::Fine {
        return Ok(status);
    }
    let designs = match &arguments.top {
        Some(name) => vec![target.design_around(target.module(name)?)],
        None => target.designs(),
    };
    let db = &target.workspace.db;
    let plan = ManuallyDrop::new(Plan::new(db, &designs, arguments.output.as_deref())?);
    plan.write(db)?;
    let folders: Vec<_> = plan.folders().map(|folder| target.names.of(folder)).collect();
    let place =
        if let [only] = &folders[..] { only.clone() } else { counted(folders.len(), "folder") };
    log(format_args!("Wrote {} to {place}", counted(plan.files.len(), "file")));
    Ok(Status::Fine)
}

/// Shows the target's diagnostics on stderr. Verilog can be made only if the result is `Fine`.
pub(super) fn show_findings(target: &Target) -> Status {
    let found = findings::in_files(&target.workspace.db, &target.workspace.index, &target.files);
    if !found.is_empty() {
        log(report::human(target, &found, &io::stderr()).strip_suffix('\n').unwrap_or_default());
    }
    let status = report::status(&found, |finding| finding.blocks_build);
    if status != Status::Fine {
        log(format_args!("Wrote nothing: {}", report::tally(&found)));
    }
    status
}
