//! An item's resolved and typed contents. Both editions lower to this. Ranges count from the item's start.

use std::ops::{Index, Range};

use num_bigint::BigUint;
use virdant_syntax::TextRange;

use crate::{Applied, Item, Name, Ty, Width, conditions::Obligation, diagnostic::Problem};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    /// A module's declarations, in source order.
    pub components: Vec<Component>,
    pub signals: Vec<Signal>,
    /// The signal of each port in the signature, but for those that a platform adds.
    pub ports: Vec<SignalId>,
    /// With `it` blocks and `let` statements flattened, and links spelled out as drivers.
    pub statements: Vec<Statement>,
    pub exprs: Vec<Expr>,
    pub choices: Vec<Choice>,
    /// A function's parameters come first.
    pub locals: Vec<Local>,
    /// A function's value.
    pub value: Option<ExprId>,
    /// An `ext` module's `@cell`.
    pub cell: Option<Name>,
    /// An `ext` module's `@parameter`s.
    pub parameters: Vec<Parameter>,
    pub(crate) obligations: Vec<Obligation>,
    pub(crate) problems: Vec<Problem>,
}

macro_rules! ids {
    ($($id:ident => $list:ident: $element:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(u32);

        impl $id {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Body {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$list[id.index()]
            }
        }
    )*};
}

ids! {
    ComponentId => components: Component,
    SignalId => signals: Signal,
    ExprId => exprs: Expr,
    ChoiceId => choices: Choice,
    LocalId => locals: Local
}

#[derive(Debug, PartialEq, Eq)]
pub struct Component {
    pub name: Name,
    pub name_range: TextRange,
    /// The declaration, without its doc comment and its block.
    pub range: TextRange,
    pub docs: Option<Box<str>>,
    pub kind: ComponentKind,
    /// Positions in [`Body::signals`]: its one signal, or one for each channel or port, in order.
    pub signals: Range<usize>,
}

impl Component {
    pub fn signal_ids(&self) -> impl Iterator<Item = SignalId> + use<> {
        self.signals.clone().map(SignalId::new)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum ComponentKind {
    Signal,
    Memory(Box<Memory>),
    Socket { definition: Option<Applied>, is_client: bool },
    Instance { module: Option<Applied>, parameters: Box<[Parameter]> },
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// `None` if the declaration has an error.
    pub depth: Option<u32>,
    /// The annotation that gives the first words, and those words.
    pub image: Option<(TextRange, Vec<u64>)>,
    /// The value of Verilog's `ram_style` attribute.
    pub style: Option<&'static str>,
}

/// A Verilog parameter of an `ext` module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    /// Of the string that names it.
    pub range: TextRange,
    pub value: Option<ParameterValue>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ParameterValue {
    Number(BigUint),
    Text(Vec<u8>),
    Bit(bool),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Signal {
    /// The whole path, such as `inst.socket.channel`.
    pub path: Name,
    pub ty: Ty,
    pub kind: SignalKind,
    pub component: ComponentId,
    pub clock: Option<ExprId>,
    /// A register's `initial` value, or a platform output's `default`, and the range of what states it.
    pub initial: Option<(ExprId, TextRange)>,
    pub(crate) is_read: bool,
    /// A mistake that is already reported touches it, so it is neither undriven nor unused.
    pub(crate) is_excused: bool,
}

impl Signal {
    /// Whether something reads it, marks it as unused, or names it in a faulty statement.
    pub fn is_spoken_for(&self) -> bool {
        self.is_read || self.is_excused
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalKind {
    Incoming,
    Outgoing,
    OutgoingWire,
    OutgoingReg,
    Wire,
    Reg,
    Memory,
    /// A `bus`, a `net` or an instance's `bus`.
    Line,
    /// An instance's output, or a channel that flows to this module's logic.
    Source,
    /// An instance's input, or a channel that this module's logic drives.
    Sink,
}

impl SignalKind {
    pub fn is_source(self) -> bool {
        matches!(self, Self::Incoming | Self::Source)
    }

    /// Whether it is meant to be driven only.
    pub fn is_sink(self) -> bool {
        matches!(self, Self::Outgoing | Self::Sink)
    }

    pub fn is_register(self) -> bool {
        matches!(self, Self::Reg | Self::OutgoingReg)
    }

    /// Whether it changes at a clock's edge.
    pub fn is_clocked(self) -> bool {
        self.is_register() || self == Self::Memory
    }

    /// Whether `:=` drives it.
    pub fn is_combinational(self) -> bool {
        matches!(self, Self::Outgoing | Self::OutgoingWire | Self::Wire | Self::Sink)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Statement {
    pub range: TextRange,
    pub kind: StatementKind,
}

#[derive(Debug, PartialEq, Eq)]
pub enum StatementKind {
    Drive(Drive),
    Choice(ChoiceId),
    /// The bindings of a `let` statement. Its body's statements follow.
    Let(Box<[LocalId]>),
    /// `a #=# b`
    Join(SignalId, SignalId),
    /// The first depends on the second.
    Depend(SignalId, SignalId),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Drive {
    pub target: SignalId,
    pub target_range: TextRange,
    /// Which word of a memory.
    pub address: Option<ExprId>,
    pub symbol: DriveSymbol,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveSymbol {
    /// `:=`
    Continuous,
    /// `<=`
    Clocked,
    /// `#=`
    Strong,
    /// `#-`
    Weak,
}

impl DriveSymbol {
    pub fn text(self) -> &'static str {
        match self {
            Self::Continuous => ":=",
            Self::Clocked => "<=",
            Self::Strong => "#=",
            Self::Weak => "#-",
        }
    }
}

/// An `if`, `when` or `match`, as an expression or a statement.
#[derive(Debug, PartialEq, Eq)]
pub struct Choice {
    pub keyword: TextRange,
    /// Only a `match` has one.
    pub subject: Option<ExprId>,
    pub arms: Vec<Arm>,
    pub is_statement: bool,
    /// A mistake that is already reported makes its coverage meaningless.
    pub(crate) is_faulty: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Arm {
    pub range: TextRange,
    /// Up to the end of the guard or pattern.
    pub head: TextRange,
    pub test: Test,
    pub body: ArmBody,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Test {
    Guard(ExprId),
    /// `else` is `Pattern::Any`, in a `when` too.
    Pattern(Pattern),
}

impl Test {
    pub fn is_catch_all(&self) -> bool {
        matches!(self, Test::Pattern(Pattern::Any(_)))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum ArmBody {
    Value(ExprId),
    Statements(Vec<Statement>),
}

impl ArmBody {
    pub fn statements(&self) -> &[Statement] {
        if let ArmBody::Statements(statements) = self { statements } else { &[] }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pattern {
    Any(Option<LocalId>),
    /// A word or a bit.
    Value(Box<Literal>),
    /// A position in the subject's variants.
    Variant(usize, Box<[Pattern]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub value: BigUint,
    /// The base that it was written in.
    pub radix: u32,
}

/// A function's parameter, or a name that a pattern or `let` binds.
#[derive(Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    pub range: TextRange,
    /// Where the name means this.
    pub scope: TextRange,
    pub ty: Ty,
    pub kind: LocalKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    /// A part of this subject.
    Pattern(ExprId),
    Let(ExprId),
}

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
    /// As many bits as the type has, from this position up.
    Slice(ExprId, Width),
    /// The bit at a position that is known at run time.
    Select(ExprId, ExprId),
    /// A memory's word.
    Read(SignalId, ExprId),
    Field(ExprId, usize),
    /// The first is the highest.
    Concat(Box<[ExprId]>),
    /// The same bits as another type: cut at the top, or filled with zeros.
    Resize(ExprId),
    SignExtend(ExprId),
    TryCast(ExprId),
    Variant(usize, Box<[ExprId]>),
    /// In the order of the declaration.
    Struct(Box<[ExprId]>),
    Call(Item, Box<[ExprId]>),
    Mux(ExprId, ExprId, ExprId),
    Choice(ChoiceId),
    Let(Box<[LocalId]>, ExprId),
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

impl Body {
    /// The Verilog parameters of an instance of this `ext` module that sets `own`: first those that the module
    /// declares, then the others.
    pub fn parameter_values(&self, own: &[Parameter]) -> Vec<(Name, ParameterValue)> {
        let find = |list: &[Parameter], name: &Name| {
            list.iter().find(|parameter| parameter.name == *name).cloned()
        };
        let declared = self.parameters.iter().map(|declared| {
            find(own, &declared.name)
                .filter(|own| own.value.is_some())
                .unwrap_or_else(|| declared.clone())
        });
        let others = own
            .iter()
            .filter(|parameter| find(&self.parameters, &parameter.name).is_none())
            .cloned();
        declared
            .chain(others)
            .filter_map(|parameter| Some((parameter.name, parameter.value?)))
            .collect()
    }

    /// Calls `visit` with each expression directly inside `id`.
    pub fn each_operand(&self, id: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match &self[id].kind {
            Undefined | Literal(_) | Nat(_) | Signal(_) | Local(_) => {}
            Unary(_, a)
            | Slice(a, _)
            | Read(_, a)
            | Field(a, _)
            | Resize(a)
            | SignExtend(a)
            | TryCast(a)
            | Let(_, a) => {
                visit(*a);
            }
            Binary(_, a, b) | Select(a, b) => [*a, *b].into_iter().for_each(visit),
            Mux(a, b, c) => [*a, *b, *c].into_iter().for_each(visit),
            Concat(all) | Variant(_, all) | Struct(all) | Call(_, all) => {
                all.iter().copied().for_each(visit)
            }
            Choice(choice) => {
                self[*choice].subject.into_iter().for_each(&mut visit);
                for arm in &self[*choice].arms {
                    if let Test::Guard(guard) = arm.test {
                        visit(guard);
                    }
                    if let ArmBody::Value(value) = arm.body {
                        visit(value);
                    }
                }
            }
        }
    }
}
