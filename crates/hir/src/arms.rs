//! Which arms of a choice can be taken, and whether they take every value.

mod matrix;
mod sigils;

use std::cell::LazyCell;

use matrix::{Analysis, TooMuchWork, Witness};
pub use sigils::{MissingSigil, missing_sigils};

use crate::{
    Applied, Arg, Body, Choice, ChoiceId, Code, Db, Detail, DriveSymbol, Edition, Item, ItemKind,
    Statement, StatementKind, Ty, body,
    diagnostic::{Problem, quoted_list},
    dialect, signature,
};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Sorted.
    with_gaps: Vec<ChoiceId>,
    /// Sorted pairs of a choice and an arm's position.
    never_taken: Vec<(ChoiceId, usize)>,
    /// Matches on a width that is not known yet.
    deferred: Vec<ChoiceId>,
    pub(crate) problems: Vec<Problem>,
}

impl Coverage {
    /// Whether some value of the subject's type fits no arm, where that is allowed.
    pub fn has_gap(&self, choice: ChoiceId) -> bool {
        self.with_gaps.binary_search(&choice).is_ok()
    }

    /// Whether the arms before this one take every value that it would. A catch-all still takes stray codes.
    pub fn is_never_taken(&self, choice: ChoiceId, arm: usize) -> bool {
        self.never_taken.binary_search(&(choice, arm)).is_ok()
    }
}

/// Reruns when the item's body does, or a type that it matches on changes.
#[salsa::tracked]
pub fn coverage(db: &dyn Db, item: Item) -> Coverage {
    let body = body(db, item);
    let mut coverage = Coverage::default();
    for (id, choice) in body.choices.iter().enumerate().filter(|(_, choice)| !choice.is_faulty) {
        let id = ChoiceId::new(id);
        let Some(subject) = choice.subject else {
            if !choice.arms.iter().any(|arm| arm.test.is_catch_all()) {
                coverage.note_missing_else(id, choice);
            }
            continue;
        };
        match matrix::analyse(db, choice, &body[subject].ty) {
            Ok(analysis) => coverage.note(db, item, id, &analysis),
            Err(TooMuchWork) => coverage.problems.push(too_much_work(choice)),
        }
    }
    coverage
}

impl Coverage {
    fn note_missing_else(&mut self, id: ChoiceId, choice: &Choice) {
        if choice.is_statement {
            return self.with_gaps.push(id);
        }
        let problem = Problem::new(
            Code::NonExhaustiveMatch,
            choice.keyword,
            "this has no value when no guard is true",
        );
        let detail = Detail::MissingArms { patterns: Vec::new(), complete: false };
        self.problems.push(problem.help("add an `else` arm").detail(detail));
    }

    fn note(&mut self, db: &dyn Db, item: Item, id: ChoiceId, analysis: &Analysis) {
        let body = body(db, item);
        let choice = &body[id];
        let first_catch_all = choice.arms.iter().position(|arm| arm.test.is_catch_all());
        let excused =
            first_catch_all.filter(|_| dialect(db, item.file(db)).rules().excuses_catch_all);
        let slips = LazyCell::new(|| missing_sigils(db, item, id));
        for (position, arm) in
            choice.arms.iter().enumerate().filter(|(position, _)| !analysis.taken[*position])
        {
            self.never_taken.push((id, position));
            if excused != Some(position) {
                let message = "this arm is never taken: the arms before it leave it no value";
                let blamed = sigils::blame(body, id, position, &slips);
                self.problems.push(
                    blamed.unwrap_or_else(|| Problem::new(Code::UnreachableArm, arm.head, message)),
                );
            }
        }
        if analysis.missing.is_empty() {
        } else if !must_be_exhaustive(body, choice) {
            self.with_gaps.push(id);
        } else if analysis.depends_on_parameter {
            self.deferred.push(id);
        } else {
            self.problems.push(not_exhaustive(db, item, choice, analysis));
        }
    }
}

/// The matches of a generic item that miss a value under these arguments.
pub(crate) fn uncovered_with(db: &dyn Db, applied: &Applied) -> Vec<Problem> {
    let body = body(db, applied.item);
    let check = |choice: &Choice, args: &[Arg]| match matrix::analyse(
        db,
        choice,
        &body[choice.subject?].ty.substitute(args),
    ) {
        Ok(analysis) => (!analysis.missing.is_empty())
            .then(|| not_exhaustive(db, applied.item, choice, &analysis)),
        Err(TooMuchWork) => Some(too_much_work(choice)),
    };
    coverage(db, applied.item)
        .deferred
        .iter()
        .filter_map(|&id| check(&body[id], applied.args()))
        .collect()
}

fn must_be_exhaustive(body: &Body, choice: &Choice) -> bool {
    let drives_wire = |statement: &Statement| match &statement.kind {
        StatementKind::Drive(drive) => {
            drive.symbol == DriveSymbol::Continuous && body[drive.target].kind.is_combinational()
        }
        StatementKind::Choice(inner) => must_be_exhaustive(body, &body[*inner]),
        _ => false,
    };
    !choice.is_statement
        || choice.arms.iter().flat_map(|arm| arm.body.statements()).any(drives_wire)
}

fn too_much_work(choice: &Choice) -> Problem {
    Problem::new(
        Code::LimitExceeded,
        choice.keyword,
        "this `match` has too many combinations of patterns to check",
    )
    .help("split it into nested matches")
}

fn not_exhaustive(db: &dyn Db, item: Item, choice: &Choice, analysis: &Analysis) -> Problem {
    let edition = dialect(db, item.file(db)).edition;
    let patterns: Vec<String> =
        analysis.missing.iter().map(|witness| spell(db, witness, edition)).collect();
    let problem = match &analysis.missing[..] {
        [Witness::Any] => Problem::new(
            Code::NonExhaustiveMatch,
            choice.keyword,
            "this `match` does not take every value",
        ),
        _ => Problem::new(
            Code::NonExhaustiveMatch,
            choice.keyword,
            format!("this `match` has no arm for {}", quoted_list(&patterns)),
        ),
    };
    problem
        .help("add the missing arms, or an `else`")
        .detail(Detail::MissingArms { patterns, complete: !analysis.has_more })
}

fn spell(db: &dyn Db, witness: &Witness, edition: Edition) -> String {
    match witness {
        Witness::Any => "_".to_owned(),
        Witness::Value(Ty::Word(_), value) => value.to_string(),
        Witness::Value(_, value) => (value.bits() > 0).to_string(),
        Witness::Variant(item, position, payload) => {
            let name = &signature(db, *item).variants[*position].name;
            let payload: Vec<String> =
                payload.iter().map(|inner| spell(db, inner, edition)).collect();
            match (payload.is_empty(), item.kind(db), edition) {
                (true, ItemKind::Enum, _) => format!("#{name}"),
                (true, _, Edition::E2026) => format!("@{name}"),
                _ => format!("@{name}({})", payload.join(", ")),
            }
        }
    }
}
