//! Byte offsets as lines and columns, and back. Nothing here fails: what lies outside the text is clamped.

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use tower_lsp::lsp_types::{Position, Range};
use virdant_hir::{Db, File, foreign::VerilogFile};
use virdant_syntax::{TextRange, TextSize};

/// What a column counts. `None` is bytes.
pub(crate) type Unit = Option<WideEncoding>;

pub(crate) const CHARACTERS: Unit = Some(WideEncoding::Utf32);

/// For editors a lone `\r` ends a line too.
pub(crate) fn index(text: &str) -> LineIndex {
    let mut lone = text
        .match_indices('\r')
        .map(|(at, _)| at)
        .filter(|at| !text[at + 1..].starts_with('\n'))
        .peekable();
    if lone.peek().is_none() {
        return LineIndex::new(text);
    }
    let mut plain = text.to_owned();
    lone.for_each(|at| plain.replace_range(at..=at, "\n"));
    LineIndex::new(&plain)
}

#[salsa::tracked(returns(ref))]
fn file_index(db: &dyn Db, file: File) -> LineIndex {
    index(file.text(db))
}

#[salsa::tracked(returns(ref))]
fn verilog_index(db: &dyn Db, file: VerilogFile) -> LineIndex {
    index(file.text(db))
}

/// "3:5": where `range` starts, counted from 1.
pub(crate) fn for_people(lines: Lines, range: TextRange) -> String {
    let start = lines.position(range.start());
    format!("{}:{}", start.line + 1, start.character + 1)
}

#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    text: &'a str,
    index: &'a LineIndex,
    unit: Unit,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str, index: &'a LineIndex, unit: Unit) -> Lines<'a> {
        Lines { text, index, unit }
    }

    pub(crate) fn of(db: &'a dyn Db, file: File, unit: Unit) -> Lines<'a> {
        Lines::new(file.text(db), file_index(db, file), unit)
    }

    pub(crate) fn of_verilog(db: &'a dyn Db, file: VerilogFile, unit: Unit) -> Lines<'a> {
        Lines::new(file.text(db), verilog_index(db, file), unit)
    }

    pub(crate) fn text(self) -> &'a str {
        self.text
    }

    pub(crate) fn position(self, offset: TextSize) -> Position {
        let at = self.index.line_col(self.floor(offset.into()));
        let wide = self.unit.and_then(|unit| self.index.to_wide(unit, at));
        Position::new(at.line, wide.map_or(at.col, |wide| wide.col))
    }

    pub(crate) fn range(self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(crate) fn offset(self, position: Position) -> TextSize {
        let Some(line) = self.line(position.line) else { return TextSize::of(self.text) };
        let col = position.character.min(line.len().into());
        let narrow = self
            .unit
            .and_then(|unit| self.index.to_utf8(unit, WideLineCol { line: position.line, col }));
        let col = narrow.map_or(col, |LineCol { col, .. }| col);
        self.floor(usize::from(line.start()) + col as usize).min(line.end())
    }

    pub(crate) fn text_range(self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    /// A line, without its line break.
    pub(crate) fn line(self, line: u32) -> Option<TextRange> {
        let start = self.index.offset(LineCol { line, col: 0 })?;
        let next =
            self.index.offset(LineCol { line: line + 1, col: 0 }).unwrap_or(self.index.len());
        Some(TextRange::at(
            start,
            TextSize::of(self.text[TextRange::new(start, next)].trim_end_matches(['\r', '\n'])),
        ))
    }

    fn floor(self, offset: usize) -> TextSize {
        TextSize::of(&self.text[..self.text.floor_char_boundary(offset)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_clamped_to_lines_and_characters() {
        let text = "a😀b\r\nc\rd\n";
        let index = index(text);
        let lines = Lines::new(text, &index, Some(WideEncoding::Utf16));
        let offset = |line, character| u32::from(lines.offset(Position::new(line, character)));
        assert_eq!(
            [0, 1, 2, 3, 4, 5, u32::MAX].map(|character| offset(0, character)),
            [0, 1, 1, 5, 6, 6, 6]
        );
        assert_eq!([1, 2, 3, 4, u32::MAX].map(|line| offset(line, 9)), [9, 11, 12, 12, 12]);
        let position = |offset: u32| lines.position(offset.into());
        assert_eq!(
            [3, 5, 10, 99].map(position),
            [(0, 1), (0, 3), (2, 0), (3, 0)].map(|(l, c)| Position::new(l, c))
        );
    }
}
