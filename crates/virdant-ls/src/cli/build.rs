//! `virdant-ls build`, and the checks that `sim` and `testbench` share with it.

use std::{io, mem::ManuallyDrop, path::PathBuf};

use anyhow::Result;
use virdant_hir::{Diagnostic, counted};
use virdant_project::{Design, FileDiagnostic, Plan, Target, ValidDesign};

use super::{AlreadyReported, Status, load_target, report};
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder,
    /// else that folder]
    path: Option<PathBuf>,
    /// Where to write [default: build/ beside the manifest, or else beside the file]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Keep only what this module needs: `Name` or `package::Name`
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = load_target(arguments.path.as_deref())?;
    check_target(&target)?;
    let designs = match &arguments.top {
        Some(name) => vec![target.design_below(target.top_module(Some(name))?)],
        None => target.designs(),
    };
    let mut valid_designs = Vec::new();
    for design in designs {
        valid_designs.push(validate(&target, design)?);
    }

    let verilog = ValidDesign::emit_all(&valid_designs)?;
    // Like the target, the plan is not worth freeing.
    let plan = ManuallyDrop::new(Plan::new(verilog, arguments.output.as_deref())?);
    plan.write(&mut io::stderr())?;

    let folders = Vec::from_iter(plan.folders());
    let place = match folders[..] {
        [only] => target.path_style().display(only),
        _ => counted(folders.len(), "folder"),
    };
    eprint_line(format_args!("Wrote {} to {place}", counted(plan.paths().len(), "file")));
    Ok(Status::Success)
}

/// Shows all of the target's diagnostics on stderr, and fails if one of them blocks a build.
pub(super) fn check_target(target: &Target) -> Result<()> {
    let diagnostics = target.sources().check(target.files());
    show(target, &diagnostics);
    if diagnostics.iter().any(|entry| entry.diagnostic.blocks_build()) {
        return Err(wrote_nothing(&diagnostics));
    }
    Ok(())
}

/// After [`check_target`] this seldom fails. But a project's design has all of `src/`, even a file
/// that the search for the target's files skipped because Git ignores it.
pub(super) fn validate(target: &Target, design: Design) -> Result<ValidDesign<'_>> {
    ValidDesign::check(target.sources(), design).map_err(|errors| {
        show(target, errors.all());
        wrote_nothing(errors.all())
    })
}

fn show(target: &Target, diagnostics: &[FileDiagnostic]) {
    if !diagnostics.is_empty() {
        let text = report::human(target, diagnostics, &io::stderr());
        eprint_line(text.strip_suffix('\n').unwrap_or(&text));
    }
}

fn wrote_nothing(diagnostics: &[FileDiagnostic]) -> anyhow::Error {
    eprint_line(format_args!("Wrote nothing: {}", report::tally(diagnostics)));
    AlreadyReported(report::status(diagnostics, Diagnostic::blocks_build)).into()
}
