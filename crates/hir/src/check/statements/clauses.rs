//! `dependson`, as a clause and as a statement, and the `where` and `default` clauses.

use virdant_syntax::ast;

use super::StatementChecker;
use crate::{
    Applied, ComponentId, ComponentKind, Initial, ItemKind, SignalId, SignalKind, SourceId,
    Statement, StatementKind,
    check::{
        messages::statements::{self as messages, Constant},
        resolve::Place,
    },
    nth_signal, signature,
    source_map::NodeInItem,
};

impl StatementChecker<'_, '_, '_> {
    /// The clauses of a declaration, except `on` and `async`.
    pub(super) fn clauses(&mut self, id: ComponentId, node: &ast::Component) {
        let component = &self.body()[id];
        if let Some(signal) = component.sole_signal() {
            if let Some(clause) = node.depends() {
                self.depends_clause(signal, &clause);
            }
            if let Some(clause) = node.default() {
                self.default_clause(signal, &clause);
            }
        } else if let ComponentKind::Socket { definition, .. } = &component.kind {
            if let Some(definition) = definition.clone() {
                self.dependencies_of_definition(id, &definition);
            }
            let outer_it = self.exprs.scope.it.replace(id);
            for clause in node.where_clauses() {
                self.where_clause(id, &clause);
            }
            self.exprs.scope.it = outer_it;
        }
    }

    /// `a dependson b`
    pub(super) fn depends_statement(&mut self, node: &ast::Depends) {
        let signals: Vec<_> = node.paths().map(|path| self.mentioned_signal(&path)).collect();
        if let [Some(signal), Some(input)] = signals[..] {
            self.push(node.item_range(), StatementKind::Depend(signal, input));
        }
    }

    fn depends_clause(&mut self, signal: SignalId, clause: &ast::DependsClause) {
        let is_output =
            matches!(self.body()[signal].kind, SignalKind::Outgoing | SignalKind::OutgoingWire);
        if is_output && self.exprs.cx.info.kind == ItemKind::Module {
            self.dependencies(Some(signal), clause);
        } else {
            self.report(messages::misplaced_dependson(clause.item_range()));
        }
    }

    fn default_clause(&mut self, signal: SignalId, clause: &ast::DefaultClause) {
        let is_output = self.body()[signal].kind == SignalKind::Outgoing;
        if !is_output || self.exprs.cx.info.kind != ItemKind::Platform {
            return self.report(messages::misplaced_default(clause.item_range()));
        }
        let ty = self.body()[signal].ty.clone();
        let value = self.constant(clause.value(), &ty, Constant::Default);
        let source = self.exprs.builder.source(clause.item_range());
        self.exprs.builder.signal_mut(signal).initial = Some(Initial { value, source });
    }

    /// A socket definition's `dependson` clauses hold in each module that drives those channels.
    fn dependencies_of_definition(&mut self, socket: ComponentId, definition: &Applied) {
        let channels = &signature(self.exprs.cx.db, definition.item).ports;
        let signals = self.body()[socket].signal_ids();
        let source = self.body()[socket].source;
        for (signal, channel) in signals.clone().zip(channels) {
            if self.body()[signal].kind != SignalKind::Sink {
                continue;
            }
            for &position in &channel.depends_on {
                self.push_dependency(source, signal, nth_signal(&signals, position));
            }
        }
    }

    /// `where it.ready dependson it.valid`
    fn where_clause(&mut self, socket: ComponentId, clause: &ast::WhereClause) {
        let channel = clause.channel().and_then(|path| self.driven_channel(socket, &path));
        if let Some(depends) = clause.depends() {
            self.dependencies(channel, &depends);
        }
    }

    fn driven_channel(&mut self, socket: ComponentId, path: &ast::Path) -> Option<SignalId> {
        let id = self.mentioned_signal(path)?;
        let signal = &self.body()[id];
        if signal.component == socket && signal.kind == SignalKind::Sink {
            return Some(id);
        }
        self.report(messages::where_of_another_signal(path.item_range()));
        None
    }

    /// `signal` is `None` if it has an error. The inputs are still checked.
    fn dependencies(&mut self, signal: Option<SignalId>, clause: &ast::DependsClause) {
        let source = self.exprs.builder.source(clause.item_range());
        for path in clause.paths() {
            match self.mentioned(&path) {
                Place::Signal(input) if self.is_input_of_module(input) => {
                    if let Some(signal) = signal {
                        self.push_dependency(source, signal, input);
                    }
                }
                Place::Error => {}
                _ => self.report(messages::depends_on_no_input(path.item_range())),
            }
        }
    }

    fn is_input_of_module(&self, signal: SignalId) -> bool {
        let component = self.body().component_of(signal);
        self.body()[signal].kind.is_source()
            && !matches!(component.kind, ComponentKind::Instance { .. })
    }

    fn push_dependency(&mut self, source: SourceId, signal: SignalId, input: SignalId) {
        self.statements.push(Statement { source, kind: StatementKind::Depend(signal, input) });
    }
}
