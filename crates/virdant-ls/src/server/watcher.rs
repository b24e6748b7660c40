//! Watches the disk. We do that even if the client offers to, since some clients that offer it,
//! such as Helix, report only the files that they save themselves.
//!
//! All paths here are real ones, with no links. macOS reports those whatever it was asked to watch,
//! and Linux has one watch for a folder however many names it has. The workspace turns them back
//! into names. The system wakes us on a change, so an idle server uses no CPU.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use notify::{
    ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _, event::ModifyKind,
};
use virdant_project::{disk, links, paths};

/// The system limits watches, and the editor needs some too. So once we have this many, no more go
/// to folders that hold nothing of ours.
const MAX_OPTIONAL_WATCHES: usize = 1000;

/// The end of each warning that a watch could not be set.
const ADVICE: &str = "Changes that other programs make may show only after you save a file.";

pub(super) enum DiskChange {
    /// These files or folders were created, changed or removed.
    Paths(Vec<PathBuf>),
    /// The system lost track, so anything may have changed.
    Unknown,
}

/// How the folders below a workspace root are watched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    /// One watch covers the root's whole tree, at no extra cost. More watches would do harm: macOS
    /// restarts its stream of events for each, and on Windows a watched subfolder keeps its parent
    /// from being renamed.
    WholeTree,
    /// Linux needs a watch for each folder. To cover a whole tree, `notify` would walk all of it,
    /// `node_modules` included, and use up the system's watches. So we choose the folders.
    EachFolder,
}

pub(super) struct Watcher(Mutex<Watches>);

struct Watches {
    /// `None` if the system gave us no watcher.
    system: Option<RecommendedWatcher>,
    report: Arc<dyn Fn(DiskChange) + Send + Sync>,
    strategy: Strategy,
    /// The folders that are watched with all that is below them.
    trees: BTreeSet<PathBuf>,
    /// The folders whose own entries are watched. None of them is in one of the trees.
    folders: BTreeSet<PathBuf>,
    /// Each of `folders`, by the inode that it had when its watch began.
    folders_by_inode: BTreeMap<Inode, PathBuf>,
    /// A folder is asked for again and again, but each problem is logged once.
    logged: BTreeSet<String>,
}

impl Watcher {
    pub(super) fn new(report: impl Fn(DiskChange) + Send + Sync + 'static) -> Watcher {
        if cfg!(any(target_os = "macos", windows)) {
            Watcher::with_strategy(Strategy::WholeTree, report)
        } else {
            Watcher::with_strategy(Strategy::EachFolder, report)
        }
    }

    fn with_strategy(
        strategy: Strategy,
        report: impl Fn(DiskChange) + Send + Sync + 'static,
    ) -> Watcher {
        let report = Arc::new(report);
        let own_report = report.clone();
        let on_event = move |event: notify::Result<Event>| match event {
            Ok(event) if event.need_rescan() => report(DiskChange::Unknown),
            Ok(event) if is_change(&event) => report(DiskChange::Paths(event.paths)),
            Ok(_) => {}
            Err(error) => tracing::warn!("cannot watch files: {error}. {ADVICE}"),
        };
        let system = match notify::recommended_watcher(on_event) {
            Ok(system) => Some(system),
            Err(error) => {
                tracing::warn!("cannot watch files: {error}. {ADVICE}");
                None
            }
        };
        Watcher(Mutex::new(Watches {
            system,
            report: own_report,
            strategy,
            trees: BTreeSet::new(),
            folders: BTreeSet::new(),
            folders_by_inode: BTreeMap::new(),
            logged: BTreeSet::new(),
        }))
    }

    /// Call this before watching anything below the root, which it may make needless.
    pub(super) fn watch_root(&self, root: &Path) {
        let mut watches = self.lock();
        match watches.strategy {
            Strategy::WholeTree => watches.add_tree(root),
            Strategy::EachFolder => watches.add_folder(root),
        }
    }

    /// Watches a folder's own entries.
    pub(super) fn watch(&self, folder: &Path) {
        self.lock().add_folder(folder);
    }

    /// Watches a folder in which sources might appear, unless we have too many watches.
    pub(super) fn watch_if_affordable(&self, folder: &Path) {
        let mut watches = self.lock();
        if watches.folders.len() < MAX_OPTIONAL_WATCHES {
            watches.add_folder(folder);
        } else {
            watches.log_once(format!(
                "the workspace has more than {MAX_OPTIONAL_WATCHES} folders, so some that hold no \
                 Virdant are not watched. List generated folders in a `.gitignore` or `.ignore`."
            ));
        }
    }

    /// A watch follows its folder when that is moved or deleted, and so misses a new folder at the
    /// same path. This sets the watches at and below the changed paths again.
    pub(super) fn renew(&self, changed: &BTreeSet<PathBuf>) {
        let mut watches = self.lock();
        let mut trees = BTreeSet::new();
        let mut folders = BTreeSet::new();
        for path in changed {
            trees.extend(paths::at_or_below(&watches.trees, path).cloned());
            folders.extend(paths::at_or_below(&watches.folders, path).cloned());
        }
        watches.set_again(&trees, &folders);
    }

    pub(super) fn renew_all(&self) {
        let mut watches = self.lock();
        let trees = watches.trees.clone();
        let folders = watches.folders.clone();
        watches.set_again(&trees, &folders);
    }

    fn lock(&self) -> MutexGuard<'_, Watches> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_change(event: &Event) -> bool {
    match event.kind {
        EventKind::Access(_) => false,
        // Windows says this of a folder whenever a file in it changes, and reports the file too.
        EventKind::Modify(ModifyKind::Any) => !event.paths.iter().all(|path| path.is_dir()),
        _ => true,
    }
}

/// False if the folder is gone, or if a link has taken its place.
fn is_real_folder(path: &Path) -> bool {
    path.is_dir() && links::real_path(path) == path
}

/// Tells a folder from all others, whatever its path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Inode {
    device: u64,
    number: u64,
}

impl Inode {
    #[cfg(unix)]
    fn of(path: &Path) -> Option<Inode> {
        use std::os::unix::fs::MetadataExt;
        let metadata = path.metadata().ok()?;
        Some(Inode { device: metadata.dev(), number: metadata.ino() })
    }

    /// Windows keeps the watches of two paths apart.
    #[cfg(not(unix))]
    fn of(_: &Path) -> Option<Inode> {
        None
    }
}

impl Watches {
    fn add_folder(&mut self, folder: &Path) {
        let is_watched = self.folders.contains(folder) || paths::covers(&self.trees, folder);
        if !is_watched && self.start(folder, RecursiveMode::NonRecursive) {
            self.folders.insert(folder.to_owned());
            self.separate_shared_watch(folder);
        }
    }

    /// Linux gives one watch to all paths of a folder, and ends it when any of them is unwatched.
    /// We get two paths for a folder if it has just been moved, or replaced by a link, and the
    /// event for that is still on its way. This keeps only the path that is right.
    fn separate_shared_watch(&mut self, folder: &Path) {
        let Some(inode) = Inode::of(folder) else { return };
        let Some(other) = self.folders_by_inode.insert(inode, folder.to_owned()) else { return };
        // With a bind mount, both paths are right.
        if is_real_folder(folder) && is_real_folder(&other) && Inode::of(&other) == Some(inode) {
            return;
        }
        let both = BTreeSet::from([other, folder.to_owned()]);
        self.set_again(&BTreeSet::new(), &both);
        // They had no watch for a moment, so a change may have been missed.
        (self.report)(DiskChange::Paths(Vec::from_iter(both)));
    }

    fn add_tree(&mut self, root: &Path) {
        if paths::covers(&self.trees, root) {
            return;
        }
        let inner_trees = paths::at_or_below(&self.trees, root).cloned().collect();
        let inner_folders = paths::at_or_below(&self.folders, root).cloned().collect();
        self.remove(&inner_trees);
        self.remove(&inner_folders);
        if self.start(root, RecursiveMode::Recursive) {
            self.trees.insert(root.to_owned());
        } else {
            self.set_again(&inner_trees, &inner_folders);
        }
    }

    /// All are removed before any is added. A moved folder may be listed under its old and its new
    /// path, and on Linux those share one watch.
    fn set_again(&mut self, trees: &BTreeSet<PathBuf>, folders: &BTreeSet<PathBuf>) {
        self.remove(trees);
        self.remove(folders);
        for tree in trees {
            self.add_tree(tree);
        }
        for folder in folders {
            if is_real_folder(folder) {
                self.add_folder(folder);
            }
        }
    }

    fn remove(&mut self, watched: &BTreeSet<PathBuf>) {
        if watched.is_empty() {
            return;
        }
        self.folders_by_inode.retain(|_, folder| !watched.contains(folder));
        for folder in watched {
            self.trees.remove(folder);
            self.folders.remove(folder);
            if let Some(system) = &mut self.system {
                // This fails if the system has dropped the watch already, along with its folder.
                let _ = system.unwatch(folder);
            }
        }
    }

    /// Whether the system now watches the folder.
    fn start(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        let Some(system) = &mut self.system else { return false };
        let Err(error) = system.watch(folder, mode) else { return true };
        let place = folder.display();
        match error.kind {
            // The folder was removed just now, and there will be an event for that.
            ErrorKind::PathNotFound => {}
            ErrorKind::Io(error) if error.kind() == io::ErrorKind::NotFound => {}
            // The same goes for one that was replaced by a link.
            _ if folder.ancestors().any(Path::is_symlink) => {}
            ErrorKind::MaxFilesWatch => self.log_once(format!(
                "cannot watch more folders, since the system's limit is reached. On Linux, raise \
                 `fs.inotify.max_user_watches`. {ADVICE}"
            )),
            ErrorKind::Io(error) => {
                self.log_once(format!("cannot watch {place}: {}. {ADVICE}", disk::reason(&error)));
            }
            _ => self.log_once(format!("cannot watch {place}: {error}. {ADVICE}")),
        }
        false
    }

    fn log_once(&mut self, message: String) {
        if !self.logged.contains(&message) {
            tracing::warn!("{message}");
            self.logged.insert(message);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{fs, sync::mpsc, time::Duration};

    use super::*;

    fn start(strategy: Strategy) -> (Watcher, mpsc::Receiver<DiskChange>) {
        let (sender, changes) = mpsc::channel();
        let watcher = Watcher::with_strategy(strategy, move |change| {
            let _ = sender.send(change);
        });
        (watcher, changes)
    }

    fn assert_reports_new_file(changes: &mpsc::Receiver<DiskChange>, path: PathBuf) {
        fs::write(&path, "").unwrap();
        loop {
            // Only a failing test waits this long.
            let change = changes.recv_timeout(Duration::from_secs(60)).unwrap();
            if matches!(change, DiskChange::Paths(paths) if paths.contains(&path)) {
                return;
            }
        }
    }

    /// The tests of the whole server cover the strategy of the system that they run on.
    #[test]
    fn a_whole_tree_takes_one_watch() {
        let temporary = tempfile::tempdir().unwrap();
        let base = links::real_path(temporary.path());
        for name in ["root/a/src", "root/b", "outside"] {
            fs::create_dir_all(base.join(name)).unwrap();
        }
        let (watcher, changes) = start(Strategy::WholeTree);
        watcher.watch(&base.join("root/b"));
        watcher.watch_root(&base.join("root/a"));
        watcher.watch_root(&base.join("root"));
        watcher.watch(&base.join("root/a/src"));
        watcher.watch(&base.join("outside"));
        assert_eq!(watcher.lock().trees, BTreeSet::from([base.join("root")]));
        assert_eq!(watcher.lock().folders, BTreeSet::from([base.join("outside")]));
        assert_reports_new_file(&changes, base.join("root/a/src/top.vir"));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_late_event_for_an_old_path_leaves_the_watch_of_the_new_one() {
        let temporary = tempfile::tempdir().unwrap();
        let base = links::real_path(temporary.path());
        fs::create_dir(base.join("old")).unwrap();
        let (watcher, changes) = start(Strategy::EachFolder);
        watcher.watch(&base.join("old"));
        fs::rename(base.join("old"), base.join("new")).unwrap();
        watcher.watch(&base.join("new"));
        watcher.renew(&BTreeSet::from([base.join("old")]));
        assert_reports_new_file(&changes, base.join("new/top.vir"));
    }
}
