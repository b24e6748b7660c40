//! The types of a random design.
//!
//! To keep things simple, every generic item takes the same parameters, `[T : Type, n : Nat]`.

use std::rc::Rc;

use super::bits::Bits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dialect {
    Edition2024,
    Edition2026,
    /// Edition 2026 with its later forms, under a `Virdant.toml`.
    Later,
    /// The same under a `virdant.toml`, which widens `Valid`.
    LowerCase,
}

impl Dialect {
    pub(super) fn has_later_forms(self) -> bool {
        matches!(self, Dialect::Later | Dialect::LowerCase)
    }
}

/// Whether an item has the parameters `T` and `n`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Genericity {
    Plain,
    Generic,
}

/// What one use of a generic item gives for `T` and `n`.
#[derive(PartialEq)]
pub(super) struct GenericArguments {
    pub(super) ty: Type,
    pub(super) n: Width,
}

/// `None` for an item that is not generic.
pub(super) type Arguments = Option<Rc<GenericArguments>>;

/// Arguments that are written inside a generic item may name its `T` and `n`. This puts in the
/// values that those have in `outer`.
pub(super) fn substitute_arguments(inner: &Arguments, outer: &Arguments) -> Arguments {
    let inner = inner.as_ref()?;
    let ty = inner.ty.substitute(outer);
    let n = inner.n.substitute(outer);
    Some(Rc::new(GenericArguments { ty, n }))
}

/// The number `times_n * n + plus`. Outside a generic item, `times_n` is 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Width {
    pub(super) times_n: usize,
    pub(super) plus: usize,
}

impl Width {
    pub(super) fn fixed(width: usize) -> Width {
        Width { times_n: 0, plus: width }
    }

    pub(super) fn is_fixed(self) -> bool {
        self.times_n == 0
    }

    /// The value of a width that does not depend on `n`.
    pub(super) fn value(self) -> usize {
        assert!(self.is_fixed());
        self.plus
    }

    pub(super) fn add(self, other: Width) -> Width {
        Width { times_n: self.times_n + other.times_n, plus: self.plus + other.plus }
    }

    /// `None` if the difference is negative for some `n`.
    pub(super) fn minus(self, other: Width) -> Option<Width> {
        Some(Width {
            times_n: self.times_n.checked_sub(other.times_n)?,
            plus: self.plus.checked_sub(other.plus)?,
        })
    }

    /// Whether this is at least `other` for every `n`.
    pub(super) fn is_at_least(self, other: Width) -> bool {
        self.minus(other).is_some()
    }

    /// Replaces `n` with its argument.
    pub(super) fn substitute(self, arguments: &Arguments) -> Width {
        let Some(arguments) = arguments else { return self };
        Width {
            times_n: self.times_n * arguments.n.times_n,
            plus: self.times_n * arguments.n.plus + self.plus,
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Bit,
    Reset,
    Word(Width),
    /// The `T` of the generic item around.
    Parameter,
    /// A union of the variants [`INVALID`] and [`VALID`].
    Valid(Rc<Type>),
    Declared(Rc<Declaration>, Arguments),
}

pub(super) const INVALID: usize = 0;
pub(super) const VALID: usize = 1;

/// A struct, union or enum. Variants are named `V0`, `V1` and so on, and fields `f0`, `f1`.
#[derive(PartialEq)]
pub(super) struct Declaration {
    pub(super) name: String,
    pub(super) genericity: Genericity,
    pub(super) kind: TypeKind,
    /// The payload of each variant. A struct has one variant, whose payload is its fields.
    pub(super) variants: Vec<Vec<Type>>,
}

#[derive(PartialEq)]
pub(super) enum TypeKind {
    Struct,
    Union,
    /// An enum that gives each variant a code.
    CodedEnum(Vec<Bits>),
    /// An enum without codes.
    OneHotEnum,
}

impl Type {
    pub(super) fn word(width: usize) -> Type {
        Type::Word(Width::fixed(width))
    }

    /// Replaces `T` and `n` with their arguments.
    pub(super) fn substitute(&self, arguments: &Arguments) -> Type {
        match self {
            Type::Bit | Type::Reset => self.clone(),
            Type::Word(width) => Type::Word(width.substitute(arguments)),
            Type::Parameter => match arguments {
                Some(arguments) => arguments.ty.clone(),
                None => Type::Parameter,
            },
            Type::Valid(payload) => Type::Valid(Rc::new(payload.substitute(arguments))),
            Type::Declared(declaration, inner) => {
                Type::Declared(declaration.clone(), substitute_arguments(inner, arguments))
            }
        }
    }

    /// `None` for a type without variants or fields.
    pub(super) fn kind(&self) -> Option<&TypeKind> {
        match self {
            Type::Valid(_) => Some(&TypeKind::Union),
            Type::Declared(declaration, _) => Some(&declaration.kind),
            _ => None,
        }
    }

    pub(super) fn is_word(&self) -> bool {
        matches!(self, Type::Word(_))
    }

    /// Whether it is a struct, a union or an enum.
    pub(super) fn is_composite(&self) -> bool {
        self.kind().is_some()
    }

    pub(super) fn is_struct(&self) -> bool {
        self.kind() == Some(&TypeKind::Struct)
    }

    pub(super) fn is_enum(&self) -> bool {
        matches!(self.kind(), Some(TypeKind::CodedEnum(_) | TypeKind::OneHotEnum))
    }

    /// Whether it is a union or an enum.
    pub(super) fn is_tagged(&self) -> bool {
        self.is_composite() && !self.is_struct()
    }

    /// Whether it is an enum in which no variant has a payload.
    pub(super) fn is_plain_enum(&self) -> bool {
        self.is_enum() && (0..self.variant_count()).all(|variant| self.payload(variant).is_empty())
    }

    /// Whether it names neither `T` nor `n`. Only such a type has a layout.
    pub(super) fn is_concrete(&self) -> bool {
        match self {
            Type::Bit | Type::Reset | Type::Declared(_, None) => true,
            Type::Parameter => false,
            Type::Word(width) => width.is_fixed(),
            Type::Valid(payload) => payload.is_concrete(),
            Type::Declared(_, Some(arguments)) => {
                arguments.ty.is_concrete() && arguments.n.is_fixed()
            }
        }
    }

    pub(super) fn variant_count(&self) -> usize {
        match self {
            Type::Valid(_) => 2,
            Type::Declared(declaration, _) => declaration.variants.len(),
            _ => 0,
        }
    }

    /// The types that a variant carries.
    pub(super) fn payload(&self, variant: usize) -> Vec<Type> {
        match self {
            Type::Valid(payload) if variant == VALID => vec![Type::clone(payload)],
            Type::Valid(_) => Vec::new(),
            Type::Declared(declaration, arguments) => {
                declaration.variants[variant].iter().map(|ty| ty.substitute(arguments)).collect()
            }
            _ => panic!("the type has no variants"),
        }
    }

    /// The types of a struct's fields.
    pub(super) fn fields(&self) -> Vec<Type> {
        self.payload(0)
    }
}
