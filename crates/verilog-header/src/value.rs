//! The values of parameters.

use std::fmt::{self, Write};

use astli_syntax::SyntaxKind::*;
use num_bigint::{BigInt, Sign};

use crate::{Unknown, expr::Expr, literal, token};

/// The widest value that is computed with: the least that the standard asks a tool to support.
pub(crate) const MAX_WIDTH: u32 = 1 << 16;

pub(crate) fn too_wide() -> Unknown {
    Unknown::new(format!("a value is wider than {MAX_WIDTH} bits"))
}

fn not_a_value(text: &str) -> Unknown {
    Unknown::new(format!(
        "`{text}` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes"
    ))
}

/// A parameter's value. It displays as a Verilog literal, and [`Value::parse`] reads that back.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Integer(Integer),
    String(String),
}

/// An integer of any size, with the width and the signedness that Verilog computes with.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Integer(Constant);

impl Integer {
    pub fn value(&self) -> &BigInt {
        &self.0.value
    }

    pub fn width(&self) -> u32 {
        self.0.shape.width
    }

    pub fn is_signed(&self) -> bool {
        self.0.shape.signed
    }
}

impl Value {
    /// What a plain decimal number is in Verilog: signed, and 32 bits wide unless it needs more.
    pub fn integer(value: impl Into<BigInt>) -> Value {
        Value::Integer(Integer(Constant::from_integer(value.into())))
    }

    /// Reads a Verilog literal, as given on a command line: `8`, `-1`, `8'hff` or `"text"`.
    pub fn parse(text: &str) -> Result<Value, Unknown> {
        let text = text.trim();
        let is_negative = text.starts_with('-');
        let literal = text.strip_prefix('-').unwrap_or(text);
        let kinds: Vec<_> = token::lex(literal).iter().map(|token| token.kind).collect();
        let is_literal = match kinds[..] {
            [STRING_LITERAL] => !is_negative,
            [INT_LITERAL] | [BASED_LITERAL] | [INT_LITERAL, BASED_LITERAL] => true,
            // With a space after the base, as in `8'h ff`, the digits are tokens of their own.
            [INT_BASE, ..] | [INT_LITERAL, INT_BASE, ..] => true,
            _ => false,
        };
        if !is_literal {
            return Err(not_a_value(text));
        }
        match literal::parse(literal)? {
            Expr::Constant(Constant { value, shape }) if is_negative => {
                Ok(Constant::new(-value, shape).into())
            }
            Expr::Constant(constant) => Ok(constant.into()),
            Expr::Undefined(_, reason) => Err(reason),
            _ => Err(not_a_value(text)),
        }
    }

    pub(crate) fn to_constant(&self) -> Constant {
        match self {
            Value::Integer(integer) => integer.0.clone(),
            Value::String(text) => Constant::from_bytes(text.as_bytes()),
        }
    }
}

impl From<Constant> for Value {
    fn from(mut constant: Constant) -> Value {
        if constant.shape.is_string && constant.value.sign() != Sign::Minus {
            let bytes = constant.value.magnitude().to_bytes_be();
            if let Ok(text) = std::str::from_utf8(&bytes) {
                return Value::String(text.trim_start_matches('\0').to_owned());
            }
        }
        constant.shape.is_string = false;
        Value::Integer(Integer(constant))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Integer(integer) => integer.fmt(f),
            Value::String(text) => write_string_literal(f, text),
        }
    }
}

fn write_string_literal(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(f, "\\{character}")?,
            '\n' => f.write_str("\\n")?,
            _ if character.is_ascii_control() => write!(f, "\\{:03o}", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Constant { value, shape } = &self.0;
        if *shape == Shape::INTEGER {
            return write!(f, "{value}");
        }
        let minus = if value.sign() == Sign::Minus { "-" } else { "" };
        let signed = if shape.signed { "s" } else { "" };
        write!(f, "{minus}{}'{signed}", shape.width)?;
        // Small numbers are mostly counts, and large ones bit patterns.
        if value.bits() <= 12 {
            write!(f, "d{}", value.magnitude())
        } else {
            write!(f, "h{:x}", value.magnitude())
        }
    }
}

/// The type of a value, once all its widths are evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) width: u32,
    pub(crate) signed: bool,
    /// Strings are numbers too; this only decides how the value is shown.
    pub(crate) is_string: bool,
}

impl Shape {
    pub(crate) const BIT: Shape = Shape { width: 1, signed: false, is_string: false };
    pub(crate) const INTEGER: Shape = Shape { width: 32, signed: true, is_string: false };

    /// An unsigned number of `width` bits.
    pub(crate) fn with_width(width: u64) -> Result<Shape, Unknown> {
        if width > u64::from(MAX_WIDTH) {
            return Err(too_wide());
        }
        Ok(Shape { width: width as u32, signed: false, is_string: false })
    }

    /// The type that two operands are brought to.
    pub(crate) fn join(self, other: Shape) -> Shape {
        Shape {
            width: self.width.max(other.width),
            signed: self.signed && other.signed,
            is_string: self.is_string && other.is_string,
        }
    }

    pub(crate) fn unsigned(self) -> Shape {
        Shape { signed: false, ..self }
    }

    /// The type of the result of arithmetic on this one: `"a" + 1` is a number.
    pub(crate) fn numeric(self) -> Shape {
        Shape { is_string: false, ..self }
    }

    /// The number that the low bits of `value` mean in this type. In 4 bits, 31 is 15, or -1 if
    /// they are signed.
    pub(crate) fn wrap(self, value: BigInt) -> BigInt {
        let width = u64::from(self.width);
        let surely_fits = if self.signed {
            value.bits() < width
        } else {
            value.bits() <= width && value.sign() != Sign::Minus
        };
        if surely_fits {
            return value;
        }
        let modulus = BigInt::from(1) << width;
        let bits = value & (&modulus - 1u8);
        let is_negative = self.signed && width > 0 && bits.bit(width - 1);
        if is_negative { bits - modulus } else { bits }
    }
}

/// A value with its type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Constant {
    /// Always in the range of `shape`.
    pub(crate) value: BigInt,
    pub(crate) shape: Shape,
}

impl Constant {
    /// Cuts `value` to fit.
    pub(crate) fn new(value: BigInt, shape: Shape) -> Constant {
        Constant { value: shape.wrap(value), shape }
    }

    /// See [`Value::integer`].
    pub(crate) fn from_integer(value: BigInt) -> Constant {
        // The bits besides the sign, in two's complement.
        let bits = if value.sign() == Sign::Minus { (!&value).bits() } else { value.bits() };
        let width = u32::try_from(bits + 1).unwrap_or(u32::MAX).max(32);
        Constant { value, shape: Shape { width, ..Shape::INTEGER } }
    }

    /// A string. The empty one is a single zero byte.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Constant {
        let width = u32::try_from(bytes.len().max(1) * 8).unwrap_or(u32::MAX);
        Constant {
            value: BigInt::from_bytes_be(Sign::Plus, bytes),
            shape: Shape { width, signed: false, is_string: true },
        }
    }
}
