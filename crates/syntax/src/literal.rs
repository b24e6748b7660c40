//! The values of number and string tokens.

use num_bigint::BigUint;

use crate::{Edition, Reason};

/// The most characters in one number: the widest `Word` in binary, with an underscore after each
/// digit.
pub const MAX_NUMBER_LEN: usize = 140_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: BigUint,
    /// 2, 10 or 16.
    pub radix: u32,
    /// The `8` of `5w8`. One too large for a `u64` becomes `u64::MAX`.
    pub width: Option<u64>,
}

impl Number {
    pub fn parse(text: &str) -> Option<Number> {
        if text.len() > MAX_NUMBER_LEN {
            return None;
        }
        let NumberParts { radix, digits, width } = NumberParts::split(text)?;
        // Most numbers are small, and `u64` reads those much faster.
        let value = match u64::from_str_radix(digits, radix) {
            Ok(small) => BigUint::from(small),
            Err(_) => BigUint::parse_bytes(digits.as_bytes(), radix)?,
        };
        let width = width.map(|width| width.parse().unwrap_or(u64::MAX));
        Some(Number { value, radix, width })
    }
}

/// `0x2aw6` has the radix 16, the digits `2a` and the width `6`.
struct NumberParts<'t> {
    radix: u32,
    digits: &'t str,
    width: Option<&'t str>,
}

impl<'t> NumberParts<'t> {
    fn split(text: &'t str) -> Option<NumberParts<'t>> {
        let (value, width) = match text.bytes().position(|byte| byte == b'w') {
            Some(index) => (&text[..index], Some(&text[index + 1..])),
            None => (text, None),
        };
        let (radix, digits) = match value.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0b", digits)) => (2, digits),
            _ => (10, value),
        };
        let is_digit = |character: char| character.is_digit(radix);
        let digits_are_valid = digits.starts_with(is_digit)
            && digits.chars().all(|character| character == '_' || is_digit(character));
        if !digits_are_valid || !width.is_none_or(is_decimal) {
            return None;
        }
        Some(NumberParts { radix, digits, width })
    }
}

fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Checks the spelling of a number token.
pub(crate) fn check_number(text: &str, edition: Edition) -> Result<(), Reason> {
    if text.len() > MAX_NUMBER_LEN {
        return Err(Reason::NumberTooLong);
    }
    let digits = NumberParts::split(text).ok_or(Reason::MalformedNumber)?.digits;
    let has_double_underscore = digits.as_bytes().windows(2).any(|pair| pair == b"__");
    if edition == Edition::E2026 && (has_double_underscore || digits.ends_with('_')) {
        return Err(Reason::MisplacedUnderscore);
    }
    Ok(())
}

/// The value of a string token.
pub struct Text {
    pub bytes: Vec<u8>,
    /// Whether it has an escape that the original compiler's 0.4 lacks, such as `\x41`.
    pub(crate) has_later_escape: bool,
}

/// The bytes that a string token stands for, or what is wrong with it.
pub fn unescape(token: &str) -> Result<Text, Reason> {
    let content = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let mut rest = content.ok_or(Reason::UnclosedString)?.as_bytes();
    let mut text = Text { bytes: Vec::new(), has_later_escape: false };
    loop {
        match rest {
            [] => return Ok(text),
            // The last `"` is escaped, so it does not close the string.
            [b'\\'] => return Err(Reason::UnclosedString),
            [b'\\', after @ ..] => {
                let escape = Escape::read(after).ok_or(Reason::UnknownEscape)?;
                let is_original = matches!(after[..escape.len], [b't' | b'n' | b'r' | b'0']);
                text.has_later_escape |= !is_original;
                text.bytes.push(escape.byte);
                rest = &after[escape.len..];
            }
            [byte, after @ ..] => {
                text.bytes.push(*byte);
                rest = after;
            }
        }
    }
}

/// What follows a backslash in a string.
struct Escape {
    /// The byte that it stands for.
    byte: u8,
    /// Its length, without the backslash.
    len: usize,
}

impl Escape {
    fn read(text: &[u8]) -> Option<Escape> {
        let byte = match *text.first()? {
            b'x' => return Some(Escape { byte: byte_value(text.get(1..3)?, 16)?, len: 3 }),
            b'0'..=b'7' => {
                let is_octal = |digit: &&u8| matches!(digit, b'0'..=b'7');
                let len = text.iter().take(3).take_while(is_octal).count();
                return Some(Escape { byte: byte_value(&text[..len], 8)?, len });
            }
            b'a' => 0x07, // Bell
            b'b' => 0x08, // Backspace
            b't' => b'\t',
            b'n' => b'\n',
            b'v' => 0x0b, // Vertical tab
            b'f' => 0x0c, // Form feed
            b'r' => b'\r',
            b'e' => 0x1b, // Escape
            itself @ (b'\\' | b'"' | b'\'' | b'?') => itself,
            _ => return None,
        };
        Some(Escape { byte, len: 1 })
    }
}

/// The value of up to three digits, if it fits in a byte.
fn byte_value(digits: &[u8], radix: u32) -> Option<u8> {
    let mut value = 0;
    for &digit in digits {
        value = value * radix + char::from(digit).to_digit(radix)?;
    }
    u8::try_from(value).ok()
}
