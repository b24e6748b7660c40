//! Which fixes each diagnostic gets, and in which order.

mod arms;
mod clocks;
mod declarations;
mod drivers;
mod editions;
mod imports;
mod links;
mod old_forms;
mod removals;
mod safe;
mod suggestions;
mod syntax_errors;
mod unused;
mod values;
mod verilog;
mod widths;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use virdant_hir::{Code, Db, Detail, Diagnostic, Location, semantics::Semantics};
use virdant_syntax::{Reason, TextRange};

pub use self::safe::safe_fixes;
use super::{Action, ActionKind, Source};

/// A selection may span a whole file, and a menu of its every fix would help no one.
const MAX_FIXED_PLACES: usize = 32;

/// The most fixes of one sort for one place, such as one for each undriven port of an instance.
const MAX_ALTERNATIVES: usize = 8;

/// The fixes for the diagnostics that touch `place`.
pub fn fixes(db: &dyn Db, place: Location) -> Vec<Action> {
    let source = Source::new(Semantics::new(db), place.file);
    let mut actions = Vec::new();
    let mut reasons = FxHashSet::default();
    for group in groups_touching(&source, place.range) {
        let first = group[0];
        for mut action in fixes_for(&source, &group) {
            if action.fixes.is_empty() {
                action.fixes.push(first.clone());
            }
            actions.push(action);
        }
        if let Some(reason) = syntax_reason(first)
            && reasons.insert(reason)
        {
            actions.extend(fix_all_alike(&source, first));
        }
    }
    // One action may fix several of the places.
    actions.dedup_by(|next, earlier| next.title == earlier.title && next.change == earlier.change);
    actions
}

/// The diagnostics that touch `range`, grouped by code and place. For example, all the undriven
/// ports of an instance are reported on its name.
fn groups_touching<'db>(source: &Source<'db>, range: TextRange) -> Vec<Vec<&'db Diagnostic>> {
    let mut groups: IndexMap<(Code, TextRange), Vec<&Diagnostic>> = IndexMap::new();
    for diagnostic in source.diagnostics() {
        if diagnostic.range.intersect(range).is_none() {
            continue;
        }
        let key = (diagnostic.code, diagnostic.range);
        if groups.len() == MAX_FIXED_PLACES && !groups.contains_key(&key) {
            break;
        }
        groups.entry(key).or_default().push(diagnostic);
    }
    groups.into_values().collect()
}

/// The fixes for one group. An action that names no diagnostic as fixed is for the first.
fn fixes_for(source: &Source<'_>, group: &[&Diagnostic]) -> Vec<Action> {
    use Code::*;

    let diagnostic = group[0];
    let mut actions = Vec::new();
    actions.extend(suggestions::apply(source, diagnostic));
    match diagnostic.code {
        SyntaxError | DocCommentFormat => actions.extend(syntax_errors::fix(source, diagnostic)),
        WrongEdition => actions.extend(editions::rewrite(source, diagnostic)),
        OldSyntax => actions.extend(old_forms::fix(source, diagnostic)),
        MissingImport => actions.extend(imports::add(source, diagnostic)),
        UnresolvedName => {
            actions.extend(imports::add(source, diagnostic));
            actions.extend(imports::qualify(source, diagnostic).unwrap_or_default());
            actions.extend(verilog::declare_module(source, diagnostic));
            actions.extend(declarations::declare(source, diagnostic).unwrap_or_default());
            actions.extend(editions::rewrite_call(source, diagnostic));
        }
        MisplacedStatement => actions.extend(arms::drive_it(source, diagnostic)),
        PrivateAccess => actions.extend(imports::make_public(source, diagnostic)),
        NoDriver | UndrivenRegister | UndrivenClock => {
            actions.extend(drivers::add(source, group).unwrap_or_default());
        }
        MissingClock => actions.extend(clocks::add(source, diagnostic).unwrap_or_default()),
        NotReadable => actions.extend(declarations::make_readable(source, diagnostic)),
        UnusedSignal => {
            actions.extend(unused::mark(source, group).unwrap_or_default());
            actions.extend(removals::remove_signal(source, diagnostic));
        }
        NonExhaustiveMatch => actions.extend(arms::add(source, diagnostic).unwrap_or_default()),
        UnreachableArm if diagnostic.detail.is_some() => {
            actions.extend(arms::add_sigils(source, diagnostic));
        }
        UnreachableArm => actions.extend(removals::remove_arm(source, diagnostic)),
        ExtMismatch => actions.extend(verilog::update_ports(source, diagnostic)),
        MissingField => actions.extend(values::add_fields(source, diagnostic)),
        UnfilledHole => actions.extend(values::fill_hole(source, diagnostic)),
        TypeMismatch => actions.extend(widths::convert(source, diagnostic).unwrap_or_default()),
        DuplicateImport | RedundantDriver | RedundantUnused | EmptyBlock | UnexpectedClock => {
            actions.extend(removals::remove_redundant(source, diagnostic));
        }
        _ => {}
    }
    actions
}

fn syntax_reason(diagnostic: &Diagnostic) -> Option<&Reason> {
    match diagnostic.detail.as_deref()? {
        Detail::Syntax(reason) => Some(reason),
        _ => None,
    }
}

/// Pasted text brings one mistake many times over. This fixes all that have the same reason.
fn fix_all_alike(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let fix = match diagnostic.code {
        Code::SyntaxError | Code::DocCommentFormat => syntax_errors::fix,
        Code::WrongEdition => editions::respell,
        Code::OldSyntax => old_forms::fix,
        _ => return None,
    };
    let reason = syntax_reason(diagnostic);
    let alike: Vec<&Diagnostic> =
        source.diagnostics().iter().filter(|other| syntax_reason(other) == reason).collect();
    if alike.len() < 2 {
        return None;
    }
    let title = format!("{}, and {} more like it", fix(source, diagnostic)?.title, alike.len() - 1);
    let mut all = Action::new(ActionKind::Fix, title, Default::default());
    for other in &alike {
        all.change.extend(&fix(source, other)?.change);
    }
    // If one fix already covers several of the diagnostics, the count in the title is wrong.
    if all.change.has_duplicates() || all.change.edits(source.sema.db).is_err() {
        return None;
    }
    Some(all.fixing(&alike))
}

/// Offers a fix for a whole group of diagnostics, then one for each of them alone.
fn together_and_apart(
    group: &[&Diagnostic],
    fix: impl Fn(&[&Diagnostic]) -> Option<Action>,
) -> Vec<Action> {
    let mut parts = vec![group];
    if (2..=MAX_ALTERNATIVES).contains(&group.len()) {
        parts.extend(group.chunks(1));
    }
    parts.into_iter().filter_map(|part| Some(fix(part)?.fixing(part))).collect()
}
