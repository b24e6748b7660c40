//! How the files of a folder hang together, and the rules that span a whole design.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use crate::{
    Db, File, Folder, Item, Name, check::annotated, find_package, item::name_of, items, parse,
    references, signature,
};

/// The names after `import`.
#[salsa::tracked]
pub fn imports(db: &dyn Db, file: File) -> FxHashSet<Name> {
    parse(db, file)
        .root()
        .children()
        .filter_map(ast::Import::cast)
        .map(|import| name_of(&import))
        .collect()
}

/// The other packages of its folder that a file imports or names, sorted by name.
#[salsa::tracked(returns(deref))]
pub fn dependencies(db: &dyn Db, file: File) -> Vec<File> {
    let mut names: Vec<Name> = imports(db, file).iter().cloned().collect();
    // A search of the text is much faster than a walk of the tree, and finds few places.
    let root = parse(db, file).root();
    for (offset, _) in file.text(db).match_indices("::") {
        let token =
            root.covering_element(TextRange::at((offset as u32).into(), 1.into())).into_token();
        let qualified = token
            .filter(|token| token.kind() == SyntaxKind::ColonColon)
            .and_then(|token| ast::ItemRef::cast(token.parent()?));
        names.extend(
            qualified.and_then(|name| name.package()).map(|package| Name::new(package.text())),
        );
    }
    names.sort();
    names.dedup();
    let found = names.iter().filter_map(|name| find_package(db, file, name));
    found.filter(|other| *other != file && !db.library().contains(*other)).collect()
}

fn closure<T: Copy + Eq + std::hash::Hash, I: IntoIterator<Item = T>>(
    start: &[T],
    next: impl Fn(T) -> I,
) -> Vec<T> {
    let mut seen = FxHashSet::default();
    let mut all: Vec<T> = start.iter().copied().filter(|one| seen.insert(*one)).collect();
    let mut done = 0;
    while let Some(&one) = all.get(done) {
        all.extend(next(one).into_iter().filter(|other| seen.insert(*other)));
        done += 1;
    }
    all
}

/// `files`, then every file that they depend on by any route.
pub fn reach(db: &dyn Db, files: &[File]) -> Vec<File> {
    closure(files, |file| dependencies(db, file).iter().copied())
}

#[salsa::tracked]
fn importers(db: &dyn Db, folder: Folder) -> FxHashMap<File, Vec<File>> {
    let mut importers: FxHashMap<File, Vec<File>> = FxHashMap::default();
    for &file in folder.packages(db).values() {
        for imported in imports(db, file).iter().filter_map(|name| find_package(db, file, name)) {
            importers.entry(imported).or_default().push(file);
        }
    }
    importers
}

/// Whether some design holds both files. Outside a project, that is when one file's imports reach both.
pub fn share_a_design(db: &dyn Db, one: File, other: File) -> bool {
    let folder = one.folder(db);
    if folder.config(db).is_project {
        return true;
    }
    let importers = importers(db, folder);
    let entries =
        |file| closure(&[file], |file| importers.get(&file).into_iter().flatten().copied());
    let first: FxHashSet<File> = entries(one).into_iter().collect();
    entries(other).iter().any(|entry| first.contains(entry))
}

/// The text is searched first, so that one file's check does not parse the whole folder.
#[salsa::tracked]
fn file_exports(db: &dyn Db, file: File) -> Vec<(Name, Item)> {
    let candidates = if file.text(db).contains("export") { items(db, file) } else { &[] };
    candidates
        .iter()
        .filter(|item| item.info(db).is_export)
        .map(|&item| (item.name(db).clone(), item))
        .collect()
}

#[salsa::tracked]
fn exports(db: &dyn Db, folder: Folder) -> FxHashMap<Name, Vec<Item>> {
    let mut exports: FxHashMap<Name, Vec<Item>> = FxHashMap::default();
    for (name, item) in folder.packages(db).values().flat_map(|&file| file_exports(db, file)) {
        exports.entry(name.clone()).or_default().push(*item);
    }
    exports
}

/// An exported module of the same name, in an alphabetically earlier package of the same design.
pub(crate) fn earlier_export(db: &dyn Db, item: Item) -> Option<Item> {
    let file = item.file(db);
    let namesakes = exports(db, file.folder(db)).get(item.name(db))?.iter().copied();
    namesakes
        .take_while(|other| other.file(db).name(db) < file.name(db))
        .find(|other| share_a_design(db, file, other.file(db)))
}

#[salsa::tracked]
fn platforms_without_initials(db: &dyn Db, file: File) -> Vec<Item> {
    let candidates = if file.text(db).contains("noinitial") { items(db, file) } else { &[] };
    let forbids = |item: &Item| {
        item.node(db).is_some_and(|node| annotated(&node, "noinitial").next().is_some())
    };
    candidates.iter().copied().filter(forbids).collect()
}

/// The modules at or below one whose platform has `@noinitial`, each with that top module.
#[salsa::tracked]
pub(crate) fn modules_without_initials(db: &dyn Db, folder: Folder) -> FxHashMap<Item, Item> {
    let files = || folder.packages(db).values();
    let platforms: FxHashSet<Item> =
        files().flat_map(|&file| platforms_without_initials(db, file)).copied().collect();
    let mut tops = FxHashMap::default();
    if !platforms.is_empty() {
        for &top in files().flat_map(|&file| items(db, file)) {
            if signature(db, top).platform.is_some_and(|platform| platforms.contains(&platform)) {
                for module in closure(&[top], |module| references(db, module).iter().copied()) {
                    tops.entry(module).or_insert(top);
                }
            }
        }
    }
    tops
}
