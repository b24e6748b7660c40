//! Maranget's usefulness algorithm, done for all arms in one pass: rows of patterns are split by the constructor in
//! their next column, until a row takes all that is left or no row remains.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::{Choice, Db, Item, Pattern, Test, Ty, signature};

/// How many patterns may be looked at for one `match`. The problem is NP-hard, so some bound is needed.
const MAX_WORK: usize = 5_000_000;
/// How many missing values are worked out.
const MAX_MISSING: usize = 64;
const MAX_MISSING_NUMBERS: usize = 8;

pub(super) struct TooMuchWork;

pub(super) struct Analysis {
    pub(super) taken: Vec<bool>,
    pub(super) missing: Vec<Witness>,
    /// `missing` is cut short.
    pub(super) has_more: bool,
    /// Literals were matched against a width that is not known yet.
    pub(super) depends_on_parameter: bool,
}

/// A pattern for values that no arm takes.
#[derive(Clone)]
pub(super) enum Witness {
    Any,
    Value(Ty, BigUint),
    Variant(Item, usize, Vec<Witness>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Constructor {
    Value(BigUint),
    Variant(usize),
}

/// The next column is the last, in rows, types and witnesses alike.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    columns: Vec<&'a Pattern>,
}

struct Search<'db> {
    db: &'db dyn Db,
    work: usize,
    analysis: Analysis,
}

pub(super) fn analyse(db: &dyn Db, choice: &Choice, subject: &Ty) -> Result<Analysis, TooMuchWork> {
    let rows = choice.arms.iter().enumerate().filter_map(|(position, arm)| match &arm.test {
        Test::Pattern(pattern) => Some(Row { arm: position, columns: vec![pattern] }),
        Test::Guard(_) => None,
    });
    let taken = vec![false; choice.arms.len()];
    let analysis =
        Analysis { taken, missing: Vec::new(), has_more: false, depends_on_parameter: false };
    let mut search = Search { db, work: 0, analysis };
    let missing = search.split(rows.collect(), std::slice::from_ref(subject))?;
    Ok(Analysis { missing: missing.into_iter().flatten().collect(), ..search.analysis })
}

impl Search<'_> {
    /// Marks the arms that can be taken, and returns rows of patterns for what none takes.
    fn explore(
        &mut self,
        rows: Vec<Row<'_>>,
        types: &[Ty],
    ) -> Result<Vec<Vec<Witness>>, TooMuchWork> {
        match rows.first() {
            None if types.iter().any(|ty| self.has_no_values(ty, 0)) => Ok(Vec::new()),
            None => Ok(vec![vec![Witness::Any; types.len()]]),
            Some(first)
                if first.columns.iter().all(|pattern| matches!(pattern, Pattern::Any(_))) =>
            {
                self.analysis.taken[first.arm] = true;
                Ok(Vec::new())
            }
            Some(_) => self.split(rows, types),
        }
    }

    fn split(
        &mut self,
        rows: Vec<Row<'_>>,
        types: &[Ty],
    ) -> Result<Vec<Vec<Witness>>, TooMuchWork> {
        let Some((ty, rest)) = types.split_last() else { return Ok(Vec::new()) };
        let mut groups: BTreeMap<Constructor, Vec<Row<'_>>> = BTreeMap::new();
        let mut wildcards = Vec::new();
        for mut row in rows {
            match row.columns.pop() {
                Some(Pattern::Value(literal)) => {
                    groups.entry(Constructor::Value(literal.value.clone())).or_default().push(row)
                }
                Some(Pattern::Variant(position, payload)) => {
                    row.columns.extend(payload.iter().rev());
                    groups.entry(Constructor::Variant(*position)).or_default().push(row);
                }
                _ => wildcards.push(row),
            }
        }
        let (absent, more_are_absent) = self.absent(ty, &groups);
        let mut missing = Vec::new();
        for (constructor, mut rows) in groups {
            let payload = self.payload(ty, &constructor);
            let types: Vec<Ty> = rest.iter().chain(payload.iter().rev()).cloned().collect();
            self.spend((rows.len() + wildcards.len()) * (types.len() + 1))?;
            let padding = || std::iter::repeat_n(&Pattern::Any(None), payload.len());
            rows.extend(wildcards.iter().map(|row| Row {
                arm: row.arm,
                columns: row.columns.iter().copied().chain(padding()).collect(),
            }));
            rows.sort_by_key(|row| row.arm);
            for mut witness in self.explore(rows, &types)? {
                let inner = witness.split_off(rest.len()).into_iter().rev().collect();
                witness.push(Self::witness(ty, &constructor, inner));
                self.keep(&mut missing, witness);
            }
        }
        if !absent.is_empty() {
            self.spend(wildcards.len() * types.len())?;
            for witness in self.explore(wildcards, rest)? {
                self.analysis.has_more |= more_are_absent;
                for first in &absent {
                    self.keep(&mut missing, witness.iter().chain([first]).cloned().collect());
                }
            }
        }
        Ok(missing)
    }

    fn spend(&mut self, work: usize) -> Result<(), TooMuchWork> {
        self.work += work;
        if self.work > MAX_WORK { Err(TooMuchWork) } else { Ok(()) }
    }

    fn keep(&mut self, missing: &mut Vec<Vec<Witness>>, witness: Vec<Witness>) {
        self.work += witness.len();
        if missing.len() < MAX_MISSING {
            missing.push(witness)
        } else {
            self.analysis.has_more = true
        }
    }

    fn payload(&self, ty: &Ty, constructor: &Constructor) -> Vec<Ty> {
        let (Ty::Named(applied), Constructor::Variant(position)) = (ty, constructor) else {
            return Vec::new();
        };
        let fields = &signature(self.db, applied.item).variants[*position].fields;
        fields.iter().map(|field| field.ty.substitute(applied.args())).collect()
    }

    fn witness(ty: &Ty, constructor: &Constructor, payload: Vec<Witness>) -> Witness {
        match (constructor, ty) {
            (Constructor::Value(value), _) => Witness::Value(ty.clone(), value.clone()),
            (Constructor::Variant(position), Ty::Named(applied)) => {
                Witness::Variant(applied.item, *position, payload)
            }
            _ => Witness::Any,
        }
    }

    /// The first few constructors of `ty` that no row names, and whether there are more.
    fn absent<T>(&mut self, ty: &Ty, present: &BTreeMap<Constructor, T>) -> (Vec<Witness>, bool) {
        let numbers = |bits: i64| {
            (0..1u64 << bits.clamp(0, 63)).map(|value| Constructor::Value(value.into()))
        };
        let (all, limit): (Box<dyn Iterator<Item = Constructor>>, usize) = match ty {
            Ty::Bit | Ty::Reset => (Box::new(numbers(1)), 2),
            Ty::Word(width) if !present.is_empty() => match width.constant() {
                Some(bits) => (Box::new(numbers(bits)), MAX_MISSING_NUMBERS),
                None => {
                    self.analysis.depends_on_parameter = true;
                    return (vec![Witness::Any], false);
                }
            },
            Ty::Named(applied) if applied.item.kind(self.db).has_variants() => (
                Box::new(
                    (0..signature(self.db, applied.item).variants.len()).map(Constructor::Variant),
                ),
                MAX_MISSING,
            ),
            _ => return (vec![Witness::Any], false),
        };
        let mut absent = all.filter(|constructor| !present.contains_key(constructor)).filter_map(
            |constructor| {
                let payload = self.payload(ty, &constructor);
                let has_values = !payload.iter().any(|ty| self.has_no_values(ty, 0));
                has_values
                    .then(|| Self::witness(ty, &constructor, vec![Witness::Any; payload.len()]))
            },
        );
        (absent.by_ref().take(limit).collect(), absent.next().is_some())
    }

    /// Whether the type is, or must hold, an empty enum or union. It looks only a few levels down.
    fn has_no_values(&self, ty: &Ty, depth: usize) -> bool {
        let Some(applied) = ty.applied().filter(|_| depth < 3) else { return false };
        let signature = signature(self.db, applied.item);
        let any_is_empty = |fields: &[crate::Field]| {
            fields
                .iter()
                .any(|field| self.has_no_values(&field.ty.substitute(applied.args()), depth + 1))
        };
        match applied.item.kind(self.db).has_variants() {
            true => signature.variants.iter().all(|variant| any_is_empty(&variant.fields)),
            false => any_is_empty(&signature.fields),
        }
    }
}
