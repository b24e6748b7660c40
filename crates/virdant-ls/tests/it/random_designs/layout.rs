//! Where each dialect puts the bits of a struct, union or enum.
//!
//! From the lowest bit up, a value is a tag, a payload, and padding up to the widest variant. The
//! exception is `Valid`, whose tag is a single flag at the top, unless the manifest's name is in
//! lower case.

use std::ops::Range;

use super::{
    bits::{self, Bits},
    types::{Dialect, Type, TypeKind, VALID},
};

/// The layout of one variant of a concrete type.
pub(super) struct Layout {
    tag: Bits,
    tag_range: Range<usize>,
    /// In the order of declaration.
    pub(super) payload: Vec<Slot>,
}

/// One field, or one value of a payload.
pub(super) struct Slot {
    pub(super) ty: Type,
    range: Range<usize>,
}

impl Slot {
    /// This slot's part of a whole value.
    pub(super) fn read<'a>(&self, whole: &'a [bool]) -> &'a [bool] {
        &whole[self.range.clone()]
    }
}

impl Layout {
    /// Whether `value` has the tag of this variant.
    pub(super) fn matches(&self, value: &[bool]) -> bool {
        value[self.tag_range.clone()] == self.tag
    }

    /// Writes the tag and the payload over `background`, whose other bits become the padding.
    pub(super) fn pack(&self, payload: &[Bits], background: Bits) -> Bits {
        let mut value = background;
        value[self.tag_range.clone()].copy_from_slice(&self.tag);
        for (slot, part) in self.payload.iter().zip(payload) {
            value[slot.range.clone()].copy_from_slice(part);
        }
        value
    }
}

impl Dialect {
    /// The number of bits in a concrete type.
    pub(super) fn width(self, ty: &Type) -> usize {
        assert!(ty.is_concrete());
        match ty {
            Type::Bit | Type::Reset => return 1,
            Type::Word(width) => return width.value(),
            _ => {}
        }
        let mut widest_payload = 0;
        for variant in 0..ty.variant_count() {
            let payload_width = ty.payload(variant).iter().map(|part| self.width(part)).sum();
            widest_payload = widest_payload.max(payload_width);
        }
        self.tag(ty, 0).len() + widest_payload
    }

    pub(super) fn layout(self, ty: &Type, variant: usize) -> Layout {
        let tag = self.tag(ty, variant);
        if self.has_flag_on_top(ty) {
            let width = self.width(ty);
            let payload = self.slots(ty, variant, 0);
            return Layout { tag, tag_range: width - 1..width, payload };
        }
        let payload = self.slots(ty, variant, tag.len());
        Layout { tag_range: 0..tag.len(), tag, payload }
    }

    fn has_flag_on_top(self, ty: &Type) -> bool {
        matches!(ty, Type::Valid(_)) && self != Dialect::LowerCase
    }

    fn tag(self, ty: &Type, variant: usize) -> Bits {
        match ty.kind() {
            Some(TypeKind::Struct) => return Bits::new(),
            Some(TypeKind::CodedEnum(codes)) => return codes[variant].clone(),
            _ => {}
        }
        if self.has_flag_on_top(ty) {
            return vec![variant == VALID];
        }
        // Edition 2024 numbers the variants in binary. Edition 2026 gives each its own bit.
        let count = ty.variant_count();
        if self == Dialect::Edition2024 {
            bits::from_number(variant, count.next_power_of_two().ilog2() as usize)
        } else {
            bits::from_number(1 << variant, count)
        }
    }

    /// Places the payload of a variant from the bit `start` up.
    fn slots(self, ty: &Type, variant: usize, start: usize) -> Vec<Slot> {
        // Only in the unions and enums of edition 2026 does the first value take the highest bits.
        let first_is_lowest = ty.is_struct() || self == Dialect::Edition2024;
        let payload = ty.payload(variant);
        let widths: Vec<usize> = payload.iter().map(|part| self.width(part)).collect();
        let mut slots = Vec::new();
        for (index, part) in payload.into_iter().enumerate() {
            let below = if first_is_lowest { &widths[..index] } else { &widths[index + 1..] };
            let low = start + below.iter().sum::<usize>();
            slots.push(Slot { ty: part, range: low..low + widths[index] });
        }
        slots
    }
}
