//! What each name in an item means and what type each expression has, for editor features.

use virdant_syntax::{TextRange, TextSize, ast::Declared};

use crate::{
    ArenaId, Db, File, Item, ItemRange, LocalId, Location, Name, SignalId, Ty, body,
    builtins::{Function, Method},
    item::name_range,
    source_map,
};

/// Something that can be named.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Package(File),
    Item(Item),
    /// A signal, instance or socket of a module or platform, a field, a variant, or a channel of a
    /// socket definition.
    Member(Item, Name),
    /// A `Type` or `Nat` parameter, by position.
    Generic(Item, usize),
    /// A variant's parameter: the positions of the variant in the source, and of the parameter.
    Payload(Item, usize, usize),
    Local(Item, LocalId),
    Function(&'static Function),
    Method(&'static Method),
}

impl Symbol {
    /// Where it is declared. Builtin functions and methods have no declaration.
    pub fn location(&self, db: &dyn Db) -> Option<Location> {
        match *self {
            Symbol::Package(file) => Some(Location { file, range: TextRange::default() }),
            Symbol::Item(item) => Some(item.name_location(db)),
            Symbol::Member(item, ref name) => item.member_location(db, name),
            Symbol::Generic(item, position) => {
                let generic = item.node(db)?.generics().nth(position)?;
                Some(name_location(db, item, &generic))
            }
            Symbol::Payload(item, variant, position) => {
                let variant = item.node(db)?.variants().nth(variant)?;
                Some(name_location(db, item, &variant.params().nth(position)?))
            }
            Symbol::Local(item, local) => {
                let local = body(db, item).locals.values().nth(local.index())?;
                Some(item.locate(db, source_map(db, item)[local.source]))
            }
            Symbol::Function(_) | Symbol::Method(_) => None,
        }
    }
}

fn name_location(db: &dyn Db, item: Item, declaration: &impl Declared) -> Location {
    item.locate(db, name_range(declaration))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declare,
    /// It is read, or it is named with no value flowing: a type, or the start of a longer path.
    Read,
    /// It is the target of a driver, or an end of a link.
    Write,
}

/// One name token, or `it`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NameUse {
    pub(crate) range: ItemRange,
    pub(crate) symbol: Symbol,
    pub(crate) access: Access,
    /// The type that the name has or is, with the generic arguments that apply here. A variant or
    /// method has the type that it belongs to. An instance or socket has its module or definition.
    pub(crate) ty: Ty,
    /// The signal of this item's body that a path names up to here.
    pub(crate) signal: Option<SignalId>,
}

/// The types of one expression or pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TypedNode {
    pub(crate) range: ItemRange,
    /// Its own type, even where that is not the expected one.
    pub(crate) ty: Ty,
    /// `None` where the type is inferred.
    pub(crate) expected: Option<Ty>,
}

/// The names and types in one item. It is as complete as the text allows, whatever its errors.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Uses {
    /// In source order.
    pub(crate) names: Vec<NameUse>,
    /// Sorted by start, then by end.
    types: Vec<TypedNode>,
}

impl Uses {
    /// Sorts what the checker recorded, which does not always go from left to right.
    pub(crate) fn new(mut names: Vec<NameUse>, mut types: Vec<TypedNode>) -> Uses {
        names.sort_by_key(|name| name.range.start());
        names.dedup_by_key(|name| name.range);
        types.sort_by_key(|typed| sort_key(typed.range));
        Uses { names, types }
    }

    /// The name under or right before a cursor, which is given as an empty range.
    pub(crate) fn name_at(&self, cursor: ItemRange) -> Option<&NameUse> {
        let started = self.names.partition_point(|name| name.range.start() <= cursor.start());
        self.names[..started].last().filter(|name| cursor.start() <= name.range.end())
    }

    /// The expression or pattern whose node has exactly this range.
    pub(crate) fn typed(&self, range: ItemRange) -> Option<&TypedNode> {
        let search = self.types.binary_search_by_key(&sort_key(range), |it| sort_key(it.range));
        Some(&self.types[search.ok()?])
    }
}

fn sort_key(range: ItemRange) -> (TextSize, TextSize) {
    (range.start(), range.end())
}
