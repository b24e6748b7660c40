//! What a module declares: its components, and the signals that they bring.
//!
//! A wire is one component with one signal. An instance is one component with a signal for each
//! port, such as `fifo.full`.

use std::{
    cmp::Ordering,
    hash::{Hash, Hasher},
};

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode, Declared},
};

use super::CheckedItem;
use crate::{
    Applied, ArenaId, ComponentId, ExprKind, Name, SignalId, SignalKind, Ty, bodies,
    declarations::SignalKeywords, signature,
};

/// A declaration in a module or a platform.
#[derive(Clone, Copy)]
pub struct Component<'db> {
    pub(super) checked: CheckedItem<'db>,
    pub(super) id: ComponentId,
    pub(super) data: &'db bodies::Component,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentKind {
    /// A port, wire, register or tristate line.
    Signal,
    Memory,
    Socket,
    Instance,
}

/// Something in a module that carries a value.
#[derive(Clone, Copy)]
pub struct Signal<'db> {
    pub(super) checked: CheckedItem<'db>,
    pub(super) id: SignalId,
    pub(super) data: &'db bodies::Signal,
}

impl<'db> CheckedItem<'db> {
    /// In source order. A name may be empty or repeated while the module has errors.
    pub fn components(self) -> impl Iterator<Item = Component<'db>> {
        let all = self.body().components.iter();
        all.map(move |(id, data)| Component { checked: self, id, data })
    }

    /// Of two with one name, the first counts.
    pub fn component_named(self, name: &str) -> Option<Component<'db>> {
        self.components().find(|component| component.name() == name)
    }

    /// The component whose [`Component::range`] touches `offset`.
    pub fn component_at(self, offset: TextSize) -> Option<Component<'db>> {
        // Each call of `range` would ask the database for the source map again.
        let source_map = self.source_map();
        self.components().find(|component| {
            self.in_file(source_map[component.data.source]).contains_inclusive(offset)
        })
    }

    /// The component that `it` would stand for at `token`.
    pub fn it_at(self, token: &SyntaxToken) -> Option<Component<'db>> {
        let declaration = token
            .parent_ancestors()
            .filter(|node| matches!(node.kind(), SyntaxKind::Block | SyntaxKind::WhereClause))
            .find_map(|node| ast::Component::cast(node.parent()?))?;
        self.component_named(declaration.name()?.text())
    }

    /// In the order of their components.
    pub fn signals(self) -> impl Iterator<Item = Signal<'db>> {
        let all = self.body().signals.iter();
        all.map(move |(id, data)| Signal { checked: self, id, data })
    }

    /// The clocks that come into the module, then those that it makes.
    pub fn clocks(self) -> Vec<Signal<'db>> {
        let readable = self.signals().filter(|signal| signal.is_readable());
        let mut clocks: Vec<Signal<'db>> =
            readable.filter(|signal| *signal.ty() == Ty::Clock).collect();
        clocks.sort_by_key(|clock| !clock.kind().is_source());
        clocks
    }

    pub fn join_candidates(self) -> JoinCandidates<'db> {
        let mut by_path = FxHashMap::default();
        for signal in self.signals().filter(|signal| signal.is_readable()) {
            by_path.entry(signal.path().as_str()).or_insert(signal);
        }
        let only_clock = match self.clocks()[..] {
            [only] => by_path.get(only.path().as_str()).copied(),
            _ => None,
        };
        JoinCandidates { by_path, only_clock }
    }

    pub(super) fn component(self, id: ComponentId) -> Component<'db> {
        Component { checked: self, id, data: &self.body()[id] }
    }

    pub(super) fn signal(self, id: SignalId) -> Signal<'db> {
        Signal { checked: self, id, data: &self.body()[id] }
    }
}

impl<'db> Component<'db> {
    /// Empty while it is not typed yet.
    pub fn name(self) -> &'db Name {
        &self.data.name
    }

    pub fn name_range(self) -> TextRange {
        self.checked.range_of(self.data.name_source)
    }

    /// The declaration, without its doc comment, its annotations and its block.
    pub fn range(self) -> TextRange {
        self.checked.range_of(self.data.source)
    }

    pub fn kind(self) -> ComponentKind {
        match self.data.kind {
            bodies::ComponentKind::Signal => ComponentKind::Signal,
            bodies::ComponentKind::Memory(_) => ComponentKind::Memory,
            bodies::ComponentKind::Socket { .. } => ComponentKind::Socket,
            bodies::ComponentKind::Instance { .. } => ComponentKind::Instance,
        }
    }

    /// What follows the `of` of an instance or a socket, if it resolves.
    pub fn definition(self) -> Option<&'db Applied> {
        match &self.data.kind {
            bodies::ComponentKind::Instance { module, .. } => module.as_ref(),
            bodies::ComponentKind::Socket { definition, .. } => definition.as_ref(),
            bodies::ComponentKind::Signal | bodies::ComponentKind::Memory(_) => None,
        }
    }

    /// Its one signal, or one for each port or channel of its definition, in that order.
    pub fn signals(self) -> impl Iterator<Item = Signal<'db>> {
        let checked = self.checked;
        let body = checked.body();
        self.data.signal_ids().map(move |id| Signal { checked, id, data: &body[id] })
    }

    /// The signals of one socket of an instance, in the order of the socket's channels.
    pub fn signals_of_socket(self, socket: &str) -> Option<impl Iterator<Item = Signal<'db>>> {
        if self.kind() != ComponentKind::Instance {
            return None;
        }
        let sockets = &signature(self.checked.db, self.definition()?.item).sockets;
        let ports = &sockets.iter().find(|used| used.name == socket)?.ports;
        Some(self.signals().skip(ports.start).take(ports.len()))
    }
}

impl<'db> Signal<'db> {
    /// The whole path, such as `instance.socket.channel`.
    pub fn path(self) -> &'db Name {
        &self.data.path
    }

    pub fn ty(self) -> &'db Ty {
        &self.data.ty
    }

    pub fn kind(self) -> SignalKind {
        self.data.kind
    }

    pub fn component(self) -> Component<'db> {
        self.checked.component(self.data.component)
    }

    /// Its position among [`CheckedItem::signals`], which a rename leaves the same.
    pub fn position(self) -> usize {
        self.id.index()
    }

    /// The signal that clocks it, whether or not the declaration names that. `None` if it has no
    /// clock, or the clock is an expression.
    pub fn clock(self) -> Option<Signal<'db>> {
        match self.checked.body()[self.data.clock?].kind {
            ExprKind::Signal(clock) => Some(self.checked.signal(clock)),
            _ => None,
        }
    }

    /// Whether it has an `initial` value or a `default`.
    pub fn has_initial(self) -> bool {
        self.data.initial.is_some()
    }

    /// Whether its path alone is a value. A memory needs an address, and a line needs `tap`.
    pub fn is_readable(self) -> bool {
        !self.kind().is_sink() && !matches!(self.kind(), SignalKind::Memory | SignalKind::Line)
    }
}

/// The signals of a module that could drive the inputs of an instance in it.
pub struct JoinCandidates<'db> {
    by_path: FxHashMap<&'db str, Signal<'db>>,
    only_clock: Option<Signal<'db>>,
}

impl<'db> JoinCandidates<'db> {
    /// The signal that has the port's name, if `fits` accepts its type and the port's. Failing
    /// that, a clock port takes the module's only clock.
    pub fn find(
        &self,
        port: &str,
        port_type: &Ty,
        fits: impl Fn(&Ty, &Ty) -> bool,
    ) -> Option<Signal<'db>> {
        if let Some(&namesake) = self.by_path.get(port)
            && fits(namesake.ty(), port_type)
        {
            return Some(namesake);
        }
        if *port_type == Ty::Clock { self.only_clock } else { None }
    }
}

/// The kind of signal that a declaration makes. `None` for an instance or a socket.
pub fn declared_signal_kind(declaration: &ast::Component) -> Option<SignalKind> {
    match declaration.syntax().kind() {
        SyntaxKind::Signal => Some(SignalKeywords::of(declaration).kind),
        SyntaxKind::Memory => Some(SignalKind::Memory),
        _ => None,
    }
}

/// Whether a declaration is of a single port: `incoming`, `outgoing` or `bus`, but no socket.
pub fn declares_port(declaration: &ast::Component) -> bool {
    declaration.syntax().kind() == SyntaxKind::Signal
        && SignalKeywords::of(declaration).direction.is_some()
}

/// Handles are equal if they are for the same thing in the same item. Those of one item sort in
/// source order.
macro_rules! compare_by_id {
    ($handle:ident) => {
        impl PartialEq for $handle<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && self.checked.item() == other.checked.item()
            }
        }

        impl Eq for $handle<'_> {}

        impl Hash for $handle<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl PartialOrd for $handle<'_> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $handle<'_> {
            fn cmp(&self, other: &Self) -> Ordering {
                self.id.cmp(&other.id)
            }
        }
    };
}

compare_by_id!(Component);
compare_by_id!(Signal);
