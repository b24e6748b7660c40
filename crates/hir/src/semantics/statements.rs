//! What a module's statements drive.

use rustc_hash::FxHashSet;
use virdant_syntax::TextRange;

use super::{CheckedItem, Signal};
use crate::{DriveOrigin, ExprKind, StatementKind};

/// One of the drivers that a `:=:` stands for.
#[derive(Clone, Copy)]
pub struct LinkedPair<'db> {
    pub target: Signal<'db>,
    pub source: Signal<'db>,
    /// The whole link statement.
    pub range: TextRange,
}

impl<'db> CheckedItem<'db> {
    /// The drivers that the module's links stand for, apart from links inside an arm.
    pub fn linked_pairs(self) -> Vec<LinkedPair<'db>> {
        let body = self.body();
        let mut pairs = Vec::new();
        for statement in &body.statements {
            if let StatementKind::Drive(drive) = &statement.kind
                && drive.origin == DriveOrigin::Link
                && let ExprKind::Signal(source) = body[drive.value].kind
            {
                pairs.push(LinkedPair {
                    target: self.signal(drive.target),
                    source: self.signal(source),
                    range: self.range_of(statement.source),
                });
            }
        }
        pairs
    }

    /// The signals that would have two drivers if one were written at `place`. Drivers in the
    /// other arms of a choice around `place` do not count, since they never act together with it.
    pub fn signals_driven_beside(self, place: TextRange) -> FxHashSet<Signal<'db>> {
        let body = self.body();
        let mut driven = FxHashSet::default();
        let mut pending: Vec<_> = body.statements.iter().collect();
        while let Some(statement) = pending.pop() {
            match &statement.kind {
                StatementKind::Drive(drive) => {
                    let id = drive.target;
                    driven.insert(Signal { checked: self, id, data: &body[id] });
                }
                StatementKind::Choice(choice) => {
                    let mut arms = &body[*choice].arms[..];
                    if self.range_of(statement.source).contains_range(place) {
                        // Only the last arm that starts before `place` can hold it.
                        let started = arms
                            .partition_point(|arm| self.range_of(arm.head).start() < place.start());
                        arms = &arms[started.saturating_sub(1)..started];
                    }
                    for arm in arms {
                        pending.extend(arm.body.statements());
                    }
                }
                _ => {}
            }
        }
        driven
    }
}
