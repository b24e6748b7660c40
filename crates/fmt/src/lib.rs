//! The Virdant formatter.
//!
//! It changes white space only, and never joins or splits lines. It indents, drops trailing blanks
//! and surplus empty lines, and aligns the colons of declarations and the symbols of drivers.
//!
//! `lines` cuts the tree into lines, `alignment` finds the columns to align to, and `layout` makes
//! the edits.

mod alignment;
mod layout;
mod lines;

use std::fmt;

use virdant_syntax::{
    Parse, SyntaxKind, TextRange,
    edit::{self, TextEdit},
    tokenize,
};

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
    Ok(format_and_check(parse, None)?.text)
}

/// The smallest edits that format a file, or only the lines that `range` touches. They are in
/// order, and no two of them touch.
pub fn edits(parse: &Parse, range: Option<TextRange>) -> Result<Vec<TextEdit>, FormatError> {
    Ok(format_and_check(parse, range)?.edits)
}

struct Formatted {
    edits: Vec<TextEdit>,
    /// The text after the edits.
    text: String,
}

fn format_and_check(parse: &Parse, range: Option<TextRange>) -> Result<Formatted, FormatError> {
    if let Some(error) = parse.first_error() {
        let message = format!("cannot format a file with a syntax error: {}", error.message());
        return Err(FormatError { range: error.range, message });
    }
    let root = parse.root();
    let original = root.to_string();
    let lines = lines::split(&root, &original, parse.edition);
    let edits = layout::edits(&original, &lines, range, parse.edition);
    let text = edit::apply(&original, edits.iter().map(TextEdit::parts));
    check_tokens(&original, &text)?;
    Ok(Formatted { edits, text })
}

/// Checks that two texts differ only in white space. This is the last guard before a user's file
/// is overwritten.
fn check_tokens(before: &str, after: &str) -> Result<(), FormatError> {
    let bug_at = |range| FormatError {
        range,
        message: "formatting would change more than white space, which is a bug in the formatter"
            .to_owned(),
    };
    let mut new_tokens = visible_tokens(after);
    for old in visible_tokens(before) {
        let is_kept =
            new_tokens.next().is_some_and(|new| trim_end(&after[new]) == trim_end(&before[old]));
        if !is_kept {
            return Err(bug_at(old));
        }
    }
    if new_tokens.next().is_some() {
        return Err(bug_at(TextRange::default()));
    }
    Ok(())
}

/// The ranges of all tokens but white space.
fn visible_tokens(text: &str) -> impl Iterator<Item = TextRange> {
    let tokens = tokenize(text).into_iter();
    tokens.filter(|(kind, _)| *kind != SyntaxKind::Whitespace).map(|(_, range)| range)
}

const BLANKS: [char; 2] = [' ', '\t'];

/// Drops trailing blanks. Those of a line that ends in a comment are part of the comment's token.
fn trim_end(text: &str) -> &str {
    text.trim_end_matches(BLANKS)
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
