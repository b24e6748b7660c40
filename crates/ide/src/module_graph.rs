//! A module as a block diagram: its ports, state and instances, and what flows between them.

mod flow;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use virdant_hir::{
    Body, Component, ComponentKind, Db, Direction, Item, Location, Name, Signal, SignalId,
    SignalKind, TextRange, Ty, body,
};

use crate::{Position, hierarchy::modules};

pub struct Graph {
    pub module: Item,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Port(Direction),
    Register,
    Memory,
    Instance,
}

pub struct Node {
    pub id: Name,
    pub kind: NodeKind,
    pub name: Name,
    /// The type, or an instance's module.
    pub detail: String,
    pub location: Location,
    pub pins: Vec<Pin>,
}

pub struct Pin {
    /// Unique in the graph.
    pub id: Name,
    pub name: Name,
    pub direction: Direction,
    pub ty: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    pub node: Name,
    pub pin: Option<Name>,
}

pub struct Edge {
    pub from: End,
    pub to: End,
    pub is_clock: bool,
    /// The last wire on the way, or else the type of the value.
    pub label: String,
    pub location: Location,
}

/// The graph of the module nearest to `position`.
pub fn module_graph(db: &dyn Db, position: Position) -> Option<Graph> {
    let distance = |module: &Item| {
        let range = module.range(db);
        position.offset.max(range.start()) - position.offset.min(range.end())
    };
    let module = modules(db, position.file).min_by_key(distance)?;
    let body = body(db, module);
    let graph = Graph { module, nodes: Vec::new(), edges: Vec::new() };
    let mut builder = Builder { db, body, graph, ends: vec![None; body.signals.len()] };
    let (ports, mut names) = (body.ports.iter().copied().collect(), FxHashSet::default());
    for component in
        body.components.iter().filter(|found| !found.name.is_empty() && names.insert(&found.name))
    {
        builder.add_component(component, &ports);
    }
    builder.add_edges();
    Some(builder.graph)
}

struct Builder<'db> {
    db: &'db dyn Db,
    body: &'db Body,
    graph: Graph,
    /// For each signal, where it is drawn. A wire is nowhere.
    ends: Vec<Option<End>>,
}

impl Builder<'_> {
    fn show(&self, ty: &Ty) -> String {
        ty.display(self.db, Some(self.graph.module.file(self.db)))
    }

    fn locate(&self, range: TextRange) -> Location {
        self.graph.module.locate(self.db, range)
    }

    fn add_component(&mut self, component: &Component, ports: &FxHashSet<SignalId>) {
        if let ComponentKind::Instance { module, .. } = &component.kind {
            return self.add_instance(component, &module.clone().map_or(Ty::Unknown, Ty::Named));
        }
        for id in component.signal_ids() {
            let signal = &self.body[id];
            let kind = match signal.kind {
                SignalKind::Incoming | SignalKind::Source => NodeKind::Port(Direction::In),
                SignalKind::Outgoing | SignalKind::OutgoingWire | SignalKind::Sink => {
                    NodeKind::Port(Direction::Out)
                }
                SignalKind::Line if ports.contains(&id) => NodeKind::Port(Direction::InOut),
                SignalKind::Reg | SignalKind::OutgoingReg => NodeKind::Register,
                SignalKind::Memory => NodeKind::Memory,
                SignalKind::Line | SignalKind::Wire => continue,
            };
            let from = self.add_node(signal.path.clone(), kind, signal);
            self.ends[id.index()] = Some(from.clone());
            if signal.kind == SignalKind::OutgoingReg {
                let to = self.add_node(
                    format!("{}:out", signal.path).into(),
                    NodeKind::Port(Direction::Out),
                    signal,
                );
                let (label, location) = (self.show(&signal.ty), self.locate(component.range));
                self.graph.edges.push(Edge { from, to, is_clock: false, label, location });
            }
        }
    }

    fn add_node(&mut self, id: Name, kind: NodeKind, signal: &Signal) -> End {
        let (detail, location) =
            (self.show(&signal.ty), self.locate(self.body[signal.component].name_range));
        let name = signal.path.clone();
        self.graph.nodes.push(Node {
            id: id.clone(),
            kind,
            name,
            detail,
            location,
            pins: Vec::new(),
        });
        End { node: id, pin: None }
    }

    fn add_instance(&mut self, component: &Component, module: &Ty) {
        let name = &component.name;
        let mut pins = Vec::new();
        for id in component.signal_ids() {
            let Signal { path, kind, ty, .. } = &self.body[id];
            let direction = match kind {
                SignalKind::Sink => Direction::In,
                SignalKind::Source => Direction::Out,
                _ => Direction::InOut,
            };
            pins.push(Pin {
                id: path.clone(),
                name: path[name.len() + 1..].into(),
                direction,
                ty: self.show(ty),
            });
            self.ends[id.index()] = Some(End { node: name.clone(), pin: Some(path.clone()) });
        }
        let (detail, location) = (self.show(module), self.locate(component.name_range));
        let kind = NodeKind::Instance;
        self.graph.nodes.push(Node {
            id: name.clone(),
            kind,
            name: name.clone(),
            detail,
            location,
            pins,
        });
    }

    fn add_edges(&mut self) {
        let mut drawn = FxHashSet::default();
        for connection in flow::connections(self.body, |signal| self.ends[signal.index()].is_some())
        {
            let flow::Connection { source, target, wire, is_clock, range } = connection;
            // Two joined lines drive each other, and one edge says so.
            let is_mutual =
                [source, target].iter().all(|&end| self.body[end].kind == SignalKind::Line);
            let is_repeat =
                is_mutual && (source == target || drawn.contains(&(target, source, is_clock)));
            if let (Some(from), Some(to)) = (&self.ends[source.index()], &self.ends[target.index()])
                && !is_repeat
                && drawn.insert((source, target, is_clock))
            {
                let label = wire.map_or_else(
                    || self.show(&self.body[source].ty),
                    |wire| self.body[wire].path.to_string(),
                );
                let location = self.locate(range);
                self.graph.edges.push(Edge {
                    from: from.clone(),
                    to: to.clone(),
                    is_clock,
                    label,
                    location,
                });
            }
        }
    }
}
