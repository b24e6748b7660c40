//! Puts Verilog on disk, for `build` and for the editor's export.

use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use virdant_hir::{Database, Db, File};
use virdant_verilog::{Design, HEADER, Output};

use crate::workspace::{disk, manifest};

/// The Verilog of some designs, by where it goes.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) files: BTreeMap<PathBuf, Output>,
    /// For each output folder, the packages whose earlier Verilog is still good though they are not built now.
    spared: BTreeMap<PathBuf, Spared>,
}

#[derive(Default)]
struct Spared {
    /// Folders whose packages write here.
    neighbours: BTreeSet<PathBuf>,
    /// Of their packages, those that are built now.
    built: BTreeSet<String>,
}

impl Plan {
    /// The designs must be free of errors. Without `folder`, each goes to its own `build/`.
    pub(crate) fn new(db: &Database, designs: &[Design], folder: Option<&Path>) -> Result<Plan> {
        let emitted: Vec<_> = designs
            .par_iter()
            .map_with(db.clone(), |db, one| virdant_verilog::emit(db, one))
            .collect();
        Plan::of_outputs(db, designs.iter().zip(emitted), folder)
    }

    /// Only `part` must be free of errors. Its files keep the names that they have in `whole`, so they go on fitting
    /// the rest of the Verilog in `build/`.
    pub(crate) fn of_part(db: &Database, part: &Design, whole: &Design) -> Result<Plan> {
        Plan::of_outputs(db, [(part, virdant_verilog::emit_part(db, part, whole))], None)
    }

    fn of_outputs<'a>(
        db: &Database,
        emitted: impl IntoIterator<Item = (&'a Design, Vec<Output>)>,
        folder: Option<&Path>,
    ) -> Result<Plan> {
        let mut plan = Plan::default();
        for (design, outputs) in emitted {
            let Some(first) = design.files.first() else { continue };
            let Some(root) = &first.folder(db).config(db).root else {
                bail!(
                    "save this buffer as a .vir file first, so that its Verilog has a folder to go to"
                );
            };
            let folder = folder.map_or_else(|| root.join(manifest::OUTPUT_FOLDER), Path::to_owned);
            let spared = plan.spared.entry(folder.clone()).or_default();
            if design.top.is_none() {
                spared.neighbours.extend(first.path(db).parent().map(Path::to_owned));
                spared.neighbours.extend([root.clone(), root.join(manifest::SOURCE_FOLDER)]);
                spared.built.extend(design.files.iter().map(|file| file.name(db).to_string()));
            }
            let has_own_files = holds_users_files(&folder, root, first.path(db));
            for output in outputs {
                let path = folder.join(&output.name);
                if has_own_files && path.exists() && !has_header(&path) {
                    bail!(
                        "{} is not generated, so it is not replaced; build into another folder",
                        path.display()
                    );
                }
                plan.add(db, path, output)?;
            }
        }
        Ok(plan)
    }

    fn add(&mut self, db: &Database, path: PathBuf, output: Output) -> Result<()> {
        match self.files.entry(path) {
            Entry::Vacant(place) => drop(place.insert(output)),
            Entry::Occupied(taken) if taken.get().text != output.text => {
                let sources = [taken.get().source, output.source].into_iter().flatten();
                let sources: BTreeSet<_> =
                    sources.map(|file| file.path(db).display().to_string()).collect();
                let sources =
                    sources.into_iter().map(|path| format!("\n  from {path}")).collect::<String>();
                bail!(
                    "two designs need different text in {}; build each into a folder of its own{sources}",
                    output.name
                );
            }
            Entry::Occupied(_) => {}
        }
        Ok(())
    }

    pub(crate) fn folders(&self) -> impl Iterator<Item = &Path> {
        self.spared.keys().map(PathBuf::as_path)
    }

    pub(crate) fn path_for(&self, source: File) -> Option<&PathBuf> {
        self.files.iter().find(|(_, output)| output.source == Some(source)).map(|(path, _)| path)
    }

    /// Replaces no file until all are written in full, and leaves alone those that are up to date.
    pub(crate) fn write(&self, db: &Database) -> Result<()> {
        for folder in self.folders() {
            fs::create_dir_all(folder).map_err(failed("create", folder))?;
        }
        let stage = |(path, output): (&PathBuf, &Output)| {
            let text = output.text.as_bytes();
            match fs::symlink_metadata(path) {
                Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
                Ok(old)
                    if old.is_file()
                        && disk::read(path, text.len() as u64).is_ok_and(|old| old == text) =>
                {
                    Ok(None)
                }
                _ => disk::stage(path, text).map(|staged| Some((staged, path.clone()))),
            }
            .map_err(failed("write", path))
        };
        let staged = self.files.par_iter().map(stage).collect::<Result<Vec<_>>>()?;
        for (staged, path) in staged.into_iter().flatten() {
            staged.persist(&path).map_err(|refused| failed("write", &path)(refused.error))?;
        }
        for (folder, spared) in &self.spared {
            for path in self.stale(db, folder, spared) {
                fs::remove_file(&path).map_err(failed("remove", &path))?;
            }
        }
        Ok(())
    }

    fn stale(&self, db: &Database, folder: &Path, spared: &Spared) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let files = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
            .map(|entry| entry.path());
        let ours = files.filter(|path| {
            disk::is_verilog(path) && !self.files.contains_key(path) && has_header(path)
        });
        let package =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let (kept, mut stale): (Vec<_>, Vec<_>) =
            ours.partition(|path| spared.holds(&package(path)));
        // What is kept may use the built-in modules.
        if !kept.is_empty() {
            stale.retain(|path| *db.library().builtin.name(db) != package(path));
        }
        stale
    }
}

impl Spared {
    fn holds(&self, package: &str) -> bool {
        let exists = |folder: &PathBuf| folder.join(format!("{package}.vir")).is_file();
        !self.built.contains(package) && self.neighbours.iter().any(exists)
    }
}

/// Whether people write files here: beside the sources, or among the hand-written Verilog. In any other folder, a file
/// with an output's name is taken for an earlier compiler's.
fn holds_users_files(folder: &Path, root: &Path, source: &Path) -> bool {
    let Ok(folder) = fs::canonicalize(folder) else { return false };
    let is_here = |other: &Path| fs::canonicalize(other).is_ok_and(|other| other == folder);
    is_here(root)
        || source.parent().is_some_and(is_here)
        || disk::VERILOG_FOLDERS.iter().any(|name| is_here(&root.join(name)))
}

fn has_header(path: &Path) -> bool {
    let mut start = vec![0; HEADER.len()];
    fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEADER.as_bytes()
}

pub(crate) fn failed(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> anyhow::Error {
    move |error| anyhow!("cannot {verb} {}: {}", path.display(), disk::reason(&error))
}
