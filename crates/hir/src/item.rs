//! The items of a file, and finding one by name.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    GreenNode, SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode, Declared},
};

use crate::{Db, File, Location, Name, check::declarations, dialect, parse};

/// The item at a position in a file. Keyed on the position, typing a name creates no new items, so the number of
/// them is bounded and they need never be reclaimed.
#[salsa::interned(debug, unsafe(no_lifetime), revisions = usize::MAX)]
pub struct Item {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub position: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ItemKind {
    Module,
    Platform,
    Struct,
    Union,
    Enum,
    #[default]
    BuiltinType,
    Socket,
    Function,
}

impl ItemKind {
    pub fn is_type(self) -> bool {
        matches!(self, ItemKind::Struct | ItemKind::Union | ItemKind::Enum | ItemKind::BuiltinType)
    }

    pub fn has_variants(self) -> bool {
        matches!(self, ItemKind::Union | ItemKind::Enum)
    }

    /// "a module", "an enum".
    pub fn described(self) -> &'static str {
        match self {
            ItemKind::Module => "a module",
            ItemKind::Platform => "a platform",
            ItemKind::Struct => "a struct",
            ItemKind::Union => "a union",
            ItemKind::Enum => "an enum",
            ItemKind::BuiltinType => "a builtin type",
            ItemKind::Socket => "a socket definition",
            ItemKind::Function => "a function",
        }
    }
}

/// What an item's header says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ItemInfo {
    /// Empty while it is not typed yet.
    pub name: Name,
    pub kind: ItemKind,
    pub is_pub: bool,
    pub is_export: bool,
    pub is_ext: bool,
    /// It has `builtin` before it, which has no established meaning.
    pub(crate) is_unsupported: bool,
    pub generics: Vec<Generic>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generic {
    pub name: Name,
    pub kind: GenericKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericKind {
    Type,
    Nat,
    Unknown,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Package {
    items: Vec<Item>,
    /// The first item of each name.
    by_name: FxHashMap<Name, Item>,
    pub(crate) uses_pub: bool,
}

/// Changes with every edit to the file. Each item's own queries cut that off.
#[salsa::tracked(no_eq)]
fn item_nodes(db: &dyn Db, file: File) -> Vec<(TextSize, GreenNode)> {
    let nodes = parse(db, file).root().children().filter_map(ast::Item::cast);
    nodes.map(|item| (item.range().start(), item.syntax().green().into_owned())).collect()
}

#[salsa::tracked]
fn item_green(db: &dyn Db, item: Item) -> Option<GreenNode> {
    item_nodes(db, item.file(db)).get(item.position(db) as usize).map(|(_, green)| green.clone())
}

#[salsa::tracked]
pub(crate) fn package(db: &dyn Db, file: File) -> Package {
    let items: Vec<Item> = (0..item_nodes(db, file).len() as u32)
        .map(|position| Item::new(db, file, position))
        .collect();
    let named = items
        .iter()
        .rev()
        .map(|&item| (item.name(db).clone(), item))
        .filter(|(name, _)| !name.is_empty());
    Package {
        by_name: named.collect(),
        uses_pub: items.iter().any(|item| item.info(db).is_pub),
        items,
    }
}

pub fn items(db: &dyn Db, file: File) -> &[Item] {
    &package(db, file).items
}

/// A file's `//!` comment.
pub fn package_docs(db: &dyn Db, file: File) -> Option<String> {
    ast::SourceFile::cast(parse(db, file).root())?.docs()
}

/// The item of this name that `file` declares.
pub fn find_item(db: &dyn Db, file: File, name: &str) -> Option<Item> {
    package(db, file).by_name.get(name).copied()
}

/// The package that `name` means in `from`, imported or not.
pub fn find_package(db: &dyn Db, from: File, name: &str) -> Option<File> {
    if from.name(db) == name {
        return Some(from);
    }
    let library = || db.library().importable.iter().copied().find(|file| file.name(db) == name);
    let own = from.folder(db).packages(db).get(name).copied();
    own.or_else(|| library().filter(|_| dialect(db, from).rules().has_library))
}

#[salsa::tracked]
fn item_info(db: &dyn Db, item: Item) -> ItemInfo {
    let Some(node) = item.node(db) else { return ItemInfo::default() };
    let generic = |param: ast::GenericParam| Generic {
        name: name_of(&param),
        kind: match param.kind().as_ref().map(|kind| kind.text()) {
            Some("Type") => GenericKind::Type,
            Some("Nat") => GenericKind::Nat,
            _ => GenericKind::Unknown,
        },
    };
    ItemInfo {
        name: name_of(&node),
        kind: match node.syntax().kind() {
            SyntaxKind::Module => ItemKind::Module,
            SyntaxKind::Platform => ItemKind::Platform,
            SyntaxKind::Struct => ItemKind::Struct,
            SyntaxKind::Union => ItemKind::Union,
            SyntaxKind::Enum => ItemKind::Enum,
            SyntaxKind::Socket => ItemKind::Socket,
            SyntaxKind::Function => ItemKind::Function,
            _ => ItemKind::BuiltinType,
        },
        is_pub: node.has(SyntaxKind::PubKw),
        is_export: node.has(SyntaxKind::ExportKw),
        is_ext: node.has(SyntaxKind::ExtKw),
        is_unsupported: node.has(SyntaxKind::BuiltinKw)
            && node.syntax().kind() != SyntaxKind::BuiltinType,
        generics: node.generics().map(generic).collect(),
    }
}

pub(crate) fn name_of(node: &impl Declared) -> Name {
    node.name().map(|name| Name::new(name.text())).unwrap_or_default()
}

/// The range of a declaration's name, or of all of it while it has none.
pub(crate) fn name_range(node: &impl Declared) -> TextRange {
    node.name().map_or_else(|| node.range(), |name| name.text_range())
}

/// Where each member's name is, from the item's start.
#[salsa::tracked]
pub(crate) fn member_ranges(db: &dyn Db, item: Item) -> FxHashMap<Name, TextRange> {
    fn entry(node: impl Declared) -> (Name, TextRange) {
        (name_of(&node), name_range(&node))
    }
    let Some(node) = item.node(db) else { return FxHashMap::default() };
    let components = declarations(&node).into_iter().map(|declaration| entry(declaration.node));
    let members = components
        .chain(node.fields().map(entry))
        .chain(node.variants().map(entry))
        .chain(node.channels().map(entry));
    // The first of two with one name is the one that counts.
    members.collect::<Vec<_>>().into_iter().rev().collect()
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

    /// The item's syntax as a tree of its own, so its offsets count from the item's start.
    pub fn node(self, db: &dyn Db) -> Option<ast::Item> {
        ast::Item::cast(SyntaxNode::new_root(item_green(db, self).clone()?))
    }

    /// Where the whole item is in its file, with its doc comment.
    pub fn range(self, db: &dyn Db) -> TextRange {
        let node = item_nodes(db, self.file(db)).get(self.position(db) as usize);
        node.map(|(start, green)| TextRange::at(*start, green.text_len())).unwrap_or_default()
    }

    /// The whole item, counted from its own start.
    pub fn own_range(self, db: &dyn Db) -> TextRange {
        item_green(db, self)
            .as_ref()
            .map(|green| TextRange::up_to(green.text_len()))
            .unwrap_or_default()
    }

    pub fn docs(self, db: &dyn Db) -> Option<String> {
        self.node(db)?.docs()
    }

    /// The doc comment of each variant or enumerant.
    pub fn variant_docs(self, db: &dyn Db) -> Vec<Option<String>> {
        self.node(db).iter().flat_map(ast::Item::variants).map(|variant| variant.docs()).collect()
    }

    /// Places a range that counts from the item's start.
    pub fn locate(self, db: &dyn Db, range: TextRange) -> Location {
        Location { file: self.file(db), range: range + self.range(db).start() }
    }

    pub fn name_location(self, db: &dyn Db) -> Location {
        self.locate(db, self.node(db).map(|node| name_range(&node)).unwrap_or_default())
    }

    /// Where a signal, instance, socket, field, variant or channel of this item is named.
    pub fn member_location(self, db: &dyn Db, name: &str) -> Option<Location> {
        member_ranges(db, self).get(name).map(|&range| self.locate(db, range))
    }

    /// The last item of `file` that starts at or before `offset`. Half-typed text often lies just past an item's end.
    pub fn at(db: &dyn Db, file: File, offset: TextSize) -> Option<Item> {
        let after = item_nodes(db, file).partition_point(|(start, _)| *start <= offset);
        items(db, file).get(after.checked_sub(1)?).copied()
    }

    /// Whether other packages may name it: it is `pub` or `export`, or its package has no `pub` item at all.
    pub fn is_public(self, db: &dyn Db) -> bool {
        self.info(db).is_pub || self.info(db).is_export || !package(db, self.file(db)).uses_pub
    }

    /// Whether this is the builtin item of that name.
    pub fn is_builtin(self, db: &dyn Db, name: &str) -> bool {
        self.file(db) == db.library().builtin && self.name(db) == name
    }

    /// The name as `viewer` would write it. With no viewer, every name but a builtin's is qualified.
    pub fn display(self, db: &dyn Db, viewer: Option<File>) -> String {
        let file = self.file(db);
        match Some(file) == viewer || file == db.library().builtin {
            true => self.name(db).to_string(),
            false => format!("{}::{}", file.name(db), self.name(db)),
        }
    }
}
