//! How the files of a folder depend on each other.

mod rules;

use std::hash::Hash;

pub(crate) use rules::{earlier_export, initial_problems};
use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode},
};

use crate::{Db, File, Folder, FxIndexSet, Item, Name, find_package, item::name_of, items, parse};

/// The names after `import`.
#[salsa::tracked]
pub(crate) fn imports(db: &dyn Db, file: File) -> FxHashSet<Name> {
    let imports = parse(db, file).root().children().filter_map(ast::Import::cast);
    imports.map(|import| name_of(&import)).collect()
}

/// The other packages of its folder that a file imports or names, sorted by name.
#[salsa::tracked(returns(deref))]
pub fn dependencies(db: &dyn Db, file: File) -> Vec<File> {
    let mut names = qualifiers(db, file);
    names.extend(imports(db, file).iter().cloned());
    names.sort();
    names.dedup();
    let packages = names.iter().filter_map(|name| find_package(db, file, name));
    packages.filter(|&package| package != file && !db.library().contains(package)).collect()
}

/// The `p` of each `p::X`. A search of the text is much faster than a walk of the whole tree.
fn qualifiers(db: &dyn Db, file: File) -> Vec<Name> {
    let root = parse(db, file).root();
    let mut names = Vec::new();
    for (offset, _) in file.text(db).match_indices("::") {
        let first_colon = TextRange::at(TextSize::new(offset as u32), 1.into());
        if let Some(token) = root.covering_element(first_colon).into_token()
            && token.kind() == SyntaxKind::ColonColon
            && let Some(name) = token.parent().and_then(ast::ItemRef::cast)
            && let Some(package) = name.package()
        {
            names.push(Name::new(package.text()));
        }
    }
    names
}

/// `start`, and then all that `next` leads to by any route, nearest first. Each is listed once.
pub fn reachable<T: Clone + Eq + Hash, Next: IntoIterator<Item = T>>(
    start: impl IntoIterator<Item = T>,
    mut next: impl FnMut(&T) -> Next,
) -> Vec<T> {
    let mut reached: FxIndexSet<T> = start.into_iter().collect();
    let mut done = 0;
    while done < reached.len() {
        let further = next(&reached[done]);
        reached.extend(further);
        done += 1;
    }
    reached.into_iter().collect()
}

/// `files`, and then every file that they depend on by any route.
pub fn reach(db: &dyn Db, files: &[File]) -> Vec<File> {
    reachable(files.iter().copied(), |&file| dependencies(db, file).iter().copied())
}

/// For each package of a folder, the files that import it.
#[salsa::tracked]
fn importers(db: &dyn Db, folder: Folder) -> FxHashMap<File, Vec<File>> {
    let mut importers: FxHashMap<File, Vec<File>> = FxHashMap::default();
    for &file in folder.packages(db).values() {
        for name in imports(db, file) {
            if let Some(imported) = find_package(db, file, name) {
                importers.entry(imported).or_default().push(file);
            }
        }
    }
    importers
}

/// Whether some design holds both files. In a project that is always so. Elsewhere, it is when the
/// imports of some file lead to both.
pub(crate) fn share_a_design(db: &dyn Db, one: File, other: File) -> bool {
    let folder = one.folder(db);
    if folder.config(db).is_project {
        return true;
    }
    let importers = importers(db, folder);
    let leading_to =
        |file| reachable([file], |it| importers.get(it).into_iter().flatten().copied());
    let leading_to_one: FxHashSet<File> = leading_to(one).into_iter().collect();
    leading_to(other).iter().any(|file| leading_to_one.contains(file))
}

/// A file's items, or none if its text lacks `word`.
///
/// Some rules need every file of a folder, such as that no two export one name. Most files cannot
/// matter, and a search of their text shows that. So checking one file does not parse all others.
pub(crate) fn items_if_text_has<'db>(db: &'db dyn Db, file: File, word: &str) -> &'db [Item] {
    if file.text(db).contains(word) { items(db, file) } else { &[] }
}
