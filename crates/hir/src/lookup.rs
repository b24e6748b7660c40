//! Which item a name means, and which packages a file can see.

use crate::{Db, File, Item, ItemKind, find_item, find_package, imports, rules, share_a_design};

/// The sort of item that a place needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Type,
    Kind(ItemKind),
}

impl Wanted {
    pub fn accepts(self, kind: ItemKind) -> bool {
        match self {
            Wanted::Type => kind.is_type(),
            Wanted::Kind(wanted) => kind == wanted,
        }
    }

    /// In words, with its article.
    pub(crate) fn described(self) -> &'static str {
        match self {
            Wanted::Type => "a type",
            Wanted::Kind(kind) => kind.described(),
        }
    }
}

/// The item that `package::name`, or a bare `name`, means in `file`.
pub(crate) fn lookup_item(
    db: &dyn Db,
    file: File,
    package: Option<&str>,
    name: &str,
) -> Option<Item> {
    if let Some(package) = package {
        return find_item(db, visible_package(db, file, package)?, name);
    }
    let rules = rules(db, file);
    let builtins = db.library().builtin;
    if rules.builtins_first.contains(&name) {
        return find_item(db, builtins, name);
    }
    match find_item(db, file, name) {
        None if rules.builtins_last.contains(&name) => find_item(db, builtins, name),
        own => own,
    }
}

/// The package of this name, if `file` can refer to it. One that is not imported may still be
/// visible, with a warning.
pub(crate) fn visible_package(db: &dyn Db, file: File, name: &str) -> Option<File> {
    let package = find_package(db, file, name)?;
    let is_visible = package == file
        || imports(db, file).contains(name)
        || rules(db, file).finds_unimported
        || share_a_design(db, file, package);
    if is_visible { Some(package) } else { None }
}
