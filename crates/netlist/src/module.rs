//! A module: its ports, its nets and what drives them, its instances and its functions.

use la_arena::{Arena, Idx};
use virdant_hir::{
    Applied, Direction, Item, Name, ParameterValue,
    queries::{self as hir, ArenaId},
};

use crate::{ArmId, BindingId, Logic, Origin, Type, TypeId, ValueId};

pub type NetId = Idx<Net>;
pub type InstanceId = Idx<Instance>;
pub type FunctionId = Idx<Function>;

/// The hardware of one module under one list of generic arguments.
#[derive(Clone, Debug)]
pub struct Module {
    pub applied: Applied,
    /// In the order of the module's signature, with one for each channel of a socket.
    pub ports: Vec<Port>,
    /// The module's signals in the order of their declarations, then the ports that a platform
    /// adds. Signals of no bits are here too.
    pub nets: Arena<Net>,
    pub instances: Arena<Instance>,
    /// The values that the nets refer to.
    pub logic: Logic,
    pub lets: Vec<LetStatement>,
    pub joins: Vec<Join>,
    pub dependencies: Vec<Dependency>,
    /// The functions that the module calls, and those that they call. None is recursive.
    pub functions: Arena<Function>,
    /// The types of the module and of its functions.
    pub types: Arena<Type>,
}

impl Module {
    /// The net of a signal in this module's [`hir::Body`].
    pub fn net_of(&self, signal: hir::SignalId) -> NetId {
        net_of(signal)
    }
}

/// A module's first nets are its signals, in the same order.
pub(crate) fn net_of(signal: hir::SignalId) -> NetId {
    NetId::from_index(signal.index())
}

/// A port of this module or of an instance, and the net of this module that is joined to it.
#[derive(Clone, Debug)]
pub struct Port {
    /// `p`, or `s.c` for a channel of a socket.
    pub name: Name,
    /// As the module that declares the port sees it.
    pub direction: Direction,
    pub net: NetId,
}

#[derive(Clone, Debug)]
pub struct Net {
    /// The whole path, such as `instance.socket.channel`.
    pub path: Name,
    /// For a memory, the type of one word.
    pub ty: TypeId,
    pub kind: NetKind,
    /// `None` for a port that the module leaves out and its platform adds.
    pub signal: Option<hir::SignalId>,
    /// The doc comment of the declaration. A socket's is on its first channel.
    pub docs: Option<Box<str>>,
    /// The declaration.
    pub origin: Origin,
}

/// Where a net's value comes from.
#[derive(Clone, Debug)]
pub enum NetKind {
    /// From outside, through a port.
    Input,
    /// From an output port of this instance.
    InstanceOutput(InstanceId),
    /// It always has this value. An output port and an instance's input are wires too.
    ///
    /// The value is [`Driven`](crate::ValueKind::Driven), or is a choice between such values by
    /// the statements around the drivers. Where no driver acts, the wire is undefined.
    Wire(ValueId),
    Register(Register),
    Memory(Box<Memory>),
    /// A tristate line, the only kind of net that may have several drivers. More of them may be
    /// behind a port or a [`Join`].
    Line(Vec<LineDriver>),
}

#[derive(Clone, Debug)]
pub struct Register {
    pub clock: ValueId,
    /// What the register takes at the clock's rising edge. This has the form of a wire's value,
    /// except that it is the register itself where no driver acts.
    pub next: ValueId,
    /// The value before the first edge. It depends on no net.
    pub power_up: ValueId,
}

#[derive(Clone, Debug)]
pub struct Memory {
    /// The number of words, which is a power of two.
    pub depth: u32,
    /// `None` for a table, which has an image and is never written.
    pub clock: Option<ValueId>,
    /// The first words at power-up. The others are zero. With no image, all are undefined.
    pub image: Option<Vec<u64>>,
    /// The values that are a [`Read`](crate::ValueKind::Read) of this memory.
    pub read_ports: Vec<ValueId>,
    /// One for each driver in the source. At most one acts at an edge.
    pub write_ports: Vec<WritePort>,
    /// The kind of storage that the source asks synthesis for. It does not affect behaviour.
    pub style: Option<&'static str>,
}

/// Writes a word at each rising edge of the memory's clock at which it is enabled.
#[derive(Clone, Debug)]
pub struct WritePort {
    /// The port is enabled while this arm is taken, or always if there is none.
    pub within: Option<ArmId>,
    pub address: ValueId,
    pub value: ValueId,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct LineDriver {
    /// The driver is enabled while this arm is taken, or always if there is none.
    pub within: Option<ArmId>,
    pub value: ValueId,
    pub strength: Strength,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Strong,
    /// Any strong driver that is enabled overrides it, as it would a pull-up resistor.
    Weak,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: Name,
    pub module: Applied,
    /// One for each port of `module`, in order.
    pub ports: Vec<Port>,
    /// What `@parameter` passes to an `ext` module.
    pub parameters: Vec<(Name, ParameterValue)>,
    pub docs: Option<Box<str>>,
    pub origin: Origin,
}

/// A `let` statement. It only names values, so it adds no hardware of its own.
#[derive(Clone, Debug)]
pub struct LetStatement {
    pub bindings: Box<[BindingId]>,
    /// The arm in which the statement stands.
    pub within: Option<ArmId>,
    pub origin: Origin,
}

/// `a #=# b`, which makes one tristate line of two.
#[derive(Clone, Debug)]
pub struct Join {
    pub lines: [NetId; 2],
    pub origin: Origin,
}

/// `net dependson on`: a change of `on` may reach `net` within a cycle, even if no logic shows it.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub net: NetId,
    pub on: NetId,
    /// The arm in which it is stated. It holds whether or not that arm is taken.
    pub within: Option<ArmId>,
    pub origin: Origin,
}

/// Logic without state, which is repeated at each call.
#[derive(Clone, Debug)]
pub struct Function {
    pub item: Item,
    pub name: Name,
    /// Each is bound to the [`Parameter`](crate::ValueKind::Parameter) of its position.
    pub parameters: Box<[BindingId]>,
    pub result: ValueId,
    /// The values that `parameters` and `result` refer to. They read no net.
    pub logic: Logic,
}
