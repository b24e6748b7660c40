//! Keeps the database's inputs in step with the disk and with open buffers, for the command line and the server alike.

pub(crate) mod disk;
mod encoding;
pub(crate) mod manifest;
mod search;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs, io, mem,
    path::{Component, Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

pub(crate) use encoding::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use search::search;
use virdant_hir::{Code, Config, Database, File, Folder, Request};
use virdant_syntax::TextRange;

/// A fault in a file that the language's own checks cannot see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) code: Code,
    pub(crate) range: TextRange,
    pub(crate) message: String,
}

impl Problem {
    fn unreadable(error: &io::Error) -> Problem {
        let code = match error.kind() {
            io::ErrorKind::FileTooLarge => Code::LimitExceeded,
            _ => Code::UnreadableFile,
        };
        Problem {
            code,
            range: TextRange::default(),
            message: format!("cannot read this file: {}", disk::reason(error)),
        }
    }
}

/// What is known beside the database. An edit leaves it alone, so snapshots share it.
#[derive(Clone, Default)]
pub(crate) struct Index {
    folders: BTreeMap<PathBuf, Folder>,
    /// A manifest is held as a file that is no package, so that its faults are shown like any other.
    manifests: FxHashMap<Folder, File>,
    problems: FxHashMap<File, Problem>,
}

impl Index {
    pub(crate) fn package(&self, db: &Database, path: &Path) -> Option<File> {
        let folder = self.folders.get(path.parent()?).filter(|_| disk::is_source(path))?;
        folder.packages(db).get(&*path.file_stem()?.to_string_lossy()).copied()
    }

    pub(crate) fn manifest(&self, folder: Folder) -> Option<File> {
        self.manifests.get(&folder).copied()
    }

    pub(crate) fn problem(&self, file: File) -> Option<&Problem> {
        self.problems.get(&file)
    }
}

/// Tells, without reading a file, that it is probably as it was.
type Stamp = (Option<SystemTime>, u64);

/// `None` unless `path` leads to a regular file.
fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok(), metadata.len()))
}

pub(crate) struct Workspace {
    pub(crate) db: Database,
    pub(crate) index: Arc<Index>,
    /// Every file that was ever loaded: inputs are never freed, so a path keeps its own.
    files: FxHashMap<PathBuf, File>,
    stamps: FxHashMap<File, Stamp>,
    /// The files whose text comes from an editor.
    buffers: FxHashSet<File>,
    changed: bool,
}

impl Workspace {
    /// `watch` hears of each folder from which a design loads Verilog or a memory image.
    pub(crate) fn new(watch: impl Fn(&Path) + Send + Sync + 'static) -> Workspace {
        Workspace {
            db: Database::new(move |request| disk::load(request, &watch)),
            index: Arc::default(),
            files: FxHashMap::default(),
            stamps: FxHashMap::default(),
            buffers: FxHashSet::default(),
            changed: false,
        }
    }

    /// Whether anything changed since the last call.
    pub(crate) fn take_changed(&mut self) -> bool {
        mem::take(&mut self.changed)
    }

    /// Loads the folder at an absolute path, unless that was done before.
    pub(crate) fn folder(&mut self, path: &Path) -> Folder {
        self.index.folders.get(path).copied().unwrap_or_else(|| self.refresh_folder(path))
    }

    /// Loads a folder, or catches up with what happened to it and to its manifest.
    pub(crate) fn refresh_folder(&mut self, path: &Path) -> Folder {
        let folder = self.index.folders.get(path).copied().unwrap_or_else(|| {
            let folder = self.db.add_folder(Config::default());
            Arc::make_mut(&mut self.index).folders.insert(path.to_owned(), folder);
            folder
        });
        self.configure(folder, path);
        let mut packages = folder.packages(&self.db).values().copied().collect::<FxHashSet<_>>();
        let known: Vec<PathBuf> =
            packages.iter().map(|file| file.path(&self.db).to_owned()).collect();
        for path in disk::packages_in(path).chain(known).collect::<FxHashSet<_>>() {
            self.refresh_package(folder, &path, &mut packages);
        }
        self.set_packages(folder, packages);
        folder
    }

    /// Loads a `.vir` file, even a hidden one, with its folder. `None` if there is no such file.
    pub(crate) fn file(&mut self, path: &Path) -> Option<File> {
        let folder = self.folder(path.parent().filter(|_| disk::is_source(path))?);
        self.index.package(&self.db, path).or_else(|| {
            self.refresh_packages(folder, [path]);
            self.index.package(&self.db, path)
        })
    }

    /// Takes a file's text from an editor until it is closed. The file need not exist. Unless `is_package`, the path
    /// is only a name, and the file has no neighbours.
    pub(crate) fn open(&mut self, path: &Path, is_package: bool, text: &str) -> File {
        let folder = match (path.parent().filter(|_| is_package), self.files.get(path)) {
            (Some(parent), _) => self.refresh_folder(parent),
            (None, Some(file)) => file.folder(&self.db),
            (None, None) => self.db.add_folder(Config::default()),
        };
        let file = self.store(folder, path, buffer_text(text));
        self.buffers.insert(file);
        self.stamps.remove(&file);
        self.refresh_packages(folder, [path]);
        file
    }

    pub(crate) fn edit(&mut self, file: File, text: &str) {
        self.set_text(file, buffer_text(text));
    }

    /// Goes back to the text on disk, if there is any.
    pub(crate) fn close(&mut self, file: File) {
        self.buffers.remove(&file);
        let path = file.path(&self.db).to_owned();
        match self.index.package(&self.db, &path) {
            Some(_) => self.refresh_packages(file.folder(&self.db), [path.as_path()]),
            None => self.set_text(file, Ok(String::new())),
        }
    }

    /// Catches up with files and folders that were created, changed or removed. Loads no new folder.
    pub(crate) fn paths_changed(&mut self, paths: &BTreeSet<PathBuf>) {
        let mut whole = BTreeSet::new();
        let mut partial: FxHashMap<Folder, Vec<&Path>> = FxHashMap::default();
        for path in paths {
            let parent = path.parent().unwrap_or(path);
            if let Some(file) = self.files.get(path) {
                self.stamps.remove(file);
            }
            let is_package =
                disk::is_source(path) && (!disk::is_hidden(path) || self.files.contains_key(path));
            if let Some(folder) = self.index.folders.get(parent).filter(|_| is_package) {
                partial.entry(*folder).or_default().push(path);
            }
            let top = if manifest::is_manifest(path) { parent } else { path };
            let below = self.index.folders.range(top.to_owned()..).map(|(path, _)| path);
            whole.extend(below.take_while(|path| path.starts_with(top)).cloned());
        }
        for (folder, paths) in partial {
            self.refresh_packages(folder, paths);
        }
        for path in whole {
            self.refresh_folder(&path);
        }
        self.reload(|request| is_touched(request, paths));
    }

    /// Reads again the hand-written Verilog and the memory images that `may_have_changed`.
    pub(crate) fn reload(&mut self, may_have_changed: impl Fn(&Request) -> bool) {
        self.changed |= self.db.reload(may_have_changed);
    }

    fn refresh_packages<'a>(&mut self, folder: Folder, paths: impl IntoIterator<Item = &'a Path>) {
        let mut packages = folder.packages(&self.db).values().copied().collect();
        for path in paths {
            self.refresh_package(folder, path, &mut packages);
        }
        self.set_packages(folder, packages);
    }

    fn refresh_package(&mut self, folder: Folder, path: &Path, packages: &mut FxHashSet<File>) {
        let known = self.files.get(path).copied();
        if let Some(file) = known.filter(|file| self.buffers.contains(file)) {
            packages.insert(file);
        } else if let Some(stamp) = stamp(path) {
            let unchanged = |file: &File| {
                self.stamps.get(file) == Some(&stamp) && self.index.problem(*file).is_none()
            };
            let file = known.filter(unchanged);
            let file = file.unwrap_or_else(|| {
                self.store(folder, path, disk::read_text(path, disk::MAX_SOURCE_SIZE))
            });
            self.stamps.insert(file, stamp);
            packages.insert(file);
        } else if let Some(file) = known {
            self.stamps.remove(&file);
            self.set_text(file, Ok(String::new()));
            packages.remove(&file);
        }
    }

    fn configure(&mut self, folder: Folder, path: &Path) {
        let mut config = Config { root: Some(path.to_owned()), ..Config::default() };
        let manifest = manifest::nearest(path).map(|found| {
            config.root = found.parent().map(Path::to_owned);
            config.is_project = found.with_file_name(manifest::SOURCE_FOLDER) == path;
            config.lower_case = found.ends_with(manifest::LOWER_CASE);
            let file = self.store(folder, &found, disk::read_text(&found, disk::MAX_SOURCE_SIZE));
            config.edition = manifest::edition(file.text(&self.db)).ok().flatten();
            file
        });
        if self.index.manifest(folder) != manifest {
            let manifests = &mut Arc::make_mut(&mut self.index).manifests;
            manifests.remove(&folder);
            manifests.extend(manifest.map(|file| (folder, file)));
            self.changed = true;
        }
        self.changed |= *folder.config(&self.db) != config;
        self.db.set_config(folder, config);
    }

    fn store(&mut self, folder: Folder, path: &Path, text: io::Result<String>) -> File {
        if let Some(&file) = self.files.get(path) {
            self.set_text(file, text);
            return file;
        }
        let problem = problem_in(path, &text);
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let file = self.db.add_file(folder, path.to_owned(), &name, text.unwrap_or_default());
        self.files.insert(path.to_owned(), file);
        self.set_problem(file, problem);
        file
    }

    fn set_text(&mut self, file: File, text: io::Result<String>) {
        self.set_problem(file, problem_in(file.path(&self.db), &text));
        let text = text.unwrap_or_default();
        self.changed |= file.text(&self.db) != text;
        self.db.set_text(file, text);
    }

    fn set_problem(&mut self, file: File, problem: Option<Problem>) {
        if self.index.problem(file) != problem.as_ref() {
            let problems = &mut Arc::make_mut(&mut self.index).problems;
            problems.remove(&file);
            problems.extend(problem.map(|problem| (file, problem)));
            self.changed = true;
        }
    }

    fn set_packages(&mut self, folder: Folder, packages: FxHashSet<File>) {
        let old = folder.packages(&self.db);
        if old.len() != packages.len() || !old.values().all(|file| packages.contains(file)) {
            self.db.set_packages(folder, packages);
            self.changed = true;
        }
    }
}

fn buffer_text(text: &str) -> io::Result<String> {
    let fits = text.len() as u64 <= disk::MAX_SOURCE_SIZE;
    if fits { Ok(text.to_owned()) } else { Err(disk::too_large(disk::MAX_SOURCE_SIZE)) }
}

fn problem_in(path: &Path, text: &io::Result<String>) -> Option<Problem> {
    match text {
        Ok(text) if manifest::is_manifest(path) => manifest::edition(text).err(),
        Ok(_) => None,
        Err(error) => Some(Problem::unreadable(error)),
    }
}

fn is_touched(request: &Request, changed: &BTreeSet<PathBuf>) -> bool {
    let is_below_a_change = |path: &Path| path.ancestors().any(|above| changed.contains(above));
    match request {
        Request::Bytes(path) | Request::Text(path) => is_below_a_change(&normalize(path)),
        Request::VerilogFiles(root) => {
            disk::VERILOG_FOLDERS.iter().map(|name| root.join(name)).any(|folder| {
                is_below_a_change(&folder)
                    || changed
                        .range(folder.clone()..)
                        .next()
                        .is_some_and(|p| p.starts_with(&folder))
            })
        }
    }
}

/// Resolves `.` and `..` without asking the disk.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}
