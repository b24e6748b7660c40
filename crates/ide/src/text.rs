//! Small questions about plain text, which several features ask.

use virdant_syntax::{TextRange, TextSize};

/// Whether the character can be part of a name, a keyword or a number.
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether `text` has `word` with no letter, digit or `_` joined to it.
pub(crate) fn mentions(text: &str, word: &str) -> bool {
    // `contains` is several times faster than `match_indices`, and most texts fail it.
    if !text.contains(word) {
        return false;
    }
    text.match_indices(word).any(|(start, _)| {
        let end = start + word.len();
        !text[..start].ends_with(is_word_char) && !text[end..].starts_with(is_word_char)
    })
}

/// The run of characters around `offset` that `belongs` accepts. It may be empty. `None` if
/// `offset` is inside a character or past the end.
pub(crate) fn run_around(
    text: &str,
    offset: TextSize,
    belongs: fn(char) -> bool,
) -> Option<TextRange> {
    let (before, after) = text.split_at_checked(offset.into())?;
    let start = TextSize::of(before.trim_end_matches(belongs));
    let end = TextSize::of(text) - TextSize::of(after.trim_start_matches(belongs));
    Some(TextRange::new(start, end))
}

/// What comes before the first line break.
pub(crate) fn first_line(text: &str) -> &str {
    text.split(['\n', '\r']).next().unwrap_or_default()
}

/// What comes after the last line break.
pub(crate) fn last_line(text: &str) -> &str {
    text.rsplit(['\n', '\r']).next().unwrap_or_default()
}

/// The number of the line that holds `offset`, from 1. A line ends in LF, CRLF or a lone CR.
pub(crate) fn line_number(text: &str, offset: TextSize) -> usize {
    let before = &text[..offset.into()];
    before.matches(['\n', '\r']).count() - before.matches("\r\n").count() + 1
}

/// `text` on one line, with one space for each run of white space.
pub(crate) fn collapse_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether the letters of `typed` come in `name` in that order, in either case: `fi` for
/// `FrameInfo`.
pub(crate) fn is_abbreviation(typed: &str, name: &str) -> bool {
    let mut rest = name.bytes();
    typed.bytes().all(|letter| rest.any(|other| other.eq_ignore_ascii_case(&letter)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_line_ending_counts_once() {
        let text = "a\nb\r\nc\rd";
        assert_eq!(line_number(text, TextSize::of(text)), 4);
    }
}
