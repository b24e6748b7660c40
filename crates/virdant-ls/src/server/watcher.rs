//! Watches the folders that the client does not. The system wakes us, so an idle server uses no CPU.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::log;

/// Watches are a resource that the editor needs too, so only this many go to folders that hold nothing of ours.
const MAX_SPARE_WATCHES: usize = 1000;

pub(super) struct Watcher(Mutex<Inner>);

struct Inner {
    system: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Watcher {
    /// `report` gets the paths that changed, or `None` if the system lost track.
    pub(super) fn new(report: impl Fn(Option<Vec<PathBuf>>) + Send + 'static) -> Watcher {
        let system = notify::recommended_watcher(move |event: notify::Result<Event>| match event {
            Ok(event) if event.need_rescan() => report(None),
            Ok(event) if !event.kind.is_access() => report(Some(event.paths)),
            _ => {}
        });
        let system =
            system.inspect_err(|error| log(format_args!("cannot watch files: {error}"))).ok();
        Watcher(Mutex::new(Inner { system, folders: BTreeSet::new() }))
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Watches a folder's own entries. Where that fails, changes are still seen when a file is opened or saved.
    pub(super) fn watch(&self, folder: &Path) {
        let Inner { system: Some(system), folders } = &mut *self.lock() else { return };
        if !folders.contains(folder) && system.watch(folder, RecursiveMode::NonRecursive).is_ok() {
            folders.insert(folder.to_owned());
        }
    }

    /// Watches a folder in which sources might appear.
    pub(super) fn watch_if_spare(&self, folder: &Path) {
        if self.lock().folders.len() < MAX_SPARE_WATCHES {
            self.watch(folder);
        }
    }

    /// A watch stays with its folder when that is moved or deleted, so those at and below `path` are made anew.
    pub(super) fn renew(&self, path: &Path) {
        let mut below = Vec::new();
        if let Inner { system: Some(system), folders } = &mut *self.lock() {
            below.extend(
                folders
                    .range(path.to_owned()..)
                    .take_while(|folder| folder.starts_with(path))
                    .cloned(),
            );
            for folder in &below {
                folders.remove(folder);
                let _ = system.unwatch(folder);
            }
        }
        below.iter().for_each(|folder| self.watch(folder));
    }
}
