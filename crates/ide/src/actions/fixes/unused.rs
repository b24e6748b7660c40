//! Marking a signal as unused on purpose.
//!
//! Edition 2026 has the statement `unused x` for this. Edition 2024 puts `_` before the name.

use virdant_hir::{Diagnostic, Item, Location, Name, Symbol, semantics::CheckedItem};
use virdant_syntax::{ast, edit::Editor};

use super::together_and_apart;
use crate::{
    actions::{Action, ActionKind, Change, Source, naming},
    references::{self, Reference},
};

/// `group` reports the unread signals of one component.
pub(super) fn mark(source: &Source<'_>, group: &[&Diagnostic]) -> Option<Vec<Action>> {
    let module = source.item_around(group[0].range)?;
    if source.is_2024() {
        let rename = Underscored::new(source, module, module.reported_signal(group[0])?.path())?;
        let title = format!("Mark as unused: rename to `{}`", rename.new_name);
        return Some(vec![Action::new(ActionKind::Fix, title, rename.change())]);
    }
    Some(together_and_apart(group, |part| add_statements(source, module, part)))
}

fn add_statements(
    source: &Source<'_>,
    module: CheckedItem<'_>,
    diagnostics: &[&Diagnostic],
) -> Option<Action> {
    let mut statements = Vec::new();
    for diagnostic in diagnostics {
        let signal = module.reported_signal(diagnostic)?;
        if !naming::can_name(source, signal) {
            return None;
        }
        statements.push(source.make.unused(signal.path()));
    }
    let name = diagnostics[0].range;
    let title = match &statements[..] {
        [only] => format!("Mark as unused: add `{}`", only.to_text(source.text)),
        _ => format!("Mark all unread signals of `{}` as unused", &source.text[name]),
    };
    let mut editor = Editor::new();
    editor.insert_after(&source.node_around::<ast::Component>(name)?, statements);
    Some(Action::fix(source, title, editor))
}

/// The renaming of a signal from `x` to `_x`.
pub(super) struct Underscored {
    new_name: String,
    pub(super) places: Vec<Location>,
}

impl Underscored {
    pub(super) fn new(source: &Source<'_>, module: CheckedItem<'_>, name: &Name) -> Option<Self> {
        let new_name = naming::fresh_name(source, module, &format!("_{name}"))?;
        let mut places = Vec::new();
        for Reference { location, .. } in references_to(source, module.item(), name) {
            // An `it` means the signal without spelling its name.
            if location.file.text(source.sema.db)[location.range] == **name {
                places.push(location);
            }
        }
        Some(Underscored { new_name, places })
    }

    pub(super) fn change(&self) -> Change {
        let mut change = Change::default();
        for place in &self.places {
            change.editor(place.file).replace(place.range, self.new_name.as_str());
        }
        change
    }
}

/// Where a signal of `module` is named, in the module itself and through its instances.
pub(super) fn references_to(source: &Source<'_>, module: Item, name: &Name) -> Vec<Reference> {
    let sema = source.sema;
    let is_port = sema.member(module, name).is_some();
    let files =
        if is_port { references::scope(sema, source.file, Vec::new) } else { vec![source.file] };
    references::find(sema, &[Symbol::Member(module, name.clone())], &files)
}
