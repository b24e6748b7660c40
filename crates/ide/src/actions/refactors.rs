//! Changes that keep the design's meaning. They are offered for a selection, not a diagnostic.

mod extract;
mod inline;
mod literals;

use virdant_hir::{Db, Location, semantics::Semantics};

use super::{Action, Source};

/// The refactors for the selection or cursor at `place`.
pub fn refactors(db: &dyn Db, place: Location) -> Vec<Action> {
    let source = Source::new(Semantics::new(db), place.file);
    let mut actions = Vec::new();
    if let Some(selection) = place.range.intersect(source.root.text_range()) {
        actions.extend(extract::to_wire(&source, selection));
        actions.extend(inline::wire(&source, selection));
        actions.extend(literals::change_base(&source, selection).unwrap_or_default());
    }
    actions
}
