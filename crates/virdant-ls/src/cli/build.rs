//! `virdant-ls build`, and the checks that `sim` and `testbench` share with it.

use std::{io, mem::ManuallyDrop, path::PathBuf};

use anyhow::Result;
use virdant_hir::{Diagnostic, Item, counted, queries::reach};
use virdant_project::{Design, DesignErrors, FileDiagnostic, Plan, Target, ValidDesign};

use super::{AlreadyReported, Status, load_target, report, report_error};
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
    let mut valid_designs = Vec::new();
    if let Some(name) = &arguments.top {
        let top = checked_top(&target, Some(name))?;
        valid_designs.push(validate_for(&target, target.design_below(top), top)?);
    } else {
        check_target(&target)?;
        for design in target.designs() {
            valid_designs.push(validate(&target, design)?);
        }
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

/// The module that `name` means, or else the manifest's, or else the obvious one. This also shows
/// diagnostics, and fails on errors, as [`check_target`] does. But a module that the user has chosen
/// is stopped only by errors in the files that it reaches.
pub(super) fn checked_top(target: &Target, name: Option<&str>) -> Result<Item> {
    let chosen = match name {
        Some(name) => target.top_module(Some(name)),
        None => match manifest_top(target) {
            Some(top) => Ok(top),
            None => {
                check_target(target)?;
                return target.top_module(None);
            }
        },
    };
    match chosen {
        Ok(top) => {
            check_reached_files(target, top)?;
            Ok(top)
        }
        // A syntax error may be why the module is missing, so the user needs to see both.
        Err(error) => {
            let checked = check_target(target);
            let status = report_error(&error);
            checked?;
            Err(AlreadyReported(status).into())
        }
    }
}

/// The module that the manifest's `[prog] top` names. A wrong value there gets only a warning,
/// since such projects could always be built and must not start to fail.
fn manifest_top(target: &Target) -> Option<Item> {
    target.manifest_top().unwrap_or_else(|error| {
        eprint_line(format_args!("warning: {error:#}"));
        None
    })
}

/// Like [`check_target`], except that errors which `top` does not reach are only counted.
fn check_reached_files(target: &Target, top: Item) -> Result<()> {
    let db = target.db();
    let mut errors = target.sources().check(target.files());
    errors.retain(|entry| entry.diagnostic.blocks_build());
    if errors.is_empty() {
        return check_target(target);
    }
    let reached = target.sources().check(&reach(db, &[top.file(db)]));
    show(target, &reached);
    if reached.iter().any(|entry| entry.diagnostic.blocks_build()) {
        return Err(wrote_nothing(&reached));
    }
    eprint_line(format_args!(
        "note: ignored {} in files that `{}` does not use",
        counted(errors.len(), "error"),
        top.name(db)
    ));
    Ok(())
}

/// After [`check_target`] this seldom fails. But a project's design has all of `src/`, even a file
/// that the search for the target's files skipped because Git ignores it.
pub(super) fn validate(target: &Target, design: Design) -> Result<ValidDesign<'_>> {
    ValidDesign::check(target.sources(), design).map_err(|errors| refuse(target, &errors))
}

/// Like [`validate`], for after [`checked_top`].
pub(super) fn validate_for(target: &Target, design: Design, top: Item) -> Result<ValidDesign<'_>> {
    ValidDesign::for_module(target.sources(), design, top).map_err(|errors| refuse(target, &errors))
}

fn refuse(target: &Target, errors: &DesignErrors) -> anyhow::Error {
    show(target, errors.all());
    wrote_nothing(errors.all())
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
