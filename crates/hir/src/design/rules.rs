//! The rules that span a whole design: exported names, and platforms with no power-up values.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::ast::AstNode;

use super::{items_if_text_has, reachable, share_a_design};
use crate::{
    Body, Code, ComponentKind, Db, File, Folder, Item, Name, SourceId,
    annotations::NOINITIAL,
    body,
    diagnostic::{Problem, Site},
    items, references, signature,
};

/// The exported modules of a file, with their names.
#[salsa::tracked]
fn file_exports(db: &dyn Db, file: File) -> Vec<(Name, Item)> {
    let mut exports = Vec::new();
    for &item in items_if_text_has(db, file, "export") {
        if item.info(db).is_export {
            exports.push((item.name(db).clone(), item));
        }
    }
    exports
}

/// The exported modules of each name, in the alphabetical order of their packages.
#[salsa::tracked]
fn exports(db: &dyn Db, folder: Folder) -> FxHashMap<Name, Vec<Item>> {
    let mut exports: FxHashMap<Name, Vec<Item>> = FxHashMap::default();
    for &file in folder.packages(db).values() {
        for (name, item) in file_exports(db, file) {
            exports.entry(name.clone()).or_default().push(*item);
        }
    }
    exports
}

/// An exported module of the same name, in an alphabetically earlier package of the same design.
pub(crate) fn earlier_export(db: &dyn Db, item: Item) -> Option<Item> {
    let file = item.file(db);
    for &other in exports(db, file.folder(db)).get(item.name(db))? {
        if other.file(db).name(db) >= file.name(db) {
            break;
        }
        if share_a_design(db, file, other.file(db)) {
            return Some(other);
        }
    }
    None
}

#[salsa::tracked]
fn platforms_without_initials(db: &dyn Db, file: File) -> Vec<Item> {
    let mut platforms = Vec::new();
    for &item in items_if_text_has(db, file, NOINITIAL.name) {
        if item.node(db).is_some_and(|node| NOINITIAL.uses_on(node.syntax()).next().is_some()) {
            platforms.push(item);
        }
    }
    platforms
}

/// The modules at or below one whose platform has `@noinitial`, each with that top module.
#[salsa::tracked]
fn modules_without_initials(db: &dyn Db, folder: Folder) -> FxHashMap<Item, Item> {
    let files = folder.packages(db).values().copied();
    let mut platforms: FxHashSet<Item> = FxHashSet::default();
    for file in files.clone() {
        platforms.extend(platforms_without_initials(db, file));
    }
    let mut tops = FxHashMap::default();
    if platforms.is_empty() {
        return tops;
    }
    for &top in files.flat_map(|file| items(db, file)) {
        if signature(db, top).platform.is_some_and(|platform| platforms.contains(&platform)) {
            for module in reachable([top], |&module| references(db, module).iter().copied()) {
                tops.entry(module).or_insert(top);
            }
        }
    }
    tops
}

/// Reports a module's `initial` values and images, if it is used on a platform that has none.
pub(crate) fn initial_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    let initials = power_up_values(db, body(db, module));
    // This is asked first, so that most modules do not depend on the whole folder.
    if initials.is_empty() {
        return Vec::new();
    }
    let folder = module.file(db).folder(db);
    let Some(&top) = modules_without_initials(db, folder).get(&module) else { return Vec::new() };
    let message = format!("`{}` is for a platform that has no power-up values", top.name(db));
    let mut problems = Vec::new();
    for source in initials {
        let problem = Problem::new(Code::PlatformMismatch, source, &message)
            .help("set the value with a reset")
            .related(Site::Item(top), "its platform has `@noinitial`");
        problems.push(problem);
    }
    problems
}

/// Each `initial` statement and each image annotation. Nothing is reported inside the library, so
/// an instance of `virt::Hello` stands for those in that module.
fn power_up_values(db: &dyn Db, body: &Body) -> Vec<SourceId> {
    let mut sources = Vec::new();
    for signal in body.signals.values() {
        if let Some(initial) = signal.initial {
            sources.push(initial.source);
        }
    }
    for component in body.components.values() {
        if let ComponentKind::Memory(memory) = &component.kind
            && let Some(image) = &memory.image
        {
            sources.push(image.source);
        }
        if let ComponentKind::Instance { module: Some(module), .. } = &component.kind
            && db.library().contains(module.item.file(db))
            && !power_up_values(db, crate::body(db, module.item)).is_empty()
        {
            sources.push(component.name_source);
        }
    }
    sources
}
