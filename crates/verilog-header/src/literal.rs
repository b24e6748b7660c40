//! Verilog's numbers and strings.

use num_bigint::BigInt;

use crate::Unknown;
use crate::expr::Expr;
use crate::value::{Constant, MAX_WIDTH, Shape, too_wide};

pub(crate) fn parse(text: &str) -> Result<Expr, Unknown> {
    if let Some(inside) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        return Ok(Expr::Constant(Constant::from_bytes(&string_bytes(inside))));
    }
    let compact: String = text.chars().filter(|&c| c != '_' && !c.is_whitespace()).collect();
    if compact.len() > MAX_WIDTH as usize {
        return Err(too_wide());
    }
    let malformed = || Unknown::new(format!("`{text}` is not an integer"));
    let undefined = || Unknown::new(format!("`{text}` has x or z bits"));
    match compact.to_ascii_lowercase().split_once('\'') {
        None => {
            Ok(Expr::Constant(Constant::from_integer(digits(&compact, 10).ok_or_else(malformed)?)))
        }
        Some(("", fill @ ("0" | "1"))) => Ok(Expr::Fill(fill == "1")),
        Some(("", "x" | "z")) => Ok(Expr::Undefined(Shape::BIT, undefined())),
        Some((size, rest)) => {
            let (signed, radix, number) = split_base(rest).ok_or_else(malformed)?;
            let value =
                digits(&number.replace(['x', 'z', '?'], "0"), radix).ok_or_else(malformed)?;
            let width = match size {
                "" => value.bits().max(32),
                _ => size.parse().ok().filter(|&width| width > 0).ok_or_else(malformed)?,
            };
            let shape = Shape::new(width, signed)?;
            Ok(match number.contains(['x', 'z', '?']) {
                true => Expr::Undefined(shape, undefined()),
                false => Expr::Constant(Constant::new(value, shape)),
            })
        }
    }
}

/// Splits `sh1f` into its sign, its radix and its digits.
fn split_base(text: &str) -> Option<(bool, u32, &str)> {
    let unsigned = text.strip_prefix('s');
    let (base, digits) = unsigned.unwrap_or(text).split_at_checked(1)?;
    let radix = match base {
        "b" => 2,
        "o" => 8,
        "d" => 10,
        "h" => 16,
        _ => return None,
    };
    Some((unsigned.is_some(), radix, digits))
}

fn digits(text: &str, radix: u32) -> Option<BigInt> {
    BigInt::parse_bytes(text.as_bytes(), radix).filter(|_| text.chars().all(|c| c.is_digit(radix)))
}

fn string_bytes(inside: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = inside.as_bytes();
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'\\' {
            bytes.push(byte);
        } else if let Some(code) = character_code(&mut rest, 8, 3) {
            bytes.push(code);
        } else {
            bytes.extend(match rest.split_off_first() {
                Some(b'n') => Some(b'\n'),
                Some(b't') => Some(b'\t'),
                Some(b'a') => Some(0x07),
                Some(b'v') => Some(0x0b),
                Some(b'f') => Some(0x0c),
                Some(b'x') => character_code(&mut rest, 16, 2),
                Some(b'\r') => rest.split_off_first().and(None),
                Some(b'\n') => None,
                other => other.copied(),
            });
        }
    }
    bytes
}

fn character_code(rest: &mut &[u8], radix: u32, max_digits: usize) -> Option<u8> {
    let digits: Vec<_> =
        rest.iter().take(max_digits).map_while(|&byte| char::from(byte).to_digit(radix)).collect();
    *rest = &rest[digits.len()..];
    digits.into_iter().reduce(|code, digit| code * radix + digit).map(|code| code as u8)
}
