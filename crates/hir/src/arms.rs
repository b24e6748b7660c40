//! Which arms of a choice can be taken, and whether together they take every value.

mod matrix;
mod sigils;

use matrix::{Analysis, TooMuchWork, Witness};
pub(crate) use sigils::missing_sigils;
use virdant_syntax::make::{self, VariantKind};

use crate::{
    Applied, Body, Choice, ChoiceId, Code, Db, Detail, DriveSymbol, Edition, Item, ItemKind,
    Statement, StatementKind, body,
    diagnostic::{Problem, quoted_list},
    edition, rules, signature,
};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// The statements in which no arm is taken for some values. Sorted.
    with_gaps: Vec<ChoiceId>,
    /// Each choice with the position of one of its arms. Sorted.
    never_taken: Vec<(ChoiceId, usize)>,
    /// The matches on a `Word[n]`, which may or may not cover it once `n` is known.
    deferred: Vec<ChoiceId>,
    pub(crate) problems: Vec<Problem>,
}

impl Coverage {
    /// Whether it is possible, and allowed, that no arm is taken.
    pub fn has_gap(&self, choice: ChoiceId) -> bool {
        self.with_gaps.binary_search(&choice).is_ok()
    }

    /// Whether the earlier arms take every value that this one would. In the hardware, a catch-all
    /// still takes the bit patterns that are no value of the type.
    pub fn is_never_taken(&self, choice: ChoiceId, arm: usize) -> bool {
        self.never_taken.binary_search(&(choice, arm)).is_ok()
    }
}

/// Reruns when the item's body changes, or a type that it matches on.
#[salsa::tracked]
pub fn coverage(db: &dyn Db, item: Item) -> Coverage {
    let _span = tracing::debug_span!("coverage").entered();
    let body = body(db, item);
    let mut coverage = Coverage::default();
    for (id, choice) in body.choices.iter() {
        if choice.has_error {
            continue;
        }
        let Some(subject) = choice.subject else {
            coverage.add_when(id, choice);
            continue;
        };
        match matrix::analyse(db, choice, &body[subject].ty) {
            Ok(analysis) => {
                coverage.add_unreachable_arms(db, item, id, &analysis);
                coverage.add_missing_values(db, item, id, &analysis);
            }
            Err(TooMuchWork) => coverage.problems.push(too_much_work(choice)),
        }
    }
    coverage
}

impl Coverage {
    /// Guards are not analysed, so only an `else` makes a `when` complete.
    fn add_when(&mut self, id: ChoiceId, choice: &Choice) {
        if choice.arms.iter().any(|arm| arm.test.is_catch_all()) {
            return;
        }
        if choice.is_statement {
            self.with_gaps.push(id);
            return;
        }
        let message = "this has no value when no guard is true";
        let problem = Problem::new(Code::NonExhaustiveMatch, choice.keyword, message)
            .help("add an `else` arm")
            .detail(Detail::MissingArms { patterns: Vec::new(), complete: false });
        self.problems.push(problem);
    }

    fn add_unreachable_arms(&mut self, db: &dyn Db, item: Item, id: ChoiceId, analysis: &Analysis) {
        if !analysis.is_taken.contains(&false) {
            return;
        }
        let body = body(db, item);
        let arms = &body[id].arms;
        let first_catch_all = arms.iter().position(|arm| arm.test.is_catch_all());
        let allows_catch_all = rules(db, item.file(db)).allows_redundant_catch_all;
        let missing_sigils = missing_sigils(db, item, id);
        for (position, arm) in arms.iter().enumerate() {
            if analysis.is_taken[position] {
                continue;
            }
            self.never_taken.push((id, position));
            if allows_catch_all && first_catch_all == Some(position) {
                continue;
            }
            let problem = sigils::explain_unreachable(body, id, position, &missing_sigils);
            self.problems.push(problem.unwrap_or_else(|| {
                let message = "this arm is never taken: the arms before it leave it no value";
                Problem::new(Code::UnreachableArm, arm.head, message)
            }));
        }
    }

    fn add_missing_values(&mut self, db: &dyn Db, item: Item, id: ChoiceId, analysis: &Analysis) {
        if analysis.missing.is_empty() {
            return;
        }
        let body = body(db, item);
        if !must_be_exhaustive(body, &body[id]) {
            self.with_gaps.push(id);
        } else if analysis.depends_on_parameter {
            self.deferred.push(id);
        } else {
            self.problems.push(not_exhaustive(db, item, &body[id], analysis));
        }
    }
}

/// The matches of a generic item that miss a value under these arguments.
pub(crate) fn uncovered_with(db: &dyn Db, applied: &Applied) -> Vec<Problem> {
    let mut problems = Vec::new();
    for &id in &coverage(db, applied.item).deferred {
        let body = body(db, applied.item);
        let choice = &body[id];
        let Some(subject) = choice.subject else { continue };
        match matrix::analyse(db, choice, &body[subject].ty.substitute(applied.args())) {
            Ok(analysis) if analysis.missing.is_empty() => {}
            Ok(analysis) => problems.push(not_exhaustive(db, applied.item, choice, &analysis)),
            Err(TooMuchWork) => problems.push(too_much_work(choice)),
        }
    }
    problems
}

/// A statement that drives only registers may leave values out, since the registers then hold.
fn must_be_exhaustive(body: &Body, choice: &Choice) -> bool {
    if !choice.is_statement {
        return true;
    }
    let mut statements = choice.arms.iter().flat_map(|arm| arm.body.statements());
    statements.any(|statement| drives_a_wire(body, statement))
}

fn drives_a_wire(body: &Body, statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Drive(drive) => {
            drive.symbol == DriveSymbol::Continuous && body[drive.target].kind.is_combinational()
        }
        StatementKind::Choice(inner) => must_be_exhaustive(body, &body[*inner]),
        _ => false,
    }
}

fn too_much_work(choice: &Choice) -> Problem {
    let message = "this `match` has too many combinations of patterns to check";
    Problem::new(Code::LimitExceeded, choice.keyword, message).help("split it into nested matches")
}

fn not_exhaustive(db: &dyn Db, item: Item, choice: &Choice, analysis: &Analysis) -> Problem {
    let edition = edition(db, item.file(db));
    let patterns: Vec<String> = analysis.missing.iter().map(|it| spell(db, it, edition)).collect();
    let message = match &analysis.missing[..] {
        [Witness::Any] => "this `match` does not take every value".to_owned(),
        _ => format!("this `match` has no arm for {}", quoted_list(&patterns)),
    };
    Problem::new(Code::NonExhaustiveMatch, choice.keyword, message)
        .help("add the missing arms, or an `else`")
        .detail(Detail::MissingArms { patterns, complete: !analysis.has_more })
}

/// A missing value, as a pattern in the file's edition.
fn spell(db: &dyn Db, witness: &Witness, edition: Edition) -> String {
    match witness {
        Witness::Any => "_".to_owned(),
        Witness::Number(value) => value.to_string(),
        Witness::Bit(value) => value.to_string(),
        Witness::Variant { owner, position, payload } => {
            let name = &signature(db, *owner).variants[*position].name;
            let is_enum = owner.kind(db) == ItemKind::Enum;
            let kind = if is_enum { VariantKind::Enum } else { VariantKind::Union };
            let payload: Vec<String> = payload.iter().map(|it| spell(db, it, edition)).collect();
            make::variant(edition, kind, name, &payload)
        }
    }
}
