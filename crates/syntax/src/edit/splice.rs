//! Turns each recorded change into a splice: a range of the file, and what replaces it. This is the
//! first step of [`super::Editor::finish`].
//!
//! Changes that affect each other's layout are combined here. Neighbouring deletions become one,
//! so that the white space around them is judged once. So do insertions at one place.

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{HashMap, HashSet},
};

use super::{Change, Conflict, ExprChange, Fragment, Position, Side, layout};
use crate::{TextRange, TextSize};

/// Replaces `range`, which is empty for an insertion.
pub(super) struct Splice<'a> {
    pub(super) range: TextRange,
    pub(super) content: Content<'a>,
    order: Order,
}

pub(super) enum Content<'a> {
    Nothing,
    Verbatim(&'a str),
    /// A fragment, indented like the line that `indent_at` is on.
    Fragment {
        fragment: Cow<'a, Fragment>,
        indent_at: TextSize,
    },
    Expr(&'a ExprChange),
}

/// The order of splices that start at one offset. Attached text stays next to its anchor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    AttachedAfter,
    InsertedAfter,
    InsertedAbove,
    InsertedBefore,
    AttachedBefore,
    Replacement,
}

impl<'a> Splice<'a> {
    fn replacement(range: TextRange, content: Content<'a>) -> Splice<'a> {
        Splice { range, content, order: Order::Replacement }
    }

    fn insertion(offset: TextSize, order: Order, content: Content<'a>) -> Splice<'a> {
        Splice { range: TextRange::empty(offset), content, order }
    }

    /// The parts of the file that the new text reuses.
    pub(super) fn sources(&self) -> Vec<TextRange> {
        match &self.content {
            Content::Nothing | Content::Verbatim(_) => Vec::new(),
            Content::Fragment { fragment, .. } => fragment.sources(),
            Content::Expr(change) => Fragment::from(&change.new).sources(),
        }
    }
}

/// The splices for `changes`, sorted by start. One that contains another comes before it.
pub(super) fn lower<'a>(changes: &'a [Change], text: &'a str) -> Result<Vec<Splice<'a>>, Conflict> {
    let mut splices = Vec::new();
    let mut deletions = Vec::new();
    let mut insertions = Insertions::default();
    let mut seen = HashSet::new();
    for change in changes {
        if !seen.insert(change) {
            continue;
        }
        match change {
            Change::Replace(range, fragment) => {
                let fragment = Cow::Borrowed(fragment);
                let content = Content::Fragment { fragment, indent_at: range.start() };
                splices.push(Splice::replacement(*range, content));
            }
            Change::ReplaceVerbatim(range, new) => {
                splices.push(Splice::replacement(*range, Content::Verbatim(new)));
            }
            Change::ReplaceExpr(change) => {
                splices.push(Splice::replacement(change.site.range, Content::Expr(change)));
            }
            Change::Attach { anchor, side, text } => splices.push(attach(*anchor, *side, text)),
            Change::Keep(range) => {
                splices.push(Splice::replacement(*range, Content::Verbatim(&text[*range])));
            }
            Change::Delete(range) => deletions.push(*range),
            Change::Insert { anchor, position, entries } => {
                insertions.add(*anchor, *position, entries);
            }
        }
    }
    check_attachments(changes, &deletions)?;

    // Entries that go beside a deleted statement take its place, unless its comment stays there.
    let mut plain_deletions = Vec::new();
    for range in deletions {
        if layout::is_followed_by_comment(text, range) {
            plain_deletions.push(range);
            continue;
        }
        let mut entries = insertions.take(range, Position::Beside(Side::Before));
        entries.extend(insertions.take(range, Position::Beside(Side::After)));
        if entries.is_empty() {
            plain_deletions.push(range);
        } else {
            let fragment = Fragment::join(entries, separator_before(text, range));
            splices.push(Splice::replacement(range, indented_like(range, fragment)));
        }
    }
    for run in join_neighbours(plain_deletions, text) {
        splices.push(Splice::replacement(layout::with_surplus_space(text, run), Content::Nothing));
    }
    for (anchor, position) in std::mem::take(&mut insertions.places) {
        let entries = insertions.take(anchor, position);
        if !entries.is_empty() {
            splices.push(insert(text, anchor, position, entries));
        }
    }

    splices.sort_by_key(|splice| (splice.range.start(), splice.order, Reverse(splice.range.end())));
    for pair in splices.windows(2) {
        // Several insertions may share an offset, but the same text cannot be replaced twice.
        let is_insertion = pair[0].range.is_empty();
        if pair[0].range == pair[1].range && !is_insertion {
            return Err(Conflict { range: pair[0].range });
        }
    }
    Ok(splices)
}

/// The entries to insert at each place.
#[derive(Default)]
struct Insertions {
    /// In the order in which they were first used.
    places: Vec<(TextRange, Position)>,
    entries: HashMap<(TextRange, Position), Vec<Fragment>>,
}

impl Insertions {
    fn add(&mut self, anchor: TextRange, position: Position, entries: &[Fragment]) {
        let place = (anchor, position);
        if !self.entries.contains_key(&place) {
            self.places.push(place);
        }
        self.entries.entry(place).or_default().extend_from_slice(entries);
    }

    fn take(&mut self, anchor: TextRange, position: Position) -> Vec<Fragment> {
        self.entries.remove(&(anchor, position)).unwrap_or_default()
    }
}

fn attach(anchor: TextRange, side: Side, text: &str) -> Splice<'_> {
    let content = Content::Verbatim(text);
    match side {
        Side::Before => Splice::insertion(anchor.start(), Order::AttachedBefore, content),
        Side::After => Splice::insertion(anchor.end(), Order::AttachedAfter, content),
    }
}

/// Text that is attached to the first or last token of a deleted node lies just outside the
/// deletion. It would be left behind, like the `;` of a statement that is gone.
fn check_attachments(changes: &[Change], deletions: &[TextRange]) -> Result<(), Conflict> {
    let starts: HashSet<TextSize> = deletions.iter().map(|range| range.start()).collect();
    let ends: HashSet<TextSize> = deletions.iter().map(|range| range.end()).collect();
    for change in changes {
        let Change::Attach { anchor, side, .. } = change else { continue };
        let is_left_behind = match side {
            Side::Before => starts.contains(&anchor.start()),
            Side::After => ends.contains(&anchor.end()),
        };
        if is_left_behind {
            return Err(Conflict { range: *anchor });
        }
    }
    Ok(())
}

/// Joins the ranges that overlap, or that have only white space between them.
fn join_neighbours(mut ranges: Vec<TextRange>, text: &str) -> Vec<TextRange> {
    ranges.sort_by_key(|range| range.start());
    let mut runs: Vec<TextRange> = Vec::new();
    for range in ranges {
        match runs.last_mut() {
            Some(run) if are_neighbours(*run, range, text) => *run = run.cover(range),
            _ => runs.push(range),
        }
    }
    runs
}

fn are_neighbours(first: TextRange, second: TextRange, text: &str) -> bool {
    second.start() <= first.end()
        || text[TextRange::new(first.end(), second.start())].trim().is_empty()
}

fn insert<'a>(
    text: &str,
    anchor: TextRange,
    position: Position,
    entries: Vec<Fragment>,
) -> Splice<'a> {
    match position {
        Position::Beside(Side::Before) => {
            let separator = separator_before(text, anchor);
            let fragment = Fragment::join(entries, separator).then(separator);
            let content = indented_like(anchor, fragment);
            Splice::insertion(anchor.start(), Order::InsertedBefore, content)
        }
        Position::Beside(Side::After) => {
            let (offset, separator) = match layout::end_of_own_line(text, anchor) {
                Some(line_end) => (line_end, "\n"),
                None => (anchor.end(), " "),
            };
            let fragment = Fragment::from(separator).then(Fragment::join(entries, separator));
            Splice::insertion(offset, Order::InsertedAfter, indented_like(anchor, fragment))
        }
        Position::Above => {
            let fragment = Fragment::join(entries, "\n").then("\n\n");
            Splice::insertion(anchor.start(), Order::InsertedAbove, indented_like(anchor, fragment))
        }
        Position::Inside => {
            // The braces hold no node, so any text between them is comments.
            let braces = &text[anchor];
            let comments = braces[1..braces.len() - 1].trim();
            let mut lines: Vec<Fragment> =
                comments.lines().map(|line| line.trim().into()).collect();
            lines.extend(entries);
            Splice::replacement(anchor, indented_like(anchor, Fragment::block(lines)))
        }
    }
}

fn separator_before(text: &str, anchor: TextRange) -> &'static str {
    if layout::starts_line(text, anchor.start()) { "\n" } else { " " }
}

fn indented_like<'a>(anchor: TextRange, fragment: Fragment) -> Content<'a> {
    Content::Fragment { fragment: Cow::Owned(fragment), indent_at: anchor.start() }
}
