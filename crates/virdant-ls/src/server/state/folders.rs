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
use virdant_project::{Selection, links, paths, search, steers_search};

use super::State;
use crate::server::{
    client::ProgressBar,
    documents::path_of,
    errors::guarded,
    library,
    queue::{Task, task},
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
    /// The progress bar, for the first diagnostics pass that has all sources.
    pub(super) fn take_progress_after_search(&mut self) -> Option<ProgressBar> {
        if self.is_searching { None } else { self.progress.take() }
    }

    /// Has the next search look at a changed path, if that may alter which folders hold sources.
    fn search_if_needed(&mut self, changed: PathBuf) {
        let Some(folder) = changed.parent() else { return };
        // A new source in a folder that we have loaded needs no search. The exception is while a
        // search runs: it may have seen the folder empty, and would then drop it.
        let folder_is_followed = self.with_sources.contains_key(folder) && !self.is_searching;
        let may_add_its_folder = paths::is_source(&changed) && !folder_is_followed;
        let place = if steers_search(&changed) {
            folder.to_owned()
        } else if may_add_its_folder || changed.is_dir() || changed.is_symlink() {
            changed
        } else {
            return;
        };
        if paths::overlaps(&self.roots, &place) {
            self.to_search.insert(place);
        }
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
        for root in added {
            self.watch_root(&root);
            self.folders.to_search.insert(root);
        }
        self.start_search();
    }

    pub(in crate::server) fn disk_changed(&mut self, change: DiskChange) {
        match change {
            DiskChange::Paths(paths) => self.folders.changed_paths.extend(paths),
            DiskChange::Unknown => {
                self.watcher.renew_all();
                self.workspace.reload_all();
                self.search_all_roots();
            }
        }
    }

    /// Reads a document's surroundings from the disk, in case no watcher has reported on them.
    pub(in crate::server) fn reread_around(&mut self, url: &Url) {
        let Some(path) = path_of(url) else { return };
        if library::file_at(self.workspace.db(), &path).is_some() {
            return;
        }
        self.reread_folder_of(url);
        self.folders.changed_paths.insert(path);
        self.catch_up_with_disk();
        self.workspace.reload_resources();
    }

    /// Reads the packages beside a source that have changed on disk, whether reported or not.
    pub(super) fn reread_folder_of(&mut self, url: &Url) {
        if let Some(path) = path_of(url)
            && paths::is_source(&path)
            && library::file_at(self.workspace.db(), &path).is_none()
            && let Some(folder) = path.parent()
        {
            self.workspace.distrust_recent_files();
            self.workspace.refresh_folder(folder);
        }
    }

    pub(super) fn catch_up_with_disk(&mut self) {
        if self.folders.changed_paths.is_empty() {
            return;
        }
        let changed = mem::take(&mut self.folders.changed_paths);
        let _span = tracing::info_span!("load changed files", paths = changed.len()).entered();
        self.watcher.renew(&changed);
        for name in self.workspace.paths_changed(&changed) {
            // A root that was deleted loses its watch. Watching it again covers the nearest folder
            // above it, so that we learn when it comes back.
            for root in paths::at_or_below(&self.folders.roots, &name) {
                self.watch_root(root);
            }
            self.folders.search_if_needed(name);
        }
        self.start_search();
    }

    fn watch_root(&self, root: &Path) {
        self.watcher.watch_root(&links::real_path(root));
        self.workspace.watch_folder(root);
    }

    pub(super) fn search_all_roots(&mut self) {
        self.folders.to_search.extend(self.folders.roots.iter().cloned());
        self.start_search();
    }

    /// Runs `work` once all sources are loaded, which is at once unless a search is under way.
    pub(super) fn after_search(&mut self, work: impl FnOnce(&mut State) + Send + 'static) {
        self.catch_up_with_disk();
        if self.folders.is_searching {
            self.folders.waiting_for_search.push(task(|state| state.after_search(work)));
        } else {
            work(self);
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
            places: Arc::new(mem::take(&mut self.folders.to_search)),
            watcher: self.watcher.clone(),
        };
        let queue = self.queue.clone();
        let spawned = thread::Builder::new().name("search".to_owned()).spawn(move || {
            let source_folders = guarded(|| search.run()).unwrap_or_default();
            queue.push(move |state| state.finish_search(&search.places, &source_folders));
        });
        match spawned {
            Ok(_) => self.folders.is_searching = true,
            Err(error) => tracing::warn!("cannot search for sources: {error}"),
        }
    }

    fn finish_search(&mut self, places: &BTreeSet<PathBuf>, source_folders: &BTreeSet<PathBuf>) {
        self.folders.is_searching = false;
        // Only a diagnostics pass ends the progress bar, so there must be one even with no sources.
        if self.folders.progress.is_some() {
            self.needs_diagnostics = true;
        }
        self.replace_folders(places, source_folders);
        self.start_search();
        for task in mem::take(&mut self.folders.waiting_for_search) {
            task(self);
        }
    }

    /// Loads `source_folders`, and drops the other folders at and below `places`. Those have lost
    /// their sources, or are ignored now.
    fn replace_folders(&mut self, places: &BTreeSet<PathBuf>, source_folders: &BTreeSet<PathBuf>) {
        let _span = tracing::info_span!("load workspace").entered();
        let mut with_sources = BTreeMap::clone(&self.folders.with_sources);
        with_sources.retain(|path, _| !paths::covers(places, path));
        for path in source_folders {
            // The root may have been removed while the search ran.
            if paths::covers(&self.folders.roots, path) {
                with_sources.insert(path.clone(), self.workspace.refresh_folder(path));
            }
        }
        if with_sources != *self.folders.with_sources {
            self.folders.with_sources = Arc::new(with_sources);
            self.needs_diagnostics = true;
        }
    }
}

/// What the search's thread is given.
struct Search {
    roots: BTreeSet<PathBuf>,
    /// It looks at these paths and below them.
    places: Arc<BTreeSet<PathBuf>>,
    watcher: Arc<Watcher>,
}

impl Search {
    /// The folders that hold sources.
    fn run(&self) -> BTreeSet<PathBuf> {
        let _span = tracing::info_span!("search workspace").entered();
        let mut source_folders = BTreeSet::new();
        for root in &self.roots {
            if paths::overlaps(&self.places, root) {
                source_folders.extend(self.search_root(root));
            }
        }
        source_folders
    }

    fn search_root(&self, root: &Path) -> BTreeSet<PathBuf> {
        let real_root = links::real_path(root);
        // The search enters no link below the root, so this gives each folder's real path.
        let real_path = |folder: &Path| paths::rebase(folder, root, &real_root);

        // Sources may appear in any folder.
        let watch = |folder: &Path| self.watcher.watch_if_affordable(&real_path(folder));
        let result = search(root, Selection::Only(self.places.clone()), watch);

        // Only the folders above a source report that its folder was moved. So they are watched
        // even past the limit on optional watches.
        for folder in &result.folders {
            for ancestor in folder.ancestors().skip(1).take_while(|path| path.starts_with(root)) {
                self.watcher.watch(&real_path(ancestor));
            }
        }
        result.folders
    }
}
