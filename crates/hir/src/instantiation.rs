//! Deciding a generic item's obligations where its arguments are supplied.

use rustc_hash::FxHashSet;
use virdant_syntax::TextRange;

use crate::{
    Applied, Code, Db, File, Item, Layouts, Ty,
    arms::uncovered_with,
    body,
    conditions::Condition,
    diagnostic::{Problem, Site},
    dialect, has_syntax_errors,
    layout::{MAX_EXPANSION, NoWidth},
    recursion::reaches_cycle,
};

/// Reruns when the item's body does, or when a generic item that it uses fails in another way.
#[salsa::tracked]
pub(crate) fn instantiation_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let file = item.file(db);
    let mut problems = Vec::new();
    for obligation in &body(db, item).obligations {
        if let Condition::Uses(applied) = &obligation.condition
            && applied.is_concrete()
        {
            let found = failures(db, file, applied.clone());
            problems.extend(
                found.iter().map(|problem| Problem { range: obligation.range, ..problem.clone() }),
            );
        }
    }
    let own = Ty::Named(Applied::plain(item));
    if item.kind(db).is_type()
        && item.info(db).generics.is_empty()
        && Layouts::new(db, file).try_width(&own) == Err(NoWidth::TooWide)
    {
        let range = item.node(db).map(|node| crate::item::name_range(&node)).unwrap_or_default();
        problems.push(too_wide(db, &Applied::plain(item), file, range));
    }
    problems
}

fn too_wide(db: &dyn Db, applied: &Applied, viewer: File, range: TextRange) -> Problem {
    let limit = dialect(db, applied.item.file(db)).rules().max_width;
    Problem::new(
        Code::LimitExceeded,
        range,
        format!("`{}` is more than {limit} bits wide", applied.display(db, Some(viewer))),
    )
}

/// What goes wrong in `root`, and in the generic items that it passes its arguments on to.
#[salsa::tracked]
fn failures(db: &dyn Db, viewer: File, root: Applied) -> Vec<Problem> {
    if reaches_cycle(db, root.item) {
        return Vec::new();
    }
    let shown = root.display(db, Some(viewer));
    let limit = |what: String| {
        vec![Problem::new(
            Code::LimitExceeded,
            TextRange::default(),
            format!("`{shown}` expands to {what}"),
        )]
    };
    let mut layouts = Layouts::new(db, viewer);
    let mut seen = FxHashSet::from_iter([root.clone()]);
    let mut pending = vec![root];
    let mut found: Vec<(Item, Problem)> = Vec::new();
    while let Some(applied) = pending.pop() {
        let Some((problems, uses)) = decide(db, &applied, &mut layouts) else {
            return limit(format!("a type of more than {} parts", Applied::MAX_SIZE));
        };
        if problems.is_empty() && applied.item.kind(db).is_type() {
            match layouts.try_width(&Ty::Named(applied.clone())) {
                Err(NoWidth::TooWide) => {
                    return vec![too_wide(db, &applied, viewer, TextRange::default())];
                }
                Err(NoWidth::TooManyExpansions) => {
                    return limit(format!("more than {MAX_EXPANSION} different types"));
                }
                _ => {}
            }
        }
        found.extend(problems.into_iter().map(|problem| (applied.item, problem)));
        pending.extend(uses.into_iter().filter(|used| seen.insert(used.clone())));
        if seen.len() > MAX_EXPANSION {
            return limit(format!("more than {MAX_EXPANSION} different types and modules"));
        }
    }
    let mut places = FxHashSet::default();
    found.retain(|(item, problem)| places.insert((*item, problem.range)));
    let point_into_body = |(item, problem): (Item, Problem)| {
        let message = format!("in `{shown}`, {}", problem.message);
        Problem { message, detail: None, ..problem }
            .related(Site::In(item, problem.range), "with these arguments, it fails here")
    };
    found.into_iter().map(point_into_body).collect()
}

/// The problems of one item under its arguments, and what it uses in turn. `None` if a type grows too large.
fn decide(
    db: &dyn Db,
    applied: &Applied,
    layouts: &mut Layouts<'_>,
) -> Option<(Vec<Problem>, Vec<Applied>)> {
    let (mut problems, mut uses) = (Vec::new(), Vec::new());
    if has_syntax_errors(db, applied.item) {
        return Some((problems, uses));
    }
    let rules = dialect(db, applied.item.file(db)).rules();
    for obligation in &body(db, applied.item).obligations {
        // These are decided where they are written.
        if matches!(&obligation.condition, Condition::Uses(used) if used.is_concrete()) {
            continue;
        }
        match obligation.condition.substitute(applied.args())? {
            Condition::Uses(used) => uses.push(used),
            condition => match condition.decide(obligation.range, rules, layouts) {
                // An impossible width would fail whatever else mentions it.
                Ok(Some(problem)) if problem.code == Code::WrongKind => {
                    return Some((vec![problem], Vec::new()));
                }
                decision => problems.extend(decision.ok().flatten()),
            },
        }
    }
    problems.extend(uncovered_with(db, applied));
    Some((problems, uses))
}
