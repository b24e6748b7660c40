//! Builds the dataflow graph from a body.

use petgraph::graph::{DiGraph, NodeIndex};

use super::{
    Dataflow, Dependency, DependencyKind, Driver, signal_node, summaries::used_parameters,
};
use crate::{
    Body, ChoiceId, Db, Domain, Drive, DriveSymbol, ExprId, ExprKind, Item, LocalKind, SignalId,
    SignalKind, SourceId, Statement, StatementKind, Test, recursion::descend,
};

const IMMEDIATE: Dependency =
    Dependency { kind: DependencyKind::Immediate, statement: None, is_sliced: false };

impl<'db> Dataflow<'db> {
    /// The graph of the body's own logic. What happens inside its instances is not included.
    pub(crate) fn new(db: &'db dyn Db, body: &'db Body) -> Self {
        let named_nodes = body.signals.len() + body.locals.len();
        let mut graph = DiGraph::with_capacity(named_nodes, body.exprs.len() / 2);
        for _ in 0..named_nodes {
            graph.add_node(());
        }
        let mut dataflow = Dataflow { db, body, graph, drivers: Vec::new() };
        for (id, local) in body.locals.iter() {
            if let LocalKind::Pattern(value) | LocalKind::Let(value) = local.kind {
                dataflow.add_reads(dataflow.local_node(id), value, IMMEDIATE);
            }
        }
        for (id, _) in body.signals.iter() {
            dataflow.add_clock_and_domain(id);
        }
        dataflow.add_statements(&body.statements, None);
        dataflow
    }

    /// Adds a node that depends on all that `value` reads.
    pub(super) fn add_value(&mut self, value: ExprId) -> NodeIndex {
        let node = self.graph.add_node(());
        self.add_reads(node, value, IMMEDIATE);
        node
    }

    fn add_clock_and_domain(&mut self, id: SignalId) {
        let signal = &self.body[id];
        if let Some(clock) = signal.clock {
            let first_edge = self.graph.edge_count();
            self.add_reads(signal_node(id), clock, Dependency::of_kind(DependencyKind::Clock));
            self.drivers.push(Driver {
                target: id,
                is_clock_of_target: true,
                source: self.body[signal.component].source,
                edges: first_edge..self.graph.edge_count(),
            });
        }
        if let Domain::On(clock) = signal.domain {
            let dependency = Dependency::of_kind(DependencyKind::Domain);
            self.graph.add_edge(signal_node(id), signal_node(clock), dependency);
        }
    }

    /// `guard` stands for all that decides whether these statements act.
    fn add_statements(&mut self, statements: &[Statement], guard: Option<NodeIndex>) {
        for &Statement { source, ref kind } in statements {
            match *kind {
                StatementKind::Drive(ref drive) => self.add_drive(drive, source, guard),
                StatementKind::Choice(choice) => self.add_choice(choice, guard),
                StatementKind::Join(one, other) => {
                    self.add_join(other, one, source);
                    self.add_join(one, other, source);
                }
                StatementKind::Depend(signal, input) if signal != input => {
                    let dependency = in_statement(DependencyKind::Declared, source);
                    self.graph.add_edge(signal_node(signal), signal_node(input), dependency);
                }
                StatementKind::Depend(..) | StatementKind::Let(_) => {}
            }
        }
    }

    fn add_drive(&mut self, drive: &Drive, source: SourceId, guard: Option<NodeIndex>) {
        let target_kind = self.body[drive.target].kind;
        let kind = if target_kind == SignalKind::Line {
            DependencyKind::Tristate
        } else if drive.symbol == DriveSymbol::Continuous && target_kind.is_combinational() {
            DependencyKind::Immediate
        } else {
            DependencyKind::Clocked
        };
        let dependency = in_statement(kind, source);
        let target = signal_node(drive.target);
        let first_edge = self.graph.edge_count();
        if let Some(address) = drive.address {
            self.add_reads(target, address, dependency);
        }
        self.add_reads(target, drive.value, dependency);
        if let Some(guard) = guard {
            self.graph.add_edge(target, guard, dependency);
        }
        self.finish_driver(drive.target, source, first_edge);
    }

    /// One direction of `a #=# b`.
    fn add_join(&mut self, target: SignalId, other: SignalId, source: SourceId) {
        let first_edge = self.graph.edge_count();
        let dependency = in_statement(DependencyKind::Tristate, source);
        self.graph.add_edge(signal_node(target), signal_node(other), dependency);
        self.finish_driver(target, source, first_edge);
    }

    fn finish_driver(&mut self, target: SignalId, source: SourceId, first_edge: usize) {
        let edges = first_edge..self.graph.edge_count();
        self.drivers.push(Driver { target, is_clock_of_target: false, source, edges });
    }

    /// An arm is taken only if the earlier ones are not, so each guard depends on the one before.
    fn add_choice(&mut self, choice: ChoiceId, mut guard: Option<NodeIndex>) {
        let choice = &self.body[choice];
        if let Some(subject) = choice.subject {
            guard = Some(self.add_guard(subject, guard));
        }
        for arm in &choice.arms {
            if let Test::Guard(condition) = arm.test {
                guard = Some(self.add_guard(condition, guard));
            }
            self.add_statements(arm.body.statements(), guard);
        }
    }

    fn add_guard(&mut self, condition: ExprId, earlier: Option<NodeIndex>) -> NodeIndex {
        let guard = self.add_value(condition);
        if let Some(earlier) = earlier {
            self.graph.add_edge(guard, earlier, IMMEDIATE);
        }
        guard
    }

    /// Adds an edge from `reader` to each signal and binding in `expr`, from left to right.
    fn add_reads(&mut self, reader: NodeIndex, expr: ExprId, dependency: Dependency) {
        let body = self.body;
        // `x[0]` reads one bit of `x`, but `(x + 1)[0]` counts as reading all of it.
        let whole = Dependency { is_sliced: false, ..dependency };
        match &body[expr].kind {
            ExprKind::Signal(signal) => {
                _ = self.graph.add_edge(reader, signal_node(*signal), dependency)
            }
            ExprKind::Local(local) => {
                _ = self.graph.add_edge(reader, self.local_node(*local), whole)
            }
            ExprKind::Slice(word, _) => {
                self.add_reads(reader, *word, Dependency { is_sliced: true, ..dependency });
            }
            ExprKind::Read(memory, address) => {
                self.add_reads(reader, *address, whole);
                let word = Dependency { kind: DependencyKind::MemoryWord, ..whole };
                self.graph.add_edge(reader, signal_node(*memory), word);
            }
            ExprKind::Call(function, args) => self.add_arguments(reader, *function, args, whole),
            _ => body.each_operand(expr, |operand| self.add_reads(reader, operand, whole)),
        }
    }

    fn add_arguments(
        &mut self,
        reader: NodeIndex,
        function: Item,
        args: &[ExprId],
        dependency: Dependency,
    ) {
        let is_used = descend(|| used_parameters(self.db, function));
        let ignored = Dependency { kind: DependencyKind::IgnoredArgument, ..dependency };
        for (position, &arg) in args.iter().enumerate() {
            let is_used = is_used.get(position).copied().unwrap_or(false);
            self.add_reads(reader, arg, if is_used { dependency } else { ignored });
        }
    }
}

fn in_statement(kind: DependencyKind, statement: SourceId) -> Dependency {
    Dependency { kind, statement: Some(statement), is_sliced: false }
}
