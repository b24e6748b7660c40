//! What a module declares, and the signals that its declarations make.

use num_bigint::BigUint;

use super::{ComponentId, ExprId, SignalId, SignalRange};
use crate::{Applied, Name, SourceId, Ty, Width};

/// One declaration in a module: a signal, a memory, a socket or an instance.
#[derive(Debug, PartialEq, Eq)]
pub struct Component {
    pub name: Name,
    pub name_source: SourceId,
    /// The declaration, without its doc comment and its block.
    pub source: SourceId,
    pub docs: Option<Box<str>>,
    pub kind: ComponentKind,
    /// Its one signal, or one for each channel or port, in order.
    pub signals: SignalRange,
}

impl Component {
    pub fn signal_ids(&self) -> SignalRange {
        self.signals.clone()
    }

    /// The one signal of a port, wire, register or memory.
    pub fn sole_signal(&self) -> Option<SignalId> {
        match self.kind {
            ComponentKind::Signal | ComponentKind::Memory(_) => Some(self.signals.start()),
            ComponentKind::Socket { .. } | ComponentKind::Instance { .. } => None,
        }
    }
}

/// A socket's definition or an instance's module is `None` if its name has an error.
#[derive(Debug, PartialEq, Eq)]
pub enum ComponentKind {
    Signal,
    Memory(Box<Memory>),
    Socket { definition: Option<Applied>, is_client: bool },
    Instance { module: Option<Applied>, parameters: Box<[Parameter]> },
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// The memory has two to the power of this many words. `None` if its declaration has an error.
    pub address_width: Option<Width>,
    pub image: Option<Image>,
    /// The value of Verilog's `ram_style` attribute.
    pub style: Option<&'static str>,
}

/// The first words of a memory at power-up. The rest are zero.
#[derive(Debug, PartialEq, Eq)]
pub struct Image {
    /// The annotation that gives them.
    pub source: SourceId,
    pub words: Vec<u64>,
}

/// A Verilog parameter of an `ext` module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    /// The string that names it, with its quotes.
    pub source: SourceId,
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
    /// The clock of a register or a memory.
    pub clock: Option<ExprId>,
    /// What the declaration of a port or channel says about its clock.
    pub domain: Domain<SignalId>,
    /// A register's `initial` value, or a platform output's `default`.
    pub initial: Option<Initial>,
    /// Something reads it, or marks it as `unused`.
    pub(crate) is_read: bool,
    /// It is involved in an error that is reported already. That error may be why it has no driver
    /// or no reader, so neither is reported.
    pub(crate) has_error: bool,
}

impl Signal {
    /// Whether something reads it, marks it as `unused`, or names it in a statement with an error.
    pub fn counts_as_read(&self) -> bool {
        self.is_read || self.has_error
    }
}

/// The clock domain that a port or channel is declared to be in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Domain<Clock> {
    #[default]
    Unstated,
    /// `on clock`
    On(Clock),
    /// `async`
    Async,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Initial {
    pub value: ExprId,
    /// The statement or clause that gives the value.
    pub source: SourceId,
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
    /// A tristate line: a `bus`, a `net` or an instance's `bus`.
    Line,
    /// An instance's output, or a channel that flows to this module's logic.
    Source,
    /// An instance's input, or a channel that this module's logic drives.
    Sink,
}

impl SignalKind {
    /// Whether it gets its value from outside the module's own logic.
    pub fn is_source(self) -> bool {
        matches!(self, Self::Incoming | Self::Source)
    }

    /// Whether it is meant to be driven, and never read.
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
