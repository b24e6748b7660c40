//! The types of nets and values, with the bits that each field and variant takes.
//!
//! A netlist holds every type that it uses, down to the fields of fields. So a simulator can print
//! `@Valid(3)` for a bit pattern without asking the database.

use la_arena::Idx;
use virdant_hir::{Name, Ty};

use crate::Constant;

/// Equal types have equal ids. A field's type has a lower id than the type that holds it.
pub type TypeId = Idx<Type>;

#[derive(Clone, Debug)]
pub struct Type {
    /// The Virdant type, with no generic parameter left in it.
    pub ty: Ty,
    /// The number of bits, which may be zero.
    pub width: u32,
    /// A struct's fields. Other types have none.
    pub fields: Box<[Field]>,
    /// The variants of a union or an enum. Other types have none.
    pub variants: Box<[Variant]>,
    /// The bits that tell the variants apart.
    pub tag: BitRange,
    /// Whether some variant, of this type or of a field's, leaves bits over.
    pub has_padding: bool,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: Name,
    /// What [`Type::tag`] holds for this variant.
    pub tag: Constant,
    pub fields: Box<[Field]>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub ty: TypeId,
    pub bits: BitRange,
}

/// `width` adjacent bits, from position `low` up. Position 0 is the least significant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitRange {
    pub low: u32,
    pub width: u32,
}

impl BitRange {
    /// The position just above the highest bit.
    pub fn end(self) -> u32 {
        self.low.saturating_add(self.width)
    }

    /// The same range in a value that starts at `offset` of a larger one.
    pub(crate) fn moved_up(self, offset: u32) -> BitRange {
        BitRange { low: self.low + offset, width: self.width }
    }
}
