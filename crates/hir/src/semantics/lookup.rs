//! Finding packages and items by name, and listing those that a file can name.

use rustc_hash::FxHashSet;
use virdant_syntax::is_name;

use super::Semantics;
use crate::{File, Item};

impl<'db> Semantics<'db> {
    /// The package that `name` means in `from`, imported or not.
    pub fn find_package(self, from: File, name: &str) -> Option<File> {
        crate::find_package(self.db, from, name)
    }

    /// The packages in the folder of `file`, sorted by name. Only these can name each other.
    pub fn packages_beside(self, file: File) -> impl Iterator<Item = File> + use<'db> {
        file.folder(self.db).packages(self.db).values().copied()
    }

    /// The packages that come with the language, in the same order in every database.
    pub fn library_packages(self) -> impl Iterator<Item = File> + use<'db> {
        self.db.library().files()
    }

    /// The library's package of this name, whether or not a user's package hides it.
    pub fn library_package(self, name: &str) -> Option<File> {
        self.library_packages().find(|file| file.name(self.db) == name)
    }

    /// The other packages that `from` imports or could import.
    pub fn importable_packages(self, from: File) -> Vec<File> {
        let edition = self.edition(from);
        let library = self.db.library().importable.iter().copied();
        let mut packages = Vec::new();
        for package in self.packages_beside(from).chain(library) {
            let name = package.name(self.db);
            if package != from
                && is_name(name, edition)
                && self.find_package(from, name) == Some(package)
            {
                packages.push(package);
            }
        }
        packages
    }

    /// Whether `from` can name the package without a new import. It can always name itself.
    pub fn is_imported(self, from: File, package: File) -> bool {
        package == from || crate::imports(self.db, from).contains(package.name(self.db))
    }

    /// Whether a package's items can be named without naming the package.
    pub fn is_builtin_package(self, package: File) -> bool {
        package == self.db.library().builtin
    }

    /// Whether some design holds both files.
    pub fn share_a_design(self, one: File, other: File) -> bool {
        crate::share_a_design(self.db, one, other)
    }

    /// The item of this name that `file` declares.
    pub fn find_item(self, file: File, name: &str) -> Option<Item> {
        crate::find_item(self.db, file, name)
    }

    /// The item that `package::name`, or a bare `name`, means in `from`.
    pub fn lookup_item(self, from: File, package: Option<&str>, name: &str) -> Option<Item> {
        crate::lookup_item(self.db, from, package, name)
    }

    /// The item of the builtin package, such as `Valid`, whether or not a file can name it.
    pub fn builtin(self, name: &str) -> Option<Item> {
        self.find_item(self.db.library().builtin, name)
    }

    /// The builtin items that a bare name finds in `from`.
    pub fn builtins_in_scope(self, from: File) -> Vec<Item> {
        let rules = self.rules(from);
        let names = rules.builtins_first.iter().chain(rules.builtins_last);
        let meanings = names.filter_map(|name| self.lookup_item(from, None, name));
        meanings.filter(|item| self.is_builtin_package(item.file(self.db))).collect()
    }

    /// Whether a bare `name` in `file` means a builtin, even if the file declares that name.
    pub fn is_hidden_by_builtin(self, file: File, name: &str) -> bool {
        self.rules(file).builtins_first.contains(&name)
    }

    /// The items of `package` that `from` can name, in source order. Its own need no qualifier.
    pub fn visible_items(self, from: File, package: File) -> Vec<Item> {
        let mut names = FxHashSet::default();
        if package == from {
            names.extend(self.rules(from).builtins_first.iter().copied());
        }
        let mut visible = Vec::new();
        for &item in self.items(package) {
            // Of two items with one name, the first counts.
            let name = item.name(self.db).as_str();
            let has_own_name = !name.is_empty() && names.insert(name);
            if has_own_name && (package == from || item.is_public(self.db)) {
                visible.push(item);
            }
        }
        visible
    }
}
