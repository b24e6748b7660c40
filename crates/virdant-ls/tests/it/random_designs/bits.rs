//! Arithmetic on bit vectors. It goes one bit at a time, which is slow but easy to trust.

/// The lowest bit comes first.
pub(super) type Bits = Vec<bool>;

/// The low `width` bits of `number`.
pub(super) fn from_number(mut number: usize, width: usize) -> Bits {
    let mut bits = Bits::new();
    for _ in 0..width {
        bits.push(number % 2 == 1);
        number /= 2;
    }
    bits
}

/// A number that is too large gives `usize::MAX`, which will do for an index or a shift distance.
pub(super) fn to_number(bits: &[bool]) -> usize {
    let mut number: usize = 0;
    for &bit in bits.iter().rev() {
        number = number.saturating_mul(2);
        if bit {
            number = number.saturating_add(1);
        }
    }
    number
}

/// Drops high bits, or adds zeros, to reach `width`.
pub(super) fn resized(bits: &[bool], width: usize) -> Bits {
    let mut result = bits.to_vec();
    result.resize(width, false);
    result
}

/// Repeats the top bit to reach `width`. With no bits at all, the result is zero.
pub(super) fn sign_extended(bits: &[bool], width: usize) -> Bits {
    let sign = bits.last().copied().unwrap_or(false);
    let mut result = bits.to_vec();
    result.resize(width, sign);
    result
}

pub(super) fn inverted(bits: &[bool]) -> Bits {
    bits.iter().map(|bit| !bit).collect()
}

/// Wraps around at the operands' width.
pub(super) fn sum(left: &[bool], right: &[bool]) -> Bits {
    let mut result = Bits::new();
    let mut carry = false;
    for (&a, &b) in left.iter().zip(right) {
        result.push(a ^ b ^ carry);
        carry = (a && b) || (carry && (a || b));
    }
    result
}

/// The two's complement.
pub(super) fn negated(bits: &[bool]) -> Bits {
    sum(&inverted(bits), &from_number(1, bits.len()))
}

/// Wraps around at the operands' width.
pub(super) fn difference(left: &[bool], right: &[bool]) -> Bits {
    sum(left, &negated(right))
}

pub(super) fn binary_digits(bits: &[bool]) -> String {
    digits(bits, 1)
}

pub(super) fn hex_digits(bits: &[bool]) -> String {
    digits(bits, 4)
}

/// The highest digit comes first, and there is always at least one.
fn digits(bits: &[bool], bits_per_digit: usize) -> String {
    if bits.is_empty() {
        return "0".to_owned();
    }
    bits.chunks(bits_per_digit).rev().map(|digit| format!("{:x}", to_number(digit))).collect()
}

/// Favours the values at which carries, comparisons and shifts change their behaviour.
pub(super) fn random(rng: &mut fastrand::Rng, width: usize) -> Bits {
    match rng.u8(..10) {
        0 | 1 => vec![false; width],
        2 => vec![true; width],
        3 => from_number(rng.usize(..4), width),
        // As a shift distance, this reaches just past the width.
        4 => from_number(rng.usize(..=width + 1), width),
        _ => (0..width).map(|_| rng.bool()).collect(),
    }
}
