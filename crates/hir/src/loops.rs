//! Combinational loops, within a module and through its instances.
//!
//! An instance is first taken to connect every input to every output. Only where that closes a cycle
//! does the check ask what really reaches what. So most modules never depend on the bodies of the
//! modules below them.

use petgraph::{
    graph::NodeIndex,
    visit::{Bfs, EdgeRef, NodeFiltered},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Code, ComponentKind, Db, Item, Signal, SignalId, SourceId, SourceMap, body,
    dataflow::{Dataflow, Edge, signal_node},
    diagnostic::{Problem, Site, quoted_list},
    rules, source_map,
};

/// The most steps of a loop that are listed as related places.
const MAX_STEPS_SHOWN: usize = 20;

#[salsa::tracked]
pub(crate) fn loop_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    let _span = tracing::debug_span!("loops").entered();
    let body = body(db, module);
    let mut instances = Vec::new();
    for (id, component) in body.components.iter() {
        if matches!(component.kind, ComponentKind::Instance { .. }) {
            instances.push(id);
        }
    }

    let mut dataflow = Dataflow::new(db, body);
    let insides: Vec<NodeIndex> =
        instances.iter().map(|&id| dataflow.connect_pessimistically(id)).collect();
    let mut cycles = dataflow.combinational_cycles();

    let on_a_cycle: FxHashSet<NodeIndex> = cycles.iter().flatten().copied().collect();
    if insides.iter().any(|inside| on_a_cycle.contains(inside)) {
        dataflow = Dataflow::new(db, body);
        for (&instance, inside) in instances.iter().zip(&insides) {
            if on_a_cycle.contains(inside) {
                dataflow.connect_exactly(&body[instance]);
            } else {
                dataflow.connect_pessimistically(instance);
            }
        }
        cycles = dataflow.combinational_cycles();
    }

    let allows_bit_feedback = rules(db, module.file(db)).allows_bit_feedback;
    let mut problems = Vec::new();
    for nodes in &cycles {
        let cycle = Cycle::new(&dataflow, nodes);
        let Some(first) = cycle.first_step(source_map(db, module)) else { continue };
        if allows_bit_feedback && cycle.is_bit_feedback() {
            problems.push(bit_feedback(&first));
        } else {
            problems.push(cycle.report(&first));
        }
    }
    problems
}

/// Keeps those of the proposed drivers that close no combinational loop, even if all are added.
/// Each is a target, and the signal that would drive it.
pub(crate) fn loop_free_drivers(
    db: &dyn Db,
    module: Item,
    mut drivers: Vec<(SignalId, SignalId)>,
) -> Vec<(SignalId, SignalId)> {
    let mut dataflow = Dataflow::new(db, body(db, module));
    dataflow.connect_all_instances_exactly();
    for &(target, read) in &drivers {
        dataflow.add_immediate(target, read);
    }
    let mut cycle_of = FxHashMap::default();
    for (cycle, nodes) in dataflow.combinational_cycles().into_iter().enumerate() {
        for node in nodes {
            cycle_of.insert(node, cycle);
        }
    }
    drivers.retain(|&(target, read)| match cycle_of.get(&signal_node(target)) {
        Some(cycle) => cycle_of.get(&signal_node(read)) != Some(cycle),
        None => true,
    });
    drivers
}

/// A group of nodes that all depend on each other. It may hold many loops, and is reported once.
struct Cycle<'a> {
    dataflow: &'a Dataflow<'a>,
    members: FxHashSet<NodeIndex>,
    /// The combinational edges between its members.
    edges: Vec<Edge<'a>>,
    /// Its other members are bindings and guards.
    has_one_signal: bool,
}

/// The edge at which a cycle is reported.
struct FirstStep<'a> {
    edge: Edge<'a>,
    signal: &'a Signal,
    statement: SourceId,
}

impl<'a> Cycle<'a> {
    fn new(dataflow: &'a Dataflow<'a>, nodes: &[NodeIndex]) -> Self {
        let members: FxHashSet<NodeIndex> = nodes.iter().copied().collect();
        let mut edges = Vec::new();
        for &node in nodes {
            edges.extend(
                dataflow.combinational_edges(node).filter(|it| members.contains(&it.target())),
            );
        }
        let signal_count = nodes.iter().filter(|&&node| dataflow.signal_at(node).is_some()).count();
        Cycle { dataflow, members, edges, has_one_signal: signal_count == 1 }
    }

    fn signal_at(&self, node: NodeIndex) -> Option<&'a Signal> {
        Some(&self.dataflow.body[self.dataflow.signal_at(node)?])
    }

    /// The edge of the statement that comes first in the source.
    fn first_step(&self, source_map: &SourceMap) -> Option<FirstStep<'a>> {
        let mut steps = Vec::new();
        for &edge in &self.edges {
            // If one of several signals also reads itself, the longer loop is the one to show.
            if edge.source() == edge.target() && !self.has_one_signal {
                continue;
            }
            if let Some(signal) = self.signal_at(edge.source())
                && let Some(statement) = edge.weight().statement
            {
                steps.push(FirstStep { edge, signal, statement });
            }
        }
        steps.into_iter().min_by_key(|step| source_map[step.statement].start())
    }

    /// Whether one signal reads only slices of itself, as a carry chain does.
    fn is_bit_feedback(&self) -> bool {
        let mut reads = self.edges.iter().filter(|edge| self.signal_at(edge.target()).is_some());
        self.has_one_signal && reads.all(|edge| edge.weight().is_sliced)
    }

    fn report(&self, first: &FirstStep<'a>) -> Problem {
        let mut steps = Vec::new();
        for edge in self.shortest_loop(first.edge) {
            if let Some(signal) = self.signal_at(edge.source()) {
                steps.push((signal, edge.weight().statement));
            }
        }
        let mut message = format!("`{}` depends on itself", first.signal.path);
        let help = "put a register on the way";
        if steps.len() <= 1 {
            return Problem::new(Code::CombinationalLoop, first.statement, message).help(help);
        }
        let others = steps[1..].iter().map(|(signal, _)| &signal.path);
        message += &format!(", through {}", quoted_list(others));

        let mut problem =
            Problem::new(Code::CombinationalLoop, first.statement, message).help(help);
        for (position, &(signal, statement)) in steps.iter().enumerate().take(MAX_STEPS_SHOWN) {
            let (next, _) = steps[(position + 1) % steps.len()];
            let note = format!("`{}` depends on `{}`", signal.path, next.path);
            problem = match statement {
                Some(statement) => problem.related(Site::here(statement), note),
                None => {
                    let instance = self.dataflow.body[signal.component].name_source;
                    problem.related(Site::here(instance), note + " inside this instance")
                }
            };
        }
        problem
    }

    /// The edges of a shortest loop that starts with `first`.
    fn shortest_loop(&self, first: Edge<'a>) -> Vec<Edge<'a>> {
        let combinational = self.dataflow.combinational();
        let graph = NodeFiltered::from_fn(&combinational, |node| self.members.contains(&node));
        // For each node that the search has reached, the edge by which it first did.
        let mut arrivals = FxHashMap::from_iter([(first.target(), first)]);
        let mut search = Bfs::new(&graph, first.target());
        while let Some(node) = search.next(&graph)
            && node != first.source()
        {
            for edge in self.dataflow.combinational_edges(node) {
                arrivals.entry(edge.target()).or_insert(edge);
            }
        }

        let mut edges = vec![arrivals[&first.source()]];
        while let Some(&last) = edges.last()
            && last.id() != first.id()
        {
            edges.push(arrivals[&last.source()]);
        }
        edges.reverse();
        edges
    }
}

fn bit_feedback(first: &FirstStep<'_>) -> Problem {
    let message = format!("`{}` is computed from its own bits", first.signal.path);
    Problem::new(Code::BitFeedback, first.statement, message)
        .help("that is sound only if no bit depends on itself")
}
