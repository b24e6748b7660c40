//! Widths, which may depend on `Nat` parameters.

use std::{fmt, sync::Arc};

use super::Arg;
use crate::Name;

/// A constant plus multiples of `Nat` parameters, such as `2 * n + 1`.
///
/// It is kept in one normal form, so `n + 1` and `1 + n` are equal. Its arithmetic saturates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Width {
    constant: i64,
    /// Sorted by position, with no factor of zero. `None` stands for the empty list, which saves
    /// an allocation for every plain number.
    terms: Option<Arc<Vec<Term>>>,
}

/// `factor` times the generic parameter at `position`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Term {
    position: usize,
    name: Name,
    factor: i64,
}

impl From<i64> for Width {
    fn from(constant: i64) -> Width {
        Width { constant, terms: None }
    }
}

impl Width {
    pub(crate) fn parameter(position: usize, name: Name) -> Width {
        Width { constant: 0, terms: Some(Arc::new(vec![Term { position, name, factor: 1 }])) }
    }

    /// The number, if no parameter is involved.
    pub fn constant(&self) -> Option<i64> {
        match self.terms {
            None => Some(self.constant),
            Some(_) => None,
        }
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

    /// `self + times * other`
    pub(crate) fn plus_multiple(&self, times: i64, other: &Width) -> Width {
        let mut terms = self.terms().to_vec();
        for term in other.terms() {
            let factor = term.factor.saturating_mul(times);
            match terms.binary_search_by_key(&term.position, |own| own.position) {
                Ok(index) => terms[index].factor = terms[index].factor.saturating_add(factor),
                Err(index) => terms.insert(index, Term { factor, ..term.clone() }),
            }
        }
        terms.retain(|term| term.factor != 0);
        Width {
            constant: self.constant.saturating_add(other.constant.saturating_mul(times)),
            terms: if terms.is_empty() { None } else { Some(Arc::new(terms)) },
        }
    }

    /// Whether this is at least `other`, whatever the parameters are.
    pub fn is_at_least(&self, other: &Width) -> bool {
        let difference = self.minus(other);
        difference.constant >= 0 && difference.terms().iter().all(|term| term.factor >= 0)
    }

    /// Puts `args` in place of the parameters.
    pub fn substitute(&self, args: &[Arg]) -> Width {
        let mut sum = Width::from(self.constant);
        for term in self.terms() {
            if let Some(Arg::Nat(value)) = args.get(term.position) {
                sum = sum.plus_multiple(term.factor, value);
            }
        }
        sum
    }
}

impl fmt::Display for Width {
    /// The language has no negative numbers, so what is added comes first: `8 - n`, not `-n + 8`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(constant) = self.constant() {
            return write!(f, "{constant}");
        }
        let mut added = Vec::new();
        let mut subtracted = Vec::new();
        for term in self.terms() {
            let text = match term.factor.unsigned_abs() {
                1 => term.name.to_string(),
                times => format!("{times} * {}", term.name),
            };
            if term.factor > 0 { added.push(text) } else { subtracted.push(text) }
        }
        match self.constant {
            0 => {}
            1.. => added.push(self.constant.to_string()),
            ..0 => subtracted.push(self.constant.unsigned_abs().to_string()),
        }
        if added.is_empty() {
            added.push("0".to_owned());
        }
        write!(f, "{}", added.join(" + "))?;
        for text in subtracted {
            write!(f, " - {text}")?;
        }
        Ok(())
    }
}
