//! Byte offsets as the protocol's positions, and back.

use tower_lsp::lsp_types::{Position, Range};
use virdant_project::lines::{ColumnUnit, LineColumn, Lines};
use virdant_syntax::{TextRange, TextSize};

/// Converts for one text, in the unit that was agreed with the client. Nothing here fails: a place
/// outside the text is moved to the nearest one inside it.
#[derive(Clone, Copy)]
pub(super) struct Positions<'a> {
    pub(super) lines: Lines<'a>,
    pub(super) unit: ColumnUnit,
}

impl Positions<'_> {
    pub(super) fn position(self, offset: TextSize) -> Position {
        let LineColumn { line, column } = self.lines.line_column(offset, self.unit);
        Position::new(line, column)
    }

    pub(super) fn range(self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(super) fn offset(self, position: Position) -> TextSize {
        self.lines.offset(LineColumn { line: position.line, column: position.character }, self.unit)
    }

    /// The ends of `range` may come in either order.
    pub(super) fn text_range(self, range: Range) -> TextRange {
        let start = self.offset(range.start);
        let end = self.offset(range.end);
        TextRange::new(start.min(end), start.max(end))
    }
}
