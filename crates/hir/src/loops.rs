//! Combinational loops, within a module and through its instances.
//!
//! An instance is first taken to connect every input to every output. Only where that closes a cycle does the check
//! ask what really reaches what, so most modules never depend on the bodies of the modules below them.

mod graph;

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use graph::{Cause, Dependencies};
use petgraph::{
    algo::kosaraju_scc,
    graph::{EdgeReference, NodeIndex},
    visit::EdgeRef,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Body, Code, ComponentId, Db, Direction, Item, SignalId, body,
    diagnostic::{Problem, Site, quoted_list},
    dialect,
    recursion::reaches_cycle,
    signature,
};

/// For each port of a module, the positions of the inputs that reach it with no register on the way.
#[salsa::tracked]
fn port_dependencies(db: &dyn Db, module: Item) -> Vec<Vec<usize>> {
    let body = body(db, module);
    if reaches_cycle(db, module) {
        return Vec::new();
    }
    let graph = Dependencies::new(db, body, |_| true).graph;
    let ports = &signature(db, module).ports;
    let node = |port: usize| -> NodeIndex { NodeIndex::new(body.ports[port].index()) };
    let with_direction =
        |direction| (0..body.ports.len()).filter(move |&port| ports[port].direction == direction);
    let mut inputs = vec![FixedBitSet::new(); graph.node_count()];
    with_direction(Direction::In).for_each(|port| inputs[node(port).index()].grow_and_insert(port));
    // Groups come dependencies first.
    for group in kosaraju_scc(&graph) {
        let mut reached = FixedBitSet::new();
        for other in group.iter().flat_map(|&member| graph.neighbors(member).chain([member])) {
            reached.union_with(&inputs[other.index()]);
        }
        group.iter().for_each(|member| inputs[member.index()] = reached.clone());
    }
    let mut dependencies = vec![Vec::new(); ports.len()];
    with_direction(Direction::Out)
        .for_each(|port| dependencies[port] = inputs[node(port).index()].ones().collect());
    dependencies
}

#[salsa::tracked]
pub(crate) fn loop_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    let body = body(db, module);
    let mut dependencies = Dependencies::new(db, body, |_| false);
    let mut cycles = dependencies.cycles();
    let suspects: FxHashSet<ComponentId> =
        cycles.iter().flatten().filter_map(|node| dependencies.instance_of(*node)).collect();
    if !suspects.is_empty() {
        dependencies = Dependencies::new(db, body, |instance| suspects.contains(&instance));
        cycles = dependencies.cycles();
    }
    let allows_bit_feedback = dialect(db, module.file(db)).rules().allows_bit_feedback;
    cycles
        .iter()
        .filter_map(|cycle| report(body, &dependencies, cycle, allows_bit_feedback))
        .collect()
}

/// Those of the would-be drivers, each a target and the signal that it reads, that close no combinational loop, even
/// if all are added.
pub fn loop_free_drivers(
    db: &dyn Db,
    module: Item,
    mut drivers: Vec<(SignalId, SignalId)>,
) -> Vec<(SignalId, SignalId)> {
    let node = |signal: SignalId| NodeIndex::new(signal.index());
    let mut dependencies = Dependencies::new(db, body(db, module), |_| true);
    dependencies
        .graph
        .extend_with_edges(drivers.iter().map(|&(target, read)| (node(target), node(read))));
    let cycles = dependencies.cycles().into_iter().enumerate();
    let cycle_of: FxHashMap<NodeIndex, usize> = cycles
        .flat_map(|(cycle, members)| members.into_iter().map(move |member| (member, cycle)))
        .collect();
    let cycle_of = |signal| cycle_of.get(&node(signal));
    drivers
        .retain(|&(target, read)| cycle_of(target).is_none() || cycle_of(target) != cycle_of(read));
    drivers
}

type Edge<'a> = EdgeReference<'a, Cause>;

fn report(
    body: &Body,
    dependencies: &Dependencies<'_>,
    group: &[NodeIndex],
    allows_bit_feedback: bool,
) -> Option<Problem> {
    const STEPS_SHOWN: usize = 20;
    let members: FxHashSet<NodeIndex> = group.iter().copied().collect();
    let signal = |node: NodeIndex| {
        (node.index() < body.signals.len()).then(|| &body[SignalId::new(node.index())])
    };
    let inner_edges =
        |node| dependencies.graph.edges(node).filter(|edge| members.contains(&edge.target()));
    let edges = || group.iter().flat_map(|&node| inner_edges(node));
    let is_alone = group.iter().filter_map(|&node| signal(node)).count() == 1;
    let driver_edges = edges().filter(|edge| {
        signal(edge.source()).is_some() && (is_alone || edge.source() != edge.target())
    });
    let (range, first) = driver_edges
        .filter_map(|edge| Some((edge.weight().statement?, edge)))
        .min_by_key(|(range, _)| range.start())?;
    let path = &signal(first.source())?.path;
    if allows_bit_feedback
        && is_alone
        && edges().all(|edge| signal(edge.target()).is_none() || edge.weight().is_sliced)
    {
        let problem = Problem::new(
            Code::BitFeedback,
            range,
            format!("`{path}` is computed from its own bits"),
        );
        return Some(problem.help("that is sound only if no bit depends on itself"));
    }
    let mut steps = shortest_cycle(first, inner_edges);
    steps.retain(|edge| signal(edge.source()).is_some());
    let names: Vec<_> =
        steps.iter().filter_map(|edge| Some(&signal(edge.source())?.path)).collect();
    let route = if names.len() > 1 {
        format!(", through {}", quoted_list(&names[1..]))
    } else {
        String::new()
    };
    let mut problem =
        Problem::new(Code::CombinationalLoop, range, format!("`{path}` depends on itself{route}"));
    for (position, edge) in steps.iter().enumerate().take(STEPS_SHOWN).filter(|_| names.len() > 1) {
        let message =
            format!("`{}` depends on `{}`", names[position], names[(position + 1) % names.len()]);
        problem = match edge.weight().statement {
            Some(range) => problem.related(Site::Here(range), message),
            None => problem.related(
                Site::Here(body[signal(edge.source())?.component].name_range),
                message + " inside this instance",
            ),
        };
    }
    Some(problem.help("put a register on the way"))
}

/// The edges of a shortest cycle that starts with `first`.
fn shortest_cycle<'a, I: Iterator<Item = Edge<'a>>>(
    first: Edge<'a>,
    edges: impl Fn(NodeIndex) -> I,
) -> Vec<Edge<'a>> {
    let mut arrivals = FxHashMap::from_iter([(first.target(), first)]);
    let mut queue = VecDeque::from([first.target()]);
    while let Some(node) = queue.pop_front().filter(|node| *node != first.source()) {
        for edge in edges(node) {
            arrivals.entry(edge.target()).or_insert_with(|| {
                queue.push_back(edge.target());
                edge
            });
        }
    }
    let previous =
        |edge: &Edge<'a>| arrivals.get(&edge.source()).copied().filter(|_| edge.id() != first.id());
    let mut steps: Vec<Edge<'a>> =
        std::iter::successors(arrivals.get(&first.source()).copied(), previous).collect();
    steps.reverse();
    steps
}
