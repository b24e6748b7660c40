//! The `on` and `async` clauses, implicit clocks, and a memory's `on` block.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::{StatementChecker, Surroundings};
use crate::{
    ArenaId, ComponentId, ComponentKind, Domain, ExprId, ExprKind, ItemRange, SignalId, SignalKind,
    Ty, check::messages::clocks as messages, has_syntax_errors, signature, source_map::NodeInItem,
};

/// With more clocks than this, a message names no more of them.
const MAX_CLOCKS_CONSIDERED: usize = 8;

impl StatementChecker<'_, '_, '_> {
    /// Checks the `on` or `async` clause of a declaration, or that it needs none.
    pub(super) fn clock_clause(&mut self, id: ComponentId, node: &ast::Component) {
        let Some(signal) = self.body()[id].sole_signal() else { return };
        self.exprs.range = node.item_range();
        let kind = self.body()[signal].kind;
        if kind == SignalKind::Line {
            self.forbid_clause_on_line(node);
        } else if let Some(on) = node.on() {
            self.on_clause(signal, &on);
        } else if node.has(SyntaxKind::AsyncClause) {
            self.async_clause(signal);
        } else if kind.is_register() {
            self.implicit_clock(signal);
        }
    }

    fn forbid_clause_on_line(&mut self, node: &ast::Component) {
        if let Some(on) = node.on() {
            self.report(messages::clause_on_a_line(on.item_range()));
        } else if let Some(clause) = node.async_clause() {
            self.report(messages::clause_on_a_line(clause.item_range()));
        }
    }

    fn on_clause(&mut self, signal: SignalId, on: &ast::OnClause) {
        let rules = self.exprs.cx.rules;
        let kind = self.body()[signal].kind;
        if kind.is_clocked() {
            let clock = self.exprs.check(on.clock(), &Ty::Clock);
            self.exprs.builder.signal_mut(signal).clock = Some(clock);
        } else if !rules.has_domain_clauses {
            self.report(messages::unexpected_clock(on.item_range(), &self.body()[signal]));
            self.exprs.recover(on.clock());
        } else if let Some(ast::Expr::Path(path)) = on.clock()
            && let Some(clock) = self.mentioned_signal(&path)
        {
            self.exprs.builder.signal_mut(signal).domain = Domain::On(clock);
            self.exprs.builder.mark_read(clock);
        }
    }

    fn async_clause(&mut self, signal: SignalId) {
        if !self.body()[signal].kind.is_clocked() {
            self.exprs.builder.signal_mut(signal).domain = Domain::Async;
            return;
        }
        self.report(messages::async_but_clocked(self.body().component_of(signal)));
        let clock = self.exprs.unknown();
        self.exprs.builder.signal_mut(signal).clock = Some(clock);
    }

    /// A memory that has an image and is never written is a table, which needs no clock. So this
    /// must wait until the statements are checked.
    pub(super) fn implicit_clock_of_memory(&mut self, id: ComponentId, node: &ast::Component) {
        let component = &self.body()[id];
        let ComponentKind::Memory(memory) = &component.kind else { return };
        let signal = component.signals.start();
        let is_table =
            memory.image.is_some() && !self.exprs.module.written_memories.contains(&signal);
        let has_clause = self.body()[signal].clock.is_some() || node.has(SyntaxKind::AsyncClause);
        if memory.address_width.is_some() && !is_table && !has_clause {
            self.implicit_clock(signal);
        }
    }

    /// Gives a register or memory with no `on` clause the module's only clock.
    fn implicit_clock(&mut self, signal: SignalId) {
        let is_allowed = self.exprs.cx.rules.has_implicit_clocks;
        let clocks = self.clock_sources();
        if is_allowed && let [only] = clocks[..] {
            let name = self.exprs.builder.range(self.body().component_of(signal).name_source);
            let clock = self.exprs.builder.read(only, name);
            self.exprs.builder.signal_mut(signal).clock = Some(clock);
            return;
        }
        if self.body()[signal].has_error {
            return;
        }
        if is_allowed && clocks.is_empty() && self.an_error_may_hide_a_clock() {
            return;
        }
        self.report(messages::missing_clock(self.body(), signal, &clocks));
        // If these are unread, the missing clause is the likely cause, so do not report that too.
        for clock in clocks {
            self.exprs.builder.mark_read(clock);
        }
    }

    /// The first few of the incoming clocks, the clock channels that flow to the module, and the
    /// clock outputs of its instances.
    fn clock_sources(&mut self) -> Vec<SignalId> {
        if let Some(known) = &self.exprs.module.clock_sources {
            return known.clone();
        }
        let mut clocks = Vec::new();
        for (id, signal) in self.body().signals.iter() {
            if signal.kind.is_source() && signal.ty == Ty::Clock && !signal.has_error {
                clocks.push(id);
            }
        }
        // An instance's output that only passes a clock on does not count as a second clock. But if
        // the instance's input comes from `asclock`, that output may be the only clock with a name.
        // So such outputs are dropped only if another clock remains.
        let mut own_clocks = clocks.clone();
        own_clocks.retain(|&clock| !self.passes_through_an_instance(clock));
        if !own_clocks.is_empty() {
            clocks = own_clocks;
        }
        clocks.truncate(MAX_CLOCKS_CONSIDERED);
        self.exprs.module.clock_sources = Some(clocks.clone());
        clocks
    }

    /// Whether a clock is an instance's output that is declared `dependson` one of its clock inputs.
    fn passes_through_an_instance(&self, clock: SignalId) -> bool {
        let instance = self.body().component_of(clock);
        let ComponentKind::Instance { module: Some(module), .. } = &instance.kind else {
            return false;
        };
        let ports = &signature(self.exprs.cx.db, module.item).ports;
        let output = &ports[clock.index() - instance.signals.start().index()];
        output.depends_on.iter().any(|&input| ports[input].ty == Ty::Clock)
    }

    /// Whether a declaration with an error could have been meant as the module's clock.
    fn an_error_may_hide_a_clock(&self) -> bool {
        let body = self.body();
        if body.signals.values().any(|signal| signal.kind.is_source() && signal.ty.is_unknown()) {
            return true;
        }
        body.components.values().any(|component| match &component.kind {
            ComponentKind::Instance { module: definition, .. }
            | ComponentKind::Socket { definition, .. } => match definition {
                Some(definition) => has_syntax_errors(self.exprs.cx.db, definition.item),
                None => true,
            },
            ComponentKind::Signal | ComponentKind::Memory(_) => false,
        })
    }

    /// `on clock { ... }` in a memory's block.
    pub(super) fn on_block(&mut self, node: &ast::OnBlock, around: Surroundings) {
        let clock = self.exprs.check(node.clock(), &Ty::Clock);
        let clock_range = node.clock().map_or(node.item_range(), |clock| clock.item_range());
        match around.memory_block {
            Some(memory) if self.may_be_clock_of(memory, clock) => {}
            Some(memory) => self.report(messages::not_its_clock(clock_range, &self.body()[memory])),
            None => {
                let head = ItemRange::between(node.item_range().start(), clock_range.end());
                self.report(messages::on_block_outside_a_memory(head));
            }
        }
        if let Some(block) = node.block() {
            let inside =
                Surroundings { memory_block: None, on_block: around.memory_block, ..around };
            self.block(&block, inside);
        }
    }

    /// Whether the `clock` of an `on` block is the memory's own. Also true if the memory's clock is
    /// unknown or `clock` has an error, since there is then nothing more to report.
    fn may_be_clock_of(&mut self, memory: SignalId, clock: ExprId) -> bool {
        let sources = self.clock_sources();
        let own_clock = match (self.body()[memory].clock, &sources[..]) {
            (Some(stated), _) => self.signal_behind(stated),
            (None, [only]) => Some(*only),
            (None, _) => return true,
        };
        self.body()[clock].ty != Ty::Clock || own_clock == self.signal_behind(clock)
    }

    /// The signal that a clock expression reads, through any `asclock` or ascription.
    fn signal_behind(&self, mut clock: ExprId) -> Option<SignalId> {
        loop {
            match self.body()[clock].kind {
                ExprKind::Resize(inner) => clock = inner,
                ExprKind::Signal(signal) => return Some(signal),
                _ => return None,
            }
        }
    }
}
