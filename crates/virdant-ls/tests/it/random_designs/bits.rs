//! Arithmetic on bit vectors, one bit at a time. The lowest bit comes first.

pub(super) type Bits = Vec<bool>;

pub(super) fn from_number(number: usize, width: usize) -> Bits {
    (0..width).map(|bit| bit < usize::BITS as usize && number >> bit & 1 == 1).collect()
}

/// Saturates, which is all that an index or a shift distance needs.
pub(super) fn to_number(bits: &[bool]) -> usize {
    bits.iter()
        .rev()
        .fold(0, |number: usize, &bit| number.saturating_mul(2).saturating_add(bit.into()))
}

pub(super) fn resized(bits: &[bool], width: usize, fill: bool) -> Bits {
    bits.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

pub(super) fn inverted(bits: &[bool]) -> Bits {
    bits.iter().map(|bit| !bit).collect()
}

pub(super) fn sum(left: &[bool], right: &[bool], mut carry: bool) -> Bits {
    let add = |(&a, &b): (&bool, &bool)| {
        let bit = a ^ b ^ carry;
        carry = a & b | carry & (a | b);
        bit
    };
    left.iter().zip(right).map(add).collect()
}

pub(super) fn difference(left: &[bool], right: &[bool]) -> Bits {
    sum(left, &inverted(right), true)
}

/// The digits in a base of `2^digit_width`, highest first.
pub(super) fn digits(bits: &[bool], digit_width: usize) -> String {
    let digit = |chunk| char::from_digit(to_number(chunk) as u32, 16).unwrap();
    if bits.is_empty() {
        "0".to_owned()
    } else {
        bits.chunks(digit_width).rev().map(digit).collect()
    }
}

/// Favours the values at which carries, comparisons and shifts change their behaviour.
pub(super) fn random(rng: &mut fastrand::Rng, width: usize) -> Bits {
    match rng.u8(..10) {
        0 | 1 => vec![false; width],
        2 => vec![true; width],
        3 => from_number(rng.usize(..4), width),
        4 => from_number(rng.usize(..=width + 1), width),
        _ => (0..width).map(|_| rng.bool()).collect(),
    }
}
