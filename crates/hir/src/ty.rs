//! Types, and widths that may depend on `Nat` parameters.

use std::{fmt, sync::Arc};

use crate::{Db, File, Item, Name};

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
    /// A `Type` parameter of the item at hand: its position and name.
    Parameter(Arc<(u32, Name)>),
}

/// An item with its arguments.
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

/// A constant plus multiples of `Nat` parameters, in normal form. Arithmetic saturates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Width {
    constant: i64,
    /// Sorted by position, with no zero factor, and `None` in place of an empty list.
    terms: Option<Arc<Vec<Term>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Term {
    position: u32,
    name: Name,
    factor: i64,
}

impl From<i64> for Width {
    fn from(constant: i64) -> Width {
        Width { constant, terms: None }
    }
}

impl Width {
    pub(crate) fn parameter(position: u32, name: Name) -> Width {
        Width { constant: 0, terms: Some(Arc::new(vec![Term { position, name, factor: 1 }])) }
    }

    /// The number, if no parameter is involved.
    pub fn constant(&self) -> Option<i64> {
        self.terms.is_none().then_some(self.constant)
    }

    fn terms(&self) -> &[Term] {
        self.terms.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn plus(&self, other: &Width) -> Width {
        self.plus_multiple(1, other)
    }

    pub(crate) fn minus(&self, other: &Width) -> Width {
        self.plus_multiple(-1, other)
    }

    pub(crate) fn plus_multiple(&self, times: i64, other: &Width) -> Width {
        let mut terms = self.terms().to_vec();
        for term in other.terms() {
            let factor = term.factor.saturating_mul(times);
            match terms.binary_search_by_key(&term.position, |own| own.position) {
                Ok(at) => terms[at].factor = terms[at].factor.saturating_add(factor),
                Err(at) => terms.insert(at, Term { factor, ..term.clone() }),
            }
        }
        terms.retain(|term| term.factor != 0);
        let constant = self.constant.saturating_add(other.constant.saturating_mul(times));
        Width { constant, terms: (!terms.is_empty()).then(|| Arc::new(terms)) }
    }

    /// Whether this is at least `other`, whatever the parameters are.
    pub fn is_at_least(&self, other: &Width) -> bool {
        let difference = self.minus(other);
        difference.constant >= 0 && difference.terms().iter().all(|term| term.factor >= 0)
    }

    pub fn substitute(&self, args: &[Arg]) -> Width {
        self.terms().iter().fold(self.constant.into(), |sum, term| {
            match args.get(term.position as usize) {
                Some(Arg::Nat(value)) => sum.plus_multiple(term.factor, value),
                _ => sum,
            }
        })
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<(i64, String)> = (self.terms().iter())
            .map(|Term { name, factor, .. }| match factor.unsigned_abs() {
                1 => (*factor, name.to_string()),
                times => (*factor, format!("{times} * {name}")),
            })
            .collect();
        if parts.is_empty() {
            return write!(f, "{}", self.constant);
        }
        if self.constant != 0 || parts.iter().all(|(sign, _)| *sign < 0) {
            parts.push((self.constant, self.constant.unsigned_abs().to_string()));
        }
        // A width cannot start with a minus sign.
        parts.sort_by_key(|(sign, _)| *sign < 0);
        for (index, (sign, text)) in parts.iter().enumerate() {
            let joint = match (index, *sign < 0) {
                (0, false) => "",
                (0, true) => "0 - ",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            write!(f, "{joint}{text}")?;
        }
        Ok(())
    }
}

impl Ty {
    pub fn word(width: impl Into<i64>) -> Ty {
        Ty::Word(width.into().into())
    }

    pub fn is_unknown(&self) -> bool {
        *self == Ty::Unknown
    }

    pub fn is_bit(&self) -> bool {
        matches!(self, Ty::Bit | Ty::Reset)
    }

    pub fn applied(&self) -> Option<&Applied> {
        if let Ty::Named(applied) = self { Some(applied) } else { None }
    }

    /// Whether a value of this type may stand where `expected` is.
    pub fn fits(&self, expected: &Ty) -> bool {
        self == expected
            || self.is_unknown()
            || expected.is_unknown()
            || (self.is_bit() && expected.is_bit())
    }

    /// Whether no parameter occurs in it.
    pub(crate) fn is_concrete(&self) -> bool {
        match self {
            Ty::Word(width) => width.constant().is_some(),
            Ty::Named(applied) => applied.is_concrete(),
            Ty::Parameter(_) => false,
            _ => true,
        }
    }

    /// Puts `args` for the parameters. A result of more than [`Applied::MAX_SIZE`] parts is unknown.
    pub fn substitute(&self, args: &[Arg]) -> Ty {
        match self {
            _ if args.is_empty() => self.clone(),
            Ty::Word(width) => Ty::Word(width.substitute(args)),
            Ty::Named(applied) => applied.substitute(args).map_or(Ty::Unknown, Ty::Named),
            Ty::Parameter(parameter) => match args.get(parameter.0 as usize) {
                Some(Arg::Type(ty)) => ty.clone(),
                _ => Ty::Unknown,
            },
            _ => self.clone(),
        }
    }

    /// The type as `viewer` would write it. With no viewer, declared types are qualified.
    pub fn display(&self, db: &dyn Db, viewer: Option<File>) -> String {
        match self {
            Ty::Unknown => "?".to_owned(),
            Ty::Bit => "Bit".to_owned(),
            Ty::Clock => "Clock".to_owned(),
            Ty::Reset => "Reset".to_owned(),
            Ty::Word(width) => format!("Word[{width}]"),
            Ty::Named(applied) => applied.display(db, viewer),
            Ty::Parameter(parameter) => parameter.1.to_string(),
        }
    }
}

impl Applied {
    /// The most items that one type may name. Substitution can double a type at every level of a design.
    pub const MAX_SIZE: usize = 1_000;

    pub fn plain(item: Item) -> Applied {
        Applied { item, args: None }
    }

    /// `None` if an argument is unknown or the whole is too large.
    pub(crate) fn new(item: Item, args: Vec<Arg>) -> Option<Applied> {
        let is_known = !args.contains(&Arg::Type(Ty::Unknown));
        let applied = Applied { item, args: (!args.is_empty()).then(|| Arc::new(args)) };
        (is_known && applied.size() <= Self::MAX_SIZE).then_some(applied)
    }

    pub fn args(&self) -> &[Arg] {
        self.args.as_deref().map_or(&[], Vec::as_slice)
    }

    fn size(&self) -> usize {
        let size = |arg: &Arg| if let Arg::Type(Ty::Named(inner)) = arg { inner.size() } else { 1 };
        1 + self.args().iter().map(size).sum::<usize>()
    }

    pub(crate) fn is_concrete(&self) -> bool {
        self.args().iter().all(|arg| match arg {
            Arg::Type(ty) => ty.is_concrete(),
            Arg::Nat(width) => width.constant().is_some(),
        })
    }

    pub fn substitute(&self, args: &[Arg]) -> Option<Applied> {
        if args.is_empty() || self.args.is_none() {
            return Some(self.clone());
        }
        let substitute = |arg: &Arg| match arg {
            Arg::Type(ty) => Arg::Type(ty.substitute(args)),
            Arg::Nat(width) => Arg::Nat(width.substitute(args)),
        };
        Applied::new(self.item, self.args().iter().map(substitute).collect())
    }

    pub fn display(&self, db: &dyn Db, viewer: Option<File>) -> String {
        let name = self.item.display(db, viewer);
        match self.display_args(db, viewer) {
            args if args.is_empty() => name,
            args => format!("{name}[{}]", args.join(", ")),
        }
    }

    pub fn display_args(&self, db: &dyn Db, viewer: Option<File>) -> Vec<String> {
        let display = |arg: &Arg| match arg {
            Arg::Type(ty) => ty.display(db, viewer),
            Arg::Nat(width) => width.to_string(),
        };
        self.args().iter().map(display).collect()
    }
}
