//! What the commands that change sources in place share: `fmt` and `fix`.
//!
//! Such a command loads its files, reads each as an [`Original`], and makes a new text of it. It
//! writes nothing until all is read, since two of the names may be links to one file.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail, ensure};
use indexmap::IndexMap;
use virdant_hir::File;
use virdant_project::{
    Encoding, FileDiagnostic, Sources, TargetPaths, Workspace,
    disk::{self, cannot},
    lines::{self, Lines},
    require_text, rewrite,
};
use virdant_syntax::TextSize;

use super::{Status, print, report_error};

#[derive(clap::Args)]
pub(super) struct CheckFlag {
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl CheckFlag {
    pub(super) fn mode(&self) -> Mode {
        if self.check { Mode::Check } else { Mode::Write }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Write,
    Check,
}

/// What a command does to a source, for its messages.
#[derive(Clone, Copy)]
pub(super) struct Wording {
    /// As in "cannot format top.vir".
    pub(super) verb: &'static str,
    /// As in "top.vir changed while it was being formatted".
    pub(super) participle: &'static str,
    /// What `--check` says after the name of a file that would change.
    pub(super) would_change: &'static str,
}

/// An error whose cause is in the source or its manifest. It gives exit status 1, and not 2.
#[derive(Debug)]
pub(super) struct Refusal(String);

impl Refusal {
    /// "top.vir:3:5: the reason", for a place in `text`.
    pub(super) fn at(name: &str, text: &str, offset: TextSize, reason: impl fmt::Display) -> Self {
        let place = Lines::new(text, &lines::index(text)).display(offset);
        Refusal(format!("{name}:{place}: {reason}"))
    }

    pub(super) fn of_file(name: &str, wording: Wording, reason: impl fmt::Display) -> Self {
        Refusal(format!("cannot {} {name}: {reason}", wording.verb))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

/// The files that `paths` name, each once, with its name for messages.
pub(super) fn load(workspace: &mut Workspace, paths: &[PathBuf]) -> Result<IndexMap<File, String>> {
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

/// A source as it was read. The database has only its text, but to keep its encoding we need its
/// bytes.
pub(super) struct Original {
    pub(super) name: String,
    pub(super) text: String,
    bytes: Vec<u8>,
    encoding: Encoding,
    wording: Wording,
}

impl Original {
    pub(super) fn read(
        sources: &Sources,
        file: File,
        name: &str,
        wording: Wording,
    ) -> Result<Original> {
        let db = sources.db();
        // The manifest may set the edition, and with it what the text means.
        if let Some(manifest) = sources.manifest(file.folder(db))
            && let Some(error) = sources.load_error(manifest)
        {
            let error = FileDiagnostic { file: manifest, diagnostic: error.clone() };
            let reason = error.one_line(db, &manifest.path(db).to_string_lossy());
            bail!(Refusal::of_file(name, wording, reason));
        }
        let bytes = disk::read(file.path(db), disk::MAX_SOURCE_SIZE)
            .map_err(cannot("read", Path::new(name)))?;
        let original = Original::decode(bytes, name, wording)?;
        ensure!(
            original.text == file.text(db),
            "{name} changed while it was being {}",
            wording.participle
        );
        Ok(original)
    }

    pub(super) fn decode(bytes: Vec<u8>, name: &str, wording: Wording) -> Result<Original> {
        let (text, encoding) = Encoding::decode(&bytes);
        if let Err(error) = require_text(&text) {
            bail!(Refusal::of_file(name, wording, error));
        }
        Ok(Original { name: name.to_owned(), text, bytes, encoding, wording })
    }

    /// The bytes of `new_text` in this source's own encoding.
    pub(super) fn change_to(self, new_text: &str) -> Result<NewContent> {
        if new_text == self.text {
            return Ok(NewContent { bytes: self.bytes.clone(), original: self });
        }
        if self.encoding.encode(&self.text) != self.bytes {
            bail!(Refusal(format!(
                "cannot {} {} without damage, since it is not in one encoding; save it as UTF-8",
                self.wording.verb, self.name
            )));
        }
        Ok(NewContent { bytes: self.encoding.encode(new_text), original: self })
    }
}

/// What a source is to become, which may be what it is already.
pub(super) struct NewContent {
    original: Original,
    pub(super) bytes: Vec<u8>,
}

impl NewContent {
    /// Names the source on stdout if it would change.
    pub(super) fn check(&self) -> Result<Status> {
        if self.bytes == self.original.bytes {
            return Ok(Status::Success);
        }
        print(format!("{} {}\n", self.original.name, self.original.wording.would_change))?;
        Ok(Status::DesignErrors)
    }

    fn write(&self, path: &Path) -> Result<Status> {
        if self.bytes != self.original.bytes {
            rewrite(path, &self.original.bytes, &self.bytes)
                .map_err(cannot("write", Path::new(&self.original.name)))?;
        }
        Ok(Status::Success)
    }
}

/// Writes or checks the source at `path`, or reports why it has no new content. One file's failure
/// must not stop the others, so this gives a status in any case.
pub(super) fn finish(path: &Path, content: Result<NewContent>, mode: Mode) -> Status {
    let status = content.and_then(|content| match mode {
        Mode::Write => content.write(path),
        Mode::Check => content.check(),
    });
    status.unwrap_or_else(|error| report_error(&error))
}
