//! `virdant-ls fmt`

use std::{
    io,
    mem::ManuallyDrop,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexMap;
use rayon::prelude::*;
use virdant_hir::File;
use virdant_project::{
    Encoding, FileDiagnostic, Sources, TargetPaths, Workspace,
    disk::{self, cannot},
    lines::{self, Lines},
    require_text, rewrite,
};
use virdant_syntax::{Edition, Parse};

use super::{Status, print, report_error};
use crate::logging::eprint_line;

const STDIN_NAME: &str = "<stdin>";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, projects or folders to search; `-` is stdin to stdout [default: the project around
    /// the current folder, else that folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Write,
    Check,
}

/// What the formatter makes of one source.
enum Outcome {
    Unchanged,
    /// The bytes before and after, both in the source's own encoding.
    Changed {
        old: Vec<u8>,
        new: Vec<u8>,
    },
    /// Why the source cannot be formatted.
    Refused(String),
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let mode = if arguments.check { Mode::Check } else { Mode::Write };
    if arguments.paths.iter().any(|path| path == Path::new("-")) {
        ensure!(arguments.paths.len() == 1, "`-` cannot be combined with other paths");
        return report(STDIN_NAME, format_stdin(mode)?, mode);
    }

    // The process ends soon, so the workspace is not worth freeing.
    let mut workspace = ManuallyDrop::new(Workspace::default());
    let files = load(&mut workspace, &arguments.paths)?;
    let span = tracing::Span::current();
    let outcomes: Vec<Result<Outcome>> = Vec::from_iter(&files)
        .into_par_iter()
        .map_with(workspace.sources().clone(), |sources, (file, name)| {
            span.in_scope(|| format_file(sources, *file, name))
        })
        .collect();

    // Nothing is written until all is read, since two of the names may be links to one file.
    // One file's failure does not stop the others, and the worst status counts.
    let mut worst = Status::Success;
    for ((file, name), mut outcome) in files.iter().zip(outcomes) {
        if mode == Mode::Write
            && let Ok(Outcome::Changed { old, new }) = &outcome
            && let Err(error) = rewrite(file.path(workspace.db()), old, new)
        {
            outcome = Err(cannot("write", Path::new(name))(error));
        }
        let status = match outcome {
            Ok(outcome) => report(name, outcome, mode)?,
            Err(error) => report_error(&error),
        };
        worst = worst.max(status);
    }
    Ok(worst)
}

/// The files that `paths` name, each once, with its name for messages.
fn load(workspace: &mut Workspace, paths: &[PathBuf]) -> Result<IndexMap<File, String>> {
    let given: Vec<Option<&Path>> = if paths.is_empty() {
        vec![None]
    } else {
        paths.iter().map(|path| Some(path.as_path())).collect()
    };
    let mut files = IndexMap::new();
    for path in given {
        let target = TargetPaths::find(path)?;
        for file in target.load(workspace)? {
            files.entry(file).or_insert_with(|| target.style.display(file.path(workspace.db())));
        }
    }
    Ok(files)
}

fn report(name: &str, outcome: Outcome, mode: Mode) -> Result<Status> {
    match outcome {
        Outcome::Changed { .. } if mode == Mode::Check => {
            print(format!("{name} is not formatted\n"))?;
            Ok(Status::DesignErrors)
        }
        Outcome::Changed { .. } | Outcome::Unchanged => Ok(Status::Success),
        Outcome::Refused(reason) => {
            eprint_line(format_args!("error: {reason}"));
            Ok(Status::DesignErrors)
        }
    }
}

fn format_stdin(mode: Mode) -> Result<Outcome> {
    let bytes = disk::read_all(io::stdin().lock(), 0, disk::MAX_SOURCE_SIZE)
        .context("cannot read stdin")?;
    let (text, _) = Encoding::decode(&bytes);
    if let Some(refusal) = refuse_binary(STDIN_NAME, &text) {
        return Ok(refusal);
    }
    let parse = virdant_syntax::parse_detecting(&text)
        .unwrap_or_else(|| virdant_syntax::parse(&text, Edition::default()));
    let outcome = format(STDIN_NAME, &bytes, &parse);
    if mode == Mode::Write {
        match &outcome {
            Outcome::Changed { new, .. } => print(new)?,
            Outcome::Unchanged => print(&bytes)?,
            Outcome::Refused(_) => {}
        }
    }
    Ok(outcome)
}

fn format_file(sources: &Sources, file: File, name: &str) -> Result<Outcome> {
    let _span = tracing::debug_span!("format file", name).entered();
    let db = sources.db();
    // The manifest may set the edition, and with it what the text means.
    if let Some(manifest) = sources.manifest(file.folder(db))
        && let Some(error) = sources.load_error(manifest)
    {
        let error = FileDiagnostic { file: manifest, diagnostic: error.clone() };
        let reason = error.one_line(db, &manifest.path(db).to_string_lossy());
        return Ok(Outcome::Refused(format!("cannot format {name}: {reason}")));
    }

    // The database has only the text. To keep the file's encoding, we need its bytes.
    let path = file.path(db);
    let bytes = disk::read(path, disk::MAX_SOURCE_SIZE).map_err(cannot("read", Path::new(name)))?;
    let (text, _) = Encoding::decode(&bytes);
    if let Some(refusal) = refuse_binary(name, &text) {
        return Ok(refusal);
    }
    if text != file.text(db) {
        bail!("{name} changed while it was being formatted");
    }

    Ok(format(name, &bytes, virdant_hir::queries::parse(db, file)))
}

fn refuse_binary(name: &str, text: &str) -> Option<Outcome> {
    let error = require_text(text).err()?;
    Some(Outcome::Refused(format!("cannot format {name}: {error}")))
}

/// `parse` is the tree of the text that `bytes` spell.
fn format(name: &str, bytes: &[u8], parse: &Parse) -> Outcome {
    let (text, encoding) = Encoding::decode(bytes);
    let formatted = match virdant_fmt::format(parse) {
        Ok(formatted) => formatted,
        Err(error) => {
            let place = Lines::new(&text, &lines::index(&text)).display(error.range.start());
            return Outcome::Refused(format!("{name}:{place}: {error}"));
        }
    };
    if formatted == text {
        return Outcome::Unchanged;
    }
    if encoding.encode(&text) != bytes {
        return Outcome::Refused(format!(
            "cannot format {name} without damage, since it is not in one encoding; save it as UTF-8"
        ));
    }
    Outcome::Changed { old: bytes.to_vec(), new: encoding.encode(&formatted) }
}
