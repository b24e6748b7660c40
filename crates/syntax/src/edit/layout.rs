//! Reading a file's lines, indentation and line endings, and making new text follow them.

use crate::{TextRange, TextSize};

const BLANKS: [char; 2] = [' ', '\t'];

/// The file's line ending, going by its first line.
pub fn line_break(text: &str) -> &'static str {
    match text.find('\n') {
        Some(end) if text[..end].ends_with('\r') => "\r\n",
        _ => "\n",
    }
}

/// Whether only indentation stands before `offset` on its line.
pub fn starts_line(text: &str, offset: TextSize) -> bool {
    let before = text[..offset.into()].trim_end_matches([' ', '\t', '\u{feff}']);
    before.is_empty() || before.ends_with('\n')
}

/// Whether only white space stands after `offset` on its line.
pub fn ends_line(text: &str, offset: TextSize) -> bool {
    let after = text[offset.into()..].trim_start_matches([' ', '\t', '\r']);
    after.is_empty() || after.starts_with('\n')
}

/// If `range` has its lines to itself, where the last one ends. A `//` comment may end that line.
pub(super) fn end_of_own_line(text: &str, range: TextRange) -> Option<TextSize> {
    if !starts_line(text, range.start()) {
        return None;
    }
    let rest = text[range.end().into()..].lines().next().unwrap_or_default();
    if rest.trim().is_empty() || rest.trim().starts_with("//") {
        Some(range.end() + TextSize::of(rest))
    } else {
        None
    }
}

/// Whether `range` starts a line, and a `//` comment is all that follows it on its last line.
pub(super) fn is_followed_by_comment(text: &str, range: TextRange) -> bool {
    end_of_own_line(text, range).is_some() && !ends_line(text, range.end())
}

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// The indentation of the line that `offset` is on.
fn indent_at(text: &str, offset: TextSize) -> &str {
    let before = &text[..offset.into()];
    let line_start = before.rfind('\n').map_or(0, |end| end + 1);
    indent_of(&before[line_start..])
}

/// One level of indentation, going by the first indented line after a `{`.
pub(super) fn indent_step(text: &str) -> &str {
    let mut previous = "";
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        if previous.trim_end().ends_with('{')
            && let Some(step) = indent_of(line).strip_prefix(indent_of(previous))
            && !step.is_empty()
        {
            return step;
        }
        previous = line;
    }
    "    "
}

/// Puts `step` before each line that is not empty.
pub(super) fn indent(lines: &str, step: &str) -> String {
    let mut result = String::new();
    for line in lines.split_inclusive('\n') {
        if line != "\n" {
            result.push_str(step);
        }
        result.push_str(line);
    }
    result
}

/// Turns `copied`, which starts at `offset` of the file, into the text of a fragment. It loses the
/// indentation of that line, and its lines end in `\n`.
pub(super) fn detach(text: &str, offset: TextSize, copied: String) -> String {
    if !copied.contains('\n') {
        return copied;
    }
    let indent = indent_at(text, offset);
    let lines: Vec<&str> =
        copied.lines().map(|line| line.strip_prefix(indent).unwrap_or(line)).collect();
    lines.join("\n")
}

/// The reverse of [`detach`]. Each line of `fragment` after the first gets the indentation of the
/// line that `offset` is on, and each `\n` becomes the file's line ending.
pub(super) fn fit(text: &str, offset: TextSize, fragment: String) -> String {
    let Some((first, rest)) = fragment.split_once('\n') else { return fragment };
    let indent = indent_at(text, offset);
    let line_break = line_break(text);
    let mut result = first.to_owned();
    let mut lines = rest.split('\n').peekable();
    while let Some(line) = lines.next() {
        result.push_str(line_break);
        // The file's own text follows the last line, so that line is indented even if it is empty.
        if !line.is_empty() || lines.peek().is_none() {
            result.push_str(indent);
        }
        result.push_str(line);
    }
    result
}

/// `range` with the white space that deleting it would leave over.
pub(super) fn with_surplus_space(text: &str, range: TextRange) -> TextRange {
    let mut before = &text[..range.start().into()];
    let mut after = &text[range.end().into()..];
    if !starts_line(text, range.start()) {
        // It follows other text on its line. The blanks before it go, unless a word follows it
        // directly, which would then run into that text.
        if !after.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
            before = before.trim_end_matches(BLANKS);
        }
    } else if !ends_line(text, range.end()) {
        // It starts a line that goes on. The rest of the line moves up to the indentation.
        after = after.trim_start_matches(BLANKS);
    } else {
        // It has its lines to itself, so they go whole.
        before = before.trim_end_matches(BLANKS);
        after = after.split_once('\n').unwrap_or_default().1;
        // No empty line may be doubled, or be left just inside braces.
        let above = before.split_inclusive('\n').next_back().unwrap_or_default();
        let below = after.split_inclusive('\n').next().unwrap_or_default();
        let is_empty_above = above.trim().is_empty();
        if below.trim().is_empty() && (is_empty_above || above.trim().ends_with('{')) {
            after = &after[below.len()..];
        } else if is_empty_above && below.trim().starts_with('}') {
            before = &before[..before.len() - above.len()];
        }
    }
    TextRange::new(TextSize::of(before), TextSize::of(text) - TextSize::of(after))
}
