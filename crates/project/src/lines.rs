//! Byte offsets as lines and columns, and back. Nothing here fails: a place outside the text is
//! moved to the nearest one inside it.

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use virdant_hir::{Db, File, foreign::VerilogFile};
use virdant_syntax::{TextRange, TextSize};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Bytes,
    Utf16,
    Characters,
}

impl ColumnUnit {
    fn wide_encoding(self) -> Option<WideEncoding> {
        match self {
            ColumnUnit::Bytes => None,
            ColumnUnit::Utf16 => Some(WideEncoding::Utf16),
            ColumnUnit::Characters => Some(WideEncoding::Utf32),
        }
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// Finds where the lines of `text` start.
pub fn index(text: &str) -> LineIndex {
    // Editors take a lone `\r` for a line break, and `LineIndex` does not. So it is given a copy
    // of the text that has `\n` in those places.
    let mut copy: Option<String> = None;
    for (offset, _) in text.match_indices('\r') {
        if !text[offset + 1..].starts_with('\n') {
            copy.get_or_insert_with(|| text.to_owned()).replace_range(offset..=offset, "\n");
        }
    }
    LineIndex::new(copy.as_deref().unwrap_or(text))
}

#[salsa::tracked(returns(ref))]
fn file_index(db: &dyn Db, file: File) -> LineIndex {
    index(file.text(db))
}

#[salsa::tracked(returns(ref))]
fn verilog_index(db: &dyn Db, file: VerilogFile) -> LineIndex {
    index(file.text(db))
}

/// A text and its lines.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    text: &'a str,
    index: &'a LineIndex,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, index: &'a LineIndex) -> Lines<'a> {
        Lines { text, index }
    }

    pub fn of(db: &'a dyn Db, file: File) -> Lines<'a> {
        Lines::new(file.text(db), file_index(db, file))
    }

    pub fn of_verilog(db: &'a dyn Db, file: VerilogFile) -> Lines<'a> {
        Lines::new(file.text(db), verilog_index(db, file))
    }

    pub fn text(self) -> &'a str {
        self.text
    }

    pub fn line_column(self, offset: TextSize, unit: ColumnUnit) -> LineColumn {
        let in_bytes = self.index.line_col(self.clamp(offset.into()));
        let wide = unit.wide_encoding().and_then(|wide| self.index.to_wide(wide, in_bytes));
        LineColumn { line: in_bytes.line, column: wide.map_or(in_bytes.col, |wide| wide.col) }
    }

    /// An offset as messages show it: "3:5", counted from 1, in characters.
    pub fn display(self, offset: TextSize) -> String {
        let LineColumn { line, column } = self.line_column(offset, ColumnUnit::Characters);
        format!("{}:{}", line + 1, column + 1)
    }

    pub fn offset(self, place: LineColumn, unit: ColumnUnit) -> TextSize {
        let Some(line) = self.line_range(place.line) else { return TextSize::of(self.text) };
        // No unit is smaller than a byte. This bound keeps a huge column from overflowing.
        let column = place.column.min(line.len().into());
        let wide_place = WideLineCol { line: place.line, col: column };
        let in_bytes = unit.wide_encoding().and_then(|wide| self.index.to_utf8(wide, wide_place));
        let byte_column = in_bytes.map_or(column, |in_bytes| in_bytes.col);
        let offset = self.clamp(usize::from(line.start()) + byte_column as usize);
        offset.min(line.end())
    }

    /// A line, without its line break. `None` past the last line.
    pub fn line_range(self, line: u32) -> Option<TextRange> {
        let start = self.line_start(line)?;
        let next_start = self.line_start(line + 1).unwrap_or(self.index.len());
        let content = self.text[TextRange::new(start, next_start)].trim_end_matches(['\r', '\n']);
        Some(TextRange::at(start, TextSize::of(content)))
    }

    fn line_start(self, line: u32) -> Option<TextSize> {
        self.index.offset(LineCol { line, col: 0 })
    }

    /// The nearest offset, at or before this one, that lies between two characters of the text.
    fn clamp(self, offset: usize) -> TextSize {
        TextSize::of(&self.text[..self.text.floor_char_boundary(offset)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a😀b\r\nc\rd\n";

    fn offset(line: u32, column: u32) -> u32 {
        let place = LineColumn { line, column };
        Lines::new(TEXT, &index(TEXT)).offset(place, ColumnUnit::Utf16).into()
    }

    fn line_and_column(offset: u32) -> (u32, u32) {
        let place = Lines::new(TEXT, &index(TEXT)).line_column(offset.into(), ColumnUnit::Utf16);
        (place.line, place.column)
    }

    #[test]
    fn a_column_is_clamped_to_its_line_and_to_whole_characters() {
        let columns = [0, 1, 2, 3, 4, 5, u32::MAX];
        assert_eq!(columns.map(|column| offset(0, column)), [0, 1, 1, 5, 6, 6, 6]);
    }

    #[test]
    fn a_line_is_clamped_to_the_text() {
        assert_eq!([1, 2, 3, 4, u32::MAX].map(|line| offset(line, 9)), [9, 11, 12, 12, 12]);
    }

    #[test]
    fn an_offset_is_clamped_to_the_text_and_to_whole_characters() {
        assert_eq!([3, 5, 10, 99].map(line_and_column), [(0, 1), (0, 3), (2, 0), (3, 0)]);
    }
}
