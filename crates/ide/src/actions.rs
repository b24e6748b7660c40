//! Quick fixes and refactors.
//!
//! To add a fix, write a function from the [`Source`] and the diagnostic to [`Action`]s, and name it in [`fix`].

mod choices;
mod drivers;
mod editions;
mod expressions;
mod extract;
mod inline;
mod layout;
mod links;
mod literals;
mod names;
mod removals;
mod signals;
mod source;
#[cfg(test)]
mod tests;
mod typos;
mod values;
mod verilog;
mod widths;

use source::Source;
use virdant_hir::{Code, Db, Diagnostic, File, Location, Ty, diagnostics, semantics::Semantics};
use virdant_syntax::make::{Make, Vocabulary};

use crate::Edit;

/// A selection may span a whole file, and a menu of its every fix would help no one.
const MAX_FIXED_PLACES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    Fix,
    Extract,
    Inline,
    Rewrite,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub edits: Vec<Edit>,
    /// The diagnostics that it removes, all in the file that was asked about.
    pub fixes: Vec<Diagnostic>,
    /// It is so plainly right that an editor may apply it without showing a menu.
    pub is_preferred: bool,
}

impl Action {
    fn new(
        kind: ActionKind,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Action {
        let mut edits: Vec<Edit> = edits.into_iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        Action { title: title.into(), kind, edits, fixes: Vec::new(), is_preferred: false }
    }

    fn fix(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Action {
        Action::new(ActionKind::Fix, title, edits)
    }

    fn preferred(self) -> Action {
        self.preferred_if(true)
    }

    fn preferred_if(self, is_preferred: bool) -> Action {
        Action { is_preferred, ..self }
    }

    fn fixing<'a>(self, fixed: impl IntoIterator<Item = &'a Diagnostic>) -> Action {
        Action { fixes: fixed.into_iter().cloned().collect(), ..self }
    }
}

/// The fixes for the diagnostics that touch `place`.
pub fn fixes(db: &dyn Db, place: Location) -> Vec<Action> {
    let touched = diagnostics(db, place.file)
        .iter()
        .filter(|found| found.range.intersect(place.range).is_some());
    // What is wrong with the ports of one instance is all reported on its name.
    let mut groups: Vec<Vec<&Diagnostic>> = Vec::new();
    for found in touched {
        match groups
            .iter()
            .position(|group| (group[0].code, group[0].range) == (found.code, found.range))
        {
            Some(position) => groups[position].push(found),
            None if groups.len() < MAX_FIXED_PLACES => groups.push(vec![found]),
            None => break,
        }
    }
    let source = Source::new(db, place.file);
    let mut actions = Vec::new();
    for (position, group) in groups.iter().enumerate() {
        let attach = |action: Action| {
            if action.fixes.is_empty() { action.fixing([group[0]]) } else { action }
        };
        actions.extend(fix(&source, group).into_iter().map(attach));
        if groups[..position].iter().all(|earlier| earlier[0].message != group[0].message) {
            actions.extend(fix_all(&source, group[0]));
        }
    }
    // One action may mend several of the places.
    actions.dedup_by(|next, earlier| next.title == earlier.title && next.edits == earlier.edits);
    actions
}

/// `group` has diagnostics of one code at one place. An action that names none as fixed is for the first.
fn fix(source: &Source<'_>, group: &[&Diagnostic]) -> Vec<Action> {
    use Code::*;
    let found = group[0];
    let mut actions = Vec::from_iter(names::respell(source, found));
    actions.extend(typos::rewrite(source, found));
    match found.code {
        SyntaxError | DocCommentFormat => actions.extend(typos::mend(source, found)),
        WrongEdition => actions.extend(editions::rewrite(source, found)),
        MissingImport => actions.extend(names::import(source, found)),
        UnresolvedName => {
            actions.extend(names::import(source, found));
            actions.extend(names::qualify(source, found).unwrap_or_default());
            actions.extend(verilog::declare(source, found));
            actions.extend(signals::declare(source, found).unwrap_or_default());
            actions.extend(editions::rewrite_call(source, found));
        }
        PrivateAccess => actions.extend(names::publish(source, found)),
        NoDriver | UndrivenRegister => {
            actions.extend(drivers::add(source, group).unwrap_or_default())
        }
        MissingClock => actions.extend(drivers::add_clock(source, found).unwrap_or_default()),
        NotReadable => actions.extend(signals::make_readable(source, found)),
        UnusedSignal => {
            actions.extend(signals::mark_unused(source, group).unwrap_or_default());
            actions.extend(removals::signal(source, found));
        }
        NonExhaustiveMatch => actions.extend(choices::add_arms(source, found).unwrap_or_default()),
        ExtMismatch => actions.extend(verilog::update(source, found)),
        MissingField => actions.extend(values::add_fields(source, found)),
        UnfilledHole => actions.extend(values::fill_hole(source, found)),
        TypeMismatch => actions.extend(widths::convert(source, found).unwrap_or_default()),
        UnreachableArm if found.detail.is_some() => {
            actions.extend(choices::add_sigils(source, found))
        }
        DuplicateImport | UnreachableArm | RedundantDriver | RedundantUnused | EmptyBlock
        | UnexpectedClock => {
            actions.extend(removals::needless(source, found));
        }
        _ => {}
    }
    actions
}

/// Pasted text brings one slip many times over. This mends them all, if their fixes keep clear of each other.
fn fix_all(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let mend = match found.code {
        Code::SyntaxError | Code::DocCommentFormat => typos::mend,
        Code::WrongEdition => editions::respell,
        _ => return None,
    };
    let title = mend(source, found)?.title;
    let alike: Vec<&Diagnostic> =
        source.diagnostics().iter().filter(|other| other.message == found.message).collect();
    let each: Vec<Action> = alike.iter().map(|other| mend(source, other)).collect::<Option<_>>()?;
    let title = format!("{title}, and {} more like it", each.len() - 1);
    let all = Action::fix(title, each.into_iter().flat_map(|action| action.edits));
    let are_apart = all.edits.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start());
    (alike.len() > 1 && are_apart).then(|| all.fixing(alike))
}

/// The changes at `place` that keep the design's meaning.
pub fn refactors(db: &dyn Db, place: Location) -> Vec<Action> {
    let source = Source::new(db, place.file);
    let Some(range) = place.range.intersect(source.root.text_range()) else { return Vec::new() };
    let mut actions = Vec::from_iter(extract::to_wire(&source, range));
    actions.extend(inline::wire(&source, range));
    actions.extend(literals::change_base(&source, range).unwrap_or_default());
    actions
}

/// What builds syntax in the edition and spelling of `file`.
pub(crate) fn make_for(sema: Semantics<'_>, file: File) -> Make {
    let vocabulary =
        if sema.has_lower_case_manifest(file) { Vocabulary::Later } else { Vocabulary::Original };
    Make::new(sema.parse(file), vocabulary)
}

/// The edit that adds `import package` to `file`.
pub(crate) fn import_edit(sema: Semantics<'_>, file: File, package: &str) -> Option<Edit> {
    Source::new(sema.db, file).import(package)
}

/// A value of type `ty` to stand at `place`. `None` if there is none, or it would need an import.
pub(crate) fn placeholder_text(sema: Semantics<'_>, place: Location, ty: &Ty) -> Option<String> {
    let mut imports = Vec::new();
    let value = Source::new(sema.db, place.file).placeholder(ty, place.range, &mut imports)?;
    if imports.is_empty() { Some(value.text) } else { None }
}
