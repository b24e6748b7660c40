//! What flows through a module or function, as its users see it.
//!
//! A summary changes much less often than the body that it comes from, and salsa stops there.

use fixedbitset::FixedBitSet;
use petgraph::{
    algo::kosaraju_scc,
    visit::{Dfs, IntoNeighbors},
};

use super::{Dataflow, signal_node};
use crate::{Db, Direction, Item, LocalKind, body, recursion::reaches_cycle, signature};

/// For each port of a module, the positions of the inputs that reach it with no register on the way.
#[salsa::tracked]
pub(super) fn port_dependencies(db: &dyn Db, module: Item) -> Vec<Vec<usize>> {
    if reaches_cycle(db, module) {
        return Vec::new();
    }
    let body = body(db, module);
    let ports = &signature(db, module).ports;
    let mut dataflow = Dataflow::new(db, body);
    dataflow.connect_all_instances_exactly();
    let graph = dataflow.combinational();

    // For each node, the positions of the inputs that reach it.
    let mut inputs_of = vec![FixedBitSet::new(); dataflow.graph.node_count()];
    for (position, &signal) in body.ports.iter().enumerate() {
        if ports[position].direction == Direction::In {
            inputs_of[signal_node(signal).index()].grow_and_insert(position);
        }
    }
    // Each group comes after those that it depends on. A group has several nodes only in a loop,
    // and then the same inputs reach them all.
    for group in kosaraju_scc(&graph) {
        let mut inputs = FixedBitSet::new();
        for &node in &group {
            inputs.union_with(&inputs_of[node.index()]);
            for dependency in (&graph).neighbors(node) {
                inputs.union_with(&inputs_of[dependency.index()]);
            }
        }
        for node in group {
            inputs_of[node.index()] = inputs.clone();
        }
    }

    let mut dependencies = vec![Vec::new(); ports.len()];
    for (position, &signal) in body.ports.iter().enumerate() {
        if ports[position].direction == Direction::Out {
            dependencies[position] = inputs_of[signal_node(signal).index()].ones().collect();
        }
    }
    dependencies
}

/// For each parameter of a function, whether the function's value depends on it.
#[salsa::tracked]
pub(super) fn used_parameters(db: &dyn Db, function: Item) -> Vec<bool> {
    if reaches_cycle(db, function) {
        return Vec::new();
    }
    let body = body(db, function);
    let Some(value) = body.value else { return Vec::new() };
    let mut dataflow = Dataflow::new(db, body);
    let result = dataflow.add_value(value);

    let graph = dataflow.combinational();
    let mut search = Dfs::new(&graph, result);
    while search.next(&graph).is_some() {}

    let mut is_used = Vec::new();
    for (id, local) in body.locals.iter() {
        if local.kind == LocalKind::Parameter {
            is_used.push(search.discovered.contains(dataflow.local_node(id).index()));
        }
    }
    is_used
}
