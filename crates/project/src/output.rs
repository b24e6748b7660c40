//! Puts Verilog on disk, for `build`, `sim` and the editor's export. This is the one place that
//! decides which files are written, at which paths, and which old ones are removed.
//!
//! Nothing here holds on to the database, so an edit never waits for the disk.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use tempfile::TempPath;
use virdant_hir::{Database, Db, File};
use virdant_verilog::{Design, HEADER, Output};

use crate::{
    disk::{self, cannot},
    manifest,
    paths::{self, VERILOG_FOLDERS},
};

/// The Verilog of one design, and the facts that decide where it may go.
pub struct DesignVerilog {
    files: Vec<GeneratedFile>,
    /// The manifest's folder, or else the sources'.
    root: PathBuf,
    source_folder: PathBuf,
    packages: Vec<String>,
    /// Only what one module needs was kept, as with `--top`.
    is_pruned: bool,
    builtin_package: String,
}

struct GeneratedFile {
    output: Output,
    /// `None` for the builtin package.
    source_path: Option<PathBuf>,
}

impl DesignVerilog {
    pub(crate) fn new(db: &Database, design: &Design, root: &Path, outputs: Vec<Output>) -> Self {
        let mut files = Vec::new();
        for output in outputs {
            let source_path = output.source.map(|file| file.path(db).to_owned());
            files.push(GeneratedFile { output, source_path });
        }
        let source_folder = design.files.first().and_then(|file| file.path(db).parent());
        DesignVerilog {
            files,
            root: root.to_owned(),
            source_folder: source_folder.unwrap_or(root).to_owned(),
            packages: design.files.iter().map(|file| file.name(db).to_string()).collect(),
            is_pruned: design.top.is_some(),
            builtin_package: db.library().builtin.name(db).to_string(),
        }
    }

    /// Whether people write files in `folder`: beside the sources, or among the hand-written
    /// Verilog. In any other folder, a file with an output's name is taken to be from an earlier
    /// compiler, and is replaced.
    fn has_users_files_in(&self, folder: &Path) -> bool {
        let Ok(folder) = fs::canonicalize(folder) else { return false };
        let mut users_folders = vec![self.root.clone(), self.source_folder.clone()];
        users_folders.extend(VERILOG_FOLDERS.map(|name| self.root.join(name)));
        users_folders.iter().any(|other| fs::canonicalize(other).is_ok_and(|other| other == folder))
    }
}

/// The Verilog of some designs, by the path that it goes to.
#[derive(Default)]
pub struct Plan {
    files: BTreeMap<PathBuf, GeneratedFile>,
    folders: BTreeMap<PathBuf, OutputFolder>,
}

/// Tells which of the Verilog that earlier builds left in a folder is still wanted.
///
/// After `build a.vir`, a `build b.vir` must keep `a.sv`. But once `a.vir` is deleted, `a.sv` is
/// stale.
#[derive(Default)]
struct OutputFolder {
    /// The folders whose packages write their Verilog here.
    source_folders: BTreeSet<PathBuf>,
    /// The packages that are built now. A file of theirs that is not in the plan is stale.
    built_packages: BTreeSet<String>,
    builtin_package: String,
}

impl Plan {
    /// All designs go to `folder`. Without one, each goes to the `build/` of its own root.
    pub fn new(designs: Vec<DesignVerilog>, folder: Option<&Path>) -> Result<Plan> {
        let mut plan = Plan::default();
        for design in designs {
            let folder = match folder {
                Some(folder) => folder.to_owned(),
                None => design.root.join(manifest::OUTPUT_FOLDER),
            };
            plan.add_design(design, &folder)?;
        }
        Ok(plan)
    }

    fn add_design(&mut self, design: DesignVerilog, folder: &Path) -> Result<()> {
        self.folders.entry(folder.to_owned()).or_default().add(&design);
        let has_users_files = design.has_users_files_in(folder);
        for file in design.files {
            let path = folder.join(&file.output.name);
            if has_users_files && path.exists() && !is_generated(&path) {
                bail!(
                    "{} is not generated, so it is not replaced; build into another folder",
                    path.display()
                );
            }
            match self.files.get(&path) {
                None => {
                    self.files.insert(path, file);
                }
                Some(earlier) if earlier.output.text == file.output.text => {}
                Some(earlier) => return Err(conflict(earlier, &file)),
            }
        }
        Ok(())
    }

    /// The paths of all files, sorted.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    /// The folders that the files go to, sorted.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.keys().map(PathBuf::as_path)
    }

    /// Where the Verilog of `source` goes. A source that holds only types may have none.
    pub fn path_for(&self, source: File) -> Option<&Path> {
        let (path, _) = self.outputs().find(|(_, output)| output.source == Some(source))?;
        Some(path)
    }

    pub(crate) fn outputs(&self) -> impl Iterator<Item = (&Path, &Output)> {
        self.files.iter().map(|(path, file)| (path.as_path(), &file.output))
    }

    pub(crate) fn output_at(&self, path: &Path) -> Option<&Output> {
        self.files.get(path).map(|file| &file.output)
    }

    /// Replaces no file until all are written in full, and leaves alone those that are up to date.
    pub fn write(&self) -> Result<()> {
        self.stage()?.commit()
    }

    /// The first half of [`Plan::write`]: it puts the new text in temporary files.
    pub fn stage(&self) -> Result<StagedPlan<'_>> {
        let _span = tracing::debug_span!("write files").entered();
        for folder in self.folders() {
            fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        }
        let staged: Vec<Option<StagedFile>> = self
            .files
            .par_iter()
            .map(|(path, file)| stage_file(path, &file.output.text).map_err(cannot("write", path)))
            .collect::<Result<_>>()?;
        Ok(StagedPlan { plan: self, files: staged.into_iter().flatten().collect() })
    }

    /// The generated files in `folder` that are not in this plan.
    fn leftovers(&self, folder: &Path) -> Vec<PathBuf> {
        let mut leftovers = Vec::new();
        for entry in disk::entries(folder) {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_file())
                && paths::is_verilog(&path)
                && !self.files.contains_key(&path)
                && is_generated(&path)
            {
                leftovers.push(path);
            }
        }
        leftovers
    }
}

impl OutputFolder {
    fn add(&mut self, design: &DesignVerilog) {
        self.builtin_package.clone_from(&design.builtin_package);
        // `--top` asks for nothing but what one module needs, so no earlier Verilog is kept.
        if design.is_pruned {
            return;
        }
        self.source_folders.insert(design.source_folder.clone());
        self.source_folders.insert(design.root.clone());
        self.source_folders.insert(design.root.join(manifest::SOURCE_FOLDER));
        self.built_packages.extend(design.packages.iter().cloned());
    }

    /// Those of `leftovers` that are to be removed.
    fn stale(&self, leftovers: Vec<PathBuf>) -> Vec<PathBuf> {
        let (kept, mut stale): (Vec<_>, Vec<_>) =
            leftovers.into_iter().partition(|path| self.keeps_package(&paths::stem(path)));
        // The files that are kept may use the built-in modules.
        if !kept.is_empty() {
            stale.retain(|path| paths::stem(path) != self.builtin_package);
        }
        stale
    }

    fn keeps_package(&self, package: &str) -> bool {
        if self.built_packages.contains(package) {
            return false;
        }
        let source_name = format!("{package}.vir");
        self.source_folders.iter().any(|folder| folder.join(&source_name).is_file())
    }
}

/// A plan whose new text waits in temporary files. Dropping it removes them, and leaves the old
/// Verilog as it was.
pub struct StagedPlan<'a> {
    plan: &'a Plan,
    files: Vec<StagedFile<'a>>,
}

struct StagedFile<'a> {
    temporary: TempPath,
    destination: &'a Path,
}

impl StagedPlan<'_> {
    /// Moves the new files into place, and removes the stale ones.
    pub fn commit(self) -> Result<()> {
        let _span = tracing::debug_span!("replace files").entered();
        for StagedFile { temporary, destination } in self.files {
            let persisted = temporary.persist(destination).map_err(io::Error::from);
            persisted.map_err(cannot("write", destination))?;
        }
        for (path, folder) in &self.plan.folders {
            for stale in folder.stale(self.plan.leftovers(path)) {
                fs::remove_file(&stale).map_err(cannot("remove", &stale))?;
            }
        }
        Ok(())
    }
}

/// `None` if the file has this text already.
fn stage_file<'a>(destination: &'a Path, text: &str) -> io::Result<Option<StagedFile<'a>>> {
    let text = text.as_bytes();
    if let Ok(old) = fs::symlink_metadata(destination) {
        // Moving a file over a folder would fail too, but only after others have been replaced.
        if old.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let size = text.len() as u64;
        if old.is_file() && disk::read(destination, size).is_ok_and(|old_text| old_text == text) {
            return Ok(None);
        }
    }
    Ok(Some(StagedFile { temporary: disk::stage(destination, text)?, destination }))
}

/// Whether the file starts with the header that we write.
fn is_generated(path: &Path) -> bool {
    let Ok(mut file) = fs::File::open(path) else { return false };
    let mut start = [0; HEADER.len()];
    file.read_exact(&mut start).is_ok() && start == HEADER.as_bytes()
}

fn conflict(earlier: &GeneratedFile, later: &GeneratedFile) -> anyhow::Error {
    let mut message = format!(
        "two designs need different text in {}; build each into a folder of its own",
        later.output.name
    );
    let source_paths = earlier.source_path.iter().chain(&later.source_path);
    let sorted: BTreeSet<String> = source_paths.map(|path| path.display().to_string()).collect();
    for path in sorted {
        message += &format!("\n  from {path}");
    }
    anyhow!(message)
}

/// The right to write in an output folder. Two editors that export one project at the same moment
/// could otherwise leave a mixture of their files. It ends when this is dropped.
pub struct FolderLock {
    _handle: Option<fs::File>,
}

impl FolderLock {
    /// Creates `folder` if need be. `None` while someone else holds its lock.
    pub fn try_acquire(folder: &Path) -> Result<Option<FolderLock>> {
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        // The lock is on the folder itself, so that it leaves no file behind. Windows and some
        // network file systems cannot lock a folder, and there we write without a lock.
        let Ok(handle) = fs::File::open(folder) else {
            return Ok(Some(FolderLock { _handle: None }));
        };
        match handle.try_lock() {
            Ok(()) => Ok(Some(FolderLock { _handle: Some(handle) })),
            Err(fs::TryLockError::WouldBlock) => Ok(None),
            Err(fs::TryLockError::Error(_)) => Ok(Some(FolderLock { _handle: None })),
        }
    }
}
