//! `virdant-ls fmt`

use std::{
    fs, io,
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
    /// The new bytes, in the source's own encoding.
    Changed(Vec<u8>),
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
            span.in_scope(|| format_file(sources, *file, name, mode))
        })
        .collect();

    // One file's failure does not stop the others, and the worst status counts.
    let mut worst = Status::Success;
    for (name, outcome) in files.values().zip(outcomes) {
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
        Outcome::Changed(_) if mode == Mode::Check => {
            print(format!("{name} is not formatted\n"))?;
            Ok(Status::DesignErrors)
        }
        Outcome::Changed(_) | Outcome::Unchanged => Ok(Status::Success),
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
    let parse = virdant_syntax::parse_detecting(&text)
        .unwrap_or_else(|| virdant_syntax::parse(&text, Edition::default()));
    let outcome = format(STDIN_NAME, &bytes, &parse);
    if mode == Mode::Write {
        match &outcome {
            Outcome::Changed(new_bytes) => print(new_bytes)?,
            Outcome::Unchanged => print(&bytes)?,
            Outcome::Refused(_) => {}
        }
    }
    Ok(outcome)
}

fn format_file(sources: &Sources, file: File, name: &str, mode: Mode) -> Result<Outcome> {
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
    if text != file.text(db) {
        bail!("{name} changed while it was being formatted");
    }

    let outcome = format(name, &bytes, virdant_hir::queries::parse(db, file));
    if mode == Mode::Write
        && let Outcome::Changed(new_bytes) = &outcome
    {
        write_back(path, new_bytes).map_err(cannot("write", Path::new(name)))?;
    }
    Ok(outcome)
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
    Outcome::Changed(encoding.encode(&formatted))
}

/// Replacing a file would turn a link into a plain file, and would succeed even if the file is
/// read-only. So this follows links first, and looks at the permissions itself.
fn write_back(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    if fs::metadata(&path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    disk::replace(&path, bytes)
}
