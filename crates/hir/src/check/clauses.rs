//! What follows a declaration's type: `on`, `async`, `dependson`, `where` and `default`.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use super::{Checker, paths::Place};
use crate::{
    Code, ComponentId, ComponentKind, Detail, ExprId, ExprKind, ItemKind, SignalId, SignalKind,
    Statement, StatementKind, Ty,
    diagnostic::{Problem, quoted_list},
    signature,
};

impl Checker<'_> {
    /// The one signal of a port, wire, register or memory.
    pub(super) fn sole_signal(&self, id: ComponentId) -> Option<SignalId> {
        let component = &self.body[id];
        matches!(component.kind, ComponentKind::Signal | ComponentKind::Memory(_))
            .then(|| SignalId::new(component.signals.start))
    }

    pub(super) fn clock_of(&mut self, id: ComponentId, node: &ast::Component) {
        let Some(signal) = self.sole_signal(id) else { return };
        let (kind, on) =
            (self.body[signal].kind, node.has(SyntaxKind::OnClause).then(|| node.on()).flatten());
        let is_async = node.has(SyntaxKind::AsyncClause);
        match (kind, on) {
            (SignalKind::Line, on) => {
                if let Some(range) =
                    on.map(|on| on.range()).or(node.async_clause().map(|clause| clause.range()))
                {
                    self.error(Code::MisplacedStatement, range, "a tristate line takes no clause");
                }
            }
            (_, Some(on)) if kind.is_clocked() => {
                self.body.signals[signal.index()].clock = Some(self.check(on.clock(), &Ty::Clock))
            }
            (_, None) if kind.is_clocked() && is_async => {
                self.error(
                    Code::MissingClock,
                    self.body[id].name_range,
                    format!("`{}` needs a clock, so it cannot be `async`", self.body[id].name),
                );
                self.body.signals[signal.index()].clock = Some(self.unknown());
            }
            (_, None) if kind.is_register() => self.implicit_clock(signal),
            (_, None) => {}
            (SignalKind::Wire, Some(on)) if self.rules.wires_have_domains => {
                self.unsupported(on.range(), "`on` has no established meaning for a wire");
                self.body.signals[signal.index()].ty = Ty::Unknown;
                self.excuse(self.body[id].signals.clone());
                self.check(on.clock(), &Ty::Unknown);
            }
            (_, Some(on)) if kind == SignalKind::Wire || !self.rules.ports_take_clocks => {
                let problem = Problem::new(
                    Code::UnexpectedClock,
                    on.range(),
                    format!("`{}` is no register, so it has no clock", self.body[id].name),
                );
                self.report(problem.help("remove the `on` clause, or declare it with `reg`"));
                self.check(on.clock(), &Ty::Unknown);
            }
            (_, Some(on)) => {
                if let Some(ast::Expr::Path(path)) = on.clock() {
                    self.mentioned_signal(&path);
                }
            }
        }
    }

    /// A table that is never written needs no clock, so this waits until the statements are known.
    pub(super) fn clock_of_memory(&mut self, id: ComponentId, node: &ast::Component) {
        let ComponentKind::Memory(memory) = &self.body[id].kind else { return };
        let signal = SignalId::new(self.body[id].signals.start);
        let is_table = memory.image.is_some() && !self.written_memories.contains(&signal);
        if self.body[signal].clock.is_none()
            && memory.depth.is_some()
            && !is_table
            && !node.has(SyntaxKind::AsyncClause)
        {
            self.implicit_clock(signal);
        }
    }

    /// The incoming clocks, the clock channels that flow here, and the clock outputs of instances.
    pub(super) fn clock_sources(&mut self) -> &[SignalId] {
        let signals = &self.body.signals;
        self.clock_sources.get_or_insert_with(|| {
            (0..signals.len())
                .filter(|&at| {
                    signals[at].kind.is_source()
                        && signals[at].ty == Ty::Clock
                        && !signals[at].is_excused
                })
                .map(SignalId::new)
                .collect()
        })
    }

    fn implicit_clock(&mut self, signal: SignalId) {
        let sources: Vec<SignalId> = self.clock_sources().iter().copied().take(8).collect();
        if let ([only], true) = (&sources[..], self.rules.has_implicit_clocks) {
            self.body.signals[signal.index()].clock = Some(self.read(*only));
            return;
        }
        if self.body[signal].is_excused
            || (self.rules.has_implicit_clocks && sources.is_empty() && self.may_hide_a_clock())
        {
            return;
        }
        let (name, names) = (
            &self.body[signal].path,
            quoted_list(sources.iter().map(|&source| &self.body[source].path)),
        );
        let help = match &sources[..] {
            [] => "declare `incoming clock : Clock`, and add `on clock`".to_owned(),
            [only] => format!("add `on {}`", self.body[*only].path),
            _ => format!("add `on` and one of the clocks {names}"),
        };
        let problem = Problem::new(
            Code::MissingClock,
            self.body[self.body[signal].component].name_range,
            format!("`{name}` has no clock"),
        );
        self.report(problem.help(help).detail(Detail::Signal(signal)));
        // They are most likely unread only for want of this clause.
        sources.iter().for_each(|source| self.body.signals[source.index()].is_read = true);
    }

    /// Whether a declaration with an error could have been the module's clock.
    fn may_hide_a_clock(&self) -> bool {
        self.body.signals.iter().any(|signal| signal.kind.is_source() && signal.ty.is_unknown())
            || self.body.components.iter().any(|component| match &component.kind {
                ComponentKind::Instance { module: item, .. }
                | ComponentKind::Socket { definition: item, .. } => item
                    .as_ref()
                    .is_none_or(|applied| crate::has_syntax_errors(self.db, applied.item)),
                _ => false,
            })
    }

    /// The clauses that stand for dependencies, and a platform's defaults.
    pub(super) fn other_clauses(
        &mut self,
        id: ComponentId,
        node: &ast::Component,
        out: &mut Vec<Statement>,
    ) {
        let Some(signal) = self.sole_signal(id) else { return self.socket_clauses(id, node, out) };
        let kind = self.body[signal].kind;
        if let Some(clause) = node.has(SyntaxKind::DependsClause).then(|| node.depends()).flatten()
        {
            match matches!(kind, SignalKind::Outgoing | SignalKind::OutgoingWire)
                && self.info.kind == ItemKind::Module
            {
                true => self.dependencies(Some(signal), &clause, out),
                false => self.error(
                    Code::MisplacedStatement,
                    clause.range(),
                    "only a module's `outgoing` or `outgoing wire` takes `dependson`",
                ),
            }
        }
        if let Some(clause) = node.has(SyntaxKind::DefaultClause).then(|| node.default()).flatten()
        {
            if self.info.kind != ItemKind::Platform || kind != SignalKind::Outgoing {
                return self.error(
                    Code::MisplacedStatement,
                    clause.range(),
                    "only a platform's output takes a `default`",
                );
            }
            let ty = self.body[signal].ty.clone();
            self.body.signals[signal.index()].initial =
                Some((self.constant(clause.value(), &ty, "a default"), clause.range()));
        }
    }

    pub(super) fn constant(&mut self, value: Option<ast::Expr>, ty: &Ty, what: &str) -> ExprId {
        let (reads, range) = (self.reads, value.as_ref().map(AstNode::range));
        let value = self.check(value, ty);
        if let Some(range) = range.filter(|_| self.reads != reads) {
            self.error(
                Code::NotConstant,
                range,
                format!("{what} must be a constant, but this reads a signal"),
            );
        }
        value
    }

    fn socket_clauses(&mut self, id: ComponentId, node: &ast::Component, out: &mut Vec<Statement>) {
        let component = &self.body[id];
        let ComponentKind::Socket { definition, .. } = &component.kind else { return };
        let (channels, range) = (component.signals.clone(), component.range);
        let definition =
            definition.as_ref().map(|definition| &signature(self.db, definition.item).ports[..]);
        for (signal, channel) in component.signal_ids().zip(definition.unwrap_or_default()) {
            let on =
                channel.depends_on.iter().filter(|_| self.body[signal].kind == SignalKind::Sink);
            out.extend(
                on.map(|other| depend(range, signal, SignalId::new(channels.start + other))),
            );
        }
        let outer = self.it.replace(id);
        for clause in node.where_clauses() {
            let channel = clause.channel().and_then(|path| {
                let signal = self.mentioned_signal(&path)?;
                let is_driven_here = channels.contains(&signal.index())
                    && self.body[signal].kind == SignalKind::Sink;
                if !is_driven_here {
                    self.error(
                        Code::MisplacedStatement,
                        path.range(),
                        "`where` is for a channel of this socket that the module drives",
                    );
                }
                is_driven_here.then_some(signal)
            });
            clause
                .depends()
                .into_iter()
                .for_each(|depends| self.dependencies(channel, &depends, out));
        }
        self.it = outer;
    }

    fn dependencies(
        &mut self,
        signal: Option<SignalId>,
        clause: &ast::DependsClause,
        out: &mut Vec<Statement>,
    ) {
        for path in clause.paths() {
            match self.mentioned(&path) {
                Place::Faulty => {}
                Place::Signal(on)
                    if self.body[on].kind.is_source()
                        && !matches!(
                            self.body[self.body[on].component].kind,
                            ComponentKind::Instance { .. }
                        ) =>
                {
                    out.extend(signal.map(|signal| depend(clause.range(), signal, on)));
                }
                _ => self.error(
                    Code::WrongKind,
                    path.range(),
                    "`dependson` lists only incoming ports, and channels that flow to the module",
                ),
            }
        }
    }

    /// Whether `clock`, the head of an `on` block, is the clock of `memory`.
    pub(super) fn is_clock_of(&mut self, memory: SignalId, clock: ExprId) -> bool {
        let source = |checker: &Self, mut expr: ExprId| loop {
            match checker.body[expr].kind {
                ExprKind::Resize(inner) => expr = inner,
                ExprKind::Signal(signal) => return Some(signal),
                _ => return None,
            }
        };
        let own = match (self.body[memory].clock, self.clock_sources()) {
            (Some(own), _) => source(self, own),
            (None, [only]) => Some(*only),
            (None, _) => return true,
        };
        self.body[clock].ty != Ty::Clock || own == source(self, clock)
    }
}

pub(super) fn depend(range: TextRange, signal: SignalId, on: SignalId) -> Statement {
    Statement { range, kind: StatementKind::Depend(signal, on) }
}
