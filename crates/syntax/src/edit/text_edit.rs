//! Replacements in plain text, and the one function that applies them.

use crate::{TextRange, TextSize, tokenize};

/// Replaces `range` of the original text with `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    /// The form that [`apply`] takes.
    pub fn parts(&self) -> (TextRange, &str) {
        (self.range, &self.text)
    }

    /// The same edit without the tokens at either end that stay as they are, so that an editor can
    /// keep its cursor and marks there. `None` if nothing changes.
    ///
    /// Going by tokens never splits a character or a `\r\n`.
    pub(super) fn minimized(self, original: &str) -> Option<TextEdit> {
        let old = &original[self.range];
        if old == self.text {
            return None;
        }
        if old.is_empty() || self.text.is_empty() {
            return Some(self);
        }
        let old_tokens = token_texts(old);
        let new_tokens = token_texts(&self.text);
        let (mut old_rest, mut new_rest) = (&old_tokens[..], &new_tokens[..]);
        let mut start = self.range.start();
        while let ([old, old_tail @ ..], [new, new_tail @ ..]) = (old_rest, new_rest)
            && old == new
        {
            start += TextSize::of(*old);
            old_rest = old_tail;
            new_rest = new_tail;
        }
        let mut end = self.range.end();
        while let ([old_head @ .., old], [new_head @ .., new]) = (old_rest, new_rest)
            && old == new
        {
            end -= TextSize::of(*old);
            old_rest = old_head;
            new_rest = new_head;
        }
        Some(TextEdit { range: TextRange::new(start, end), text: new_rest.concat() })
    }
}

fn token_texts(text: &str) -> Vec<&str> {
    tokenize(text).into_iter().map(|(_, range)| &text[range]).collect()
}

/// `text` with each range replaced.
///
/// # Panics
///
/// If the ranges overlap or are out of order.
pub fn apply<'a>(text: &str, edits: impl IntoIterator<Item = (TextRange, &'a str)>) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = TextSize::new(0);
    for (range, replacement) in edits {
        assert!(done <= range.start(), "the edit at {range:?} overlaps the one before it");
        result.push_str(&text[TextRange::new(done, range.start())]);
        result.push_str(replacement);
        done = range.end();
    }
    result.push_str(&text[done.into()..]);
    result
}
