//! Typed expressions, and the names that they bind.

use num_bigint::BigUint;

use super::{ChoiceId, ExprId, LocalId, SignalId};
use crate::{Item, Name, SourceId, Ty, Width};

#[derive(Debug, PartialEq, Eq)]
pub struct Expr {
    pub ty: Ty,
    pub kind: ExprKind,
}

#[derive(Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// `dontcare`, `?`, or anything with an error.
    Undefined,
    /// A number, `true` or `false`.
    Literal(Box<Literal>),
    /// A `Nat` parameter as a value, or a memory's constant address.
    Nat(Width),
    Signal(SignalId),
    Local(LocalId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// Some bits of a word. They start at this position, and the type says how many there are.
    Slice(ExprId, Width),
    /// A word, and the position of one of its bits, which is known only at run time.
    Select(ExprId, ExprId),
    /// A memory, and the address of one of its words.
    Read(SignalId, ExprId),
    /// A struct, and the position of one of its fields.
    Field(ExprId, usize),
    /// The first part gives the highest bits.
    Concat(Box<[ExprId]>),
    /// The same bits as another type: cut at the top, or filled with zeros.
    Resize(ExprId),
    SignExtend(ExprId),
    TryCast(ExprId),
    /// The position of a variant in the type, and its payload.
    Variant(usize, Box<[ExprId]>),
    /// The fields' values, in the order of the struct's declaration.
    Struct(Box<[ExprId]>),
    Call(Item, Box<[ExprId]>),
    /// A condition, the value if it is true, and the value if it is false.
    Mux(ExprId, ExprId, ExprId),
    Choice(ChoiceId),
    Let(Box<[LocalId]>, ExprId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub value: BigUint,
    /// The base that it was written in.
    pub radix: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Negate,
    Increment,
    Decrement,
    Any,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl BinaryOp {
    pub fn compares(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}

/// A function's parameter, or a name that a pattern or `let` binds.
#[derive(Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    /// The name, where it is bound.
    pub source: SourceId,
    /// The text in which the name means this binding.
    pub scope: SourceId,
    pub ty: Ty,
    pub kind: LocalKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    /// A part of this `match` subject.
    Pattern(ExprId),
    Let(ExprId),
}
