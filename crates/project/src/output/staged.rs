//! Carries out a plan in two steps: all new text goes to temporary files, and only then are those
//! moved into place.

use std::{borrow::Cow, collections::BTreeSet, fmt, fs, io, path::PathBuf};

use anyhow::{Result, bail};
use rayon::prelude::*;
use tempfile::TempPath;
use virdant_hir::counted;

use super::{
    Plan, PlannedFile,
    backup::{Backup, Origin},
    has_text, is_generated, library,
    survey::Survey,
};
use crate::{
    disk::{self, cannot},
    paths,
};

/// A plan whose new text waits in temporary files. Dropping it removes them, and leaves the old
/// Verilog as it was.
pub struct StagedPlan {
    files: Vec<StagedFile>,
    folders: Vec<StagedFolder>,
}

struct StagedFolder {
    path: PathBuf,
    survey: Survey,
}

struct StagedFile {
    temporary: TempPath,
    destination: PathBuf,
    /// Set if the file at the destination is someone else's, and must be kept.
    displaces: Option<Origin>,
}

/// Moving the files into place has failed, perhaps halfway.
#[derive(Debug)]
pub struct CommitError {
    cause: anyhow::Error,
    written: usize,
    /// How many files had new text.
    total: usize,
}

impl CommitError {
    /// Whether some Verilog was written before the failure.
    pub fn has_written(&self) -> bool {
        self.written > 0
    }
}

impl fmt::Display for CommitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.cause)?;
        if self.written == 0 {
            Ok(())
        } else if self.written == self.total {
            write!(f, "; all of the new Verilog was written")
        } else {
            let total = counted(self.total, "changed file");
            write!(f, "; only {} of {total} got the new Verilog", self.written)
        }
    }
}

impl std::error::Error for CommitError {}

impl StagedPlan {
    pub(super) fn new(plan: &Plan) -> Result<StagedPlan> {
        let _span = tracing::debug_span!("write files").entered();
        create_folders(plan)?;
        let mut staged = StagedPlan { files: Vec::new(), folders: Vec::new() };
        for (path, folder) in &plan.folders {
            let survey = Survey::of(path, &folder.builds(), &folder.library_packages)?;
            let files: Vec<Option<StagedFile>> = folder
                .files
                .par_iter()
                .map(|(_, file)| stage_file(file, &survey).map_err(cannot("write", &file.path)))
                .collect::<Result<_>>()?;
            staged.files.extend(files.into_iter().flatten());
            staged.folders.push(StagedFolder { path: path.clone(), survey });
        }
        Ok(staged)
    }

    /// Moves the new files into place, and removes the stale ones. `on_backup` must tell the user.
    /// It is called at once, so that a later failure does not hide where a file has gone.
    pub fn commit(self, mut on_backup: impl FnMut(Backup)) -> Result<(), CommitError> {
        let _span = tracing::debug_span!("replace files").entered();
        let total = self.files.len();
        let mut written = 0;
        for file in self.files {
            if let Err(cause) = file.move_into_place(&mut on_backup) {
                return Err(CommitError { cause, written, total });
            }
            written += 1;
        }
        for folder in self.folders {
            if let Err(cause) = folder.remove_stale_files(&mut on_backup) {
                return Err(CommitError { cause, written, total });
            }
            if let Err(cause) = folder.survey.write_record() {
                return Err(CommitError { cause, written, total });
            }
        }
        Ok(())
    }
}

impl StagedFile {
    fn move_into_place(self, on_backup: &mut impl FnMut(Backup)) -> Result<()> {
        let destination = &self.destination;
        if let Some(origin) = self.displaces {
            on_backup(Backup::make(destination, origin)?);
        }
        let persisted = self.temporary.persist(destination).map_err(io::Error::from);
        persisted.map_err(cannot("write", destination))
    }
}

impl StagedFolder {
    /// The folder is listed again, and only an entry with exactly a stale name is removed. Where
    /// the file system ignores case, the path of a stale `Top.sv` may by now lead to the new
    /// `top.sv`.
    fn remove_stale_files(&self, on_backup: &mut impl FnMut(Backup)) -> Result<()> {
        for entry in disk::entries(&self.path) {
            let Ok(name) = entry.file_name().into_string() else { continue };
            if !self.survey.stale.contains(&name) {
                continue;
            }
            let path = entry.path();
            if self.survey.guessed.contains(&name) {
                on_backup(Backup::make(&path, Origin::UnknownProject)?);
            } else {
                fs::remove_file(&path).map_err(cannot("remove", &path))?;
            }
        }
        Ok(())
    }
}

fn create_folders(plan: &Plan) -> Result<()> {
    let mut resolved = BTreeSet::new();
    for folder in plan.folders() {
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        // Say `a/build` is a link to `b/build`. The plan normally merges the two, but it cannot if
        // `b/build` did not exist yet. We would then lock that folder's record twice, and wait for
        // ourselves.
        if !resolved.insert(paths::resolve(folder).map_err(cannot("read", folder))?) {
            bail!("{} led nowhere when the build began; build again", folder.display());
        }
    }
    Ok(())
}

/// `None` if the file has the right text already.
fn stage_file(file: &PlannedFile, survey: &Survey) -> io::Result<Option<StagedFile>> {
    let destination = &file.path;
    let name = &file.generated.output.name;
    let mut text = Cow::Borrowed(file.generated.output.text.as_str());
    let mut displaces = survey.clashes.get(name).cloned();
    if survey.guessed.contains(name) {
        displaces = Some(Origin::UnknownProject);
    }
    if survey.shared_library_files.contains(name) {
        let merged = library::merge(&text, &disk::read_text(destination, disk::MAX_RESOURCE_SIZE)?);
        if merged.has_clash {
            displaces = Some(Origin::OtherProjectsLibrary);
        }
        text = Cow::Owned(merged.text);
    }

    if let Ok(old) = fs::symlink_metadata(destination) {
        // Moving a file over a folder would fail too, but only after others have been replaced.
        if old.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if old.is_file() && has_text(destination, &text) {
            return Ok(None);
        }
        if !is_generated(destination) {
            displaces = Some(Origin::NotGenerated);
        }
    }
    let temporary = disk::stage(destination, text.as_bytes())?;
    Ok(Some(StagedFile { temporary, destination: destination.to_owned(), displaces }))
}
