//! Cuts a tree into lines, with what the layout needs to know about each.

use virdant_syntax::{
    Edition, SyntaxKind, SyntaxKind::*, SyntaxNode, SyntaxToken, TextRange, TextSize,
};

pub(crate) const BLANKS: [char; 2] = [' ', '\t'];
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Where a line has several candidates, its pivot is the first one of the kind that comes first here.
const PIVOTS: [SyntaxKind; 7] = [ColonEqColon, HashEqHash, ColonEq, LtEq, HashEq, HashMinus, Colon];

/// A line break inside a string or a block comment does not end a line.
#[derive(Default)]
pub(crate) struct Line {
    pub(crate) start: TextSize,
    /// From the first token to the last, without trailing blanks. An empty line has none.
    pub(crate) content: Option<TextRange>,
    /// The line break, which is empty on the last line.
    pub(crate) ending: TextRange,
    /// How many braces indent the line.
    pub(crate) depth: usize,
    /// How many are open at its start. That is one more if it starts by closing one.
    pub(crate) open_braces: usize,
    /// Whether there is more than comments.
    pub(crate) has_code: bool,
    /// Whether the code ends in a driver symbol or `=>`.
    pub(crate) continues: bool,
    pub(crate) pivot: Option<Pivot>,
    takes_no_more_pivots: bool,
}

/// The symbol of a driver or the colon of a declaration.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

pub(crate) fn split(root: &SyntaxNode, text: &str, edition: Edition) -> Vec<Line> {
    let start = TextSize::of(if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" });
    let mut lines = Vec::new();
    let mut line = Line { start, ..Line::default() };
    let mut depth = 0usize;
    for token in root.descendants_with_tokens().filter_map(|element| element.into_token()) {
        match token.kind() {
            Whitespace => {
                for ending in line_breaks(&token) {
                    let next =
                        Line { start: ending.end(), depth, open_braces: depth, ..Line::default() };
                    lines.push(Line { ending, ..std::mem::replace(&mut line, next) });
                }
                continue;
            }
            LBrace => depth += 1,
            RBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        line.push(&token, edition);
    }
    lines.push(Line { ending: TextRange::empty(TextSize::of(text)), ..line });
    lines
}

fn line_breaks(token: &SyntaxToken) -> impl Iterator<Item = TextRange> {
    let (text, start) = (token.text(), token.text_range().start());
    text.match_indices(['\r', '\n'])
        .filter(|&(at, found)| found == "\r" || !text[..at].ends_with('\r'))
        .map(move |(at, _)| {
            let len = if text[at..].starts_with("\r\n") { 2 } else { 1 };
            TextRange::at(start + TextSize::new(at as u32), TextSize::new(len))
        })
}

impl Line {
    fn push(&mut self, token: &SyntaxToken, edition: Edition) {
        let kind = token.kind();
        let range = TextRange::at(
            token.text_range().start(),
            TextSize::of(token.text().trim_end_matches(BLANKS)),
        );
        self.content = Some(self.content.map_or(range, |content| content.cover(range)));
        // After a token of several lines, the text before a pivot has no one width.
        self.takes_no_more_pivots |= token.text().contains(['\r', '\n']);
        if kind.is_comment() {
            return;
        }
        if kind == RBrace && !self.has_code {
            self.depth = self.depth.saturating_sub(1);
            self.takes_no_more_pivots = true;
        }
        self.has_code = true;
        let is_pivot = may_be_pivot(token, edition);
        self.continues = kind == FatArrow || (is_pivot && kind != Colon);
        let rank = |kind| PIVOTS.iter().position(|pivot| *pivot == kind);
        if is_pivot
            && !self.takes_no_more_pivots
            && self.pivot.is_none_or(|pivot| rank(kind) < rank(pivot.kind))
        {
            self.pivot = Some(Pivot { kind, range });
        }
    }
}

/// A comparison's `<=` is no pivot, nor is the colon of an ascription or of a generic parameter in a header.
/// In edition 2026 a variant's parameter has one, because the original formatter aligns it.
fn may_be_pivot(token: &SyntaxToken, edition: Edition) -> bool {
    let parent = || token.parent().map(|parent| parent.kind());
    let is_parameter =
        || token.parent_ancestors().nth(1).is_some_and(|list| list.kind() == ParamList);
    match token.kind() {
        Colon if edition == Edition::E2024 && is_parameter() => false,
        Colon => matches!(parent(), Some(Signal | Memory | Field | Channel | LetBinding)),
        kind => PIVOTS.contains(&kind) && matches!(parent(), Some(Driver | Link | Initial)),
    }
}
