//! Watches the folders that the client does not.
//!
//! The system wakes us on a change, so an idle server uses no CPU.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};
use virdant_project::paths;

/// The system limits watches, and the editor needs some too. So once we have this many, no more go
/// to folders that hold nothing of ours.
const MAX_OPTIONAL_WATCHES: usize = 1000;

pub(super) enum DiskChange {
    /// These files or folders were created, changed or removed.
    Paths(Vec<PathBuf>),
    /// The system lost track, so anything may have changed.
    Unknown,
}

pub(super) struct Watcher(Mutex<Watches>);

struct Watches {
    /// `None` if the system gave us no watcher.
    system: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Watcher {
    pub(super) fn new(report: impl Fn(DiskChange) + Send + 'static) -> Watcher {
        let on_event = move |event: notify::Result<Event>| match event {
            Ok(event) if event.need_rescan() => report(DiskChange::Unknown),
            Ok(event) if !event.kind.is_access() => report(DiskChange::Paths(event.paths)),
            _ => {}
        };
        let system = match notify::recommended_watcher(on_event) {
            Ok(system) => Some(system),
            Err(error) => {
                tracing::warn!("cannot watch files: {error}");
                None
            }
        };
        Watcher(Mutex::new(Watches { system, folders: BTreeSet::new() }))
    }

    /// Watches a folder's own entries. Where that fails, changes are still seen when a file is
    /// opened or saved.
    pub(super) fn watch(&self, folder: &Path) {
        self.lock().add(folder);
    }

    /// Watches a folder in which sources might appear, unless we have too many watches.
    pub(super) fn watch_if_affordable(&self, folder: &Path) {
        let mut watches = self.lock();
        if watches.folders.len() < MAX_OPTIONAL_WATCHES {
            watches.add(folder);
        }
    }

    /// A watch follows its folder when that is moved or deleted, and so misses a new folder at the
    /// same path. This sets the watches at and below a changed path again.
    pub(super) fn renew(&self, path: &Path) {
        let mut watches = self.lock();
        let affected: Vec<PathBuf> = paths::at_or_below(&watches.folders, path).cloned().collect();
        for folder in &affected {
            watches.remove(folder);
        }
        for folder in &affected {
            watches.add(folder);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Watches> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watches {
    fn add(&mut self, folder: &Path) {
        if let Some(system) = &mut self.system
            && !self.folders.contains(folder)
            && system.watch(folder, RecursiveMode::NonRecursive).is_ok()
        {
            self.folders.insert(folder.to_owned());
        }
    }

    fn remove(&mut self, folder: &Path) {
        self.folders.remove(folder);
        if let Some(system) = &mut self.system {
            let _ = system.unwatch(folder);
        }
    }
}
