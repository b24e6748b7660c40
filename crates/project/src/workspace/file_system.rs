//! The disk as a workspace sees it: with an editor's buffers laid over it, and with a record of the
//! links that were followed.
//!
//! The workspace reads sources on its own thread, but a query on any thread may ask for Verilog or
//! a memory image. So they share this, and its tables are behind locks.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::buffers::Buffers;
use crate::{
    links::{self, Route, Routes},
    paths,
};

/// [`FileSystem::follow`] looks until it sees the same route twice. This stops it if another
/// program keeps changing a link.
const MAX_TRIES_TO_FOLLOW: usize = 8;

type Watch = dyn Fn(&Path) + Send + Sync;

pub(crate) struct FileSystem {
    watch: Box<Watch>,
    routes: Mutex<Routes>,
    buffers: Mutex<Buffers>,
}

impl FileSystem {
    /// `watch` is given the real path of each folder in which a change would matter.
    pub(crate) fn new(watch: impl Fn(&Path) + Send + Sync + 'static) -> FileSystem {
        FileSystem { watch: Box::new(watch), routes: Mutex::default(), buffers: Mutex::default() }
    }

    /// One that has these buffers, and watches nothing.
    pub(crate) fn with_buffers(buffers: Buffers) -> FileSystem {
        FileSystem { buffers: Mutex::new(buffers), ..FileSystem::new(|_| {}) }
    }

    pub(crate) fn buffers(&self) -> MutexGuard<'_, Buffers> {
        self.buffers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn routes(&self) -> MutexGuard<'_, Routes> {
        self.routes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the real path of a file or folder, which need not exist. From now on, a change to it
    /// or to a link on the way is watched for. So call this before reading it.
    pub(super) fn follow(&self, name: &Path) -> PathBuf {
        // An untitled buffer has a made-up, relative name.
        if !name.is_absolute() {
            return name.to_owned();
        }
        // No event reports a change between our look at the disk and the start of the watch. So we
        // look again afterwards, until we see the same twice.
        let mut seen = Observation::of(name);
        for _ in 0..MAX_TRIES_TO_FOLLOW {
            self.routes().set(name, &seen.route);
            for folder in &seen.folders_to_watch {
                (self.watch)(folder);
            }
            let again = Observation::of(name);
            if again == seen {
                break;
            }
            seen = again;
        }
        seen.route.real
    }

    /// All names that may stand for something else, now that these paths have changed. The paths
    /// may be real ones, from the system, or names, from an editor.
    pub(super) fn names_affected_by(&self, changed: &BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
        let mut names = changed.clone();
        for path in changed {
            let entry = links::real_entry(path);
            names.extend(self.routes().names_affected_by(&entry));
            // An editor that saves through a link reports the link, but changes the file behind it.
            if path.is_symlink() && path.is_file() {
                let real = links::real_path(path);
                names.extend(self.routes().names_of(&real));
            }
        }
        for name in &names {
            let has_links = self.routes().contains(name);
            if has_links {
                self.follow(name);
            }
        }
        let buffer_names = self.buffers().names();
        for name in buffer_names {
            if paths::covers(&names, &name) {
                names.extend(self.follow_buffer_again(&name));
            }
        }
        names
    }

    /// Looks again at where every known name leads, in case an event is still on its way.
    pub(super) fn follow_all_again(&self) {
        let names = self.routes().all_names();
        for name in names {
            self.follow(&name);
        }
        let buffer_names = self.buffers().names();
        for name in buffer_names {
            self.follow_buffer_again(&name);
        }
    }

    /// A link can be pointed at another file while it is open. Its buffer then stands in for that
    /// file, and no longer for the old one. This gives the names of both.
    fn follow_buffer_again(&self, name: &Path) -> BTreeSet<PathBuf> {
        let real = self.follow(name);
        let Some(old_real) = self.buffers().redirect(name, &real) else { return BTreeSet::new() };
        let routes = self.routes();
        let mut names = routes.names_of(&old_real);
        names.extend(routes.names_of(&real));
        names
    }
}

/// Where a name leads at one moment, and which folders would report that this has changed.
#[derive(PartialEq)]
struct Observation {
    route: Route,
    folders_to_watch: Vec<PathBuf>,
}

impl Observation {
    fn of(name: &Path) -> Observation {
        let route = Route::of(name);
        let mut folders_to_watch = Vec::new();
        for link in &route.links {
            // A link such as `/tmp` on macOS belongs to the system. It never changes, and to watch
            // its folder would be to watch the whole disk.
            if let Some(folder) = link.parent()
                && folder.parent().is_some()
            {
                folders_to_watch.push(folder.to_owned());
            }
        }
        // For a folder we watch the folder, and for a file its parent. For something missing, we
        // watch the nearest folder above that exists, where the first sign of it will appear.
        if let Some(folder) = route.real.ancestors().find(|ancestor| ancestor.is_dir())
            && folder.parent().is_some()
        {
            folders_to_watch.push(folder.to_owned());
        }
        Observation { route, folders_to_watch }
    }
}
