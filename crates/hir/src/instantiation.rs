//! Checks a generic item's obligations at each place where it is given its arguments.

use rustc_hash::FxHashSet;

use crate::{
    Applied, Code, Db, File, Item, ItemRange, Layouts, Ty,
    arms::uncovered_with,
    check::checked,
    conditions::{Condition, Obligation, Verdict},
    diagnostic::{Problem, Site},
    has_syntax_errors,
    layout::{MAX_EXPANSION, NoWidth},
    recursion::reaches_cycle,
    rules,
};

/// Reruns when the item is checked again, or when a generic item that it uses fails in a new way.
#[salsa::tracked]
pub(crate) fn instantiation_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let file = item.file(db);
    let mut problems = Vec::new();
    for obligation in &checked(db, item).obligations {
        if let Condition::Uses(applied) = &obligation.condition
            && applied.is_concrete()
        {
            for failure in failures(db, file, applied.clone()) {
                problems.push(Problem { range: obligation.range.into(), ..failure.clone() });
            }
        }
    }
    // A type that is not generic is never given arguments, so its width is checked here.
    let info = item.info(db);
    if info.kind.is_type() && info.generics.is_empty() {
        let own = Applied::plain(item);
        if Layouts::new(db, file).try_width(&Ty::Named(own.clone())) == Err(NoWidth::TooWide) {
            problems.push(too_wide(db, &own, file, item.name_range(db)));
        }
    }
    problems
}

fn too_wide(db: &dyn Db, ty: &Applied, from: File, range: ItemRange) -> Problem {
    let limit = rules(db, ty.item.file(db)).max_width;
    let message = format!("`{}` is more than {limit} bits wide", ty.display(db, Some(from)));
    Problem::new(Code::LimitExceeded, range, message)
}

/// What goes wrong in `root`, and in the generic items that it passes its arguments on to. The
/// messages spell types as the file `from` does. The caller gives each problem its range.
#[salsa::tracked]
fn failures(db: &dyn Db, from: File, root: Applied) -> Vec<Problem> {
    if reaches_cycle(db, root.item) {
        return Vec::new();
    }
    let shown = root.display(db, Some(from));
    let expands_to = |what: String| {
        let message = format!("`{shown}` expands to {what}");
        vec![Problem::new(Code::LimitExceeded, ItemRange::default(), message)]
    };
    let mut layouts = Layouts::new(db, from);
    let mut seen = FxHashSet::from_iter([root.clone()]);
    let mut pending = vec![root];
    // One place may fail under several lists of arguments, and is reported once.
    let mut reported_places = FxHashSet::default();
    let mut failures = Vec::new();

    while let Some(applied) = pending.pop() {
        let Some(outcome) = check_with_arguments(db, &applied, &mut layouts) else {
            return expands_to(format!("a type of more than {} parts", Applied::MAX_SIZE));
        };
        if outcome.problems.is_empty() && applied.item.kind(db).is_type() {
            match layouts.try_width(&Ty::Named(applied.clone())) {
                Err(NoWidth::TooWide) => {
                    return vec![too_wide(db, &applied, from, ItemRange::default())];
                }
                Err(NoWidth::TooManyExpansions) => {
                    return expands_to(format!("more than {MAX_EXPANSION} different types"));
                }
                _ => {}
            }
        }
        for problem in outcome.problems {
            if reported_places.insert((applied.item, problem.range)) {
                failures.push(seen_from_outside(problem, applied.item, &shown));
            }
        }
        for used in outcome.uses {
            if seen.insert(used.clone()) {
                pending.push(used);
            }
        }
        if seen.len() > MAX_EXPANSION {
            return expands_to(format!("more than {MAX_EXPANSION} different types and modules"));
        }
    }
    failures
}

/// Rewords a problem inside the generic item `inside`, for the place that uses it as `shown`.
fn seen_from_outside(problem: Problem, inside: Item, shown: &str) -> Problem {
    let message = format!("in `{shown}`, {}", problem.message);
    let place = Site::In(inside, problem.range);
    Problem { message, detail: None, ..problem }
        .related(place, "with these arguments, it fails here")
}

#[derive(Default)]
struct Outcome {
    problems: Vec<Problem>,
    /// The generic items that it passes arguments on to.
    uses: Vec<Applied>,
}

/// Decides the obligations of one item. `None` if a type grows too large.
fn check_with_arguments(
    db: &dyn Db,
    applied: &Applied,
    layouts: &mut Layouts<'_>,
) -> Option<Outcome> {
    let mut outcome = Outcome::default();
    if has_syntax_errors(db, applied.item) {
        return Some(outcome);
    }
    let rules = rules(db, applied.item.file(db));
    for obligation in obligations(db, applied.item) {
        // A use with fixed arguments is checked where it is written.
        if matches!(&obligation.condition, Condition::Uses(used) if used.is_concrete()) {
            continue;
        }
        let condition = obligation.condition.substitute(applied.args())?;
        if let Condition::Uses(used) = condition {
            outcome.uses.push(used);
        } else if let Verdict::Fails(problem) = condition.decide(obligation.range, rules, layouts) {
            // An impossible width would make everything else that mentions it fail too.
            if problem.code == Code::WrongKind {
                return Some(Outcome { problems: vec![*problem], uses: Vec::new() });
            }
            outcome.problems.push(*problem);
        }
    }
    outcome.problems.extend(uncovered_with(db, applied));
    Some(outcome)
}

/// A query of its own, so that the users of a generic item are left alone by most edits to it.
#[salsa::tracked(returns(deref))]
fn obligations(db: &dyn Db, generic: Item) -> Vec<Obligation> {
    checked(db, generic).obligations.clone()
}
