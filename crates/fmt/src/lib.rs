//! The Virdant formatter.
//!
//! It changes white space only, and never joins or splits lines: it indents, drops trailing blanks and surplus empty
//! lines, and lines up the colons of declarations and the symbols of drivers.

mod layout;
mod lines;

use std::fmt;

use virdant_syntax::{Parse, SyntaxKind, TextRange, tokenize};

/// Replaces `range` of the original text with `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

/// Why a file is left as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    /// The first syntax error, or the first token that formatting would have changed.
    pub range: TextRange,
    message: String,
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for FormatError {}

/// The formatted text of a file.
pub fn format(parse: &Parse) -> Result<String, FormatError> {
    run(parse, None).map(|(_, formatted)| formatted)
}

/// The smallest edits that format a file, or only the lines that `range` touches. They are in order and never touch.
pub fn edits(parse: &Parse, range: Option<TextRange>) -> Result<Vec<Edit>, FormatError> {
    run(parse, range).map(|(edits, _)| edits)
}

fn run(parse: &Parse, range: Option<TextRange>) -> Result<(Vec<Edit>, String), FormatError> {
    if let Some(error) = parse.first_error() {
        let message = format!("cannot format a file with a syntax error: {}", error.message());
        return Err(FormatError { range: error.range, message });
    }
    let root = parse.root();
    let text = root.to_string();
    let edits =
        layout::edits(&text, &lines::split(&root, &text, parse.edition), range, parse.edition);
    let formatted = apply(&text, &edits);
    check_tokens(&text, &formatted)?;
    Ok((edits, formatted))
}

fn apply(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.range.start().into()]);
        result.push_str(&edit.text);
        done = edit.range.end().into();
    }
    result + &text[done..]
}

/// The last guard before a user's file is overwritten.
fn check_tokens(before: &str, after: &str) -> Result<(), FormatError> {
    fn tokens(text: &str) -> impl Iterator<Item = (&str, TextRange)> {
        let kept = tokenize(text).into_iter().filter(|(kind, _)| *kind != SyntaxKind::Whitespace);
        kept.map(|(_, range)| (text[range].trim_end_matches(lines::BLANKS), range))
    }
    let mut new = tokens(after).map(|(text, _)| text);
    let changed = tokens(before).find(|(text, _)| new.next() != Some(text)).map(|(_, range)| range);
    match changed.or_else(|| new.next().map(|_| TextRange::default())) {
        Some(range) => {
            let message =
                "formatting would change more than white space, which is a bug in the formatter"
                    .to_owned();
            Err(FormatError { range, message })
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::check_tokens;

    #[test]
    fn the_guard_allows_only_white_space_to_change() {
        assert_eq!(check_tokens("a:=b // c  ", "a := b // c\n"), Ok(()));
        for damaged in ["a := b", "a : = b // c", "a := b // c\nd", "a := b //  c"] {
            assert!(check_tokens("a := b // c", damaged).is_err(), "{damaged}");
        }
    }
}
