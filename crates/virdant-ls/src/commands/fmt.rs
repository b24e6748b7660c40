//! `virdant-ls fmt`

use std::{
    fs, io,
    mem::ManuallyDrop,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use virdant_hir::{Database, File};
use virdant_syntax::{Edition, Parse};

use super::{Status, complain, print, target::Sources};
use crate::{
    findings::Finding,
    lines::{self, Lines},
    log,
    workspace::{Encoding, Index, Workspace, disk},
};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, projects or folders to search; `-` is stdin to stdout [default: the project around the current folder,
    /// else that folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

enum Outcome {
    Done,
    WouldChange,
    /// Why the source cannot be formatted.
    Refused(String),
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let mut given: Vec<Option<&Path>> =
        arguments.paths.iter().map(|path| Some(path.as_path())).collect();
    if given.contains(&Some(Path::new("-"))) {
        ensure!(given.len() == 1, "`-` cannot be combined with other paths");
        return conclude("<stdin>", format_stdin(arguments.check));
    }
    if given.is_empty() {
        given.push(None);
    }
    let mut workspace = ManuallyDrop::new(Workspace::new(|_| {}));
    let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
    for path in given {
        let sources = Sources::find(path)?;
        let new = sources.load(&mut workspace)?.into_iter().filter(|file| seen.insert(*file));
        files.extend(new.map(|file| (file, sources.names.of(file.path(&workspace.db)))));
    }
    let index = &workspace.index;
    let format = |db: &mut Database, (file, name): &(File, String)| {
        format_file(db, index, *file, name, arguments.check)
    };
    let outcomes: Vec<_> = files.par_iter().map_with(workspace.db.clone(), format).collect();
    let mut statuses =
        files.iter().zip(outcomes).map(|((_, name), outcome)| conclude(name, outcome));
    statuses.try_fold(Status::Fine, |worst, status| Ok(worst.max(status?)))
}

fn conclude(name: &str, outcome: Result<Outcome>) -> Result<Status> {
    match outcome {
        Ok(Outcome::Done) => return Ok(Status::Fine),
        Ok(Outcome::WouldChange) => print(format!("{name} is not formatted\n"))?,
        Ok(Outcome::Refused(why)) => log(format_args!("error: {why}")),
        Err(error) => return Ok(complain(&error)),
    }
    Ok(Status::Errors)
}

fn format_stdin(check: bool) -> Result<Outcome> {
    let bytes = disk::read_all(io::stdin().lock(), 0, disk::MAX_SOURCE_SIZE)
        .context("cannot read stdin")?;
    let (text, _) = Encoding::decode(&bytes);
    let parse = virdant_syntax::parse_detecting(&text)
        .unwrap_or_else(|| virdant_syntax::parse(&text, Edition::default()));
    match formatted("<stdin>", &bytes, &parse) {
        Err(why) => Ok(Outcome::Refused(why)),
        Ok(Some(_)) if check => Ok(Outcome::WouldChange),
        Ok(None) if check => Ok(Outcome::Done),
        Ok(new) => print(new.unwrap_or(bytes)).map(|()| Outcome::Done),
    }
}

fn format_file(
    db: &Database,
    index: &Index,
    file: File,
    name: &str,
    check: bool,
) -> Result<Outcome> {
    // The manifest may set the edition, and with it what the text means.
    if let Some(manifest) = index.manifest(file.folder(db))
        && let Some(problem) = index.problem(manifest)
    {
        let why = Finding::of_problem(manifest, problem)
            .in_one_line(db, &manifest.path(db).to_string_lossy());
        return Ok(Outcome::Refused(format!("cannot format {name}: {why}")));
    }
    let failed =
        |verb: &str, error: io::Error| anyhow!("cannot {verb} {name}: {}", disk::reason(&error));
    let bytes =
        disk::read(file.path(db), disk::MAX_SOURCE_SIZE).map_err(|error| failed("read", error))?;
    if Encoding::decode(&bytes).0 != file.text(db) {
        bail!("{name} changed while it was being formatted");
    }
    match formatted(name, &bytes, virdant_hir::parse(db, file)) {
        Err(why) => Ok(Outcome::Refused(why)),
        Ok(None) => Ok(Outcome::Done),
        Ok(Some(_)) if check => Ok(Outcome::WouldChange),
        Ok(Some(new)) => write_back(file.path(db), &new)
            .map(|()| Outcome::Done)
            .map_err(|error| failed("write", error)),
    }
}

/// The new bytes, in the old encoding, unless they are the same.
fn formatted(name: &str, bytes: &[u8], parse: &Parse) -> Result<Option<Vec<u8>>, String> {
    let (text, encoding) = Encoding::decode(bytes);
    let new = virdant_fmt::format(parse).map_err(|error| {
        let place = lines::for_people(
            Lines::new(&text, &lines::index(&text), lines::CHARACTERS),
            error.range,
        );
        format!("{name}:{place}: {error}")
    })?;
    if new != text && encoding.encode(&text) != bytes {
        return Err(format!(
            "cannot format {name} without damage, since it is not in one encoding; save it as UTF-8"
        ));
    }
    Ok((new != text).then(|| encoding.encode(&new)))
}

/// Keeps a link a link, and respects a file that is read-only.
fn write_back(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    if fs::metadata(&path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    disk::replace(&path, bytes)
}
