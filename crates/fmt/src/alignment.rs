//! Finds the column to which each line's pivot is aligned.
//!
//! A run of lines with code is a group; an empty line or a comment line ends it. In a group, the
//! colons of declarations share one column, and the symbols of drivers share another:
//!
//! ```text
//! incoming clock : Clock
//! wire sum       : Word[8]
//! sum := a + b
//! y   := sum
//! ```

use virdant_syntax::SyntaxKind;

use crate::lines::Line;

/// For each line, the width in characters to which the text before its pivot is padded.
pub(crate) fn pivot_widths(text: &str, lines: &[Line]) -> Vec<usize> {
    let mut widths = Vec::with_capacity(lines.len());
    for group in lines.chunk_by(|above, below| above.has_code && below.has_code) {
        let colon_width = shared_width(text, group, SyntaxKind::Colon);
        // Only drivers with the same symbol as the first one are measured, but all are padded.
        let driver_width = match first_driver_symbol(text, group) {
            Some(symbol) => shared_width(text, group, symbol),
            None => 0,
        };
        for line in group {
            let is_declaration = line.pivot.is_some_and(|pivot| pivot.kind == SyntaxKind::Colon);
            widths.push(if is_declaration { colon_width } else { driver_width });
        }
    }
    widths
}

/// The kind of a line's pivot, if there is text before it to pad.
fn aligned_symbol(text: &str, line: &Line) -> Option<SyntaxKind> {
    if line.before_pivot(text).is_empty() {
        return None;
    }
    Some(line.pivot?.kind)
}

fn first_driver_symbol(text: &str, group: &[Line]) -> Option<SyntaxKind> {
    let mut symbols = group.iter().filter_map(|line| aligned_symbol(text, line));
    symbols.find(|symbol| *symbol != SyntaxKind::Colon)
}

/// The width of the longest text before `symbol`. It is 0 unless at least two lines have it.
fn shared_width(text: &str, group: &[Line], symbol: SyntaxKind) -> usize {
    let mut count = 0;
    let mut longest = 0;
    for line in group {
        if aligned_symbol(text, line) == Some(symbol) {
            count += 1;
            longest = longest.max(line.before_pivot(text).chars().count());
        }
    }
    if count >= 2 { longest } else { 0 }
}
