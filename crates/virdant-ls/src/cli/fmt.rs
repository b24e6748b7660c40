//! `virdant-ls fmt`

use std::{
    io,
    mem::ManuallyDrop,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use virdant_hir::File;
use virdant_project::{Sources, Workspace, disk};
use virdant_syntax::{Edition, Parse};

use super::{
    Status,
    in_place::{self, CheckFlag, Mode, NewContent, Original, Refusal, Wording},
    print,
};

const STDIN_NAME: &str = "<stdin>";

const WORDING: Wording =
    Wording { verb: "format", participle: "formatted", would_change: "is not formatted" };

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, projects or folders to search; `-` is stdin to stdout [default: the project around
    /// the current folder, else that folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    check: CheckFlag,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let mode = arguments.check.mode();
    if arguments.paths.iter().any(|path| path == Path::new("-")) {
        ensure!(arguments.paths.len() == 1, "`-` cannot be combined with other paths");
        return format_stdin(mode);
    }

    // The process ends soon, so the workspace is not worth freeing.
    let mut workspace = ManuallyDrop::new(Workspace::default());
    let files = in_place::load(&mut workspace, &arguments.paths)?;
    let span = tracing::Span::current();
    let contents: Vec<Result<NewContent>> = Vec::from_iter(&files)
        .into_par_iter()
        .map_with(workspace.sources().clone(), |sources, (file, name)| {
            span.in_scope(|| format_file(sources, *file, name))
        })
        .collect();

    let mut worst = Status::Success;
    for (file, content) in files.keys().zip(contents) {
        worst = worst.max(in_place::finish(file.path(workspace.db()), content, mode));
    }
    Ok(worst)
}

fn format_stdin(mode: Mode) -> Result<Status> {
    let bytes = disk::read_all(io::stdin().lock(), 0, disk::MAX_SOURCE_SIZE)
        .context("cannot read stdin")?;
    let original = Original::decode(bytes, STDIN_NAME, WORDING)?;
    let parse = virdant_syntax::parse_detecting(&original.text)
        .unwrap_or_else(|| virdant_syntax::parse(&original.text, Edition::default()));
    let content = format(original, &parse)?;
    match mode {
        Mode::Check => content.check(),
        Mode::Write => {
            print(&content.bytes)?;
            Ok(Status::Success)
        }
    }
}

fn format_file(sources: &Sources, file: File, name: &str) -> Result<NewContent> {
    let _span = tracing::debug_span!("format file", name).entered();
    let original = Original::read(sources, file, name, WORDING)?;
    format(original, virdant_hir::queries::parse(sources.db(), file))
}

/// `parse` is the tree of the original's text.
fn format(original: Original, parse: &Parse) -> Result<NewContent> {
    match virdant_fmt::format(parse) {
        Ok(formatted) => original.change_to(&formatted),
        Err(error) => {
            bail!(Refusal::at(&original.name, &original.text, error.range.start(), &error))
        }
    }
}
