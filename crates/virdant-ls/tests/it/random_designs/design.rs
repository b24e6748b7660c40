//! A random design as a typed tree. The generator makes it, the printers turn it into Virdant,
//! and the evaluator runs it.

use std::rc::Rc;

use super::{
    bits::Bits,
    types::{Arguments, Declaration, Dialect, Genericity, Type, Width},
};

pub(super) struct Design {
    pub(super) dialect: Dialect,
    pub(super) types: Vec<Rc<Declaration>>,
    pub(super) functions: Vec<Rc<Function>>,
    /// A module has instances only of earlier ones. The last is `Top`.
    pub(super) modules: Vec<Rc<Module>>,
}

/// Only edition 2024 has functions.
pub(super) struct Function {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) body: Expr,
}

pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) ty: Type,
}

/// Every module also has the input `clock`, which is not among its signals.
pub(super) struct Module {
    pub(super) name: String,
    pub(super) genericity: Genericity,
    /// A combinational signal reads only earlier signals, registers and memories. So there is no
    /// loop, and one pass in this order computes them all.
    pub(super) signals: Vec<Signal>,
    pub(super) instances: Vec<Instance>,
    pub(super) statements: Block,
}

impl Module {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| matches!(signal.kind, SignalKind::Incoming))
    }

    pub(super) fn outputs(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| signal.is_output)
    }
}

pub(super) struct Instance {
    pub(super) name: String,
    pub(super) module: Rc<Module>,
    pub(super) arguments: Arguments,
}

/// A position in [`Module::signals`].
pub(super) type SignalIndex = usize;

pub(super) struct Signal {
    /// The port of an instance has a name such as `u1.in2`.
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) kind: SignalKind,
    /// True for an `outgoing`, an `outgoing wire` and an `outgoing reg`.
    pub(super) is_output: bool,
}

pub(super) enum SignalKind {
    Incoming,
    /// A plain `outgoing`, which its module cannot read.
    Outgoing,
    Wire,
    Register {
        initial: Option<Expr>,
    },
    Memory {
        /// The number of words.
        depth: usize,
        /// The bytes of `@image_inline`, which may fill only part of the memory.
        image: Vec<u8>,
    },
    InstanceInput,
    InstanceOutput {
        /// A position in [`Module::instances`].
        instance: usize,
        port: String,
    },
}

impl Signal {
    pub(super) fn is_clocked(&self) -> bool {
        matches!(self.kind, SignalKind::Register { .. } | SignalKind::Memory { .. })
    }
}

pub(super) type Block = Vec<Statement>;

pub(super) enum Statement {
    /// Only a memory has an address.
    Drive {
        target: SignalIndex,
        address: Option<Expr>,
        value: Expr,
    },
    Choice(Choice<Block>),
}

/// The forms that exist both as a statement and as an expression. `Body` is a [`Block`] or an
/// [`Expr`].
pub(super) enum Choice<Body> {
    When(Vec<WhenArm<Body>>),
    Match { subject: Expr, arms: Vec<MatchArm<Body>> },
    Let { definitions: Vec<Definition>, body: Body },
}

pub(super) struct WhenArm<Body> {
    /// `None` for `else`.
    pub(super) guard: Option<Expr>,
    pub(super) body: Body,
}

pub(super) struct MatchArm<Body> {
    pub(super) pattern: Pattern,
    pub(super) body: Body,
}

/// One `name = value` of a `let`.
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) value: Expr,
}

impl<Body> Choice<Body> {
    pub(super) fn bodies(&self) -> Vec<&Body> {
        match self {
            Choice::When(arms) => arms.iter().map(|arm| &arm.body).collect(),
            Choice::Match { arms, .. } => arms.iter().map(|arm| &arm.body).collect(),
            Choice::Let { body, .. } => vec![body],
        }
    }
}

#[derive(Clone)]
pub(super) enum Pattern {
    Wildcard,
    Bind(String),
    Literal(Bits),
    Variant { variant: usize, payload: Vec<Pattern> },
}

pub(super) struct Expr {
    pub(super) ty: Type,
    pub(super) kind: Box<ExprKind>,
}

/// Whether a literal states its width, as `5w8` does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum WidthSuffix {
    Written,
    Omitted,
}

pub(super) enum ExprKind {
    /// A `Bit`, or the low bits of a `Word`. `true` and `false` count as stating their width.
    Literal {
        value: Bits,
        suffix: WidthSuffix,
    },
    Name(String),
    /// The operand with its type written out.
    Ascribe(Expr),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    Index {
        word: Expr,
        index: Width,
    },
    /// As many bits as the expression's type has, from `low` up.
    Slice {
        word: Expr,
        low: Width,
    },
    DynamicIndex {
        word: Expr,
        index: Expr,
    },
    Field {
        owner: Expr,
        field: usize,
    },
    /// `word(...)`, whose first part is the highest.
    Concat(Vec<Expr>),
    /// A variant with its payload, or a struct with its fields.
    Construct {
        variant: usize,
        payload: Vec<Expr>,
    },
    Mux {
        condition: Expr,
        if_true: Expr,
        if_false: Expr,
    },
    Choice(Choice<Expr>),
    Call {
        function: Rc<Function>,
        arguments: Vec<Expr>,
    },
    Read {
        memory: String,
        address: Expr,
    },
    DontCare,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unary {
    Not,
    Invert,
    Negate,
    Increment,
    Decrement,
    Any,
    All,
    EnumValue,
    ZeroExtend,
    SignExtend,
    Truncate,
    Cast,
    TryCast,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    AddWithCarry,
    SubtractWithBorrow,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    LogicalAnd,
    LogicalOr,
    LogicalXor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Expr {
    pub(super) fn new(ty: &Type, kind: ExprKind) -> Expr {
        Expr { ty: ty.clone(), kind: Box::new(kind) }
    }

    /// Whether the language can tell its type without help from the context.
    ///
    /// `5w8` infers. `5` and `zext(a)` do not, since they have whatever width is expected.
    pub(super) fn infers(&self, dialect: Dialect) -> bool {
        use Unary::{Cast, SignExtend, Truncate, TryCast, ZeroExtend};
        match &*self.kind {
            ExprKind::Literal { suffix, .. } => *suffix == WidthSuffix::Written,
            ExprKind::Unary(ZeroExtend | SignExtend | Truncate | Cast | TryCast, _) => false,
            ExprKind::DontCare => false,
            // `@Valid(x)` takes its type from `x`.
            ExprKind::Construct { payload, .. } if matches!(self.ty, Type::Valid(_)) => {
                payload.first().is_some_and(|value| value.infers(dialect))
            }
            // Only the struct literal of edition 2024 names its type.
            ExprKind::Construct { .. } => self.ty.is_struct() && dialect == Dialect::Edition2024,
            ExprKind::Mux { if_true, if_false, .. } => {
                dialect.has_later_forms() && (if_true.infers(dialect) || if_false.infers(dialect))
            }
            ExprKind::Choice(Choice::When(_)) => false,
            ExprKind::Choice(choice) => {
                dialect.has_later_forms() && choice.bodies().iter().all(|body| body.infers(dialect))
            }
            _ => true,
        }
    }
}
