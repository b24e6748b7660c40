//! Text to tokens. The lexer knows no edition: every word that is a keyword anywhere gets its keyword kind.

use crate::{Edition, SyntaxKind, SyntaxKind::*, TextRange, TextSize};

/// Splits `text` into tokens that cover every byte.
pub fn tokenize(text: &str) -> Vec<(SyntaxKind, TextRange)> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut start = 0;
    while start < text.len() {
        let (kind, len) = next_token(&text[start..]);
        tokens.push((kind, TextRange::at(TextSize::new(start as u32), TextSize::new(len as u32))));
        start += len;
    }
    tokens
}

/// Whether `text` may name something in this edition.
pub fn is_name(text: &str, edition: Edition) -> bool {
    matches!(tokenize(text)[..], [(kind, _)] if edition.allows_as_name(kind))
}

/// A character that looks like a blank, or like nothing. It separates tokens, and the parser reports it.
pub(crate) fn is_false_blank(c: char) -> bool {
    !c.is_ascii()
        && (c.is_whitespace()
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}'))
}

fn next_token(rest: &str) -> (SyntaxKind, usize) {
    let run =
        |fits: fn(u8) -> bool| rest.bytes().position(|byte| !fits(byte)).unwrap_or(rest.len());
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    match rest.as_bytes() {
        [b' ' | b'\t' | b'\r' | b'\n', ..] => {
            (Whitespace, run(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')))
        }
        [b'0'..=b'9', ..] => (Number, run(in_word)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let len = run(in_word);
            (SyntaxKind::from_word(&rest[..len]), len)
        }
        [b'/', b'/', b'>', ..] => (DocComment, line_len(rest)),
        [b'/', b'/', b'!', ..] => (PackageDoc, line_len(rest)),
        [b'/', b'/', ..] => (LineComment, line_len(rest)),
        [b'/', b'*', ..] => (BlockComment, rest[2..].find("*/").map_or(rest.len(), |end| end + 4)),
        [b'"', ..] => (Str, string_len(rest)),
        _ => symbol(rest),
    }
}

fn symbol(rest: &str) -> (SyntaxKind, usize) {
    let longest =
        (1..=3).rev().find_map(|len| Some((SyntaxKind::from_symbol(rest.get(..len)?)?, len)));
    longest.unwrap_or_else(|| {
        let c = rest.chars().next().unwrap_or_default();
        (if is_false_blank(c) { Whitespace } else { Stray }, c.len_utf8())
    })
}

fn line_len(rest: &str) -> usize {
    rest.bytes().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(rest.len())
}

/// A string that never closes ends with its line, so that it does not swallow the file.
fn string_len(rest: &str) -> usize {
    let mut bytes = rest.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return at + 1,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    line_len(rest)
}
