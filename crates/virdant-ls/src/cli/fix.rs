//! `virdant-ls fix`

use std::{collections::BTreeMap, mem::ManuallyDrop, path::PathBuf};

use anyhow::{Result, bail};
use virdant_hir::{Code, Db, File, queries::parse};
use virdant_ide::actions::safe_fixes;
use virdant_project::{BufferKind, Sources, Workspace};
use virdant_syntax::{SyntaxErrorKind, edit};

use super::{
    Status,
    in_place::{self, CheckFlag, NewContent, Original, Refusal, Wording},
    report, report_error,
};

const WORDING: Wording = Wording { verb: "fix", participle: "fixed", would_change: "needs fixing" };

/// One fix may reveal the need for another, so fixing goes in rounds. The first fixes all old
/// spellings, and the other warnings that the file shows by then, so few files need more than two.
/// This limit ends the loop if a bug makes two fixes undo each other.
const MAX_ROUNDS: usize = 100;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, projects or folders to search [default: the project around the current folder, else
    /// that folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    check: CheckFlag,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let mode = arguments.check.mode();
    // The process ends soon, so the workspace is not worth freeing.
    let mut workspace = ManuallyDrop::new(Workspace::default());
    let files = in_place::load(&mut workspace, &arguments.paths)?;
    let mut originals = Vec::new();
    for (&file, name) in &files {
        originals.push(Original::read(workspace.sources(), file, name, WORDING));
    }
    // The files are fixed one at a time, but their first check can run in parallel.
    workspace.sources().check(&Vec::from_iter(files.keys().copied()));

    let mut contents = Vec::new();
    for (&file, original) in files.keys().zip(originals) {
        contents.push(original.and_then(|original| fix_file(&mut workspace, file, original)));
    }

    let db = workspace.db();
    let mut worst = Status::Success;
    for ((&file, name), content) in files.iter().zip(contents) {
        let status = in_place::finish(file.path(db), content, mode);
        worst = worst.max(status);
        // The message gives a line of the fixed text. That is the text on disk only if the file was
        // written, or needed no change.
        if status == Status::Success
            && let Some(refusal) = first_unfixed(db, file, name)
        {
            worst = worst.max(report_error(&refusal.into()));
        }
    }
    Ok(worst)
}

/// Applies the safe fixes to the workspace's text of `file`, until none is left.
fn fix_file(workspace: &mut Workspace, file: File, original: Original) -> Result<NewContent> {
    let _span = tracing::debug_span!("fix file", name = original.name).entered();
    let path = file.path(workspace.db()).to_owned();
    let edition = parse(workspace.db(), file).edition;
    let errors_before = error_counts(workspace.sources(), file);
    for _ in 0..MAX_ROUNDS {
        let Some(text) = text_after_one_round(workspace.db(), file)? else { break };
        workspace.open(&path, BufferKind::Package, &text);
    }

    let mut harm = None;
    if parse(workspace.db(), file).edition != edition {
        harm = Some(format!("it would no longer be read as edition {edition}"));
    } else if let Some(code) = new_error(&errors_before, &error_counts(workspace.sources(), file)) {
        harm = Some(format!("it would get a new `{}` error", code.name()));
    }
    if let Some(harm) = harm {
        // The fixes are undone, since the files that come later are checked against this one.
        workspace.open(&path, BufferKind::Package, &original.text);
        bail!(Refusal::of_file(&original.name, WORDING, harm));
    }
    original.change_to(file.text(workspace.db()))
}

/// `None` if there is nothing to fix.
fn text_after_one_round(db: &dyn Db, file: File) -> Result<Option<String>> {
    let Some(action) = safe_fixes(db, file) else { return Ok(None) };
    let edits = action.change.edits(db)?;
    let replacements = edits.iter().map(|edit| (edit.range, edit.text.as_str()));
    Ok(Some(edit::apply(file.text(db), replacements)))
}

/// Fixes move the errors after them, so errors are compared by their number for each code.
fn error_counts(sources: &Sources, file: File) -> BTreeMap<Code, usize> {
    let mut counts = BTreeMap::new();
    for error in sources.diagnostics(file).iter().filter(|it| report::is_error(it)) {
        *counts.entry(error.code).or_default() += 1;
    }
    counts
}

fn new_error(before: &BTreeMap<Code, usize>, after: &BTreeMap<Code, usize>) -> Option<Code> {
    for (code, count) in after {
        if *count > before.get(code).copied().unwrap_or(0) {
            return Some(*code);
        }
    }
    None
}

/// Why `file` may still hold old spellings. The text after a syntax error may hide any.
fn first_unfixed(db: &dyn Db, file: File, name: &str) -> Option<Refusal> {
    let errors = &parse(db, file).errors;
    let text = file.text(db);
    if let Some(error) = errors.iter().find(|error| error.breaks_tree()) {
        let reason = format!("cannot fix the text around a syntax error: {}", error.message());
        return Some(Refusal::at(name, text, error.range.start(), reason));
    }
    let old = errors.iter().find(|error| error.kind() == SyntaxErrorKind::OldSyntax)?;
    let reason = format!("{}, but this one must be rewritten by hand", old.message());
    Some(Refusal::at(name, text, old.range.start(), reason))
}
