//! Types, and where each edition puts their bits.

use std::{ops::Range, rc::Rc};

use super::bits::{self, Bits};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Dialect {
    Edition2024,
    Edition2026,
    /// Edition 2026 with its additions, under a `Virdant.toml`.
    Later,
    /// The same under a `virdant.toml`, which widens `Valid`.
    LowerCase,
}

/// `times_n * n + plus`, where `n` is the width parameter of a generic item.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Width {
    pub(super) times_n: usize,
    pub(super) plus: usize,
}

impl Width {
    pub(super) fn fixed(plus: usize) -> Width {
        Width { times_n: 0, plus }
    }

    pub(super) fn add(self, other: Width) -> Width {
        Width { times_n: self.times_n + other.times_n, plus: self.plus + other.plus }
    }

    /// `None` unless the difference is a width for every `n`.
    pub(super) fn minus(self, other: Width) -> Option<Width> {
        Some(Width {
            times_n: self.times_n.checked_sub(other.times_n)?,
            plus: self.plus.checked_sub(other.plus)?,
        })
    }

    pub(super) fn with(self, arguments: &Arguments) -> Width {
        let Some(&(_, n)) = arguments.as_deref() else { return self };
        Width { times_n: self.times_n * n.times_n, plus: self.times_n * n.plus + self.plus }
    }
}

/// Every generic item takes `[T : Type, n : Nat]`.
pub(super) type Arguments = Option<Rc<(Type, Width)>>;

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Bit,
    Reset,
    Word(Width),
    Parameter,
    Valid(Rc<Type>),
    Declared(Rc<Declaration>, Arguments),
}

#[derive(PartialEq)]
pub(super) struct Declaration {
    pub(super) name: String,
    pub(super) generic: bool,
    pub(super) sort: Sort,
    /// The payload of each variant. A struct has one variant, its fields.
    pub(super) variants: Vec<Vec<Type>>,
}

#[derive(PartialEq)]
pub(super) enum Sort {
    Struct,
    Union,
    /// With no codes it is one-hot.
    Enum(Option<Vec<Bits>>),
}

impl Type {
    pub(super) fn word(width: usize) -> Type {
        Type::Word(Width::fixed(width))
    }

    pub(super) fn with(&self, arguments: &Arguments) -> Type {
        match (self, arguments) {
            (Type::Parameter, Some(given)) => given.0.clone(),
            (Type::Word(width), _) => Type::Word(width.with(arguments)),
            (Type::Valid(payload), _) => Type::Valid(payload.with(arguments).into()),
            (Type::Declared(declaration, own), _) => {
                Type::Declared(declaration.clone(), substituted(own, arguments))
            }
            _ => self.clone(),
        }
    }

    pub(super) fn sort(&self) -> Option<&Sort> {
        match self {
            Type::Valid(_) => Some(&Sort::Union),
            Type::Declared(declaration, _) => Some(&declaration.sort),
            _ => None,
        }
    }

    pub(super) fn is_struct(&self) -> bool {
        self.sort() == Some(&Sort::Struct)
    }

    pub(super) fn is_tagged(&self) -> bool {
        self.sort().is_some() && !self.is_struct()
    }

    pub(super) fn is_plain_enum(&self) -> bool {
        matches!(self.sort(), Some(Sort::Enum(_))) && self.variants().iter().all(Vec::is_empty)
    }

    /// Whether it has a layout without knowing `T` and `n`.
    pub(super) fn is_concrete(&self) -> bool {
        match self {
            Type::Parameter => false,
            Type::Word(width) => width.times_n == 0,
            Type::Valid(payload) => payload.is_concrete(),
            Type::Declared(_, Some(given)) => given.0.is_concrete() && given.1.times_n == 0,
            _ => true,
        }
    }

    pub(super) fn variants(&self) -> Vec<Vec<Type>> {
        match self {
            Type::Valid(payload) => vec![vec![], vec![Type::clone(payload)]],
            Type::Declared(declaration, arguments) => {
                let substitute =
                    |payload: &Vec<Type>| payload.iter().map(|ty| ty.with(arguments)).collect();
                declaration.variants.iter().map(substitute).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(super) fn substituted(own: &Arguments, outer: &Arguments) -> Arguments {
    own.as_ref().map(|own| Rc::new((own.0.with(outer), own.1.with(outer))))
}

/// Where one variant of a concrete type lies.
pub(super) struct Layout {
    tag: Bits,
    tag_at: usize,
    pub(super) payload: Vec<(Type, Range<usize>)>,
}

impl Layout {
    pub(super) fn fits(&self, value: &[bool]) -> bool {
        value[self.tag_at..].starts_with(&self.tag)
    }

    /// What the tag and the payload leave of `padding` stays.
    pub(super) fn pack(&self, payload: &[Bits], mut padding: Bits) -> Bits {
        padding[self.tag_at..][..self.tag.len()].copy_from_slice(&self.tag);
        for ((_, range), value) in self.payload.iter().zip(payload) {
            padding[range.clone()].copy_from_slice(value);
        }
        padding
    }
}

impl Dialect {
    pub(super) fn is_later(self) -> bool {
        self >= Dialect::Later
    }

    pub(super) fn width(self, ty: &Type) -> usize {
        assert!(ty.is_concrete());
        match ty {
            Type::Bit | Type::Reset => 1,
            Type::Word(width) => width.plus,
            _ => {
                let payload_width =
                    |payload: &Vec<Type>| payload.iter().map(|ty| self.width(ty)).sum();
                self.tag(ty, 0).len() + ty.variants().iter().map(payload_width).max().unwrap_or(0)
            }
        }
    }

    fn tag(self, ty: &Type, variant: usize) -> Bits {
        let count =
            if let Type::Declared(declaration, _) = ty { declaration.variants.len() } else { 2 };
        match ty.sort() {
            Some(Sort::Struct) => Vec::new(),
            Some(Sort::Enum(Some(codes))) => codes[variant].clone(),
            _ if self.has_flag_on_top(ty) => vec![variant == 1],
            _ if self == Dialect::Edition2024 => {
                bits::from_number(variant, count.next_power_of_two().ilog2() as usize)
            }
            _ => bits::from_number(1 << variant, count),
        }
    }

    fn has_flag_on_top(self, ty: &Type) -> bool {
        matches!(ty, Type::Valid(_)) && self != Dialect::LowerCase
    }

    pub(super) fn layout(self, ty: &Type, variant: usize) -> Layout {
        let tag = self.tag(ty, variant);
        let (tag_at, start) =
            if self.has_flag_on_top(ty) { (self.width(ty) - 1, 0) } else { (0, tag.len()) };
        let types = ty.variants().swap_remove(variant);
        let widths: Vec<usize> = types.iter().map(|ty| self.width(ty)).collect();
        let first_is_lowest = ty.is_struct() || self == Dialect::Edition2024;
        let place = |(at, ty)| {
            let below: &[usize] = if first_is_lowest { &widths[..at] } else { &widths[at + 1..] };
            let low = start + below.iter().sum::<usize>();
            (ty, low..low + widths[at])
        };
        Layout { tag, tag_at, payload: types.into_iter().enumerate().map(place).collect() }
    }
}
