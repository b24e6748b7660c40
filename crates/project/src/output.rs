//! Puts Verilog on disk, for `build`, `sim` and the editor's export. This is the one place that
//! decides which files are written, at which paths, and which old ones are removed.
//!
//! Nothing here holds on to the database, so an edit never waits for the disk.

mod backup;
mod library;
mod owners;
mod staged;
mod survey;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    io::{Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};
use virdant_hir::{Db, File};
use virdant_verilog::{Design, HEADER, Output};

pub(crate) use self::backup::Origin;
use self::survey::{ProjectBuild, packages_of_folder, packages_of_root};
pub use self::{
    backup::Backup,
    staged::{CommitError, StagedPlan},
};
use crate::{
    Sources,
    disk::{self, cannot},
    manifest,
    paths::{self, VERILOG_FOLDERS},
};

/// The Verilog of one design, and the facts that decide where it may go.
pub struct DesignVerilog {
    files: Vec<GeneratedFile>,
    /// The manifest's folder, or else the sources'.
    root: PathBuf,
    /// The name in the manifest.
    project_name: Option<String>,
    source_folder: PathBuf,
    packages: Vec<String>,
    /// Only what one module needs was kept, as with `--top`.
    is_pruned: bool,
    /// The packages of the library that may have a Verilog file, such as `builtin`.
    library_packages: Vec<String>,
}

struct GeneratedFile {
    output: Output,
    /// `None` for a package of the library.
    source_path: Option<PathBuf>,
}

impl DesignVerilog {
    pub(crate) fn new(
        sources: &Sources,
        design: &Design,
        root: &Path,
        outputs: Vec<Output>,
    ) -> Self {
        let db = sources.db();
        let mut files = Vec::new();
        for output in outputs {
            let source_path = output.source.map(|file| file.path(db).to_owned());
            files.push(GeneratedFile { output, source_path });
        }
        let source_folder = design.files.first().and_then(|file| file.path(db).parent());
        let manifest = design.files.first().and_then(|file| sources.manifest(file.folder(db)));
        let packages: Vec<String> =
            design.files.iter().map(|file| file.name(db).to_string()).collect();
        let library = db.library().files_with_logic(db);
        let mut library_packages: Vec<String> =
            library.map(|file| file.name(db).to_string()).collect();
        // The design's own `virt.vir` hides the library's.
        library_packages.retain(|name| !packages.contains(name));
        DesignVerilog {
            files,
            root: root.to_owned(),
            project_name: manifest.and_then(|file| manifest::project_name(file.text(db))),
            source_folder: source_folder.unwrap_or(root).to_owned(),
            packages,
            is_pruned: design.top.is_some(),
            library_packages,
        }
    }

    /// Whether people write files in `folder`: beside the sources, or among the hand-written
    /// Verilog. A file there that has an output's name is surely in use, so it stops the build. In
    /// any other folder such a file may be from another compiler, and is moved aside.
    fn has_users_files_in(&self, folder: &Path) -> bool {
        let Ok(folder) = fs::canonicalize(folder) else { return false };
        let mut users_folders = vec![self.root.clone(), self.source_folder.clone()];
        users_folders.extend(VERILOG_FOLDERS.map(|name| self.root.join(name)));
        users_folders.iter().any(|other| fs::canonicalize(other).is_ok_and(|other| other == folder))
    }
}

/// The Verilog of some designs, by the folder that it goes to.
#[derive(Default)]
pub struct Plan {
    folders: BTreeMap<PathBuf, OutputFolder>,
}

#[derive(Default)]
struct OutputFolder {
    /// By their names.
    files: BTreeMap<String, PlannedFile>,
    /// The projects that build here, by their roots.
    projects: BTreeMap<PathBuf, PlannedProject>,
    library_packages: BTreeSet<String>,
}

struct PlannedFile {
    path: PathBuf,
    generated: GeneratedFile,
}

/// All designs of one root that go to one folder.
#[derive(Default)]
struct PlannedProject {
    name: Option<String>,
    file_names: BTreeSet<String>,
    /// The folders of the designs' sources. The old Verilog of a package in one of them is kept,
    /// even if that package is not built now. A pruned design adds no folder, since `--top` asks
    /// for nothing but what one module needs.
    source_folders: BTreeSet<PathBuf>,
    /// The packages that are built now. A file of theirs that is not in the plan is stale.
    built_packages: BTreeSet<String>,
}

impl Plan {
    /// All designs go to `folder`. Without one, each goes to the `build/` of its own root.
    pub fn new(designs: Vec<DesignVerilog>, folder: Option<&Path>) -> Result<Plan> {
        let mut plan = Plan::default();
        // The `build/` of two projects may be links to one folder. It then goes by its first name.
        let mut first_names: BTreeMap<PathBuf, PathBuf> = BTreeMap::new();
        for design in designs {
            let mut folder = match folder {
                Some(folder) => folder.to_owned(),
                None => design.root.join(manifest::OUTPUT_FOLDER),
            };
            if let Ok(resolved) = paths::resolve(&folder) {
                folder = first_names.entry(resolved).or_insert(folder).clone();
            }
            plan.folders.entry(folder.clone()).or_default().add(design, &folder)?;
        }
        Ok(plan)
    }

    /// The paths of all files, sorted within each folder.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> {
        Vec::from_iter(self.outputs().map(|(path, _)| path)).into_iter()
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
        let files = self.folders.values().flat_map(|folder| folder.files.values());
        files.map(|file| (file.path.as_path(), &file.generated.output))
    }

    pub(crate) fn output_at(&self, path: &Path) -> Option<&Output> {
        let folder = self.folders.get(path.parent()?)?;
        let file = folder.files.get(path.file_name()?.to_str()?)?;
        Some(&file.generated.output)
    }

    /// Replaces no file until all are written in full, and leaves alone those that are up to date.
    /// `warnings` gets a line for each file that had to be moved aside.
    pub fn write(&self, warnings: &mut dyn Write) -> Result<()> {
        self.stage()?.commit(|backup| backup.warn(warnings))?;
        Ok(())
    }

    /// The first half of [`Plan::write`]: it puts the new text in temporary files.
    pub fn stage(&self) -> Result<StagedPlan> {
        StagedPlan::new(self)
    }
}

impl OutputFolder {
    /// `path` is this folder's.
    fn add(&mut self, design: DesignVerilog, path: &Path) -> Result<()> {
        let has_users_files = design.has_users_files_in(path);
        self.library_packages.extend(design.library_packages);
        let project = self.projects.entry(design.root).or_default();
        project.name = design.project_name;
        if !design.is_pruned {
            project.source_folders.insert(design.source_folder);
            project.built_packages.extend(design.packages);
        }

        for generated in design.files {
            let name = generated.output.name.clone();
            let path = path.join(&name);
            if has_users_files && path.exists() && !is_generated(&path) {
                bail!(
                    "{} is not generated, so it is not replaced; build into another folder",
                    path.display()
                );
            }
            project.file_names.insert(name.clone());
            match self.files.get(&name) {
                None => {
                    self.files.insert(name, PlannedFile { path, generated });
                }
                Some(earlier) if earlier.generated.output.text == generated.output.text => {}
                Some(earlier) => return Err(conflict(&earlier.generated, &generated)),
            }
        }
        Ok(())
    }

    /// What each project builds here, by its root. This looks at the projects' sources on disk.
    fn builds(&self) -> BTreeMap<&Path, ProjectBuild<'_>> {
        let mut builds = BTreeMap::new();
        for (root, project) in &self.projects {
            let mut build = ProjectBuild { name: project.name.as_deref(), ..Default::default() };
            for name in &project.file_names {
                let output = &self.files[name].generated.output;
                match output.source {
                    Some(_) => build.package_files.insert(name, &output.text),
                    None => build.library_files.insert(name, &output.text),
                };
            }
            if !project.source_folders.is_empty() {
                build.other_packages = packages_of_root(root);
            }
            for folder in &project.source_folders {
                build.other_packages.extend(packages_of_folder(folder));
            }
            build.other_packages.retain(|package| !project.built_packages.contains(package));
            builds.insert(root.as_path(), build);
        }
        builds
    }
}

/// Whether the file starts with the header that we write.
pub(crate) fn is_generated(path: &Path) -> bool {
    // Opening a named pipe would wait until someone writes to it.
    if !path.is_file() {
        return false;
    }
    let Ok(mut file) = fs::File::open(path) else { return false };
    let mut start = [0; HEADER.len()];
    file.read_exact(&mut start).is_ok() && start == HEADER.as_bytes()
}

pub(crate) fn has_text(path: &Path, text: &str) -> bool {
    disk::read(path, text.len() as u64).is_ok_and(|bytes| bytes == text.as_bytes())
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
