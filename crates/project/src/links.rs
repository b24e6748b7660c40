//! Symbolic links: where a path really leads, and which paths lead to one place.
//!
//! A file can have several *names*, such as `a/src/lib.vir` and `b/src/lib.vir`, but it has one
//! *real path*, such as `common/lib.vir`. Names decide which folder a package is in, and they are
//! what the user sees. Real paths tell whether two names are one file, and they are what the system
//! reports when a file changes.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    ops::Bound,
    path::{Component, Path, PathBuf},
};

use rustc_hash::FxHashMap;

use crate::paths;

/// A path with more links than this is taken to be a cycle. Linux has the same limit.
const MAX_LINKS: usize = 40;

/// An absolute path with all links followed. Unlike [`fs::canonicalize`], this also answers for a
/// file that does not exist, such as an unsaved one or the target of a broken link.
pub fn real_path(name: &Path) -> PathBuf {
    Route::of(name).real
}

/// The real path of the folder that holds `name`, joined with the last part of `name`. If `name` is
/// a link, this is where the link itself lies.
pub fn real_entry(name: &Path) -> PathBuf {
    match (name.parent(), name.file_name()) {
        (Some(folder), Some(file_name)) => real_path(folder).join(file_name),
        _ => real_path(name),
    }
}

/// Whether `name` would lead nowhere if the file or link `other` were moved away.
pub fn leads_through(name: &Path, other: &Path) -> bool {
    let entry = real_entry(other);
    Route::of(name).stops().any(|stop| *stop == entry)
}

/// The way from a name to what it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Route {
    /// Where each link on the way lies.
    pub(crate) links: Vec<PathBuf>,
    pub(crate) real: PathBuf,
}

impl Route {
    pub(crate) fn of(name: &Path) -> Route {
        let mut route = Route { links: Vec::new(), real: PathBuf::new() };
        if fs::canonicalize(name).is_ok_and(|real| real == name) {
            route.real = name.to_owned();
        } else {
            route.walk(name);
            route.real = system_spelling(&route.real);
        }
        route
    }

    /// Goes along `path`, starting at `self.real`.
    fn walk(&mut self, path: &Path) {
        for component in path.components() {
            match component {
                Component::Prefix(_) | Component::RootDir => self.real.push(component),
                Component::CurDir => {}
                Component::ParentDir => {
                    self.real.pop();
                }
                Component::Normal(name) => match fs::read_link(self.real.join(name)) {
                    Ok(target) if self.links.len() < MAX_LINKS => {
                        self.links.push(system_spelling(&self.real).join(name));
                        self.walk(&target);
                    }
                    _ => self.real.push(name),
                },
            }
        }
    }

    /// A route's *stops* are its links, and then the real path. A change to any of them changes
    /// what the name stands for.
    fn stops(&self) -> impl Iterator<Item = &PathBuf> {
        self.links.iter().chain([&self.real])
    }
}

/// Spells the part of `path` that exists as the system does. That matters where the file system
/// ignores case, and on Windows, where a canonical path starts with `\\?\`.
fn system_spelling(path: &Path) -> PathBuf {
    for ancestor in path.ancestors() {
        if let Ok(spelled) = fs::canonicalize(ancestor) {
            return paths::rebase(path, ancestor, &spelled);
        }
    }
    path.to_owned()
}

/// The routes of the names that we read from, so that a real path can be turned back into names.
#[derive(Default)]
pub(crate) struct Routes {
    /// A name that is its own real path is left out. So this is empty in most workspaces.
    by_name: FxHashMap<PathBuf, Route>,
    /// For each link or real path, the names whose route has it among its [`Route::stops`].
    names_by_stop: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
}

impl Routes {
    pub(crate) fn set(&mut self, name: &Path, route: &Route) {
        if self.by_name.get(name) == Some(route) {
            return;
        }
        self.remove(name);
        if route.links.is_empty() && route.real == name {
            return;
        }
        for stop in route.stops() {
            self.names_by_stop.entry(stop.clone()).or_default().insert(name.to_owned());
        }
        self.by_name.insert(name.to_owned(), route.clone());
    }

    fn remove(&mut self, name: &Path) {
        let Some(old) = self.by_name.remove(name) else { return };
        for stop in old.stops() {
            if let Some(names) = self.names_by_stop.get_mut(stop) {
                names.remove(name);
                if names.is_empty() {
                    self.names_by_stop.remove(stop);
                }
            }
        }
    }

    pub(crate) fn contains(&self, name: &Path) -> bool {
        self.by_name.contains_key(name)
    }

    pub(crate) fn all_names(&self) -> Vec<PathBuf> {
        self.by_name.keys().cloned().collect()
    }

    /// The known names of a real path, with that path itself. If `a/ext` leads to `ip`, then
    /// `ip/core.v` has the name `a/ext/core.v`.
    pub(crate) fn names_of(&self, real: &Path) -> BTreeSet<PathBuf> {
        let mut names = BTreeSet::from([real.to_owned()]);
        for ancestor in real.ancestors() {
            for name in self.names_by_stop.get(ancestor).into_iter().flatten() {
                if self.by_name[name].real == ancestor {
                    names.insert(paths::rebase(real, ancestor, name));
                }
            }
        }
        names
    }

    /// The known names that may stand for something else after a change at `real`. Those are its
    /// own names, and the names whose way leads through it or through anything below it.
    pub(crate) fn names_affected_by(&self, real: &Path) -> BTreeSet<PathBuf> {
        let mut names = self.names_of(real);
        let from_real = (Bound::Included(real), Bound::Unbounded);
        for (stop, passing) in self.names_by_stop.range::<Path, _>(from_real) {
            if !stop.starts_with(real) {
                break;
            }
            names.extend(passing.iter().cloned());
        }
        names
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    /// `far` leads to `near`, which leads to the folder `deep/real`.
    fn chain_of_links() -> (tempfile::TempDir, PathBuf) {
        let temporary = tempfile::tempdir().unwrap();
        let root = temporary.path().canonicalize().unwrap();
        fs::create_dir_all(root.join("deep/real")).unwrap();
        symlink("deep/real", root.join("near")).unwrap();
        symlink(root.join("near"), root.join("far")).unwrap();
        (temporary, root)
    }

    #[test]
    fn a_route_lists_its_links_and_may_end_at_a_missing_file() {
        let (_temporary, root) = chain_of_links();
        let route = Route::of(&root.join("far/new/a.vir"));
        assert_eq!(route.links, [root.join("far"), root.join("near")]);
        assert_eq!(route.real, root.join("deep/real/new/a.vir"));
        assert_eq!(real_path(&root.join("far/../a.hex")), root.join("deep/a.hex"));
    }

    #[test]
    fn a_cycle_ends() {
        let (_temporary, root) = chain_of_links();
        symlink("cycle/cycle", root.join("cycle")).unwrap();
        assert_eq!(Route::of(&root.join("cycle")).links.len(), MAX_LINKS);
    }

    #[test]
    fn a_change_anywhere_on_a_route_affects_its_name() {
        let (_temporary, root) = chain_of_links();
        let far = root.join("far");
        let mut routes = Routes::default();
        routes.set(&far, &Route::of(&far));
        let affects = |changed: &str, name: &str| {
            routes.names_affected_by(&root.join(changed)).contains(&root.join(name))
        };
        assert!(affects("deep/real/a.vir", "far/a.vir"));
        assert!(affects("deep", "far"));
        assert!(affects("near", "far"));
        assert!(!affects("deep/other", "far"));
    }
}
