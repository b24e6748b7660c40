//! Text to tokens.
//!
//! The lexer knows no edition: every word that is a keyword anywhere gets its keyword kind. It
//! keeps no state either, so it can start at any token.

use crate::{SyntaxKind, SyntaxKind::*, TextRange, TextSize};

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Splits `text` into tokens that cover every byte.
pub fn tokenize(text: &str) -> Vec<(SyntaxKind, TextRange)> {
    let mut tokens = Vec::with_capacity(text.len() / 2);
    tokens.extend(tokens_from(text, TextSize::new(0)));
    tokens
}

/// The tokens of `text`, from the one that begins at `start`.
pub(crate) fn tokens_from(
    text: &str,
    mut start: TextSize,
) -> impl Iterator<Item = (SyntaxKind, TextRange)> {
    std::iter::from_fn(move || {
        let (kind, len) = first_token(&text[start.into()..])?;
        let range = TextRange::at(start, TextSize::new(len as u32));
        start = range.end();
        Some((kind, range))
    })
}

/// How far the lexer may have read to decide that a significant token ends at `token_end`. This
/// does not hold for an unclosed string, since a `"` anywhere after it would close it.
pub(crate) fn read_end(text: &str, token_end: TextSize) -> TextSize {
    match text.as_bytes().get(usize::from(token_end)) {
        Some(&next) if is_blank(next) => token_end + TextSize::new(1),
        // `:` may be the start of `:=:`.
        _ => token_end + TextSize::new(2),
    }
}

/// The kind and length of the token that `text` starts with.
fn first_token(text: &str) -> Option<(SyntaxKind, usize)> {
    let token = match text.as_bytes() {
        [] => return None,
        [b' ' | b'\t' | b'\r' | b'\n', ..] => (Whitespace, prefix_len(text, is_blank)),
        // Letters belong to the token too, so that `0xffw8` and the invalid `12ab` are one each.
        [b'0'..=b'9', ..] => (Number, prefix_len(text, is_word_byte)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let len = prefix_len(text, is_word_byte);
            (SyntaxKind::from_word(&text[..len]), len)
        }
        [b'/', b'/', b'>', ..] => (DocComment, line_len(text)),
        [b'/', b'/', b'!', ..] => (PackageDoc, line_len(text)),
        [b'/', b'/', ..] => (LineComment, line_len(text)),
        [b'/', b'*', ..] => (BlockComment, closed_comment_len(text).unwrap_or(text.len())),
        // A string that never closes ends with its line, so that it does not swallow the file.
        [b'"', ..] => (Str, closed_string_len(text).unwrap_or_else(|| line_len(text))),
        bytes => SyntaxKind::leading_symbol(bytes).unwrap_or_else(|| other_character(text)),
    };
    Some(token)
}

fn other_character(text: &str) -> (SyntaxKind, usize) {
    let character = text.chars().next().unwrap_or_default();
    let kind = if is_false_blank(character) { Whitespace } else { UnknownChar };
    (kind, character.len_utf8())
}

/// Whether a character outside ASCII looks like a space, or like nothing. Such characters come
/// with pasted text. They separate tokens as a space does, and the parser reports them.
pub(crate) fn is_false_blank(character: char) -> bool {
    let is_invisible =
        matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | BYTE_ORDER_MARK | '\u{ad}');
    !character.is_ascii() && (character.is_whitespace() || is_invisible)
}

pub(crate) fn is_unclosed_comment(token: &str) -> bool {
    closed_comment_len(token).is_none()
}

pub(crate) fn is_unclosed_string(token: &str) -> bool {
    closed_string_len(token).is_none()
}

pub(crate) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t') || is_line_break(byte)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// How many bytes at the start of `text` pass the test.
fn prefix_len(text: &str, test: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !test(byte)).unwrap_or(text.len())
}

fn line_len(text: &str) -> usize {
    prefix_len(text, |byte| !is_line_break(byte))
}

fn closed_comment_len(text: &str) -> Option<usize> {
    let content_len = text["/*".len()..].find("*/")?;
    Some(content_len + "/**/".len())
}

fn closed_string_len(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut index = 1;
    loop {
        match bytes.get(index)? {
            b'"' => return Some(index + 1),
            b'\\' => index += 2,
            _ => index += 1,
        }
    }
}
