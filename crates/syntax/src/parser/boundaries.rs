//! The places where a later parse can start again, or stop. `reparse` uses them.
//!
//! A boundary lies right after a token, between items or between a module's own statements.
//! There the parser's whole state is small enough to write down: it is a [`Place`]. So parsing
//! the same text from equal boundaries gives the same nodes and errors.
//!
//! A grammar rule that carries new state from one statement or item to the next must add that
//! state to `Place`. `tests/it/reparse.rs` compares reparses with full parses to catch that.

use std::{
    cell::Cell,
    ops::{Add, Sub},
    sync::Arc,
};

use super::Parser;
use crate::{
    Edition, SyntaxKind, TextSize,
    grammar::{ItemContext, Section},
    lexer,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundary {
    /// All that was parsed before the boundary lies before this offset, and so do its errors.
    pub(crate) offset: TextSize,
    /// Rules look ahead, so the parse so far depends on the text up to this later offset. An edit
    /// that starts here or beyond leaves the boundary valid.
    pub(crate) read_end: TextSize,
    pub(crate) place: Place,
    /// The counts for the text before the boundary.
    pub(crate) tally: Tally,
}

/// What comes after a boundary, and all that the parser needs to know to go on from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    FileStart,
    /// Before an import or an item.
    Item(Section),
    /// Before a statement that is directly in a module. If the statement starts with an unexpected
    /// token, the error's hint depends on the `previous` one.
    Statement {
        module: ItemContext,
        previous: SyntaxKind,
    },
    /// After a module's `}`.
    ModuleEnd,
    FileEnd,
}

impl Boundary {
    pub(super) const FILE_START: Boundary = Boundary {
        offset: TextSize::new(0),
        read_end: TextSize::new(0),
        place: Place::FileStart,
        tally: Tally { votes_for_2024: 0, votes_for_2026: 0, semicolons: 0, later_forms: 0 },
    };

    /// The token that a parse from here should see as the previous one.
    pub(super) fn previous_token(&self) -> Option<SyntaxKind> {
        match self.place {
            Place::FileStart => None,
            Place::Statement { previous, .. } => Some(previous),
            // No rule asks for its kind here, so any will do.
            Place::Item(_) | Place::ModuleEnd | Place::FileEnd => Some(SyntaxKind::RBrace),
        }
    }
}

/// What the parser counts across a file. A reparse subtracts the counts of the text that it
/// replaces, which is why `semicolons` and `later_forms` are no mere flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tally {
    /// Statements, members and imports that end in `;`. Each is a sign of edition 2024.
    pub(crate) votes_for_2024: u32,
    /// Those that are complete without a `;`.
    pub(crate) votes_for_2026: u32,
    /// All `;` tokens, also those that error recovery skips.
    pub(crate) semicolons: u32,
    /// Uses of forms that came after the original compiler's 0.4.
    pub(crate) later_forms: u32,
}

impl Tally {
    /// The later forms are additions to edition 2026, so a 2024 file never counts as using them.
    pub(crate) fn uses_later_forms(self, edition: Edition) -> bool {
        edition == Edition::E2026 && self.later_forms > 0
    }
}

impl Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        Tally {
            votes_for_2024: self.votes_for_2024 + other.votes_for_2024,
            votes_for_2026: self.votes_for_2026 + other.votes_for_2026,
            semicolons: self.semicolons + other.semicolons,
            later_forms: self.later_forms + other.later_forms,
        }
    }
}

impl Sub for Tally {
    type Output = Tally;

    fn sub(self, other: Tally) -> Tally {
        Tally {
            votes_for_2024: self.votes_for_2024 - other.votes_for_2024,
            votes_for_2026: self.votes_for_2026 - other.votes_for_2026,
            semicolons: self.semicolons - other.semicolons,
            later_forms: self.later_forms - other.later_forms,
        }
    }
}

/// The boundaries that a parser has passed, and how far it has read.
pub(super) struct Boundaries {
    /// The boundary where the parser started, and those after it.
    list: Vec<Boundary>,
    /// The index of the furthest token that a rule has looked at.
    furthest_read: Cell<usize>,
    /// Whether a decision has depended on text that may be anywhere in the file.
    has_distant_read: Cell<bool>,
}

impl Boundaries {
    pub(super) fn starting_at(start: Boundary) -> Boundaries {
        Boundaries {
            list: vec![start],
            furthest_read: Cell::new(0),
            has_distant_read: Cell::new(false),
        }
    }

    pub(super) fn note_read(&self, index: usize) {
        self.furthest_read.set(self.furthest_read.get().max(index));
    }

    pub(super) fn note_distant_read(&self) {
        self.has_distant_read.set(true);
    }

    pub(super) fn finish(self) -> Arc<[Boundary]> {
        if self.has_distant_read.get() { Arc::default() } else { self.list.into() }
    }
}

impl Parser<'_> {
    /// Notes that a decision depends on text that may be anywhere in the file. Such a file gets no
    /// boundaries, and so is always parsed in full.
    pub(crate) fn note_distant_read(&self) {
        self.boundaries.note_distant_read();
    }

    /// Records a boundary after the previous token. None is recorded if a node or an error of the
    /// text before it lies past that token, since a reparse could not cut the old parse there.
    pub(crate) fn mark_boundary(&mut self, place: Place) {
        self.boundaries.note_read(self.position);
        self.mark_boundary_after_bump(place);
    }

    /// Like `mark_boundary`, where no rule has looked at the current token yet. So the boundary
    /// stays valid if that token is edited.
    pub(crate) fn mark_boundary_after_bump(&mut self, place: Place) {
        self.boundaries.note_read(self.position.saturating_sub(1));
        let offset = self.previous_end();
        // The first token has no previous one. And an unfinished statement may have taken in the
        // trivia after it, so that its node ends past `offset`.
        let is_next_in_tree = self.pending.first().is_none_or(|(_, next)| next.start() == offset);
        if is_next_in_tree {
            self.push_boundary(place, offset);
        }
    }

    pub(super) fn mark_file_end(&mut self) {
        self.boundaries.note_read(self.position);
        self.push_boundary(Place::FileEnd, self.range().end());
    }

    fn push_boundary(&mut self, place: Place, offset: TextSize) {
        // An unfinished statement may have its error on the next statement's first token.
        if self.errors.last_start.is_some_and(|start| start >= offset) {
            return;
        }
        let Some(last) = self.boundaries.list.last() else { return };
        if last.offset == offset && last.place == place {
            return;
        }
        let furthest = self.tokens[self.boundaries.furthest_read.get()];
        let read_end = last.read_end.max(lexer::read_end(self.text, furthest.range.end()));
        self.boundaries.list.push(Boundary { offset, read_end, place, tally: self.tally });
    }
}
