//! Decides the white space of each line, and says where the text differs.

use virdant_syntax::{Edition, SyntaxKind, TextRange, TextSize};

use crate::{
    Edit,
    lines::{BLANKS, Line, Pivot},
};

const INDENT: usize = 4;

pub(crate) fn edits(
    text: &str,
    lines: &[Line],
    only: Option<TextRange>,
    edition: Edition,
) -> Vec<Edit> {
    let mut editor = Editor { text, edits: Vec::new() };
    let last_content = lines.iter().rposition(|line| line.content.is_some());
    let mut is_continuation = false;
    // The brace depth of each continued value whose extra level still applies.
    let mut continued: Vec<usize> = Vec::new();
    for (index, (line, width)) in lines.iter().zip(pivot_widths(text, lines)).enumerate() {
        // In 2024 an `if` often starts on the line after `=>`, so the level lasts until its braces close.
        let lasting = continued
            .partition_point(|depth| edition == Edition::E2024 && *depth < line.open_braces);
        continued.truncate(lasting);
        continued.extend(is_continuation.then_some(line.open_braces));
        let previous = index.checked_sub(1).map(|index| &lines[index]);
        if only.is_none_or(|range| touches(range, line)) {
            let previous_ending = previous.map_or("\n", |previous| &text[previous.ending]);
            if let Some(content) = line.content {
                editor.spaces(line.start, content.start(), INDENT * (line.depth + continued.len()));
                editor.pivot(line, content, width);
                editor.line_end(line, content.end(), previous_ending);
            } else if previous.is_some_and(|previous| previous.content.is_some())
                && Some(index) < last_content
            {
                editor.empty_line(line, previous_ending);
            } else {
                editor.replace(TextRange::new(line.start, line.ending.end()), "");
            }
        }
        // A comment above the continued value is indented with it.
        if line.has_code || line.content.is_none() {
            is_continuation = line.continues;
        }
    }
    editor.edits
}

/// A selection of whole lines ends at the start of the next one, and does not touch it.
fn touches(range: TextRange, line: &Line) -> bool {
    let starts_in_time = range.start() < line.ending.end() || range.start() == line.ending.start();
    starts_in_time && (line.start < range.end() || line.start == range.start())
}

/// The text before a line's pivot, without its indentation.
fn left_side<'t>(text: &'t str, line: &Line) -> Option<(&'t str, Pivot)> {
    let pivot = line.pivot?;
    Some((
        text[TextRange::new(line.content?.start(), pivot.range.start())].trim_end_matches(BLANKS),
        pivot,
    ))
}

/// For each line, the width to which the text before its pivot is padded.
fn pivot_widths(text: &str, lines: &[Line]) -> Vec<usize> {
    let mut widths = Vec::with_capacity(lines.len());
    for group in lines.chunk_by(|above, below| above.has_code && below.has_code) {
        let sides = || {
            group
                .iter()
                .filter_map(|line| left_side(text, line))
                .filter(|(left, _)| !left.is_empty())
        };
        let longest = |kind: SyntaxKind| {
            let lengths = || {
                sides()
                    .filter(|(_, pivot)| pivot.kind == kind)
                    .map(|(left, _)| left.chars().count())
            };
            lengths().nth(1).and_then(|_| lengths().max()).unwrap_or(0)
        };
        let colons = longest(SyntaxKind::Colon);
        let drivers = sides()
            .map(|(_, pivot)| pivot.kind)
            .find(|kind| *kind != SyntaxKind::Colon)
            .map_or(0, longest);
        let is_declaration =
            |line: &Line| line.pivot.is_some_and(|pivot| pivot.kind == SyntaxKind::Colon);
        widths.extend(group.iter().map(|line| if is_declaration(line) { colons } else { drivers }));
    }
    widths
}

struct Editor<'t> {
    text: &'t str,
    edits: Vec<Edit>,
}

impl Editor<'_> {
    fn pivot(&mut self, line: &Line, content: TextRange, width: usize) {
        let Some((left, pivot)) = left_side(self.text, line) else { return };
        if !left.is_empty() {
            let padding = width.saturating_sub(left.chars().count());
            self.spaces(content.start() + TextSize::of(left), pivot.range.start(), padding + 1);
        }
        let right =
            self.text[TextRange::new(pivot.range.end(), content.end())].trim_start_matches(BLANKS);
        if !right.is_empty() {
            self.spaces(pivot.range.end(), content.end() - TextSize::of(right), 1);
        }
    }

    /// Drops trailing blanks. A last line with no line break gets that of the line above.
    fn line_end(&mut self, line: &Line, content_end: TextSize, previous_ending: &str) {
        let added = if line.ending.is_empty() { previous_ending } else { "" };
        self.replace(TextRange::new(content_end, line.ending.start()), added);
    }

    fn empty_line(&mut self, line: &Line, previous_ending: &str) {
        if previous_ending == "\r" && &self.text[line.ending] == "\n" {
            // With no blanks between them, these two would become one line break.
            self.replace(TextRange::new(line.start, line.ending.end()), "\r");
        } else {
            self.spaces(line.start, line.ending.start(), 0);
        }
    }

    /// Makes the blanks from `start` to `end` into `count` spaces, keeping those that are there.
    fn spaces(&mut self, start: TextSize, end: TextSize, count: usize) {
        let kept = self.text[TextRange::new(start, end)]
            .bytes()
            .take(count)
            .take_while(|byte| *byte == b' ')
            .count();
        self.replace(
            TextRange::new(start + TextSize::new(kept as u32), end),
            &" ".repeat(count - kept),
        );
    }

    fn replace(&mut self, range: TextRange, text: &str) {
        match self.edits.last_mut() {
            _ if &self.text[range] == text => {}
            Some(last) if last.range.end() == range.start() => {
                last.range = last.range.cover(range);
                last.text.push_str(text);
            }
            _ => self.edits.push(Edit { range, text: text.to_owned() }),
        }
    }
}
