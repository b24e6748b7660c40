//! The graph of what depends on what in one module, with no register between.

use petgraph::{
    algo::kosaraju_scc,
    graph::{DiGraph, NodeIndex},
};
use rustc_hash::FxHashMap;
use virdant_syntax::TextRange;

use super::port_dependencies;
use crate::{
    Body, ChoiceId, ComponentId, ComponentKind, Db, DriveSymbol, ExprId, ExprKind, Item, LocalKind,
    SignalId, SignalKind, Statement, StatementKind, Test, body,
    recursion::{descend, reaches_cycle},
};

#[derive(Clone, Copy, Default)]
pub(super) struct Cause {
    /// The statement that makes a signal depend on something. `None` inside an instance.
    pub(super) statement: Option<TextRange>,
    /// The read is through a constant index or slice.
    pub(super) is_sliced: bool,
}

/// An edge leads to what its source depends on. The first nodes are the signals, then come the locals, and the rest
/// stand for guards and instances, which keeps the number of edges in step with the source.
pub(super) struct Dependencies<'a> {
    db: &'a dyn Db,
    body: &'a Body,
    pub(super) graph: DiGraph<(), Cause>,
    instances: FxHashMap<NodeIndex, ComponentId>,
}

/// Which of a function's parameters its value depends on.
#[salsa::tracked]
fn used_parameters(db: &dyn Db, function: Item) -> Vec<bool> {
    let body = body(db, function);
    let Some(value) = body.value.filter(|_| !reaches_cycle(db, function)) else {
        return Vec::new();
    };
    let mut dependencies = Dependencies::new(db, body, |_| false);
    let result = dependencies.graph.add_node(());
    dependencies.reads(result, value, Cause::default());
    let mut used = vec![false; dependencies.graph.node_count()];
    let mut search = petgraph::visit::Dfs::new(&dependencies.graph, result);
    while let Some(node) = search.next(&dependencies.graph) {
        used[node.index()] = true;
    }
    used.truncate(
        body.locals.iter().take_while(|local| local.kind == LocalKind::Parameter).count(),
    );
    used
}

fn node(signal: SignalId) -> NodeIndex {
    NodeIndex::new(signal.index())
}

impl<'a> Dependencies<'a> {
    /// Looks into the instances for which `is_exact` holds, and assumes the worst of the others.
    pub(super) fn new(
        db: &'a dyn Db,
        body: &'a Body,
        is_exact: impl Fn(ComponentId) -> bool,
    ) -> Self {
        let graph =
            DiGraph::with_capacity(body.signals.len() + body.locals.len(), body.exprs.len() / 2);
        let mut this = Dependencies { db, body, graph, instances: FxHashMap::default() };
        for _ in 0..body.signals.len() + body.locals.len() {
            this.graph.add_node(());
        }
        for (index, local) in body.locals.iter().enumerate() {
            if let LocalKind::Pattern(value) | LocalKind::Let(value) = local.kind {
                this.reads(NodeIndex::new(body.signals.len() + index), value, Cause::default());
            }
        }
        this.statements(&body.statements, None);
        for (index, component) in body.components.iter().enumerate() {
            match &component.kind {
                ComponentKind::Instance { module: Some(module), .. }
                    if is_exact(ComponentId::new(index)) =>
                {
                    let port = |position: usize| NodeIndex::new(component.signals.start + position);
                    for (output, inputs) in
                        descend(|| port_dependencies(db, module.item)).iter().enumerate()
                    {
                        inputs.iter().for_each(|&input| {
                            this.edge(port(output), port(input), Cause::default())
                        });
                    }
                }
                ComponentKind::Instance { .. } => this.connect_all_ports(ComponentId::new(index)),
                _ => {}
            }
        }
        this
    }

    fn connect_all_ports(&mut self, instance: ComponentId) {
        let inside = self.graph.add_node(());
        self.instances.insert(inside, instance);
        for port in self.body[instance].signal_ids() {
            match self.body[port].kind {
                SignalKind::Source => self.edge(node(port), inside, Cause::default()),
                SignalKind::Sink => self.edge(inside, node(port), Cause::default()),
                _ => {}
            }
        }
    }

    pub(super) fn instance_of(&self, node: NodeIndex) -> Option<ComponentId> {
        self.instances.get(&node).copied()
    }

    /// The groups of nodes that depend on each other.
    pub(super) fn cycles(&self) -> Vec<Vec<NodeIndex>> {
        let mut groups = kosaraju_scc(&self.graph);
        groups.retain(|group| group.len() > 1 || self.graph.contains_edge(group[0], group[0]));
        groups
    }

    fn edge(&mut self, from: NodeIndex, to: NodeIndex, cause: Cause) {
        self.graph.add_edge(from, to, cause);
    }

    /// `selector` stands for all that decides whether these statements act.
    fn statements(&mut self, statements: &[Statement], selector: Option<NodeIndex>) {
        for statement in statements {
            let cause = Cause { statement: Some(statement.range), is_sliced: false };
            match &statement.kind {
                StatementKind::Drive(drive)
                    if drive.symbol == DriveSymbol::Continuous
                        && self.body[drive.target].kind.is_combinational() =>
                {
                    self.reads(node(drive.target), drive.value, cause);
                    selector
                        .into_iter()
                        .for_each(|selector| self.edge(node(drive.target), selector, cause));
                }
                StatementKind::Depend(signal, on) if signal != on => {
                    self.edge(node(*signal), node(*on), cause)
                }
                StatementKind::Choice(choice) => self.choice(*choice, selector),
                _ => {}
            }
        }
    }

    fn choice(&mut self, choice: ChoiceId, mut selector: Option<NodeIndex>) {
        let choice = &self.body[choice];
        if let Some(subject) = choice.subject {
            selector = Some(self.selector(subject, selector));
        }
        for arm in &choice.arms {
            if let Test::Guard(guard) = arm.test {
                selector = Some(self.selector(guard, selector));
            }
            self.statements(arm.body.statements(), selector);
        }
    }

    fn selector(&mut self, test: ExprId, earlier: Option<NodeIndex>) -> NodeIndex {
        let selector = self.graph.add_node(());
        self.reads(selector, test, Cause::default());
        earlier.into_iter().for_each(|earlier| self.edge(selector, earlier, Cause::default()));
        selector
    }

    fn reads(&mut self, reader: NodeIndex, expr: ExprId, cause: Cause) {
        let body = self.body;
        let whole = Cause { is_sliced: false, ..cause };
        match &body[expr].kind {
            ExprKind::Signal(signal) => self.edge(reader, node(*signal), cause),
            ExprKind::Local(local) => {
                self.edge(reader, NodeIndex::new(body.signals.len() + local.index()), whole)
            }
            ExprKind::Slice(base, _) => {
                self.reads(reader, *base, Cause { is_sliced: true, ..cause })
            }
            ExprKind::Call(function, args) => {
                let used = args
                    .iter()
                    .zip(descend(|| used_parameters(self.db, *function)))
                    .filter(|(_, used)| **used);
                used.for_each(|(arg, _)| self.reads(reader, *arg, whole));
            }
            _ => body.each_operand(expr, |operand| self.reads(reader, operand, whole)),
        }
    }
}
