//! The items of a file, and finding an item or a package by name.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    GreenNode, TextSize,
    ast::{self, AstNode},
};

use super::{Item, ItemKind, name_of};
use crate::{Db, File, Name, parse, rules};

/// The syntax of each item of a file.
pub(super) struct ItemNodes {
    /// In source order.
    nodes: Vec<ItemNode>,
    /// For each slot that is in use, the position of its item in `nodes`.
    positions: FxHashMap<u32, usize>,
}

pub(super) struct ItemNode {
    item: Item,
    pub(super) start: TextSize,
    pub(super) green: GreenNode,
}

impl ItemNodes {
    pub(super) fn position(&self, db: &dyn Db, item: Item) -> Option<usize> {
        self.positions.get(&item.slot(db)).copied()
    }

    pub(super) fn get(&self, db: &dyn Db, item: Item) -> Option<&ItemNode> {
        Some(&self.nodes[self.position(db, item)?])
    }

    pub(super) fn last_starting_by(&self, offset: TextSize) -> Option<Item> {
        let count = self.nodes.partition_point(|node| node.start <= offset);
        Some(self.nodes[..count].last()?.item)
    }
}

/// Changes with every edit of the file, so comparing the results would be wasted.
#[salsa::tracked(no_eq)]
pub(super) fn item_nodes(db: &dyn Db, file: File) -> ItemNodes {
    let root = parse(db, file).root();
    let syntax: Vec<ast::Item> = root.children().filter_map(ast::Item::cast).collect();
    let names = syntax.iter().map(|node| (ItemKind::of(node), name_of(node))).collect();
    let slots = db.history().item_slots().entry(file).or_default().assign(names);

    let mut nodes = Vec::with_capacity(syntax.len());
    let mut positions = FxHashMap::default();
    for (node, slot) in syntax.iter().zip(slots) {
        positions.insert(slot, nodes.len());
        nodes.push(ItemNode {
            item: Item::new(db, file, slot),
            start: node.range().start(),
            green: node.syntax().green().into_owned(),
        });
    }
    ItemNodes { nodes, positions }
}

#[derive(PartialEq, Eq)]
struct Package {
    items: Vec<Item>,
    /// The first item of each name.
    by_name: FxHashMap<Name, Item>,
}

/// Changes when an item is added, removed, moved or renamed.
#[salsa::tracked]
fn package(db: &dyn Db, file: File) -> Package {
    let items: Vec<Item> = item_nodes(db, file).nodes.iter().map(|node| node.item).collect();
    let mut by_name = FxHashMap::default();
    for &item in &items {
        let name = item.name(db);
        if !name.is_empty() {
            by_name.entry(name.clone()).or_insert(item);
        }
    }
    Package { items, by_name }
}

/// The items of a file, in source order.
pub fn items(db: &dyn Db, file: File) -> &[Item] {
    &package(db, file).items
}

#[salsa::tracked(returns(copy))]
pub(super) fn has_pub_items(db: &dyn Db, file: File) -> bool {
    items(db, file).iter().any(|item| item.info(db).is_pub)
}

/// A file's `//!` comment.
pub fn package_docs(db: &dyn Db, file: File) -> Option<String> {
    ast::SourceFile::cast(parse(db, file).root())?.docs()
}

/// The item of this name that `file` declares.
pub fn find_item(db: &dyn Db, file: File, name: &str) -> Option<Item> {
    // The builtins never change, and are looked up too often to pay for a query for each name.
    if file == db.library().builtin {
        return first_item_named(db, file, name);
    }
    item_named(db, file, Name::new(name))
}

/// There is a query for each name, so that code which names one item of a package is not checked
/// again when another item is added or renamed.
#[salsa::tracked(returns(copy))]
fn item_named(db: &dyn Db, file: File, name: Name) -> Option<Item> {
    first_item_named(db, file, &name)
}

/// Like [`find_item`], for a caller that depends on all of the file's items anyway.
pub(crate) fn first_item_named(db: &dyn Db, file: File, name: &str) -> Option<Item> {
    package(db, file).by_name.get(name).copied()
}

/// The package that `name` means in the file `from`, whether or not it is imported.
pub(crate) fn find_package(db: &dyn Db, from: File, name: &str) -> Option<File> {
    if from.name(db) == name {
        return Some(from);
    }
    if let Some(&neighbour) = from.folder(db).packages(db).get(name) {
        return Some(neighbour);
    }
    let in_library = db.library().importable.iter().find(|file| file.name(db) == name)?;
    if rules(db, from).has_library { Some(*in_library) } else { None }
}
