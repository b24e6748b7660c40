//! Cuts a tree into lines, with what the layout needs to know about each.

use virdant_syntax::{
    Edition, SyntaxKind, SyntaxKind::*, SyntaxNode, SyntaxToken, TextRange, TextSize,
};

use crate::trim_end;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The symbols that can be a line's pivot. If a line has several, the one that comes first in this
/// list wins: in `wire a : Bit { it := b }`, the pivot is `:=`.
const PIVOTS: [SyntaxKind; 7] = [ColonEqColon, HashEqHash, ColonEq, LtEq, HashEq, HashMinus, Colon];

/// A line of the file. A line break inside a string or a block comment does not end one.
#[derive(Default)]
pub(crate) struct Line {
    pub(crate) start: TextSize,
    /// From the first token to the last, without trailing blanks. An empty line has none.
    pub(crate) content: Option<TextRange>,
    /// The line break, which is empty on the last line.
    pub(crate) ending: TextRange,
    /// How many braces are open at the line's start.
    pub(crate) open_braces: usize,
    /// Whether the line's code starts with `}`.
    starts_with_closing_brace: bool,
    /// Whether there is more than comments.
    pub(crate) has_code: bool,
    /// Whether the code ends in a driver symbol or `=>`, so that its value is on the next line.
    pub(crate) awaits_value: bool,
    pub(crate) pivot: Option<Pivot>,
    has_multiline_token: bool,
}

/// The symbol that is aligned with those of neighbouring lines: that of a driver, or the colon of
/// a declaration.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

/// The lines of `root`, whose text is `text`.
pub(crate) fn split(root: &SyntaxNode, text: &str, edition: Edition) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut line = Line::default();
    if text.starts_with(BYTE_ORDER_MARK) {
        line.start = TextSize::of(BYTE_ORDER_MARK);
    }
    let mut open_braces: usize = 0;
    for token in root.descendants_with_tokens().filter_map(|element| element.into_token()) {
        if token.kind() == Whitespace {
            for ending in line_breaks(&token) {
                lines.push(Line { ending, ..line });
                line = Line { start: ending.end(), open_braces, ..Line::default() };
            }
            continue;
        }
        match token.kind() {
            LBrace => open_braces += 1,
            RBrace => open_braces = open_braces.saturating_sub(1),
            _ => {}
        }
        line.push(&token, edition);
    }
    lines.push(Line { ending: TextRange::empty(TextSize::of(text)), ..line });
    lines
}

/// The range of each `\n`, `\r\n` and lone `\r` in a token.
fn line_breaks(token: &SyntaxToken) -> impl Iterator<Item = TextRange> {
    let mut rest = token.text();
    std::iter::from_fn(move || {
        rest = &rest[rest.find(['\r', '\n'])?..];
        let start = token.text_range().end() - TextSize::of(rest);
        let len = if rest.starts_with("\r\n") { 2 } else { 1 };
        rest = &rest[len..];
        Some(TextRange::at(start, TextSize::new(len as u32)))
    })
}

impl Line {
    /// How many levels the braces indent this line. A `}` is level with the line that opened it.
    pub(crate) fn brace_depth(&self) -> usize {
        if self.starts_with_closing_brace {
            self.open_braces.saturating_sub(1)
        } else {
            self.open_braces
        }
    }

    /// The text before the line's pivot, without the blanks around it. Empty if there is no pivot.
    pub(crate) fn before_pivot<'t>(&self, text: &'t str) -> &'t str {
        let (Some(content), Some(pivot)) = (self.content, self.pivot) else { return "" };
        trim_end(&text[TextRange::new(content.start(), pivot.range.start())])
    }

    /// Adds a token that is not white space.
    fn push(&mut self, token: &SyntaxToken, edition: Edition) {
        let kind = token.kind();
        let range = TextRange::at(token.text_range().start(), TextSize::of(trim_end(token.text())));
        self.content = Some(self.content.unwrap_or(range).cover(range));
        self.has_multiline_token |= token.text().contains(['\r', '\n']);
        if kind.is_comment() {
            return;
        }
        if kind == RBrace && !self.has_code {
            self.starts_with_closing_brace = true;
        }
        self.has_code = true;
        if can_be_pivot(token, edition) {
            self.awaits_value = kind != Colon;
            self.offer_pivot(Pivot { kind, range });
        } else {
            self.awaits_value = kind == FatArrow;
        }
    }

    fn offer_pivot(&mut self, candidate: Pivot) {
        // After a token of several lines, the text before a pivot has no one width. And a line
        // that starts with `}` is never aligned.
        if self.has_multiline_token || self.starts_with_closing_brace {
            return;
        }
        let rank = |pivot: Pivot| PIVOTS.iter().position(|kind| *kind == pivot.kind);
        if self.pivot.is_none_or(|current| rank(candidate) < rank(current)) {
            self.pivot = Some(candidate);
        }
    }
}

/// A comparison's `<=` is no pivot. Nor is the colon of an ascription or of a generic parameter.
fn can_be_pivot(token: &SyntaxToken, edition: Edition) -> bool {
    if !PIVOTS.contains(&token.kind()) {
        return false;
    }
    let Some(parent) = token.parent() else { return false };
    if token.kind() != Colon {
        return matches!(parent.kind(), Driver | Link | Initial);
    }
    // The colon of a parameter is aligned in edition 2026, because the original formatter does so.
    let is_parameter = parent.parent().is_some_and(|list| list.kind() == ParamList);
    if is_parameter && edition == Edition::E2024 {
        return false;
    }
    matches!(parent.kind(), Signal | Memory | Field | Channel | LetBinding)
}
