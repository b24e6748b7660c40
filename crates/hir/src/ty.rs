//! Types, and items with their generic arguments.

mod width;

use std::sync::Arc;

pub use width::Width;

use crate::{Db, File, Item, ItemKind, Name};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ty {
    /// The type of whatever has an error. It fits anywhere, so one mistake gives one error.
    #[default]
    Unknown,
    Bit,
    Clock,
    Reset,
    Word(Width),
    /// A struct, union, enum or opaque type. `Valid[T]` is a union of the builtin package.
    Named(Applied),
    Parameter(Arc<TypeParameter>),
}

/// A `Type` parameter of the item that is being checked.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct TypeParameter {
    pub position: usize,
    pub name: Name,
}

/// An item with its generic arguments, such as `Fifo[Bit, 8]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Applied {
    pub item: Item,
    /// `None` saves an allocation for each item that is not generic.
    args: Option<Arc<Vec<Arg>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Type(Ty),
    Nat(Width),
}

impl Ty {
    pub fn word(width: impl Into<i64>) -> Ty {
        Ty::Word(Width::from(width.into()))
    }

    pub(crate) fn parameter(position: usize, name: Name) -> Ty {
        Ty::Parameter(Arc::new(TypeParameter { position, name }))
    }

    pub fn named_or_unknown(applied: Option<Applied>) -> Ty {
        applied.map_or(Ty::Unknown, Ty::Named)
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Ty::Unknown)
    }

    pub fn is_bit(&self) -> bool {
        matches!(self, Ty::Bit | Ty::Reset)
    }

    pub fn applied(&self) -> Option<&Applied> {
        match self {
            Ty::Named(applied) => Some(applied),
            _ => None,
        }
    }

    pub(crate) fn as_struct(&self, db: &dyn Db) -> Option<&Applied> {
        self.applied().filter(|applied| applied.item.kind(db) == ItemKind::Struct)
    }

    /// Whether a value of this type may stand where `expected` is. A `Bit` and a `Reset` may stand
    /// for each other.
    pub fn fits(&self, expected: &Ty) -> bool {
        !self.differs_from(expected) || (self.is_bit() && expected.is_bit())
    }

    /// Whether both types are known, and are not the same.
    pub(crate) fn differs_from(&self, other: &Ty) -> bool {
        self != other && !self.is_unknown() && !other.is_unknown()
    }

    /// Whether no parameter occurs in it.
    pub(crate) fn is_concrete(&self) -> bool {
        match self {
            Ty::Word(width) => width.constant().is_some(),
            Ty::Named(applied) => applied.is_concrete(),
            Ty::Parameter(_) => false,
            Ty::Unknown | Ty::Bit | Ty::Clock | Ty::Reset => true,
        }
    }

    /// Puts `args` in place of the parameters. A result of more than [`Applied::MAX_SIZE`] parts is
    /// unknown.
    pub fn substitute(&self, args: &[Arg]) -> Ty {
        if args.is_empty() {
            return self.clone();
        }
        match self {
            Ty::Word(width) => Ty::Word(width.substitute(args)),
            Ty::Named(applied) => Ty::named_or_unknown(applied.substitute(args)),
            Ty::Parameter(parameter) => match args.get(parameter.position) {
                Some(Arg::Type(ty)) => ty.clone(),
                _ => Ty::Unknown,
            },
            Ty::Unknown | Ty::Bit | Ty::Clock | Ty::Reset => self.clone(),
        }
    }

    /// The type as it is written in the file `from`. With no file, declared types are qualified.
    pub fn display(&self, db: &dyn Db, from: Option<File>) -> String {
        match self {
            Ty::Unknown => "?".to_owned(),
            Ty::Bit => "Bit".to_owned(),
            Ty::Clock => "Clock".to_owned(),
            Ty::Reset => "Reset".to_owned(),
            Ty::Word(width) => format!("Word[{width}]"),
            Ty::Named(applied) => applied.display(db, from),
            Ty::Parameter(parameter) => parameter.name.to_string(),
        }
    }
}

impl Applied {
    /// The most parts that one type may have. A module that passes `Pair[T, T]` on as the next
    /// module's `T` doubles the type at every level, so a limit is needed.
    pub const MAX_SIZE: usize = 1_000;

    /// An item that is not generic.
    pub fn plain(item: Item) -> Applied {
        Applied { item, args: None }
    }

    /// `None` if an argument is unknown, or if the whole is too large.
    pub(crate) fn new(item: Item, args: Vec<Arg>) -> Option<Applied> {
        if args.is_empty() {
            return Some(Applied::plain(item));
        }
        if args.contains(&Arg::Type(Ty::Unknown)) {
            return None;
        }
        let applied = Applied { item, args: Some(Arc::new(args)) };
        if applied.size() <= Self::MAX_SIZE { Some(applied) } else { None }
    }

    pub fn args(&self) -> &[Arg] {
        self.args.as_deref().map_or(&[], Vec::as_slice)
    }

    fn size(&self) -> usize {
        let mut size = 1;
        for arg in self.args() {
            size += match arg {
                Arg::Type(Ty::Named(inner)) => inner.size(),
                _ => 1,
            };
        }
        size
    }

    pub(crate) fn is_concrete(&self) -> bool {
        self.args().iter().all(|arg| match arg {
            Arg::Type(ty) => ty.is_concrete(),
            Arg::Nat(width) => width.constant().is_some(),
        })
    }

    /// Puts `args` in place of the parameters that occur in this one's own arguments.
    pub fn substitute(&self, args: &[Arg]) -> Option<Applied> {
        if args.is_empty() {
            return Some(self.clone());
        }
        let mut substituted = Vec::with_capacity(self.args().len());
        for arg in self.args() {
            substituted.push(match arg {
                Arg::Type(ty) => Arg::Type(ty.substitute(args)),
                Arg::Nat(width) => Arg::Nat(width.substitute(args)),
            });
        }
        Applied::new(self.item, substituted)
    }

    pub fn display(&self, db: &dyn Db, from: Option<File>) -> String {
        let name = self.item.display(db, from);
        if self.args().is_empty() {
            return name;
        }
        format!("{name}[{}]", self.display_args(db, from).join(", "))
    }

    pub fn display_args(&self, db: &dyn Db, from: Option<File>) -> Vec<String> {
        let mut shown = Vec::new();
        for arg in self.args() {
            shown.push(match arg {
                Arg::Type(ty) => ty.display(db, from),
                Arg::Nat(width) => width.to_string(),
            });
        }
        shown
    }
}
