//! Follows values back through wires, bindings and guards, to the signals where they start.
//!
//! The caller says which signals are *endpoints*: for a block diagram, those that it draws.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use super::{Dataflow, Driver, signal_node};
use crate::{ArenaId, SignalId, SourceId, Ty};

/// The value of one endpoint reaches another.
pub(crate) struct Flow {
    pub(crate) source: SignalId,
    pub(crate) target: SignalId,
    /// The last wire on the way.
    pub(crate) wire: Option<SignalId>,
    pub(crate) is_clock: bool,
    /// The target's driver. For a register's clock, the register's declaration.
    pub(crate) statement: SourceId,
}

#[derive(Clone, Copy)]
struct Origin {
    source: SignalId,
    /// The last wire on the way from the source.
    wire: Option<SignalId>,
}

impl Dataflow<'_> {
    /// For each driver of an endpoint, in order, the endpoints whose values reach it.
    /// `is_endpoint` has an entry for each signal.
    pub(crate) fn flows(&self, is_endpoint: &[bool]) -> Vec<Flow> {
        let mut search = Search::new(self, is_endpoint);
        let drivers: Vec<_> =
            self.drivers.iter().filter(|it| is_endpoint[it.target.index()]).collect();
        let starts: Vec<Vec<NodeIndex>> = drivers.iter().map(|it| self.reads_of(it)).collect();
        search.remember_shared_origins(&starts);

        let mut flows = Vec::new();
        for (driver, start) in drivers.into_iter().zip(&starts) {
            let target = &self.body[driver.target];
            let is_clock =
                driver.is_clock_of_target || (target.ty == Ty::Clock && !target.kind.is_clocked());
            for Origin { source, wire } in search.origins(start) {
                let statement = driver.source;
                flows.push(Flow { source, target: driver.target, wire, is_clock, statement });
            }
        }
        flows
    }

    /// What a driver reads, from right to left.
    fn reads_of(&self, driver: &Driver) -> Vec<NodeIndex> {
        let edges = &self.graph.raw_edges()[driver.edges.clone()];
        edges.iter().rev().map(|edge| edge.target()).collect()
    }
}

struct Search<'a> {
    dataflow: &'a Dataflow<'a>,
    is_endpoint: &'a [bool],
    /// For each node, the nodes whose values pass through it. They are searched last to first.
    inputs: Vec<Vec<NodeIndex>>,
    /// The origins of the nodes that have several readers, so that no logic is walked twice.
    remembered: Vec<Option<Vec<Origin>>>,
}

impl<'a> Search<'a> {
    fn new(dataflow: &'a Dataflow<'a>, is_endpoint: &'a [bool]) -> Self {
        let graph = &dataflow.graph;
        let remembered = vec![None; graph.node_count()];
        let mut search = Search { dataflow, is_endpoint, inputs: Vec::new(), remembered };
        // A signal's edges include `dependson` and its domain, which carry no value. So its inputs
        // are taken from its drivers instead.
        for node in graph.node_indices() {
            let is_signal = dataflow.signal_at(node).is_some();
            search.inputs.push(if is_signal {
                Vec::new()
            } else {
                graph.neighbors(node).collect()
            });
        }
        for driver in &dataflow.drivers {
            if !driver.is_clock_of_target && !search.starts_a_value(driver.target) {
                search.inputs[signal_node(driver.target).index()].extend(dataflow.reads_of(driver));
            }
        }
        search
    }

    /// Whether the search stops at `signal`. It stops at endpoints, except combinational ones.
    /// After `out := r` and `next := out`, the origin of `next` is `r`, and not the output `out`.
    fn starts_a_value(&self, signal: SignalId) -> bool {
        self.is_endpoint[signal.index()] && !self.dataflow.body[signal].kind.is_combinational()
    }

    /// Works out each shared node after its own inputs, so that it can use what they remember.
    fn remember_shared_origins(&mut self, starts: &[Vec<NodeIndex>]) {
        enum Step {
            Enter(NodeIndex),
            Leave(NodeIndex),
        }

        let mut readers = vec![0; self.inputs.len()];
        for node in self.inputs.iter().chain(starts).flatten() {
            readers[node.index()] += 1;
        }
        let mut is_entered = vec![false; self.inputs.len()];
        let mut steps: Vec<Step> = starts.iter().flatten().map(|&node| Step::Enter(node)).collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(node) if !is_entered[node.index()] => {
                    is_entered[node.index()] = true;
                    steps.push(Step::Leave(node));
                    steps.extend(self.inputs[node.index()].iter().map(|&input| Step::Enter(input)));
                }
                Step::Leave(node) if readers[node.index()] > 1 => {
                    self.remembered[node.index()] = Some(self.origins(&[node]));
                }
                Step::Enter(_) | Step::Leave(_) => {}
            }
        }
    }

    /// The origins of some nodes, in the order of their declarations. Of several ways from one
    /// origin, the first that the search finds gives the wire.
    fn origins(&self, start: &[NodeIndex]) -> Vec<Origin> {
        let mut origins = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<(NodeIndex, Option<SignalId>)> =
            start.iter().map(|&it| (it, None)).collect();
        while let Some((node, wire)) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let signal = self.dataflow.signal_at(node);
            if let Some(source) = signal
                && self.starts_a_value(source)
            {
                origins.push(Origin { source, wire });
            } else if let Some(remembered) = &self.remembered[node.index()] {
                origins
                    .extend(remembered.iter().map(|it| Origin { wire: wire.or(it.wire), ..*it }));
            } else {
                pending.extend(
                    self.inputs[node.index()].iter().map(|&input| (input, wire.or(signal))),
                );
            }
        }
        origins.sort_by_key(|origin| origin.source);
        origins.dedup_by_key(|origin| origin.source);
        origins
    }
}
