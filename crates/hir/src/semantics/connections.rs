//! Which drivers and links could be added to a module.

use rustc_hash::FxHashSet;
use virdant_syntax::TextRange;

use super::{CheckedItem, Component, Signal};
use crate::{
    Access, Applied, ComponentKind, Name, SignalId, SignalKind, StatementKind, loop_free_drivers,
    signature,
};

/// The driver `target := read`.
#[derive(Clone, Copy)]
pub struct Connection<'db> {
    pub target: Signal<'db>,
    pub read: Signal<'db>,
}

/// A socket of a module or of one of its instances, as one end of a `:=:`.
pub struct LinkEnd<'db> {
    /// The socket itself, or the instance that has it.
    pub component: Component<'db>,
    pub socket_name: &'db Name,
    /// Such as `bus` or `cpu.bus`.
    pub path: String,
    /// It is the module's own client or an instance's server, which edition 2024 wants on the left.
    pub is_left: bool,
    /// One for each channel, in order.
    pub signals: Vec<Signal<'db>>,
    definition: Applied,
}

impl LinkEnd<'_> {
    /// Whether the two have one definition and opposite roles.
    pub fn fits(&self, other: &LinkEnd<'_>) -> bool {
        self.definition == other.definition && self.is_left != other.is_left
    }
}

impl<'db> CheckedItem<'db> {
    /// The signals that the paths in `range` name with this access, once for each path.
    pub fn signals_in(self, range: TextRange, access: Access) -> impl Iterator<Item = Signal<'db>> {
        let occurrences = self.occurrences_in(range).filter(move |it| it.access == access);
        occurrences.filter_map(|occurrence| occurrence.signal())
    }

    /// Those of `connections` that close no combinational loop, even if all of them are added.
    pub fn without_loops(self, connections: &[Connection<'db>]) -> Vec<Connection<'db>> {
        let ids = connections.iter().map(|it| (it.target.id, it.read.id)).collect();
        let mut kept = Vec::new();
        for (target, read) in loop_free_drivers(self.db, self.item(), ids) {
            kept.push(Connection { target: self.signal(target), read: self.signal(read) });
        }
        kept
    }

    /// Whether a link between two ends that fit would give each channel one driver, and close no
    /// combinational loop.
    pub fn can_link(self, one: &LinkEnd<'db>, other: &LinkEnd<'db>) -> bool {
        let mut connections = Vec::new();
        for (&one, &other) in one.signals.iter().zip(&other.signals) {
            connections.push(match (one.kind(), other.kind()) {
                (SignalKind::Sink, SignalKind::Source) => Connection { target: one, read: other },
                (SignalKind::Source, SignalKind::Sink) => Connection { target: other, read: one },
                _ => return false,
            });
        }
        self.without_loops(&connections).len() == connections.len()
    }

    /// The sockets of which no channel is driven or read, in source order.
    pub fn unconnected_sockets(self) -> Vec<LinkEnd<'db>> {
        let driven = self.driven_signals();
        let is_unconnected =
            |signal: &Signal<'_>| !driven.contains(&signal.id) && !signal.data.counts_as_read();
        let mut ends: Vec<LinkEnd<'db>> = self.components().flat_map(link_ends).collect();
        ends.retain(|end| end.signals.iter().all(is_unconnected));
        ends
    }

    fn driven_signals(self) -> FxHashSet<SignalId> {
        let body = self.body();
        let arms = body.choices.values().flat_map(|choice| &choice.arms);
        let mut driven = FxHashSet::default();
        for statement in body.statements.iter().chain(arms.flat_map(|arm| arm.body.statements())) {
            if let StatementKind::Drive(drive) = &statement.kind {
                driven.insert(drive.target);
            }
        }
        driven
    }
}

fn link_ends(component: Component<'_>) -> Vec<LinkEnd<'_>> {
    let mut ends = Vec::new();
    match &component.data.kind {
        ComponentKind::Socket { definition: Some(definition), is_client } => ends.push(LinkEnd {
            component,
            socket_name: component.name(),
            path: component.name().to_string(),
            is_left: *is_client,
            signals: component.signals().collect(),
            definition: definition.clone(),
        }),
        ComponentKind::Instance { module: Some(module), .. } => {
            let ports: Vec<Signal<'_>> = component.signals().collect();
            for socket in &signature(component.checked.db, module.item).sockets {
                let Some(generic) = &socket.definition else { continue };
                let Some(definition) = generic.substitute(module.args()) else { continue };
                let Some(signals) = ports.get(socket.ports.clone()) else { continue };
                ends.push(LinkEnd {
                    component,
                    socket_name: &socket.name,
                    path: format!("{}.{}", component.name(), socket.name),
                    is_left: !socket.is_client,
                    signals: signals.to_vec(),
                    definition,
                });
            }
        }
        _ => {}
    }
    ends
}
