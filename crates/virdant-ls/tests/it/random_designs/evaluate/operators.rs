//! What each operator and constructor gives for operands that are defined. All types are concrete.

use std::cmp::Ordering;

use super::Value;
use crate::random_designs::{
    bits::{self, Bits},
    design::{Binary, Unary},
    types::{Dialect, INVALID, Type, VALID},
};

/// A constructor fills the padding with ones.
pub(super) fn construct(dialect: Dialect, ty: &Type, variant: usize, payload: &[Bits]) -> Bits {
    let ones = vec![true; dialect.width(ty)];
    dialect.layout(ty, variant).pack(payload, ones)
}

pub(super) fn unary(dialect: Dialect, operator: Unary, operand: &[bool], result: &Type) -> Bits {
    let width = dialect.width(result);
    match operator {
        Unary::Not | Unary::Invert => bits::inverted(operand),
        Unary::Negate => bits::negated(operand),
        Unary::Increment => bits::sum(operand, &bits::from_number(1, width)),
        Unary::Decrement => bits::difference(operand, &bits::from_number(1, width)),
        Unary::Any => vec![operand.contains(&true)],
        Unary::All => vec![!operand.contains(&false)],
        Unary::SignExtend => bits::sign_extended(operand, width),
        Unary::EnumValue | Unary::ZeroExtend | Unary::Truncate | Unary::Cast => {
            bits::resized(operand, width)
        }
        Unary::TryCast => {
            let Type::Valid(enum_type) = result else { panic!("`trycast` gives a `Valid`") };
            match variant_of(dialect, enum_type, operand) {
                Some(_) => construct(dialect, result, VALID, &[operand.to_vec()]),
                None => construct(dialect, result, INVALID, &[]),
            }
        }
    }
}

pub(super) fn binary(
    dialect: Dialect,
    operator: Binary,
    left: &[bool],
    right: &[bool],
    operand_type: &Type,
) -> Value {
    let result = match operator {
        Binary::Add => bits::sum(left, right),
        Binary::Subtract => bits::difference(left, right),
        Binary::AddWithCarry => bits::sum(&one_bit_wider(left), &one_bit_wider(right)),
        Binary::SubtractWithBorrow => bits::difference(&one_bit_wider(left), &one_bit_wider(right)),
        Binary::And | Binary::LogicalAnd => bitwise(left, right, |a, b| a & b),
        Binary::Or | Binary::LogicalOr => bitwise(left, right, |a, b| a | b),
        Binary::Xor | Binary::LogicalXor => bitwise(left, right, |a, b| a ^ b),
        Binary::ShiftLeft => shifted_left(left, bits::to_number(right)),
        Binary::ShiftRight => shifted_right(left, bits::to_number(right)),
        Binary::Equal => vec![equal(dialect, operand_type, left, right)?],
        Binary::NotEqual => vec![!equal(dialect, operand_type, left, right)?],
        Binary::Less => vec![compare(left, right).is_lt()],
        Binary::LessOrEqual => vec![compare(left, right).is_le()],
        Binary::Greater => vec![compare(left, right).is_gt()],
        Binary::GreaterOrEqual => vec![compare(left, right).is_ge()],
    };
    Some(result)
}

fn one_bit_wider(word: &[bool]) -> Bits {
    bits::resized(word, word.len() + 1)
}

fn bitwise(left: &[bool], right: &[bool], combine: fn(bool, bool) -> bool) -> Bits {
    left.iter().zip(right).map(|(&a, &b)| combine(a, b)).collect()
}

fn shifted_left(word: &[bool], distance: usize) -> Bits {
    let zeros = vec![false; distance.min(word.len())];
    bits::resized(&[&zeros, word].concat(), word.len())
}

fn shifted_right(word: &[bool], distance: usize) -> Bits {
    let kept = &word[distance.min(word.len())..];
    bits::resized(kept, word.len())
}

/// Compares two unsigned numbers of one width, from the highest bit down.
fn compare(left: &[bool], right: &[bool]) -> Ordering {
    left.iter().rev().cmp(right.iter().rev())
}

/// Edition 2026 compares all the bits, padding included.
///
/// Edition 2024 compares the variants and then their payloads. So it has no answer for a value
/// whose tag belongs to no variant.
fn equal(dialect: Dialect, ty: &Type, left: &[bool], right: &[bool]) -> Option<bool> {
    let by_structure = dialect == Dialect::Edition2024 && ty.is_composite() && !ty.is_plain_enum();
    if !by_structure {
        return Some(left == right);
    }
    let variant = variant_of(dialect, ty, left)?;
    if variant != variant_of(dialect, ty, right)? {
        return Some(false);
    }
    for slot in dialect.layout(ty, variant).payload {
        if !equal(dialect, &slot.ty, slot.read(left), slot.read(right))? {
            return Some(false);
        }
    }
    Some(true)
}

/// `None` if the value's tag belongs to no variant.
fn variant_of(dialect: Dialect, ty: &Type, value: &[bool]) -> Option<usize> {
    (0..ty.variant_count()).find(|&variant| dialect.layout(ty, variant).matches(value))
}
