//! Follows the client's workspace folders, and the disk below them.

use std::{
    collections::{BTreeMap, BTreeSet},
    mem,
    path::{Path, PathBuf},
    sync::Arc,
    thread,
};

use tower_lsp::lsp_types::Url;
use virdant_hir::Folder;
use virdant_project::{Selection, manifest, paths, search};

use super::State;
use crate::server::{
    client::ProgressBar,
    documents::path_of,
    errors::guarded,
    library,
    queue::Task,
    watcher::{DiskChange, Watcher},
};

#[derive(Default)]
pub(super) struct Folders {
    /// The client's workspace folders.
    roots: BTreeSet<PathBuf>,
    /// The folders at or below the roots that hold sources.
    pub(super) with_sources: Arc<BTreeMap<PathBuf, Folder>>,
    /// Changes on disk come in bursts. They are gathered here until the queue is empty, or until a
    /// request needs them.
    changed_paths: BTreeSet<PathBuf>,

    /// One search for sources runs at a time.
    is_searching: bool,
    /// Where the next search will look.
    to_search: BTreeSet<PathBuf>,
    /// The requests that need all sources, and so wait for the search.
    waiting_for_search: Vec<Task>,
    /// Shows from when a root is added until its sources are checked.
    progress: Option<ProgressBar>,
}

impl Folders {
    pub(super) fn is_searching(&self) -> bool {
        self.is_searching
    }

    pub(super) fn after_search(&mut self, task: Task) {
        self.waiting_for_search.push(task);
    }

    /// The progress bar, for the first diagnostics pass that has all sources.
    pub(super) fn take_progress_after_search(&mut self) -> Option<ProgressBar> {
        if self.is_searching { None } else { self.progress.take() }
    }

    fn is_in_a_root(&self, path: &Path) -> bool {
        paths::covers(&self.roots, path)
    }

    /// Whether a changed path may be, or hold, a source in a folder that had none.
    fn may_have_new_sources(&self, path: &Path) -> bool {
        let is_in_new_folder =
            path.parent().is_some_and(|folder| !self.with_sources.contains_key(folder));
        (paths::is_source(path) && is_in_new_folder) || path.is_dir()
    }
}

impl State {
    pub(in crate::server) fn change_roots(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        let folders = &mut self.folders;
        folders.roots.retain(|root| !removed.contains(root));
        folders.roots.extend(added.iter().cloned());
        let with_sources = Arc::make_mut(&mut folders.with_sources);
        with_sources.retain(|path, _| paths::covers(&folders.roots, path));
        self.needs_diagnostics = true;

        if added.is_empty() {
            return;
        }
        if folders.progress.is_none() {
            folders.progress = self.client.begin_progress("Checking the workspace");
        }
        folders.to_search.extend(added);
        self.start_search();
    }

    pub(in crate::server) fn disk_changed(&mut self, change: DiskChange) {
        let changed_paths = &mut self.folders.changed_paths;
        match change {
            DiskChange::Paths(paths) => changed_paths.extend(paths),
            // All that is loaded lies below a root, or beside an open file.
            DiskChange::Unknown => {
                changed_paths.extend(self.folders.roots.iter().cloned());
                changed_paths.extend(self.documents.folders().map(Path::to_owned));
            }
        }
    }

    /// Reads a document's surroundings from the disk, in case no watcher has reported on them.
    pub(in crate::server) fn reread_around(&mut self, url: &Url) {
        let Some(path) = path_of(url) else { return };
        if library::file_at(self.workspace.db(), &path).is_some() {
            return;
        }
        if paths::is_source(&path)
            && let Some(folder) = path.parent()
        {
            self.watch_around(&path);
            self.workspace.refresh_folder(folder);
        }
        self.folders.changed_paths.insert(path);
        self.catch_up_with_disk();
        self.workspace.reload_resources();
    }

    pub(super) fn catch_up_with_disk(&mut self) {
        if self.folders.changed_paths.is_empty() {
            return;
        }
        let changed = mem::take(&mut self.folders.changed_paths);
        let _span = tracing::info_span!("load changed files", paths = changed.len()).entered();
        for path in &changed {
            self.watcher.renew(path);
        }
        self.workspace.paths_changed(&changed);
        for path in changed {
            if self.folders.may_have_new_sources(&path) {
                self.folders.to_search.insert(path);
            }
        }
        self.start_search();
    }

    /// Watches a source's folder, and its manifest's.
    pub(super) fn watch_around(&self, source: &Path) {
        let Some(folder) = source.parent() else { return };
        self.watch_unless_client_does(folder);
        if let Some(manifest) = manifest::nearest(folder)
            && let Some(manifest_folder) = manifest.parent()
        {
            self.watch_unless_client_does(manifest_folder);
        }
    }

    fn watch_unless_client_does(&self, folder: &Path) {
        // A client watches only inside its workspace folders.
        let client_watches =
            self.client.features.watches_files && self.folders.is_in_a_root(folder);
        if !client_watches {
            self.watcher.watch(folder);
        }
    }

    /// Looks for sources at and below the paths in `to_search`. A tree may be huge, so the search
    /// has a thread of its own.
    fn start_search(&mut self) {
        if self.folders.is_searching || self.folders.to_search.is_empty() {
            return;
        }
        let search = Search {
            roots: self.folders.roots.clone(),
            selection: Selection::Only(Arc::new(mem::take(&mut self.folders.to_search))),
            watcher: if self.client.features.watches_files {
                None
            } else {
                Some(self.watcher.clone())
            },
        };
        let queue = self.queue.clone();
        let spawned = thread::Builder::new().name("search".to_owned()).spawn(move || {
            let sources = guarded(|| search.run()).unwrap_or_default();
            queue.push(move |state| state.finish_search(&sources));
        });
        match spawned {
            Ok(_) => self.folders.is_searching = true,
            Err(error) => tracing::warn!("cannot search for sources: {error}"),
        }
    }

    fn finish_search(&mut self, sources: &[PathBuf]) {
        self.folders.is_searching = false;
        // Only a diagnostics pass ends the progress bar, so there must be one even with no sources.
        if self.folders.progress.is_some() {
            self.needs_diagnostics = true;
        }
        self.load_folders_of(sources);
        self.start_search();
        for task in mem::take(&mut self.folders.waiting_for_search) {
            task(self);
        }
    }

    fn load_folders_of(&mut self, sources: &[PathBuf]) {
        let _span = tracing::info_span!("load workspace").entered();
        for source in sources {
            let Some(path) = source.parent() else { continue };
            // The root may have been removed while the search ran.
            if !self.folders.is_in_a_root(path) {
                continue;
            }
            self.watch_around(source);
            let folder = self.workspace.refresh_folder(path);
            Arc::make_mut(&mut self.folders.with_sources).insert(path.to_owned(), folder);
            self.needs_diagnostics = true;
        }
    }
}

/// What the search's thread is given.
struct Search {
    roots: BTreeSet<PathBuf>,
    selection: Selection,
    /// Watches each folder on the way, since sources may appear there. `None` if the client does.
    watcher: Option<Arc<Watcher>>,
}

impl Search {
    /// At least one source from each folder that has any. Loading a folder finds the rest.
    fn run(&self) -> Vec<PathBuf> {
        let _span = tracing::info_span!("search workspace").entered();
        let mut sources = Vec::new();
        for root in &self.roots {
            if self.selection.needs(root) {
                let result = search(root, self.selection.clone(), |folder| self.watch(folder));
                sources.extend(result.sources);
            }
        }
        sources.dedup_by(|a, b| a.parent() == b.parent());
        sources
    }

    fn watch(&self, folder: &Path) {
        if let Some(watcher) = &self.watcher {
            watcher.watch_if_affordable(folder);
        }
    }
}
