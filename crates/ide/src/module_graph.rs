//! A module as a block diagram: its ports, its state, its instances, and what flows between them.

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Db, Direction, File, Item, Location, Name, Semantics, SignalKind, TextRange, Ty,
    semantics::{CheckedItem, Component, ComponentKind, Flow, Signal},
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

/// A port of an instance.
pub struct Pin {
    /// Unique in the graph.
    pub id: Name,
    pub name: Name,
    pub direction: Direction,
    pub ty: String,
}

/// Where an edge starts or ends.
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
    let checked = Semantics::new(db).checked(module);
    let mut builder = Builder {
        db,
        file: position.file,
        graph: Graph { module, nodes: Vec::new(), edges: Vec::new() },
        ports: checked.port_signals().collect(),
        ends: FxHashMap::default(),
    };
    // A declaration with no name, or with one that is taken, could not get an id of its own.
    let mut names = FxHashSet::default();
    for component in checked.components() {
        if !component.name().is_empty() && names.insert(component.name()) {
            builder.add_component(component);
        }
    }
    builder.add_edges(checked);
    Some(builder.graph)
}

struct Builder<'db> {
    db: &'db dyn Db,
    file: File,
    graph: Graph,
    ports: FxHashSet<Signal<'db>>,
    /// Where each signal is drawn. A wire is not drawn: it only labels the edges that pass through it.
    ends: FxHashMap<Signal<'db>, End>,
}

impl<'db> Builder<'db> {
    fn show(&self, ty: &Ty) -> String {
        ty.display(self.db, Some(self.file))
    }

    fn locate(&self, range: TextRange) -> Location {
        Location { file: self.file, range }
    }

    fn add_component(&mut self, component: Component<'db>) {
        if component.kind() == ComponentKind::Instance {
            self.add_instance(component);
            return;
        }
        for signal in component.signals() {
            let Some(kind) = self.node_kind(signal) else { continue };
            let end = self.add_node(signal.path().clone(), kind, signal);
            if signal.kind() == SignalKind::OutgoingReg {
                self.add_port_of_register(signal, end.clone());
            }
            self.ends.insert(signal, end);
        }
    }

    fn node_kind(&self, signal: Signal<'db>) -> Option<NodeKind> {
        match signal.kind() {
            SignalKind::Incoming | SignalKind::Source => Some(NodeKind::Port(Direction::In)),
            SignalKind::Outgoing | SignalKind::OutgoingWire | SignalKind::Sink => {
                Some(NodeKind::Port(Direction::Out))
            }
            SignalKind::Line if self.ports.contains(&signal) => {
                Some(NodeKind::Port(Direction::InOut))
            }
            SignalKind::Reg | SignalKind::OutgoingReg => Some(NodeKind::Register),
            SignalKind::Memory => Some(NodeKind::Memory),
            SignalKind::Line | SignalKind::Wire => None,
        }
    }

    fn add_node(&mut self, id: Name, kind: NodeKind, signal: Signal<'db>) -> End {
        self.graph.nodes.push(Node {
            id: id.clone(),
            kind,
            name: signal.path().clone(),
            detail: self.show(signal.ty()),
            location: self.locate(signal.component().name_range()),
            pins: Vec::new(),
        });
        End { node: id, pin: None }
    }

    /// An `outgoing reg` is drawn as a register that drives a port of the same name.
    fn add_port_of_register(&mut self, signal: Signal<'db>, register: End) {
        let id = format!("{}:out", signal.path()).into();
        let port = self.add_node(id, NodeKind::Port(Direction::Out), signal);
        self.graph.edges.push(Edge {
            from: register,
            to: port,
            is_clock: false,
            label: self.show(signal.ty()),
            location: self.locate(signal.component().range()),
        });
    }

    fn add_instance(&mut self, instance: Component<'db>) {
        let name = instance.name();
        let mut pins = Vec::new();
        for port in instance.signals() {
            let path = port.path();
            let direction = match port.kind() {
                SignalKind::Sink => Direction::In,
                SignalKind::Source => Direction::Out,
                _ => Direction::InOut,
            };
            let port_name = path[name.len() + ".".len()..].into();
            pins.push(Pin {
                id: path.clone(),
                name: port_name,
                direction,
                ty: self.show(port.ty()),
            });
            self.ends.insert(port, End { node: name.clone(), pin: Some(path.clone()) });
        }
        self.graph.nodes.push(Node {
            id: name.clone(),
            kind: NodeKind::Instance,
            name: name.clone(),
            detail: self.show(&Ty::named_or_unknown(instance.definition().cloned())),
            location: self.locate(instance.name_range()),
            pins,
        });
    }

    fn add_edges(&mut self, module: CheckedItem<'db>) {
        let mut drawn = FxHashSet::default();
        for flow in module.flows(|signal| self.ends.contains_key(&signal)) {
            let Flow { source, target, wire, is_clock, range } = flow;
            // Two joined lines drive each other, and one edge is enough to say so.
            let is_between_lines =
                source.kind() == SignalKind::Line && target.kind() == SignalKind::Line;
            if is_between_lines && (source == target || drawn.contains(&(target, source, is_clock)))
            {
                continue;
            }
            if !drawn.insert((source, target, is_clock)) {
                continue;
            }
            let label = match wire {
                Some(wire) => wire.path().to_string(),
                None => self.show(source.ty()),
            };
            self.graph.edges.push(Edge {
                from: self.ends[&source].clone(),
                to: self.ends[&target].clone(),
                is_clock,
                label,
                location: self.locate(range),
            });
        }
    }
}
