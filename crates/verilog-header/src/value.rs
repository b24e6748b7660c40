//! The values of parameters.

use std::fmt::{self, Write};

use astli_syntax::SyntaxKind::*;
use num_bigint::{BigInt, Sign};

use crate::expr::Expr;
use crate::{Unknown, literal, token};

/// The widest value that is computed with: the least that the standard asks a tool to support.
pub(crate) const MAX_WIDTH: u32 = 1 << 16;

pub(crate) fn too_wide() -> Unknown {
    Unknown::new(format!("a value is wider than {MAX_WIDTH} bits"))
}

/// It displays as a Verilog literal, and [`Value::parse`] reads that back.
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
        let unsigned = text.strip_prefix('-');
        let literal = unsigned.unwrap_or(text);
        let tokens = token::lex(literal);
        let is_literal = match tokens.iter().map(|token| token.kind).collect::<Vec<_>>()[..] {
            [STRING_LITERAL] => unsigned.is_none(),
            [INT_LITERAL] | [BASED_LITERAL] | [INT_LITERAL, BASED_LITERAL] => true,
            [INT_BASE, ..] | [INT_LITERAL, INT_BASE, ..] => true,
            _ => false,
        };
        match is_literal.then(|| literal::parse(literal)).transpose()? {
            Some(Expr::Constant(it)) if unsigned.is_some() => {
                Ok(Constant::new(-it.value, it.shape).into())
            }
            Some(Expr::Constant(constant)) => Ok(constant.into()),
            Some(Expr::Undefined(_, reason)) => Err(reason),
            _ => Err(Unknown::new(format!(
                "`{text}` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes"
            ))),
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
            let bytes = constant.value.to_bytes_be().1;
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
            Value::String(text) => {
                f.write_char('"')?;
                text.chars().try_for_each(|c| match c {
                    '"' | '\\' => write!(f, "\\{c}"),
                    '\n' => f.write_str("\\n"),
                    _ if c.is_ascii_control() => write!(f, "\\{:03o}", u32::from(c)),
                    _ => f.write_char(c),
                })?;
                f.write_char('"')
            }
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Constant { value, shape } = &self.0;
        if *shape == Shape::INTEGER {
            return write!(f, "{value}");
        }
        let minus = if value.sign() == Sign::Minus { "-" } else { "" };
        write!(f, "{minus}{}'{}", shape.width, if shape.signed { "s" } else { "" })?;
        // Small numbers are mostly counts, and large ones bit patterns.
        if value.bits() <= 12 {
            write!(f, "d{}", value.magnitude())
        } else {
            write!(f, "h{:x}", value.magnitude())
        }
    }
}

/// The type of a value.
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

    pub(crate) fn new(width: u64, signed: bool) -> Result<Shape, Unknown> {
        let width =
            u32::try_from(width).ok().filter(|&width| width <= MAX_WIDTH).ok_or_else(too_wide)?;
        Ok(Shape { width, signed, is_string: false })
    }

    /// The type that two operands are brought to.
    pub(crate) fn join(self, other: Shape) -> Shape {
        let is_string = self.is_string && other.is_string;
        Shape { width: self.width.max(other.width), signed: self.signed && other.signed, is_string }
    }

    pub(crate) fn unsigned(self) -> Shape {
        Shape { signed: false, ..self }
    }

    /// The number that the low bits of `value` mean in this type.
    pub(crate) fn wrap(self, value: BigInt) -> BigInt {
        let width = u64::from(self.width);
        if value.bits() + u64::from(self.signed) <= width
            && (self.signed || value.sign() != Sign::Minus)
        {
            return value;
        }
        let modulus = BigInt::from(1) << width;
        let bits = value & (&modulus - 1u8);
        if self.signed && width > 0 && bits.bit(width - 1) { bits - modulus } else { bits }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Constant {
    /// Always in the range of `shape`.
    pub(crate) value: BigInt,
    pub(crate) shape: Shape,
}

impl Constant {
    pub(crate) fn new(value: BigInt, shape: Shape) -> Constant {
        Constant { value: shape.wrap(value), shape }
    }

    pub(crate) fn from_integer(value: BigInt) -> Constant {
        let bits = if value.sign() == Sign::Minus { (!&value).bits() } else { value.bits() };
        let width = u32::try_from(bits + 1).unwrap_or(u32::MAX).max(32);
        Constant { value, shape: Shape { width, ..Shape::INTEGER } }
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Constant {
        let width = u32::try_from(bytes.len().max(1) * 8).unwrap_or(u32::MAX);
        Constant {
            value: BigInt::from_bytes_be(Sign::Plus, bytes),
            shape: Shape { width, signed: false, is_string: true },
        }
    }
}
