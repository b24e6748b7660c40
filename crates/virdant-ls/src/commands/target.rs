//! What a command's `PATH` means.

use std::{
    env, fs,
    mem::ManuallyDrop,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustc_hash::FxHashSet;
use virdant_hir::{File, Item, ItemKind, references};
use virdant_verilog::Design;

use crate::{
    designs, log,
    workspace::{Workspace, disk, manifest, search},
};

/// How many modules an error offers.
const MAX_LISTED: usize = 10;

/// The `.vir` files that a path names.
pub(super) struct Sources {
    /// Absolute and sorted.
    paths: Vec<PathBuf>,
    /// The path named one file, not a folder.
    is_file: bool,
    pub(super) names: Names,
}

impl Sources {
    /// No path means the project around the current folder, or else that folder.
    pub(super) fn find(given: Option<&Path>) -> Result<Sources> {
        let names = Names::like(given);
        let shown = given.unwrap_or(Path::new("."));
        let unreadable =
            |error| anyhow!("cannot read {}: {}", shown.display(), disk::reason(&error));
        let is_file = !fs::metadata(shown).map_err(unreadable)?.is_dir();
        // A link to a file belongs to the folder that holds the link, so only folders are resolved.
        let folder =
            if is_file { shown.parent().filter(|parent| *parent != "") } else { Some(shown) };
        let mut folder = resolve(folder.unwrap_or(Path::new("."))).map_err(unreadable)?;
        if is_file && !manifest::is_manifest(shown) {
            ensure!(disk::is_source(shown), "{} is not a .vir file", shown.display());
            return Ok(Sources {
                paths: vec![folder.join(shown.file_name().unwrap_or_default())],
                is_file,
                names,
            });
        }
        let manifest =
            if given.is_some() { manifest::in_folder(&folder) } else { manifest::nearest(&folder) };
        let project = manifest
            .map(|path| path.with_file_name(manifest::SOURCE_FOLDER))
            .filter(|path| path.is_dir());
        let is_project = project.is_some();
        folder = project.unwrap_or(folder);
        fs::read_dir(&folder).map_err(unreadable)?;
        let mut paths = if is_project {
            disk::packages_in(&folder).filter(|path| path.is_file()).collect()
        } else {
            let found = search(&folder, |_| true, |_| {});
            found.skipped.iter().for_each(|why| log(format_args!("warning: skipped {why}")));
            found.sources
        };
        paths.sort();
        if paths.is_empty() {
            bail!("there is no .vir file in {}", names.of(&folder));
        }
        Ok(Sources { paths, is_file: false, names })
    }

    pub(super) fn load(&self, workspace: &mut Workspace) -> Result<Vec<File>> {
        let missing =
            |path| format!("cannot read {}: it is not a regular file", self.names.of(path));
        self.paths.iter().map(|path| workspace.file(path).with_context(|| missing(path))).collect()
    }
}

pub(super) fn resolve(folder: &Path) -> std::io::Result<PathBuf> {
    // On Windows a canonical path starts with `\\?\`, which few other tools accept.
    if cfg!(windows) { std::path::absolute(folder) } else { fs::canonicalize(folder) }
}

/// Spells paths for the user: from the current folder, unless they gave an absolute one.
pub(super) struct Names {
    base: Option<PathBuf>,
}

impl Names {
    pub(super) fn like(given: Option<&Path>) -> Names {
        Names { base: env::current_dir().ok().filter(|_| given.is_none_or(Path::is_relative)) }
    }

    pub(super) fn of(&self, path: &Path) -> String {
        let short =
            self.base.as_ref().and_then(|base| path.strip_prefix(base).ok()).unwrap_or(path);
        if short == "" { ".".to_owned() } else { short.display().to_string() }
    }
}

/// A path, loaded.
pub(super) struct Target {
    /// The process ends soon, and is quicker without freeing this.
    pub(super) workspace: ManuallyDrop<Workspace>,
    /// The file that the path named, if it named one.
    pub(super) entry: Option<File>,
    /// The files that the path names and those that they reach, sorted by path.
    pub(super) files: Vec<File>,
    pub(super) names: Names,
}

impl Target {
    pub(super) fn load(path: Option<&Path>) -> Result<Target> {
        let sources = Sources::find(path)?;
        let mut workspace = ManuallyDrop::new(Workspace::new(|_| {}));
        let mut files = sources.load(&mut workspace)?;
        let (db, entry) = (&workspace.db, files.first().copied().filter(|_| sources.is_file));
        // Files reach only their neighbours, so a whole folder needs no parsing to find them.
        let is_whole = |same: &[File]| same.len() == same[0].folder(db).packages(db).len();
        if !files.chunk_by(|a, b| a.folder(db) == b.folder(db)).all(is_whole) {
            files = virdant_hir::reach(db, &files);
            files.sort_by_key(|file| file.path(db));
        }
        Ok(Target { workspace, entry, files, names: sources.names })
    }

    pub(super) fn designs(&self) -> Vec<Design> {
        let db = &self.workspace.db;
        self.entry.map_or_else(
            || designs::covering(db, &self.files),
            |file| vec![designs::of_file(db, file)],
        )
    }

    /// The design that holds `top`, cut down to what that module needs.
    pub(super) fn design_around(&self, top: Item) -> Design {
        let db = &self.workspace.db;
        let project =
            designs::of_project(db, top.file(db).folder(db)).filter(|_| self.entry.is_none());
        Design {
            top: Some(top),
            ..project.unwrap_or_else(|| designs::of_file(db, self.entry.unwrap_or(top.file(db))))
        }
    }

    /// The module that `Name` or `package::Name` means. Where several fit, the entry file's wins.
    pub(super) fn module(&self, path: &str) -> Result<Item> {
        let db = &self.workspace.db;
        let (modules, full) = (self.modules(), |item: &Item| item.display(db, None));
        let fitting: Vec<Item> = modules
            .iter()
            .copied()
            .filter(|item| item.name(db) == path || full(item) == path)
            .collect();
        let in_entry = fitting.iter().filter(|item| self.is_in_entry(**item));
        let list = |items: &[Item]| self.list(items);
        let module = match (&fitting[..], &in_entry.collect::<Vec<_>>()[..]) {
            (&[only], _) | (_, &[&only]) => only,
            ([], _) if modules.is_empty() => bail!("there is no module `{path}`, nor any other"),
            ([], _) => bail!("there is no module `{path}`; these exist:{}", list(&modules)),
            _ => bail!(
                "`{path}` could be any of these; add its package, or name its file:{}",
                list(&fitting)
            ),
        };
        ensure!(
            module.info(db).generics.is_empty(),
            "`{path}` is generic; name a module that instantiates it"
        );
        Ok(module)
    }

    /// The named module, or else the obvious one: the only one that nothing instantiates, with the entry file's and
    /// then `Top` preferred.
    pub(super) fn top(&self, name: Option<&str>) -> Result<Item> {
        if let Some(name) = name {
            return self.module(name);
        }
        let (db, mut roots) = (&self.workspace.db, self.modules());
        let used: FxHashSet<Item> =
            roots.iter().flat_map(|item| references(db, *item)).copied().collect();
        roots.retain(|item| !used.contains(item) && item.info(db).generics.is_empty());
        let preferences: [&dyn Fn(&Item) -> bool; 2] =
            [&|item| self.is_in_entry(*item), &|item| item.name(db) == "Top"];
        for is_preferred in preferences {
            if roots.iter().any(is_preferred) {
                roots.retain(is_preferred);
            }
        }
        match roots[..] {
            [only] => Ok(only),
            [] => {
                bail!("there is no module to use: an `ext` or generic module cannot be the top one")
            }
            _ => bail!("say with --top which module is meant:{}", self.list(&roots)),
        }
    }

    fn modules(&self) -> Vec<Item> {
        let db = &self.workspace.db;
        let items = self.files.iter().flat_map(|file| virdant_hir::items(db, *file)).copied();
        items.filter(|item| item.kind(db) == ItemKind::Module && !item.info(db).is_ext).collect()
    }

    fn is_in_entry(&self, item: Item) -> bool {
        let db = &self.workspace.db;
        self.entry.or_else(|| designs::of_project(db, item.file(db).folder(db))?.entry)
            == Some(item.file(db))
    }

    fn list(&self, items: &[Item]) -> String {
        let db = &self.workspace.db;
        let line = |item: &Item| {
            format!("\n  {} in {}", item.display(db, None), self.names.of(item.file(db).path(db)))
        };
        items.iter().take(MAX_LISTED).map(line).collect::<String>()
            + if items.len() > MAX_LISTED { "\n  ..." } else { "" }
    }
}
