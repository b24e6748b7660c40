//! The values of number and string tokens.

use num_bigint::BigUint;

use crate::Edition;

/// The most characters in one number: the widest `Word` in binary, with an underscore after each digit.
pub const MAX_NUMBER_LEN: usize = 140_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: BigUint,
    /// 2, 10 or 16.
    pub radix: u32,
    /// The `8` of `5w8`. It saturates.
    pub width: Option<u64>,
}

impl Number {
    pub fn parse(text: &str) -> Option<Number> {
        let (radix, digits, width) = split(text).filter(|_| text.len() <= MAX_NUMBER_LEN)?;
        let value = match u64::from_str_radix(digits, radix) {
            Ok(small) => BigUint::from(small),
            Err(_) => BigUint::parse_bytes(digits.as_bytes(), radix)?,
        };
        Some(Number { value, radix, width: width.map(|width| width.parse().unwrap_or(u64::MAX)) })
    }
}

/// The radix, the digits and the width suffix.
fn split(text: &str) -> Option<(u32, &str, Option<&str>)> {
    let (body, width) =
        text.split_once('w').map_or((text, None), |(body, width)| (body, Some(width)));
    let (radix, digits) = match body.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, body),
    };
    let fits = digits.starts_with(|c: char| c.is_digit(radix))
        && digits.chars().all(|c| c == '_' || c.is_digit(radix))
        && width.is_none_or(|width| {
            !width.is_empty() && width.bytes().all(|byte| byte.is_ascii_digit())
        });
    fits.then_some((radix, digits, width))
}

/// What is wrong with a number token, if anything.
pub(crate) fn number_fault(text: &str, edition: Edition) -> Option<&'static str> {
    let Some((_, digits, _)) = split(text) else {
        return Some(
            "a number is decimal, `0x` hex or `0b` binary, and may end in a width, as in `0x2aw6`",
        );
    };
    let loose_underscore = digits.ends_with('_') || digits.contains("__");
    (edition == Edition::E2026 && loose_underscore)
        .then_some("a single `_` may stand between two digits")
}

pub struct Text {
    pub bytes: Vec<u8>,
    pub(crate) has_later_escape: bool,
}

/// The bytes that a string token stands for, or what is wrong with it.
pub fn unescape(token: &str) -> Result<Text, &'static str> {
    const UNCLOSED: &str = "this string has no closing `\"`";
    let mut rest =
        token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).ok_or(UNCLOSED)?.as_bytes();
    let mut text = Text { bytes: Vec::new(), has_later_escape: false };
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        if byte != b'\\' {
            text.bytes.push(byte);
            continue;
        }
        let (value, len) = escape(rest).ok_or(if rest.is_empty() {
            UNCLOSED
        } else {
            "this string has an unknown escape"
        })?;
        text.has_later_escape |= !matches!(rest[..len], [b't' | b'n' | b'r' | b'0']);
        text.bytes.push(value);
        rest = &rest[len..];
    }
    Ok(text)
}

/// The byte that the text after a backslash stands for, and how much of that text it takes.
fn escape(rest: &[u8]) -> Option<(u8, usize)> {
    let number = |digits: &[u8], radix| {
        let value = digits
            .iter()
            .try_fold(0, |sum, &digit| Some(sum * radix + char::from(digit).to_digit(radix)?))?;
        u8::try_from(value).ok()
    };
    let value = match *rest.first()? {
        b'x' => return Some((number(rest.get(1..3)?, 16)?, 3)),
        b'0'..=b'7' => {
            let len = rest.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Some((number(&rest[..len], 8)?, len));
        }
        b'a' => 7,
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 11,
        b'f' => 12,
        b'r' => b'\r',
        b'e' => 27,
        itself @ (b'\\' | b'"' | b'\'' | b'?') => itself,
        _ => return None,
    };
    Some((value, 1))
}
