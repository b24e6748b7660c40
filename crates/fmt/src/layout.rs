//! Decides the white space of each line, and makes an edit wherever the text differs from that.

use virdant_syntax::{Edition, TextRange, TextSize, edit::TextEdit};

use crate::{BLANKS, alignment::pivot_widths, lines::Line};

const INDENT: usize = 4;

/// The edits for all `lines` of `text`, or for those that `selection` touches.
pub(crate) fn edits(
    text: &str,
    lines: &[Line],
    selection: Option<TextRange>,
    edition: Edition,
) -> Vec<TextEdit> {
    let levels = indent_levels(lines, edition);
    let widths = pivot_widths(text, lines);
    let last_with_content = lines.iter().rposition(|line| line.content.is_some()).unwrap_or(0);
    let mut edits = Edits { text, list: Vec::new() };
    for (index, line) in lines.iter().enumerate() {
        if selection.is_some_and(|selection| !touches(selection, line)) {
            continue;
        }
        let previous = lines[..index].last();
        let previous_ending = previous.map_or("\n", |previous| &text[previous.ending]);
        if let Some(content) = line.content {
            edits.set_spaces(line.start, content.start(), INDENT * levels[index]);
            edits.align_pivot(line, content, widths[index]);
            edits.end_line(line, content, previous_ending);
            continue;
        }
        // Of a run of empty lines the first one stays, unless the run starts or ends the file.
        let follows_content = previous.is_some_and(|previous| previous.content.is_some());
        if follows_content && index < last_with_content {
            edits.clear_line(line, previous_ending);
        } else {
            edits.replace(TextRange::new(line.start, line.ending.end()), "");
        }
    }
    edits.list
}

/// How many levels each line is indented: one for each open brace, and one for each value that
/// starts on the line after its `:=` or `=>`.
fn indent_levels(lines: &[Line], edition: Edition) -> Vec<usize> {
    let mut levels = Vec::with_capacity(lines.len());
    let mut starts_a_value = false;
    // For each such value whose level still applies, how many braces were open at its start.
    let mut values: Vec<usize> = Vec::new();
    for line in lines {
        match edition {
            // A whole `if` often starts on the line after `=>`, so the level lasts until the
            // value's braces close.
            Edition::E2024 => {
                values.truncate(values.partition_point(|&braces| braces < line.open_braces));
            }
            // The level lasts for one line.
            Edition::E2026 => values.clear(),
        }
        if starts_a_value {
            values.push(line.open_braces);
        }
        levels.push(line.brace_depth() + values.len());
        // A comment above the value is indented with it.
        let is_comment = line.content.is_some() && !line.has_code;
        if !is_comment {
            starts_a_value = line.awaits_value;
        }
    }
    levels
}

/// A selection of whole lines ends at the start of the next line, and does not touch that one.
fn touches(selection: TextRange, line: &Line) -> bool {
    // The last line has no line break, so a cursor at its end is not before the end of one.
    let starts_at_line_end = selection.start() == line.ending.start();
    let starts_before_end = selection.start() < line.ending.end() || starts_at_line_end;
    // A cursor is an empty selection. At a line's start it touches that line.
    let starts_at_line_start = selection.start() == line.start;
    let ends_after_start = line.start < selection.end() || starts_at_line_start;
    starts_before_end && ends_after_start
}

/// The edits so far. They must be made in source order.
struct Edits<'t> {
    text: &'t str,
    list: Vec<TextEdit>,
}

impl Edits<'_> {
    /// Pads the text before the pivot to `width`, and puts one space on each side of the pivot.
    fn align_pivot(&mut self, line: &Line, content: TextRange, width: usize) {
        let Some(pivot) = line.pivot else { return };
        let before = line.before_pivot(self.text);
        if !before.is_empty() {
            let padding = width.saturating_sub(before.chars().count());
            let before_end = content.start() + TextSize::of(before);
            self.set_spaces(before_end, pivot.range.start(), padding + 1);
        }
        let after = &self.text[TextRange::new(pivot.range.end(), content.end())];
        let after = after.trim_start_matches(BLANKS);
        if !after.is_empty() {
            self.set_spaces(pivot.range.end(), content.end() - TextSize::of(after), 1);
        }
    }

    /// Drops trailing blanks. A last line with no line break gets that of the line above.
    fn end_line(&mut self, line: &Line, content: TextRange, previous_ending: &str) {
        let added = if line.ending.is_empty() { previous_ending } else { "" };
        self.replace(TextRange::new(content.end(), line.ending.start()), added);
    }

    /// Drops the blanks of a line that has nothing else.
    fn clear_line(&mut self, line: &Line, previous_ending: &str) {
        if previous_ending == "\r" && &self.text[line.ending] == "\n" {
            // With no blanks between them, these two would become one line break.
            self.replace(TextRange::new(line.start, line.ending.end()), "\r");
        } else {
            self.set_spaces(line.start, line.ending.start(), 0);
        }
    }

    /// Makes the blanks from `start` to `end` into `count` spaces, keeping those that are there.
    fn set_spaces(&mut self, start: TextSize, end: TextSize, count: usize) {
        let blanks = &self.text[TextRange::new(start, end)];
        let kept = blanks.bytes().take(count).take_while(|byte| *byte == b' ').count();
        let kept_end = start + TextSize::new(kept as u32);
        self.replace(TextRange::new(kept_end, end), &" ".repeat(count - kept));
    }

    /// Records an edit, unless it changes nothing. Edits that touch become one.
    fn replace(&mut self, range: TextRange, text: &str) {
        if &self.text[range] == text {
            return;
        }
        match self.list.last_mut() {
            Some(last) if last.range.end() == range.start() => {
                last.range = last.range.cover(range);
                last.text.push_str(text);
            }
            _ => self.list.push(TextEdit { range, text: text.to_owned() }),
        }
    }
}
