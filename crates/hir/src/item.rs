//! An item: a module, type, socket definition, platform or function.

mod identity;
mod info;
mod package;

pub(crate) use identity::ItemSlots;
pub use info::{Generic, GenericKind, ItemInfo, ItemKind};
pub use package::{find_item, items, package_docs};
pub(crate) use package::{find_package, first_item_named};
use rustc_hash::FxHashMap;
use virdant_syntax::{
    GreenNode, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode, Declared},
};

use self::package::{has_pub_items, item_nodes};
use crate::{
    Db, File, ItemRange, Location, Name,
    declarations::declarations,
    source_map::{NodeInItem, TokenInItem},
};

/// An item is the same item for as long as its file has one of that kind and name, wherever it
/// moves. The `identity` module hands out the slots, and says why they need never be freed.
#[salsa::interned(debug, unsafe(no_lifetime), revisions = usize::MAX)]
pub struct Item {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    slot: u32,
}

/// The item's own syntax. Any edit of the file reruns this, but the item's other queries rerun
/// only if the result differs. It is `None` once the item has been deleted.
#[salsa::tracked]
fn item_green(db: &dyn Db, item: Item) -> Option<ItemGreen> {
    let node = item_nodes(db, item.file(db)).get(db, item)?;
    Some(ItemGreen(node.green.clone()))
}

struct ItemGreen(GreenNode);

impl PartialEq for ItemGreen {
    /// After a small edit the other items share their nodes with the old tree. rowan would still
    /// compare them token by token.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(&*self.0, &*other.0) || self.0 == other.0
    }
}

#[salsa::tracked]
fn item_info(db: &dyn Db, item: Item) -> ItemInfo {
    match item.node(db) {
        Some(node) => ItemInfo::of(&node),
        None => ItemInfo::default(),
    }
}

/// Where each signal, instance, socket, field, variant or channel of an item is named.
#[salsa::tracked]
pub(crate) fn member_ranges(db: &dyn Db, item: Item) -> FxHashMap<Name, ItemRange> {
    /// Of two members with one name, the first counts.
    fn add(ranges: &mut FxHashMap<Name, ItemRange>, member: &impl Declared) {
        ranges.entry(name_of(member)).or_insert_with(|| name_range(member));
    }

    let mut ranges = FxHashMap::default();
    let Some(node) = item.node(db) else { return ranges };
    for declaration in declarations(&node) {
        add(&mut ranges, &declaration.node);
    }
    for field in node.fields() {
        add(&mut ranges, &field);
    }
    for variant in node.variants() {
        add(&mut ranges, &variant);
    }
    for channel in node.channels() {
        add(&mut ranges, &channel);
    }
    ranges
}

/// A declaration's name, which is empty while it is not typed yet.
pub(crate) fn name_of(node: &impl Declared) -> Name {
    match node.name() {
        Some(name) => Name::new(name.text()),
        None => Name::default(),
    }
}

/// The range of a declaration's name, or of the whole declaration while it has none.
pub(crate) fn name_range(node: &impl Declared) -> ItemRange {
    match node.name() {
        Some(name) => name.item_range(),
        None => node.item_range(),
    }
}

impl Item {
    pub fn info(self, db: &dyn Db) -> &ItemInfo {
        item_info(db, self)
    }

    pub fn name(self, db: &dyn Db) -> &Name {
        &self.info(db).name
    }

    pub fn kind(self, db: &dyn Db) -> ItemKind {
        self.info(db).kind
    }

    /// The item's syntax as a tree of its own, whose offsets count from the item's start.
    pub(crate) fn node(self, db: &dyn Db) -> Option<ast::Item> {
        let ItemGreen(green) = item_green(db, self).as_ref()?;
        ast::Item::cast(SyntaxNode::new_root(green.clone()))
    }

    /// How many items stand before it in its file.
    pub fn position(self, db: &dyn Db) -> usize {
        item_nodes(db, self.file(db)).position(db, self).unwrap_or_default()
    }

    /// Where the whole item is in its file, with its doc comment.
    pub fn range(self, db: &dyn Db) -> TextRange {
        match item_nodes(db, self.file(db)).get(db, self) {
            Some(node) => TextRange::at(node.start, node.green.text_len()),
            None => TextRange::default(),
        }
    }

    /// The whole item, counted from its own start.
    pub fn own_range(self, db: &dyn Db) -> ItemRange {
        self.node(db).map(|node| node.item_range()).unwrap_or_default()
    }

    /// The item's name, counted from its own start.
    pub(crate) fn name_range(self, db: &dyn Db) -> ItemRange {
        self.node(db).map(|node| name_range(&node)).unwrap_or_default()
    }

    pub fn docs(self, db: &dyn Db) -> Option<String> {
        self.node(db)?.docs()
    }

    /// The doc comment of each variant or enumerant.
    pub fn variant_docs(self, db: &dyn Db) -> Vec<Option<String>> {
        let Some(node) = self.node(db) else { return Vec::new() };
        node.variants().map(|variant| variant.docs()).collect()
    }

    /// Turns a range in this item into a range in its file.
    pub fn locate(self, db: &dyn Db, range: ItemRange) -> Location {
        Location { file: self.file(db), range: range.in_file(self.range(db).start()) }
    }

    pub fn name_location(self, db: &dyn Db) -> Location {
        self.locate(db, self.name_range(db))
    }

    /// Where a signal, instance, socket, field, variant or channel of this item is named.
    pub fn member_location(self, db: &dyn Db, name: &str) -> Option<Location> {
        let range = member_ranges(db, self).get(name)?;
        Some(self.locate(db, *range))
    }

    /// The last item of `file` that starts at or before `offset`. The item need not reach that far,
    /// because half-typed text often lies just past an item's end.
    pub fn at(db: &dyn Db, file: File, offset: TextSize) -> Option<Item> {
        item_nodes(db, file).last_starting_by(offset)
    }

    /// Whether other packages may name it. In a package with no `pub` item, every item is public.
    pub fn is_public(self, db: &dyn Db) -> bool {
        let info = self.info(db);
        info.is_pub || info.is_export || !has_pub_items(db, self.file(db))
    }

    /// Whether this is the builtin item of that name.
    pub fn is_builtin(self, db: &dyn Db, name: &str) -> bool {
        self.file(db) == db.library().builtin && self.name(db) == name
    }

    /// The name as it is written in the file `from`. With no file, every name is qualified, except
    /// a builtin's.
    pub fn display(self, db: &dyn Db, from: Option<File>) -> String {
        let file = self.file(db);
        if Some(file) == from || file == db.library().builtin {
            self.name(db).to_string()
        } else {
            format!("{}::{}", file.name(db), self.name(db))
        }
    }
}
