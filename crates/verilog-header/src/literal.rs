//! Verilog's numbers and strings.

use num_bigint::BigInt;

use crate::{
    Unknown,
    expr::Expr,
    value::{Constant, MAX_WIDTH, Shape, too_wide},
};

/// The digits that stand for bits with no numeric value.
const UNDEFINED_DIGITS: [char; 3] = ['x', 'z', '?'];

/// Reads `"text"`, `42`, `'1` or `8'sh2a`.
pub(crate) fn parse(text: &str) -> Result<Expr, Unknown> {
    if let Some(content) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        return Ok(Expr::Constant(Constant::from_bytes(&string_bytes(content))));
    }
    let mut compact = text.to_ascii_lowercase();
    compact.retain(|character| character != '_' && !character.is_whitespace());
    if compact.len() > MAX_WIDTH as usize {
        return Err(too_wide());
    }
    let Some((size, rest)) = compact.split_once('\'') else {
        let value = digits_value(&compact, 10).ok_or_else(|| malformed(text))?;
        return Ok(Expr::Constant(Constant::from_integer(value)));
    };
    match (size, rest) {
        ("", "0") => Ok(Expr::Fill(false)),
        ("", "1") => Ok(Expr::Fill(true)),
        ("", "x" | "z") => Ok(Expr::Undefined(Shape::BIT, undefined(text))),
        _ => based_number(text, size, rest),
    }
}

fn malformed(text: &str) -> Unknown {
    Unknown::new(format!("`{text}` is not an integer"))
}

fn undefined(text: &str) -> Unknown {
    Unknown::new(format!("`{text}` has x or z bits"))
}

/// For the `text` `8'sh2a`, `size` is `8` and `rest` is `sh2a`.
fn based_number(text: &str, size: &str, rest: &str) -> Result<Expr, Unknown> {
    let signed = rest.starts_with('s');
    let rest = rest.strip_prefix('s').unwrap_or(rest);
    let (radix, digits) = match rest.split_at_checked(1) {
        Some(("b", digits)) => (2, digits),
        Some(("o", digits)) => (8, digits),
        Some(("d", digits)) => (10, digits),
        Some(("h", digits)) => (16, digits),
        _ => return Err(malformed(text)),
    };
    let value = digits_value(&digits.replace(UNDEFINED_DIGITS, "0"), radix);
    let value = value.ok_or_else(|| malformed(text))?;
    let width = match size.parse() {
        _ if size.is_empty() => value.bits().max(32),
        Ok(0) | Err(_) => return Err(malformed(text)),
        Ok(width) => width,
    };
    let shape = Shape { signed, ..Shape::with_width(width)? };
    if digits.contains(UNDEFINED_DIGITS) {
        return Ok(Expr::Undefined(shape, undefined(text)));
    }
    Ok(Expr::Constant(Constant::new(value, shape)))
}

fn digits_value(digits: &str, radix: u32) -> Option<BigInt> {
    // `parse_bytes` would accept a sign.
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    BigInt::parse_bytes(digits.as_bytes(), radix)
}

/// The bytes that the text between a string's quotes stands for.
fn string_bytes(content: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = content.as_bytes();
    while let Some(&byte) = rest.split_off_first() {
        if byte == b'\\' {
            bytes.extend(take_escape(&mut rest));
        } else {
            bytes.push(byte);
        }
    }
    bytes
}

/// Takes what follows a backslash from `rest`, and gives the byte that it stands for, if any.
fn take_escape(rest: &mut &[u8]) -> Option<u8> {
    if let Some(code) = take_character_code(rest, 8, 3) {
        return Some(code);
    }
    match *rest.split_off_first()? {
        b'n' => Some(b'\n'),
        b't' => Some(b'\t'),
        b'a' => Some(0x07), // Bell
        b'v' => Some(0x0b), // Vertical tab
        b'f' => Some(0x0c), // Form feed
        b'x' => take_character_code(rest, 16, 2),
        // The string goes on in the next line, after a `\n` or a `\r\n`.
        b'\n' => None,
        b'\r' => {
            rest.split_off_first();
            None
        }
        itself => Some(itself),
    }
}

/// Takes up to `max_digits` digits from `rest`. `None` if it starts with none.
fn take_character_code(rest: &mut &[u8], radix: u32, max_digits: usize) -> Option<u8> {
    let mut code = None;
    for _ in 0..max_digits {
        let digit = rest.first().and_then(|&byte| char::from(byte).to_digit(radix));
        let Some(digit) = digit else { break };
        code = Some(code.unwrap_or(0) * radix + digit);
        rest.split_off_first();
    }
    // Only the low eight bits of a code such as `\777` count.
    code.map(|code| code as u8)
}
