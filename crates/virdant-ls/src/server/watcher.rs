//! Watches the disk. We do that even if the client offers to, since some clients that offer it,
//! such as Helix, report only the files that they save themselves.
//!
//! All paths here are real ones, with no links. macOS reports those whatever it was asked to watch,
//! and Linux has one watch for a folder however many names it has. The workspace turns them back
//! into names. The system wakes us on a change, so an idle server uses no CPU.

use std::{
    collections::BTreeSet,
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use notify::{
    ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _, event::ModifyKind,
};
use virdant_project::{disk, links, paths};

/// The system limits watches, and the editor needs some too. So once we have this many, no more go
/// to folders that hold nothing of ours.
const MAX_OPTIONAL_WATCHES: usize = 1000;

/// What a user can do without a watch.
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
    strategy: Strategy,
    /// The folders that are watched with all that is below them.
    trees: BTreeSet<PathBuf>,
    /// The folders whose own entries are watched. None of them is in one of the trees.
    folders: BTreeSet<PathBuf>,
    /// A folder is asked for again and again, but each problem is logged once.
    logged: BTreeSet<String>,
}

impl Watcher {
    pub(super) fn new(report: impl Fn(DiskChange) + Send + 'static) -> Watcher {
        if cfg!(any(target_os = "macos", windows)) {
            Watcher::with_strategy(Strategy::WholeTree, report)
        } else {
            Watcher::with_strategy(Strategy::EachFolder, report)
        }
    }

    fn with_strategy(strategy: Strategy, report: impl Fn(DiskChange) + Send + 'static) -> Watcher {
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
            strategy,
            trees: BTreeSet::new(),
            folders: BTreeSet::new(),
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

impl Watches {
    fn add_folder(&mut self, folder: &Path) {
        let is_watched = self.folders.contains(folder) || paths::covers(&self.trees, folder);
        if !is_watched && self.start(folder, RecursiveMode::NonRecursive) {
            self.folders.insert(folder.to_owned());
        }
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
            // If a link has taken a folder's place, this path is no longer a real one.
            if links::real_path(folder) == *folder {
                self.add_folder(folder);
            }
        }
    }

    fn remove(&mut self, watched: &BTreeSet<PathBuf>) {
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

    /// The tests of the whole server cover the strategy of the system that they run on.
    #[test]
    fn a_whole_tree_takes_one_watch() {
        let temporary = tempfile::tempdir().unwrap();
        let base = links::real_path(temporary.path());
        for name in ["root/a/src", "root/b", "outside"] {
            fs::create_dir_all(base.join(name)).unwrap();
        }
        let (sender, changes) = mpsc::channel();
        let watcher = Watcher::with_strategy(Strategy::WholeTree, move |change| {
            let _ = sender.send(change);
        });
        watcher.watch(&base.join("root/b"));
        watcher.watch_root(&base.join("root/a"));
        watcher.watch_root(&base.join("root"));
        watcher.watch(&base.join("root/a/src"));
        watcher.watch(&base.join("outside"));
        assert_eq!(watcher.lock().trees, BTreeSet::from([base.join("root")]));
        assert_eq!(watcher.lock().folders, BTreeSet::from([base.join("outside")]));

        let source = base.join("root/a/src/top.vir");
        fs::write(&source, "").unwrap();
        loop {
            let change = changes.recv_timeout(Duration::from_secs(60)).unwrap();
            if matches!(change, DiskChange::Paths(paths) if paths.contains(&source)) {
                break;
            }
        }
    }
}
