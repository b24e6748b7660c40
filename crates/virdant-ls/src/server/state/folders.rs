//! Following the client's workspace folders, and the disk below them.

use std::{
    mem,
    path::{Path, PathBuf},
    sync::Arc,
    thread,
};

use tower_lsp::lsp_types::Url;

use super::State;
use crate::{
    log,
    server::{guarded, library, path_of},
    workspace::{disk, manifest, search},
};

impl State {
    pub(in crate::server) fn change_roots(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.roots.retain(|root| !removed.contains(root));
        self.roots.extend(added.iter().cloned());
        Arc::make_mut(&mut self.members)
            .retain(|path, _| self.roots.iter().any(|root| path.starts_with(root)));
        self.needs_check = true;
        if !added.is_empty() {
            self.progress = self
                .progress
                .take()
                .or_else(|| self.client.begin_progress("Checking the workspace"));
            self.search(added);
        }
    }

    pub(in crate::server) fn paths_changed(&mut self, paths: Vec<PathBuf>) {
        self.changed_paths.extend(paths);
    }

    /// The paths above all that is loaded.
    pub(super) fn everything(&self) -> Vec<PathBuf> {
        let open = self
            .documents
            .by_key
            .keys()
            .filter(|key| key.is_absolute())
            .filter_map(|key| key.parent());
        open.map(Path::to_owned).chain(self.roots.iter().cloned()).collect()
    }

    /// Looks at a document's surroundings on disk, in case no watcher has reported on them.
    pub(in crate::server) fn look_around(&mut self, url: &Url) {
        let Some(path) =
            path_of(url).filter(|path| library::file_at(&self.workspace.db, path).is_none())
        else {
            return;
        };
        if let Some(folder) = path.parent().filter(|_| disk::is_source(&path)) {
            self.watch_around(&path);
            self.workspace.refresh_folder(folder);
        }
        self.changed_paths.insert(path);
        self.catch_up_with_disk();
        self.workspace.reload(|_| true);
    }

    pub(super) fn catch_up_with_disk(&mut self) {
        if self.changed_paths.is_empty() {
            return;
        }
        let mut paths = mem::take(&mut self.changed_paths);
        paths.iter().for_each(|path| self.watcher.renew(path));
        self.workspace.paths_changed(&paths);
        let is_stray =
            |path: &Path| path.parent().is_some_and(|folder| !self.members.contains_key(folder));
        paths.retain(|path| (disk::is_source(path) && is_stray(path)) || path.is_dir());
        self.search(paths);
    }

    /// Watches a source's folder, and its manifest's, unless the client does.
    pub(super) fn watch_around(&self, source: &Path) {
        let Some(folder) = source.parent() else { return };
        let manifest = manifest::nearest(folder);
        for folder in
            [Some(folder), manifest.as_deref().and_then(Path::parent)].into_iter().flatten()
        {
            if !(self.client.watches_files()
                && self.roots.iter().any(|root| folder.starts_with(root)))
            {
                self.watcher.watch(folder);
            }
        }
    }

    /// Finds the sources at and below `paths`. A tree may be huge, so this has its own thread. It starts from the
    /// roots, since the ignore files on the way down apply.
    fn search(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.unsearched.extend(paths);
        if self.is_searching || self.unsearched.is_empty() {
            return;
        }
        let paths = Arc::new(mem::take(&mut self.unsearched));
        let is_wanted = move |path: &Path| {
            let leads_to_one =
                paths.range(path.to_owned()..).next().is_some_and(|next| next.starts_with(path));
            leads_to_one || path.ancestors().any(|above| paths.contains(above))
        };
        let roots: Vec<PathBuf> =
            self.roots.iter().filter(|root| is_wanted(root)).cloned().collect();
        let (queue, watcher) =
            (self.queue.clone(), (!self.client.watches_files()).then(|| self.watcher.clone()));
        let spawned = thread::Builder::new().name("search".to_owned()).spawn(move || {
            let visit =
                |folder: &Path| watcher.iter().for_each(|watcher| watcher.watch_if_spare(folder));
            let find = |root: &PathBuf| search(root, is_wanted.clone(), visit).sources;
            let mut sources: Vec<_> =
                guarded(|| roots.iter().flat_map(find).collect()).unwrap_or_default();
            sources.dedup_by(|a, b| a.parent() == b.parent());
            queue.push(move |state| state.found(&sources));
        });
        match spawned {
            Ok(_) => self.is_searching = true,
            Err(error) => log(format_args!("cannot search for sources: {error}")),
        }
    }

    fn found(&mut self, sources: &[PathBuf]) {
        self.is_searching = false;
        self.needs_check |= self.progress.is_some();
        for source in sources {
            let is_inside = |path: &&Path| self.roots.iter().any(|root| path.starts_with(root));
            let Some(path) = source.parent().filter(is_inside) else { continue };
            self.watch_around(source);
            let folder = self.workspace.refresh_folder(path);
            Arc::make_mut(&mut self.members).insert(path.to_owned(), folder);
            self.needs_check = true;
        }
        self.search([]);
        for task in mem::take(&mut self.deferred) {
            task(self);
        }
    }
}
