//! Parsing only the part of a file that an edit can have changed.
//!
//! The parser leaves [`Boundary`]s between statements and between items. After an edit:
//!
//! 1. Take the last boundary that was reached without reading any changed text. A full parse of
//!    the new text would get there in the same state.
//! 2. Parse the new text from there, to a little beyond the change.
//! 3. Find a boundary after the change that both parses have, in the same state. A full parse
//!    would go on from there as the old one did, since the text that is left is the same.
//! 4. Put the new nodes and errors between the two boundaries in place of the old ones. All other
//!    nodes are shared with the old tree.
//!
//! This is tried among the statements of one module, and then among the items of the file.

use std::ops::Range;

use crate::{
    GreenNode, Parse, SyntaxError, SyntaxKind, SyntaxNode, TextRange, TextSize, lexer,
    parser::{self, Boundary, Place},
};

/// How many tokens are parsed past the first boundary after the change. Rules need to look ahead,
/// and an unfinished statement may run into the next one. The number is a guess: too few only
/// means that more is parsed in the next try.
const EXTRA_TOKENS: usize = 200;

impl Parse {
    /// What [`crate::parse`] gives for `new_text` in the edition of `self`, which must be a parse
    /// of `old_text`. `None` if the old tree is of no help; call [`crate::parse`] then.
    pub fn reparse(&self, old_text: &str, new_text: &str) -> Option<Parse> {
        debug_assert_eq!(self.green.text_len(), TextSize::of(old_text));
        let reparser =
            Reparser { old: self, new_text, change: Change::between(old_text, new_text) };
        reparser.reparse(Level::Statements).or_else(|| reparser.reparse(Level::Items))
    }

    /// Frees what only [`Parse::reparse`] needs, which then gives `None`. That is a tenth of the
    /// size of a parse.
    pub fn give_up_reparsing(&mut self) {
        self.boundaries = Default::default();
    }
}

/// The one range outside which two texts are the same.
#[derive(Clone, Copy)]
struct Change {
    start: TextSize,
    old_end: TextSize,
    new_end: TextSize,
}

impl Change {
    fn between(old_text: &str, new_text: &str) -> Change {
        let prefix = common_prefix_len(old_text.as_bytes(), new_text.as_bytes());
        let old_rest = &old_text.as_bytes()[prefix..];
        let new_rest = &new_text.as_bytes()[prefix..];
        let suffix = common_suffix_len(old_rest, new_rest);
        Change {
            start: TextSize::new(prefix as u32),
            old_end: TextSize::new((old_text.len() - suffix) as u32),
            new_end: TextSize::new((new_text.len() - suffix) as u32),
        }
    }

    /// Where an offset after the change lies in the new text.
    fn shift(self, old_offset: TextSize) -> TextSize {
        old_offset - self.old_end + self.new_end
    }
}

/// Comparing whole chunks first is many times faster than going byte by byte.
const CHUNK: usize = 256;

fn common_prefix_len(old: &[u8], new: &[u8]) -> usize {
    let chunks = old.chunks_exact(CHUNK).zip(new.chunks_exact(CHUNK));
    let len = CHUNK * count_equal(chunks);
    len + count_equal(old[len..].iter().zip(&new[len..]))
}

fn common_suffix_len(old: &[u8], new: &[u8]) -> usize {
    let chunks = old.rchunks_exact(CHUNK).zip(new.rchunks_exact(CHUNK));
    let len = CHUNK * count_equal(chunks);
    let old_rest = old[..old.len() - len].iter().rev();
    let new_rest = new[..new.len() - len].iter().rev();
    len + count_equal(old_rest.zip(new_rest))
}

/// How many pairs come before the first unequal one.
fn count_equal<T: PartialEq>(pairs: impl Iterator<Item = (T, T)>) -> usize {
    pairs.take_while(|(old, new)| old == new).count()
}

/// Which nodes a reparse replaces.
#[derive(Clone, Copy)]
enum Level {
    Statements,
    Items,
}

impl Level {
    fn can_start_at(self, place: Place) -> bool {
        match self {
            Level::Statements => matches!(place, Place::Statement { .. }),
            Level::Items => matches!(place, Place::FileStart | Place::Item(_)),
        }
    }

    fn can_stop_at(self, place: Place) -> bool {
        match self {
            Level::Statements => matches!(place, Place::Statement { .. } | Place::ModuleEnd),
            Level::Items => matches!(place, Place::Item(_) | Place::FileEnd),
        }
    }
}

/// The part of the old parse that is replaced, and what replaces it.
struct Replacement {
    /// Indexes of old boundaries: from the one where the fragment starts to the one where it stops.
    old_boundaries: Range<usize>,
    /// The *fragment*: a parse of only a part of the new text. It starts at the first of those
    /// boundaries, and may go on past the stop.
    fragment: Parse,
    /// The index of the stop among the fragment's boundaries.
    fragment_stop: usize,
}

struct Reparser<'a> {
    old: &'a Parse,
    new_text: &'a str,
    change: Change,
}

impl Reparser<'_> {
    fn reparse(&self, level: Level) -> Option<Parse> {
        let boundaries = &self.old.boundaries;
        let valid = boundaries.partition_point(|boundary| boundary.read_end <= self.change.start);
        let start =
            boundaries[..valid].iter().rposition(|boundary| level.can_start_at(boundary.place))?;
        let parent = match level {
            Level::Statements => self.module_block(boundaries[start].offset)?,
            Level::Items => self.old.root(),
        };
        let replacement = self.parse_fragment(level, start, parent.text_range().end())?;
        Some(self.splice(&parent, &replacement))
    }

    /// The block of the module around `offset`, if its statements can be replaced on their own.
    fn module_block(&self, offset: TextSize) -> Option<SyntaxNode> {
        let byte = TextRange::at(offset, TextSize::new(1));
        let module = self.old.root().child_or_token_at_range(byte)?.into_node()?;
        // Whether text after a module is reported depends on whether the module has errors.
        if module.next_sibling().is_some_and(|next| next.kind() == SyntaxKind::Error) {
            return None;
        }
        let block = module.child_or_token_at_range(byte)?.into_node()?;
        if block.kind() == SyntaxKind::Block { Some(block) } else { None }
    }

    /// Parses the new text from the old boundary `start`, and looks for a *stop*: a boundary after
    /// the change that both parses have, in the same state. `None` if there is no stop up to the
    /// old offset `parent_end`, or none among the tokens that were parsed.
    fn parse_fragment(
        &self,
        level: Level,
        start: usize,
        parent_end: TextSize,
    ) -> Option<Replacement> {
        let boundaries = &self.old.boundaries;
        let after_change = boundaries.partition_point(|old| old.offset < self.change.old_end);
        let mut stops = (after_change.max(start + 1)..boundaries.len())
            .take_while(|&index| boundaries[index].offset <= parent_end)
            .filter(|&index| level.can_stop_at(boundaries[index].place))
            .peekable();

        let first_stop = self.change.shift(boundaries[*stops.peek()?].offset);
        let tokens = self.tokens_between(boundaries[start].offset, first_stop);
        let tokens_end = tokens.last()?.1.end();
        let fragment =
            parser::parse_from(&boundaries[start], self.new_text, &tokens, self.old.edition);

        for stop in stops {
            let offset = self.change.shift(boundaries[stop].offset);
            if offset > tokens_end {
                break;
            }
            let is_same =
                |new: &Boundary| new.offset == offset && new.place == boundaries[stop].place;
            let Some(fragment_stop) = fragment.boundaries.iter().position(is_same) else {
                continue;
            };
            let new_stop = fragment.boundaries[fragment_stop];
            // The parser takes the end of `tokens` for the end of the file. If it has looked that
            // far, it may have decided something wrongly.
            let has_read_past_tokens = new_stop.read_end > tokens_end;
            let file_goes_on = tokens_end < TextSize::of(self.new_text);
            if has_read_past_tokens && file_goes_on {
                break;
            }
            return Some(Replacement { old_boundaries: start..stop, fragment, fragment_stop });
        }
        None
    }

    /// The tokens of the new text from `start` to `end`, and [`EXTRA_TOKENS`] more.
    fn tokens_between(&self, start: TextSize, end: TextSize) -> Vec<(SyntaxKind, TextRange)> {
        let mut lexer = lexer::tokens_from(self.new_text, start);
        let mut tokens = Vec::new();
        for (kind, range) in &mut lexer {
            tokens.push((kind, range));
            if range.end() >= end {
                break;
            }
        }
        tokens.extend(lexer.take(EXTRA_TOKENS));
        tokens
    }

    /// The old parse, with some children of `parent` and all that goes with them replaced.
    fn splice(&self, parent: &SyntaxNode, replacement: &Replacement) -> Parse {
        let Replacement { old_boundaries, fragment, fragment_stop } = replacement;
        let start = self.old.boundaries[old_boundaries.start];
        let old_stop = self.old.boundaries[old_boundaries.end];
        let new_stop = fragment.boundaries[*fragment_stop];
        let old_range = TextRange::new(start.offset, old_stop.offset);
        let new_range = TextRange::new(start.offset, new_stop.offset);

        let mut boundaries = Vec::with_capacity(self.old.boundaries.len() + fragment_stop);
        boundaries.extend_from_slice(&self.old.boundaries[..old_boundaries.start]);
        boundaries.extend_from_slice(&fragment.boundaries[..=*fragment_stop]);
        for later in &self.old.boundaries[old_boundaries.end + 1..] {
            boundaries.push(Boundary {
                offset: self.change.shift(later.offset),
                read_end: self.change.shift(later.read_end).max(new_stop.read_end),
                place: later.place,
                tally: later.tally - old_stop.tally + new_stop.tally,
            });
        }

        let tally = self.old.tally - old_stop.tally + new_stop.tally;
        Parse {
            green: splice_tree(parent, old_range, fragment, new_range),
            errors: self.splice_errors(old_range, fragment, new_range),
            edition: self.old.edition,
            uses_later_forms: tally.uses_later_forms(self.old.edition),
            tally,
            boundaries: boundaries.into(),
            other_edition: None,
        }
    }

    fn splice_errors(
        &self,
        old_range: TextRange,
        fragment: &Parse,
        new_range: TextRange,
    ) -> Vec<SyntaxError> {
        let old = &self.old.errors;
        let mut errors = old[..errors_before(old, old_range.start())].to_vec();
        let new = &fragment.errors;
        errors.extend_from_slice(&new[..errors_before(new, new_range.end())]);
        for later in &old[errors_before(old, old_range.end())..] {
            errors.push(SyntaxError {
                reason: later.reason.clone(),
                range: TextRange::at(self.change.shift(later.range.start()), later.range.len()),
                anchor: self.change.shift(later.anchor),
            });
        }
        errors
    }
}

/// How many of the sorted `errors` start before `offset`.
fn errors_before(errors: &[SyntaxError], offset: TextSize) -> usize {
    errors.partition_point(|error| error.range.start() < offset)
}

/// A new root, in which the children of `parent` in `old_range` have given way to those of the
/// fragment in `new_range`.
fn splice_tree(
    parent: &SyntaxNode,
    old_range: TextRange,
    fragment: &Parse,
    new_range: TextRange,
) -> GreenNode {
    let first_old = children_before(parent, old_range.start());
    let last_old = children_before(parent, old_range.end());
    // The fragment's own offsets count from its start.
    let new_count = children_before(&fragment.root(), new_range.len());
    let new_children = fragment.green.children().take(new_count).map(|child| child.to_owned());
    parent.replace_with(parent.green().splice_children(first_old..last_old, new_children))
}

/// How many children of `parent` lie before `offset`, which is at the start or end of one.
fn children_before(parent: &SyntaxNode, offset: TextSize) -> usize {
    match parent.child_or_token_at_range(TextRange::at(offset, TextSize::new(1))) {
        Some(next) => next.index(),
        None => parent.green().children().len(),
    }
}
