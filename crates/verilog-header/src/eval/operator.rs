//! What each operator computes. The caller cuts the result to its width.

use astli_syntax::{SyntaxKind, SyntaxKind::*};
use num_bigint::{BigInt, Sign};

use crate::{Unknown, value::Shape};

/// How a binary operator sizes its operands.
#[derive(Clone, Copy)]
pub(super) enum Class {
    /// Both take the width of the context.
    Arithmetic,
    /// Only the left one does.
    Shift,
    /// They are sized to each other, and give one bit.
    Comparison,
    /// Each stands alone.
    Logical,
}

pub(super) fn class(operator: SyntaxKind) -> Class {
    match operator {
        PLUS | MINUS | STAR | SLASH | PERCENT | AMP | PIPE | CARET | CARET_TILDE | TILDE_CARET => {
            Class::Arithmetic
        }
        LT_LT | LT_LT_LT | GT_GT | GT_GT_GT | STAR_STAR => Class::Shift,
        AMP_AMP | PIPE_PIPE => Class::Logical,
        _ => Class::Comparison,
    }
}

/// How many machine words a value of this type takes, which is the fuel for a pass over it.
pub(super) fn words(shape: Shape) -> u64 {
    u64::from(shape.width) / 64 + 1
}

/// The fuel that an operator takes beyond a pass over its operands.
pub(super) fn cost(operator: SyntaxKind, right: &BigInt, shape: Shape) -> u64 {
    let multiplication = words(shape).pow(2) / 16 + 1;
    match operator {
        STAR | SLASH | PERCENT => multiplication,
        // Up to two multiplications for each bit of the exponent.
        STAR_STAR => 2 * multiplication * right.bits(),
        _ => 0,
    }
}

fn unsupported() -> Unknown {
    Unknown::new("the expression has an operator that is not evaluated")
}

pub(super) fn binary(
    operator: SyntaxKind,
    left: BigInt,
    right: BigInt,
    shape: Shape,
) -> Result<BigInt, Unknown> {
    // Shifting further than the width changes nothing more.
    let distance = u32::try_from(&right).unwrap_or(u32::MAX).min(shape.width);
    Ok(match operator {
        PLUS => left + right,
        MINUS => left - right,
        STAR => left * right,
        SLASH | PERCENT if right == BigInt::ZERO => return Err(division_by_zero()),
        SLASH => left / right,
        PERCENT => left % right,
        STAR_STAR => power(left, &right, shape)?,
        AMP => left & right,
        PIPE => left | right,
        CARET => left ^ right,
        CARET_TILDE | TILDE_CARET => !(left ^ right),
        LT_LT | LT_LT_LT => left << distance,
        GT_GT => shape.unsigned().wrap(left) >> distance,
        GT_GT_GT => left >> distance,
        EQ_EQ | EQ_EQ_EQ | EQ_EQ_QUESTION => (left == right).into(),
        BANG_EQ | BANG_EQ_EQ | BANG_EQ_QUESTION => (left != right).into(),
        LT => (left < right).into(),
        LT_EQ => (left <= right).into(),
        GT => (left > right).into(),
        GT_EQ => (left >= right).into(),
        _ => return Err(unsupported()),
    })
}

fn division_by_zero() -> Unknown {
    Unknown::new("the expression divides by zero")
}

fn power(base: BigInt, exponent: &BigInt, shape: Shape) -> Result<BigInt, Unknown> {
    if exponent.sign() == Sign::Minus {
        // The result is `1 / base ** -exponent`, rounded towards zero.
        let is_odd = exponent.bit(0);
        return match i8::try_from(&base) {
            Ok(0) => Err(division_by_zero()),
            Ok(-1) if is_odd => Ok(BigInt::from(-1)),
            Ok(1 | -1) => Ok(BigInt::from(1)),
            _ => Ok(BigInt::ZERO),
        };
    }
    // Square and multiply. Wrapping at each step keeps the numbers small.
    let mut power = BigInt::from(1);
    for bit in (0..exponent.bits()).rev() {
        power = shape.wrap(&power * &power);
        if exponent.bit(bit) {
            power = shape.wrap(power * &base);
        }
    }
    Ok(power)
}

/// The unary operators that give one bit. `bits` is the operand, as an unsigned number.
pub(super) fn reduce(operator: SyntaxKind, bits: &BigInt, shape: Shape) -> Result<BigInt, Unknown> {
    let ones = bits.magnitude().count_ones();
    Ok(BigInt::from(match operator {
        BANG | TILDE_PIPE => ones == 0,
        PIPE => ones != 0,
        AMP => ones == u64::from(shape.width),
        TILDE_AMP => ones != u64::from(shape.width),
        CARET => !ones.is_multiple_of(2),
        TILDE_CARET | CARET_TILDE => ones.is_multiple_of(2),
        _ => return Err(unsupported()),
    }))
}

/// `$clog2`: how many bits can tell `value` things apart.
pub(super) fn clog2(value: BigInt) -> BigInt {
    (value - 1u8).max(BigInt::ZERO).bits().into()
}
