//! Finds the arms of a `match` that can be taken, and the values that no arm takes.
//!
//! This is Maranget's usefulness algorithm, done for all arms in one pass. Each arm is a row of
//! patterns, and at first there is one column: the subject. The rows are split into groups by the
//! variant or number in their next column, and a variant's payload becomes new columns. A group is
//! finished when its first row takes everything, which proves that arm can be taken, or when it has
//! no rows, which proves that a value is missing.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::{Applied, Choice, Db, Field, Item, Pattern, Test, Ty, signature};

/// How many patterns may be looked at for one `match`. The problem is NP-hard, so it needs a bound.
const MAX_WORK: usize = 5_000_000;
/// How many missing values are worked out.
const MAX_MISSING: usize = 64;
const MAX_MISSING_NUMBERS: usize = 8;
/// How far to look inside a type for an enum or union with no values.
const MAX_EMPTINESS_DEPTH: usize = 3;

pub(super) struct TooMuchWork;

pub(super) struct Analysis {
    /// For each arm, whether some value reaches it.
    pub(super) is_taken: Vec<bool>,
    pub(super) missing: Vec<Witness>,
    /// `missing` is cut short.
    pub(super) has_more: bool,
    /// Numbers were matched against a width that is not known yet.
    pub(super) depends_on_parameter: bool,
}

/// A pattern for values that no arm takes.
#[derive(Clone)]
pub(super) enum Witness {
    Any,
    Number(BigUint),
    Bit(bool),
    Variant { owner: Item, position: usize, payload: Vec<Witness> },
}

/// The outermost part of a pattern.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Constructor {
    Value(BigUint),
    Variant(usize),
}

/// What is left of one arm's pattern. Lists of columns are stacks: the next column is the last.
/// That holds for their types and for witnesses too.
struct Row<'a> {
    arm: usize,
    columns: Vec<&'a Pattern>,
}

/// One witness for each column.
type WitnessRow = Vec<Witness>;

/// Rows, sorted by what they had in the column that has just been taken off.
#[derive(Default)]
struct Groups<'a> {
    by_constructor: BTreeMap<Constructor, Vec<Row<'a>>>,
    /// These take any value, so they belong to every group.
    wildcards: Vec<Row<'a>>,
}

/// The constructors of a type that no row names.
struct Absent {
    first_few: Vec<Witness>,
    has_more: bool,
}

struct Search<'db> {
    db: &'db dyn Db,
    work: usize,
    analysis: Analysis,
}

pub(super) fn analyse(db: &dyn Db, choice: &Choice, subject: &Ty) -> Result<Analysis, TooMuchWork> {
    let mut rows = Vec::with_capacity(choice.arms.len());
    for (position, arm) in choice.arms.iter().enumerate() {
        if let Test::Pattern(pattern) = &arm.test {
            rows.push(Row { arm: position, columns: vec![pattern] });
        }
    }
    let analysis = Analysis {
        is_taken: vec![false; choice.arms.len()],
        missing: Vec::new(),
        has_more: false,
        depends_on_parameter: false,
    };
    let mut search = Search { db, work: 0, analysis };
    let missing = search.split(rows, std::slice::from_ref(subject))?;
    Ok(Analysis { missing: missing.into_iter().flatten().collect(), ..search.analysis })
}

impl<'a> Groups<'a> {
    fn of(rows: Vec<Row<'a>>) -> Groups<'a> {
        let mut groups = Groups::default();
        for mut row in rows {
            let constructor = match row.columns.pop() {
                Some(Pattern::Value(literal)) => Constructor::Value(literal.value.clone()),
                Some(Pattern::Variant(position, payload)) => {
                    row.columns.extend(payload.iter().rev());
                    Constructor::Variant(*position)
                }
                Some(Pattern::Any(_)) | None => {
                    groups.wildcards.push(row);
                    continue;
                }
            };
            groups.by_constructor.entry(constructor).or_default().push(row);
        }
        groups
    }
}

impl Search<'_> {
    /// Marks the arms that can be taken, and returns the values that none of the rows takes.
    fn explore(
        &mut self,
        rows: Vec<Row<'_>>,
        types: &[Ty],
    ) -> Result<Vec<WitnessRow>, TooMuchWork> {
        let Some(first) = rows.first() else {
            if types.iter().any(|ty| self.has_no_values(ty, 0)) {
                return Ok(Vec::new());
            }
            return Ok(vec![vec![Witness::Any; types.len()]]);
        };
        if first.columns.iter().all(|pattern| matches!(pattern, Pattern::Any(_))) {
            self.analysis.is_taken[first.arm] = true;
            return Ok(Vec::new());
        }
        self.split(rows, types)
    }

    /// Takes the next column off the rows, and explores each group that results.
    fn split(&mut self, rows: Vec<Row<'_>>, types: &[Ty]) -> Result<Vec<WitnessRow>, TooMuchWork> {
        let Some((ty, other_types)) = types.split_last() else { return Ok(Vec::new()) };
        let groups = Groups::of(rows);
        let absent = self.absent(ty, &groups);
        let Groups { by_constructor, wildcards } = groups;
        let mut missing = Vec::new();

        for (constructor, mut rows) in by_constructor {
            let payload = self.payload(ty, &constructor);
            let mut types = other_types.to_vec();
            types.extend(payload.iter().rev().cloned());
            self.spend((rows.len() + wildcards.len()) * (types.len() + 1))?;
            for wildcard in &wildcards {
                let mut columns = wildcard.columns.clone();
                columns.resize(columns.len() + payload.len(), &Pattern::Any(None));
                rows.push(Row { arm: wildcard.arm, columns });
            }
            rows.sort_by_key(|row| row.arm);
            for mut witnesses in self.explore(rows, &types)? {
                // Put the payload's columns back inside their constructor.
                let mut inner = witnesses.split_off(other_types.len());
                inner.reverse();
                witnesses.push(witness(ty, &constructor, inner));
                self.keep(&mut missing, witnesses);
            }
        }

        // Only the wildcard rows take the constructors that no row names, and all in the same way.
        if !absent.first_few.is_empty() {
            self.spend(wildcards.len() * types.len())?;
            for other_columns in self.explore(wildcards, other_types)? {
                self.analysis.has_more |= absent.has_more;
                for constructor in &absent.first_few {
                    let mut witnesses = other_columns.clone();
                    witnesses.push(constructor.clone());
                    self.keep(&mut missing, witnesses);
                }
            }
        }
        Ok(missing)
    }

    fn spend(&mut self, work: usize) -> Result<(), TooMuchWork> {
        self.work += work;
        if self.work > MAX_WORK { Err(TooMuchWork) } else { Ok(()) }
    }

    fn keep(&mut self, missing: &mut Vec<WitnessRow>, witnesses: WitnessRow) {
        self.work += witnesses.len();
        if missing.len() < MAX_MISSING {
            missing.push(witnesses);
        } else {
            self.analysis.has_more = true;
        }
    }

    fn payload(&self, ty: &Ty, constructor: &Constructor) -> Vec<Ty> {
        let (Ty::Named(owner), Constructor::Variant(position)) = (ty, constructor) else {
            return Vec::new();
        };
        let fields = &signature(self.db, owner.item).variants[*position].fields;
        fields.iter().map(|field| field.ty.substitute(owner.args())).collect()
    }

    fn absent(&mut self, ty: &Ty, groups: &Groups<'_>) -> Absent {
        let anything = Absent { first_few: vec![Witness::Any], has_more: false };
        match ty {
            Ty::Bit | Ty::Reset => self.absent_among(ty, groups, numbers(1), 2),
            Ty::Word(_) if groups.by_constructor.is_empty() => anything,
            Ty::Word(width) => match width.constant() {
                Some(bits) => self.absent_among(ty, groups, numbers(bits), MAX_MISSING_NUMBERS),
                None => {
                    self.analysis.depends_on_parameter = true;
                    anything
                }
            },
            Ty::Named(owner) if owner.item.kind(self.db).has_variants() => {
                let count = signature(self.db, owner.item).variants.len();
                self.absent_among(ty, groups, (0..count).map(Constructor::Variant), MAX_MISSING)
            }
            _ => anything,
        }
    }

    fn absent_among(
        &self,
        ty: &Ty,
        groups: &Groups<'_>,
        constructors: impl Iterator<Item = Constructor>,
        limit: usize,
    ) -> Absent {
        let mut first_few = Vec::new();
        for constructor in constructors {
            if groups.by_constructor.contains_key(&constructor) {
                continue;
            }
            let payload = self.payload(ty, &constructor);
            if payload.iter().any(|part| self.has_no_values(part, 0)) {
                continue;
            }
            if first_few.len() == limit {
                return Absent { first_few, has_more: true };
            }
            first_few.push(witness(ty, &constructor, vec![Witness::Any; payload.len()]));
        }
        Absent { first_few, has_more: false }
    }

    /// Whether the type is, or must hold, an enum or union with no variants.
    fn has_no_values(&self, ty: &Ty, depth: usize) -> bool {
        let Ty::Named(owner) = ty else { return false };
        if depth >= MAX_EMPTINESS_DEPTH {
            return false;
        }
        let signature = signature(self.db, owner.item);
        if owner.item.kind(self.db).has_variants() {
            signature.variants.iter().all(|it| self.has_empty_field(owner, &it.fields, depth))
        } else {
            self.has_empty_field(owner, &signature.fields, depth)
        }
    }

    fn has_empty_field(&self, owner: &Applied, fields: &[Field], depth: usize) -> bool {
        fields.iter().any(|field| self.has_no_values(&field.ty.substitute(owner.args()), depth + 1))
    }
}

/// The values of a word. A `match` cannot list 2^63 of them, so a wider word needs no more.
fn numbers(bits: i64) -> impl Iterator<Item = Constructor> {
    let count = 1u64 << bits.clamp(0, 63);
    (0..count).map(|value| Constructor::Value(value.into()))
}

fn witness(ty: &Ty, constructor: &Constructor, payload: Vec<Witness>) -> Witness {
    match (constructor, ty) {
        (Constructor::Value(value), Ty::Word(_)) => Witness::Number(value.clone()),
        (Constructor::Value(value), _) => Witness::Bit(*value != BigUint::ZERO),
        (Constructor::Variant(position), Ty::Named(owner)) => {
            Witness::Variant { owner: owner.item, position: *position, payload }
        }
        (Constructor::Variant(_), _) => Witness::Any,
    }
}
