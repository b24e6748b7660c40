//! Combinational logic: a graph of values, and the choices and names among them.

use std::sync::Arc;

use la_arena::{Arena, Idx, IdxRange};
use num_bigint::BigUint;
use virdant_hir::{
    Name,
    queries::{self as hir, BinaryOp},
};

use crate::{BitRange, FunctionId, NetId, Origin, TypeId};

pub type ValueId = Idx<Value>;
pub type ChoiceId = Idx<Choice>;
pub type ArmId = Idx<Arm>;
pub type BindingId = Idx<Binding>;

/// The logic of one module or function.
///
/// A value's operands have lower ids than the value. For a [`Choose`], so have the subject and the
/// guards of its choice. So a cycle can only pass through a net. The checks allow that for a
/// register, and for a wire whose bits are built from its own lower bits.
#[derive(Clone, Debug, Default)]
pub struct Logic {
    pub values: Arena<Value>,
    pub choices: Arena<Choice>,
    pub arms: Arena<Arm>,
    pub bindings: Arena<Binding>,
}

#[derive(Clone, Debug)]
pub struct Value {
    pub kind: ValueKind,
    pub ty: TypeId,
    pub origin: Origin,
}

/// How a value is computed. Its width is that of its type.
#[derive(Clone, Debug)]
pub enum ValueKind {
    /// `dontcare`, or a case in which nothing gives a value. It may be any bits.
    Undefined,
    Constant(Constant),
    /// The present value of any net but a memory.
    Net(NetId),
    /// A read port: the word that the memory holds now, with no clock.
    Read {
        memory: NetId,
        address: ValueId,
    },
    /// The function's argument at this position.
    Parameter(usize),
    /// A use of a name. It equals [`Binding::value`].
    Binding(BindingId),
    /// A `let` expression. It equals `value`, and lists the names that it introduces.
    Let {
        bindings: Box<[BindingId]>,
        value: ValueId,
    },
    /// It equals its operand. Its origin is the statement that gives the operand to a net, which
    /// answers the question "which driver was it?".
    Driven(ValueId),

    Unary(UnaryOp, ValueId),
    /// Both operands have one type, and count as unsigned. Arithmetic wraps around, and a shift
    /// fills with zeros.
    Binary(BinaryOp, ValueId, ValueId),
    /// Whether two values are equal apart from their padding, which [`BinaryOp::Eq`] compares too.
    /// That is, their tags are equal, and their fields in use are equivalent in turn.
    Equivalent(ValueId, ValueId),
    Mux {
        condition: ValueId,
        if_true: ValueId,
        if_false: ValueId,
    },
    Choose(Box<Choose>),
    Call {
        function: FunctionId,
        arguments: Box<[ValueId]>,
    },

    /// The bits of `base` from position `low` up. A struct's field is read this way too.
    Slice {
        base: ValueId,
        low: u32,
    },
    /// The bit of `base` at position `index`, which cannot be out of range.
    Select {
        base: ValueId,
        index: ValueId,
    },
    /// The parts side by side, the first in the highest bits. A struct is built this way too.
    Concat(Box<[ValueId]>),
    /// The same bits as another type: cut at the top, or filled with zeros.
    Resize(ValueId),
    /// The operand, with its highest bit repeated above it.
    SignExtend(ValueId),
    /// The type's variant at this position, with a value for each field. Its padding is ones.
    Variant {
        position: usize,
        fields: Box<[ValueId]>,
    },
    /// `@Valid` of the operand if its tag is that of one of the enum's variants, else `@Invalid`.
    TryCast(ValueId),
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub value: Arc<BigUint>,
    /// The base in which it is written, or else reads best.
    pub radix: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// Every bit inverted.
    Not,
    /// The two's complement.
    Negate,
    /// Whether some bit is 1.
    Any,
    /// Whether every bit is 1.
    All,
}

/// The value that belongs to the arm that a choice takes.
///
/// One statement may drive many nets, and each of them then has a `Choose` of the same choice.
/// An arm often drives only a few, so the arms that do not are left out here.
#[derive(Clone, Debug)]
pub struct Choose {
    pub choice: ChoiceId,
    /// In the order of the arms. An expression has a case for every arm.
    pub cases: Box<[Case]>,
    /// The value when the arm that is taken has no case, or when no arm is taken.
    pub otherwise: ValueId,
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub arm: ArmId,
    pub value: ValueId,
}

impl Choose {
    /// The value while `arm` is taken.
    pub fn value_in(&self, arm: ArmId) -> ValueId {
        match self.cases.binary_search_by_key(&arm, |case| case.arm) {
            Ok(position) => self.cases[position].value,
            Err(_) => self.otherwise,
        }
    }
}

/// An `if`, `when` or `match` of the source. It takes the first arm whose test passes.
#[derive(Clone, Debug)]
pub struct Choice {
    pub kind: ChoiceKind,
    /// What the patterns of a `match` look at.
    pub subject: Option<ValueId>,
    /// All the arms of the source, even those that are never taken.
    pub arms: IdxRange<Arm>,
    /// Whether the arms take every value of the subject's type, or the guards end in an `else`.
    /// Even so, bits that are no value of the type may fit no arm.
    pub is_exhaustive: bool,
    /// The arm in which the choice stands. Its own arms count as taken only while that one is.
    pub within: Option<ArmId>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    Expression,
    Statement,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub choice: ChoiceId,
    pub test: Test,
    /// False if the patterns before this one are known to match everything that it does.
    pub is_reachable: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum Test {
    Guard(ValueId),
    /// `else` is a pattern that tests nothing, even among guards.
    Pattern(Pattern),
}

/// A pattern, flattened to what it asks of the subject's bits.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    /// The pattern fits if all of these pass. Each is about at least one bit.
    pub tests: Box<[BitTest]>,
    /// Each is bound to a [`ValueKind::Slice`] of the subject.
    pub bindings: Box<[BindingId]>,
}

/// Whether some bits of the subject hold a constant.
#[derive(Clone, Debug)]
pub struct BitTest {
    pub bits: BitRange,
    pub expected: Expected,
}

#[derive(Clone, Debug)]
pub enum Expected {
    Constant(Constant),
    /// The tag of this type's variant at `position`.
    Tag {
        ty: TypeId,
        position: usize,
    },
}

/// A name that a pattern, a `let` or a function's parameter list gives to a value.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub value: ValueId,
    /// The same name in the [`hir::Body`] that declares it.
    pub local: hir::LocalId,
    /// Where the name is declared.
    pub origin: Origin,
}
