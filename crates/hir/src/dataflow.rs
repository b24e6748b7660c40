//! What depends on what in one module or function.
//!
//! This one graph serves the loop check and the block diagram. Each edge says what kind of
//! dependency it is, and each user looks at the kinds that matter to it.
//!
//! An edge leads from a node to something that the node depends on. There is a node for each signal
//! and each binding. There is also one for each guard, which the drivers under it share. Without
//! that, 100 drivers under a guard that reads 100 signals would need 10,000 edges.
//!
//! The graph is built when it is needed and then dropped. Keeping it for every module of a large
//! design would cost more memory than it saves time.

mod build;
mod origins;
mod summaries;

use std::ops::Range;

use petgraph::{
    algo::{kosaraju_scc, toposort},
    graph::{DiGraph, EdgeReference, NodeIndex},
    visit::{EdgeFiltered, EdgeRef},
};

use self::summaries::port_dependencies;
use crate::{
    ArenaId, Body, Component, ComponentId, ComponentKind, Db, LocalId, SignalId, SignalKind,
    SourceId, nth_signal, recursion::descend,
};

pub(crate) struct Dataflow<'db> {
    db: &'db dyn Db,
    pub(crate) body: &'db Body,
    /// The nodes of the signals come first, then those of the bindings, and then all others.
    pub(crate) graph: DiGraph<(), Dependency>,
    /// The clocks of registers and memories come first. The rest are in source order.
    drivers: Vec<Driver>,
}

#[derive(Clone, Copy)]
pub(crate) struct Dependency {
    pub(crate) kind: DependencyKind,
    /// The statement that makes a signal depend on something. `None` for an edge from a binding
    /// or a guard, and for one inside an instance.
    pub(crate) statement: Option<SourceId>,
    /// Only some constant bits are read, as in `carry[3..0]`.
    pub(crate) is_sliced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DependencyKind {
    /// A change arrives at once: through `:=`, a guard or a binding.
    Immediate,
    /// A `dependson` says that a change arrives at once.
    Declared,
    /// From an output of an instance to one of its inputs.
    InsideInstance,
    /// A register or memory takes the value at its clock's edge.
    Clocked,
    /// From a register or memory to its clock.
    Clock,
    /// From a port or channel to the clock that its `on` clause names.
    Domain,
    /// A tristate line is driven, or joined to another.
    Tristate,
    /// From a read to the memory, whose words change only at a clock's edge.
    MemoryWord,
    /// To an argument that the function never uses.
    IgnoredArgument,
}

impl DependencyKind {
    /// Whether a cycle of such edges is a combinational loop.
    fn is_combinational(self) -> bool {
        matches!(self, Self::Immediate | Self::Declared | Self::InsideInstance)
    }
}

/// One thing that gives a signal its value or its clock.
struct Driver {
    target: SignalId,
    is_clock_of_target: bool,
    source: SourceId,
    /// The indexes of its edges, all of which start at the target.
    edges: Range<usize>,
}

pub(crate) type Edge<'g> = EdgeReference<'g, Dependency>;

/// The graph with only its combinational edges.
pub(crate) type Combinational<'g> = EdgeFiltered<&'g DiGraph<(), Dependency>, fn(Edge<'_>) -> bool>;

impl Dependency {
    fn of_kind(kind: DependencyKind) -> Dependency {
        Dependency { kind, statement: None, is_sliced: false }
    }
}

pub(crate) fn signal_node(signal: SignalId) -> NodeIndex {
    NodeIndex::new(signal.index())
}

impl Dataflow<'_> {
    fn local_node(&self, local: LocalId) -> NodeIndex {
        NodeIndex::new(self.body.signals.len() + local.index())
    }

    /// The signal that a node stands for, if it stands for one.
    pub(crate) fn signal_at(&self, node: NodeIndex) -> Option<SignalId> {
        if node.index() < self.body.signals.len() {
            Some(SignalId::from_index(node.index()))
        } else {
            None
        }
    }

    pub(crate) fn combinational(&self) -> Combinational<'_> {
        EdgeFiltered(&self.graph, |edge| edge.weight().kind.is_combinational())
    }

    /// The groups of nodes that depend on each other with no register on the way.
    pub(crate) fn combinational_cycles(&self) -> Vec<Vec<NodeIndex>> {
        // Nearly every module has no cycle, and that is quicker to show than listing the groups.
        if toposort(&self.combinational(), None).is_ok() {
            return Vec::new();
        }
        let mut groups = kosaraju_scc(&self.combinational());
        groups.retain(|group| group.len() > 1 || self.depends_directly_on_itself(group[0]));
        groups
    }

    fn depends_directly_on_itself(&self, node: NodeIndex) -> bool {
        self.combinational_edges(node).any(|edge| edge.target() == node)
    }

    pub(crate) fn combinational_edges(&self, from: NodeIndex) -> impl Iterator<Item = Edge<'_>> {
        self.graph.edges(from).filter(|edge| edge.weight().kind.is_combinational())
    }

    /// Adds the dependency of a driver `target := read` that is not in the source.
    pub(crate) fn add_immediate(&mut self, target: SignalId, read: SignalId) {
        let dependency = Dependency::of_kind(DependencyKind::Immediate);
        self.graph.add_edge(signal_node(target), signal_node(read), dependency);
    }

    /// Adds what really leads from each input of an instance to its outputs. The caller then depends
    /// on the body of the instance's module.
    pub(crate) fn connect_exactly(&mut self, instance: &Component) {
        let ComponentKind::Instance { module: Some(module), .. } = &instance.kind else { return };
        let dependency = Dependency::of_kind(DependencyKind::InsideInstance);
        let port = |position| signal_node(nth_signal(&instance.signals, position));
        let summary = descend(|| port_dependencies(self.db, module.item));
        for (output, inputs) in summary.iter().enumerate() {
            for &input in inputs {
                self.graph.add_edge(port(output), port(input), dependency);
            }
        }
    }

    pub(crate) fn connect_all_instances_exactly(&mut self) {
        for component in self.body.components.values() {
            self.connect_exactly(component);
        }
    }

    /// Assumes that every input of an instance reaches every output. Returns the new node through
    /// which they all pass.
    pub(crate) fn connect_pessimistically(&mut self, instance: ComponentId) -> NodeIndex {
        let dependency = Dependency::of_kind(DependencyKind::InsideInstance);
        let inside = self.graph.add_node(());
        for port in self.body[instance].signal_ids() {
            match self.body[port].kind {
                SignalKind::Source => {
                    _ = self.graph.add_edge(signal_node(port), inside, dependency)
                }
                SignalKind::Sink => _ = self.graph.add_edge(inside, signal_node(port), dependency),
                _ => {}
            }
        }
        inside
    }
}
