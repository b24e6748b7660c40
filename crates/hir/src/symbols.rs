//! What each name in an item means and what type each expression has, for editor features.

use virdant_syntax::{TextRange, TextSize, ast::Declared};

use crate::{
    Db, File, Item, LocalId, Location, Name, SignalId, Ty, body,
    builtins::{Function, Method},
    item::name_range,
};

/// Something that can be named.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Package(File),
    Item(Item),
    /// A signal, instance or socket of a module or platform, a field, a variant, or a channel of a socket definition.
    Member(Item, Name),
    /// A `Type` or `Nat` parameter, by position.
    Generic(Item, usize),
    /// A variant's parameter: the positions of the variant in the source and of the parameter.
    Payload(Item, usize, usize),
    Local(Item, LocalId),
    Function(&'static Function),
    Method(&'static Method),
}

impl Symbol {
    /// Where it is declared. Builtin functions and methods are nowhere.
    pub fn location(&self, db: &dyn Db) -> Option<Location> {
        fn at(db: &dyn Db, item: Item, node: Option<impl Declared>) -> Option<Location> {
            Some(item.locate(db, name_range(&node?)))
        }
        match *self {
            Symbol::Package(file) => Some(Location { file, range: TextRange::default() }),
            Symbol::Item(item) => Some(item.name_location(db)),
            Symbol::Member(item, ref name) => item.member_location(db, name),
            Symbol::Generic(item, position) => {
                at(db, item, item.node(db)?.generics().nth(position))
            }
            Symbol::Payload(item, variant, position) => {
                at(db, item, item.node(db)?.variants().nth(variant)?.params().nth(position))
            }
            Symbol::Local(item, local) => {
                Some(item.locate(db, body(db, item).locals.get(local.index())?.range))
            }
            Symbol::Function(_) | Symbol::Method(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declare,
    /// It is read, or named with no value flowing: a type, or the first segments of a path.
    Read,
    /// It is the target of a driver, or an end of a link.
    Write,
}

/// One name token, or `it`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub symbol: Symbol,
    pub access: Access,
    /// The type that the name has or is, with the arguments in force here. For a variant or method, the type that
    /// it belongs to. For an instance or socket, and the item after `of`, that item as a `Ty::Named`.
    pub ty: Ty,
    /// The signal of this item's body that a path names up to here.
    pub signal: Option<SignalId>,
}

/// An expression or a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typed {
    pub range: TextRange,
    /// Its own type, even where that is not the expected one.
    pub ty: Ty,
    /// `None` where the type is inferred.
    pub expected: Option<Ty>,
}

/// Ranges count from the item's start. It is as complete as the text allows, whatever errors the item has.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Index {
    /// In source order.
    pub occurrences: Vec<Occurrence>,
    /// Sorted by start, then end.
    pub typed: Vec<Typed>,
}

impl Index {
    /// The name under or right before the cursor.
    pub fn occurrence_at(&self, offset: TextSize) -> Option<&Occurrence> {
        let after =
            self.occurrences.partition_point(|occurrence| occurrence.range.start() <= offset);
        self.occurrences[..after].last().filter(|occurrence| offset <= occurrence.range.end())
    }

    /// The expression or pattern whose node has exactly this range.
    pub fn typed(&self, range: TextRange) -> Option<&Typed> {
        let found = self.typed.binary_search_by_key(&(range.start(), range.end()), |typed| {
            (typed.range.start(), typed.range.end())
        });
        found.ok().map(|at| &self.typed[at])
    }
}
