//! What the generator makes, the printers spell and the evaluator runs.

use std::rc::Rc;

use super::{
    bits::Bits,
    types::{Arguments, Declaration, Dialect, Type, Width},
};

pub(super) struct Design {
    pub(super) dialect: Dialect,
    pub(super) types: Vec<Rc<Declaration>>,
    pub(super) functions: Vec<Rc<Function>>,
    /// The last is `Top`.
    pub(super) modules: Vec<Rc<Module>>,
}

pub(super) struct Function {
    pub(super) name: String,
    pub(super) parameters: Vec<(String, Type)>,
    pub(super) body: Expr,
}

/// Each also has the input `clock`.
pub(super) struct Module {
    pub(super) name: String,
    pub(super) generic: bool,
    /// In an order in which a combinational signal reads only earlier ones, registers and memories.
    pub(super) signals: Vec<Signal>,
    pub(super) instances: Vec<Instance>,
    pub(super) statements: Block,
}

pub(super) struct Instance {
    pub(super) name: String,
    pub(super) module: Rc<Module>,
    pub(super) arguments: Arguments,
}

pub(super) struct Signal {
    /// `instance.port` for an instance's port.
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) role: Role,
    pub(super) outgoing: bool,
}

pub(super) enum Role {
    Incoming,
    /// A plain `outgoing`, which its module does not read.
    Sink,
    Wire,
    Register {
        initial: Option<Expr>,
    },
    Memory {
        depth: usize,
        image: Vec<u8>,
    },
    InstanceInput,
    InstanceOutput {
        instance: usize,
        port: String,
    },
}

impl Signal {
    pub(super) fn is_clocked(&self) -> bool {
        matches!(self.role, Role::Register { .. } | Role::Memory { .. })
    }
}

pub(super) type Block = Vec<Statement>;

pub(super) enum Statement {
    /// `target` counts among the module's signals. Only a memory has an address.
    Drive {
        target: usize,
        address: Option<Expr>,
        value: Expr,
    },
    Choice(Choice<Block>),
}

pub(super) enum Choice<Body> {
    /// No guard stands for `else`.
    When(Vec<(Option<Expr>, Body)>),
    Match(Expr, Vec<(Pattern, Body)>),
    Let(Vec<(String, Expr)>, Body),
}

impl<Body> Choice<Body> {
    pub(super) fn bodies(&self) -> Vec<&Body> {
        match self {
            Choice::When(arms) => arms.iter().map(|(_, body)| body).collect(),
            Choice::Match(_, arms) => arms.iter().map(|(_, body)| body).collect(),
            Choice::Let(_, body) => vec![body],
        }
    }
}

#[derive(Clone)]
pub(super) enum Pattern {
    Any,
    Bind(String),
    Literal(Bits),
    Variant(usize, Vec<Pattern>),
}

pub(super) struct Expr {
    pub(super) ty: Type,
    pub(super) form: Box<Form>,
}

pub(super) enum Form {
    /// A `Bit`, or the low bits of a `Word`.
    Literal {
        value: Bits,
        sized: bool,
    },
    Name(String),
    Ascribe(Expr),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    Index(Expr, Width),
    /// From this lowest bit up, as many bits as the type has.
    Slice(Expr, Width),
    DynamicIndex(Expr, Expr),
    Field(Expr, usize),
    Concat(Vec<Expr>),
    /// A variant with its payload, or a struct with its fields.
    Construct(usize, Vec<Expr>),
    Mux(Expr, Expr, Expr),
    Choice(Choice<Expr>),
    Call(Rc<Function>, Vec<Expr>),
    Read(String, Expr),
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
    pub(super) fn new(ty: &Type, form: Form) -> Expr {
        Expr { ty: ty.clone(), form: Box::new(form) }
    }

    /// Whether it has its type without a context that supplies one.
    pub(super) fn infers(&self, dialect: Dialect) -> bool {
        use Unary::{Cast, SignExtend, Truncate, TryCast, ZeroExtend};
        match &*self.form {
            Form::Literal { sized, .. } => *sized,
            Form::Unary(ZeroExtend | SignExtend | Truncate | Cast | TryCast, _)
            | Form::DontCare => false,
            Form::Construct(_, payload) => match self.ty {
                Type::Valid(_) => payload.first().is_some_and(|value| value.infers(dialect)),
                _ => self.ty.is_struct() && dialect == Dialect::Edition2024,
            },
            Form::Mux(_, a, b) => dialect.is_later() && (a.infers(dialect) || b.infers(dialect)),
            Form::Choice(Choice::When(_)) => false,
            Form::Choice(choice) => {
                dialect.is_later() && choice.bodies().iter().all(|body| body.infers(dialect))
            }
            _ => true,
        }
    }
}
