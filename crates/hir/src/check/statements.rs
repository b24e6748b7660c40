//! Checks a module's statements, and the clauses and blocks of its declarations.

mod clauses;
mod clocks;
mod drivers;
mod links;

use rustc_hash::FxHashSet;
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::{
    expressions::{ChoiceHead, ChoiceKind, ExprChecker},
    messages::statements as messages,
    resolve::Place,
};
use crate::{
    Access, ArenaId, ArmBody, Body, ComponentId, DriveSymbol, ItemRange, SignalId, SignalKind,
    Statement, StatementKind, Ty, declarations::Declaration, diagnostic::Problem,
    source_map::NodeInItem,
};

/// What the statements of a module have done so far.
#[derive(Default)]
pub(super) struct ModuleState {
    /// How many components are declared above the statement that is being checked.
    components_passed: usize,
    marked_unused: FxHashSet<SignalId>,
    written_memories: FxHashSet<SignalId>,
    /// Worked out when a register or memory first needs an implicit clock.
    clock_sources: Option<Vec<SignalId>>,
}

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    is_in_arm: bool,
    /// The memory whose block directly holds the statement.
    memory_block: Option<SignalId>,
    /// The memory whose `on` block holds the statement. Such a block may only write that memory.
    on_block: Option<SignalId>,
}

impl Surroundings {
    fn in_arm(self) -> Surroundings {
        Surroundings { is_in_arm: true, memory_block: None, ..self }
    }
}

/// Collects one list of statements: the module's own, or those of one arm.
pub(super) struct StatementChecker<'c, 'a, 'db> {
    exprs: &'c mut ExprChecker<'a, 'db>,
    statements: Vec<Statement>,
}

impl<'c, 'a, 'db> StatementChecker<'c, 'a, 'db> {
    pub(super) fn new(exprs: &'c mut ExprChecker<'a, 'db>) -> Self {
        StatementChecker { exprs, statements: Vec::new() }
    }

    /// The body must have a component for each of `declarations`, in the same order.
    pub(super) fn module(mut self, node: &ast::Item, declarations: &[Declaration]) {
        for (index, declaration) in declarations.iter().enumerate() {
            self.clock_clause(ComponentId::from_index(index), &declaration.node);
        }
        if let Some(block) = node.block() {
            self.block(&block, Surroundings::default());
        }
        for (index, declaration) in declarations.iter().enumerate() {
            self.implicit_clock_of_memory(ComponentId::from_index(index), &declaration.node);
        }
        self.exprs.builder.body.statements = self.statements;
    }

    fn body(&self) -> &Body {
        &self.exprs.builder.body
    }

    fn report(&mut self, problem: Problem) {
        self.exprs.cx.report(problem);
    }

    fn push(&mut self, range: ItemRange, kind: StatementKind) {
        let source = self.exprs.builder.source(range);
        self.statements.push(Statement { source, kind });
    }

    fn block(&mut self, block: &ast::Block, around: Surroundings) {
        for statement in block.statements() {
            self.statement(&statement, around);
        }
    }

    fn statement(&mut self, node: &ast::Statement, around: Surroundings) {
        let range = node.item_range();
        if let Some(declaration) = ast::Component::cast(node.syntax().clone()) {
            return self.declaration(&declaration, around);
        }
        if self.exprs.cx.holds_only_ports() {
            return self.report(messages::logic_among_ports(self.exprs.cx, range));
        }
        self.exprs.range = range;
        match node {
            ast::Statement::Driver(driver) => self.driver(driver, around),
            ast::Statement::When(choice) => self.choice(ChoiceHead::of_when(choice), range, around),
            ast::Statement::Match(choice) => {
                let head = self.exprs.match_head(choice);
                self.choice(head, range, around);
            }
            ast::Statement::Let(bindings) => self.let_statement(bindings, around),
            // The statements above may stand in an `on` block, and those below may not.
            _ if around.on_block.is_some() => self.report(messages::not_a_write(range)),
            ast::Statement::Link(link) => self.link(link, around),
            ast::Statement::Depends(depends) => self.depends_statement(depends),
            ast::Statement::Unused(unused) => self.unused(unused),
            ast::Statement::Initial(initial) => self.initial(initial, around),
            ast::Statement::On(on) => self.on_block(on, around),
            ast::Statement::Signal(_)
            | ast::Statement::Memory(_)
            | ast::Statement::Instance(_)
            | ast::Statement::Socket(_) => unreachable!("declarations are handled above"),
        }
    }

    /// The name is declared already. This checks the clauses and the block.
    fn declaration(&mut self, node: &ast::Component, around: Surroundings) {
        // A declaration inside an expression is not collected, so it has no component.
        let Some(id) = self.component_declared_by(node) else { return };
        self.exprs.range = node.item_range();
        self.clauses(id, node);

        let Some(block) = node.block() else { return };
        if block.syntax().first_child().is_none() {
            self.report(messages::empty_block(block.item_range()));
        }
        let memory_block = match self.body()[id].sole_signal() {
            Some(signal) if self.body()[signal].kind == SignalKind::Memory => Some(signal),
            _ => None,
        };
        let outer_it = self.exprs.scope.it.replace(id);
        self.block(&block, Surroundings { memory_block, ..around });
        self.exprs.scope.it = outer_it;
    }

    /// Statements are checked in source order, so the search goes on from where it last stopped.
    fn component_declared_by(&mut self, node: &ast::Component) -> Option<ComponentId> {
        let declaration = node.item_range();
        while self.exprs.module.components_passed < self.body().components.len() {
            let id = ComponentId::from_index(self.exprs.module.components_passed);
            let head = self.exprs.builder.range(self.body()[id].source);
            if head.end() > declaration.end() {
                break;
            }
            self.exprs.module.components_passed += 1;
            if head.start() >= declaration.start() {
                return Some(id);
            }
        }
        None
    }

    fn choice(&mut self, head: ChoiceHead, range: ItemRange, around: Surroundings) {
        let choice = self.exprs.choice(head, ChoiceKind::Statement, |exprs, body| {
            let mut arm = StatementChecker::new(exprs);
            arm.statement_body(body, around.in_arm());
            ArmBody::Statements(arm.statements)
        });
        self.push(range, StatementKind::Choice(choice));
    }

    fn let_statement(&mut self, node: &ast::Let, around: Surroundings) {
        let bindings = self.exprs.open_let(node);
        self.push(node.item_range(), StatementKind::Let(bindings.locals.clone()));
        self.statement_body(node.body(), Surroundings { memory_block: None, ..around });
        self.exprs.close_let(bindings);
    }

    /// What follows a guard, a pattern or the bindings of a `let`, where statements are due.
    fn statement_body(&mut self, body: Option<ast::Body>, around: Surroundings) {
        match body {
            Some(ast::Body::Block(block)) => self.block(&block, around),
            Some(ast::Body::Choice(choice)) => {
                if let Some(statement) = ast::Statement::cast(choice.syntax().clone()) {
                    self.statement(&statement, around);
                }
            }
            Some(ast::Body::Value(value)) => {
                self.report(messages::value_in_place_of_a_block(
                    value.item_range(),
                    self.symbol_for_it(),
                ));
                self.exprs.recover([value]);
            }
            None => {}
        }
    }

    /// The symbol that drives `it`, if that stands for a wire or a register.
    fn symbol_for_it(&self) -> Option<DriveSymbol> {
        let signal = self.body()[self.exprs.scope.it?].sole_signal()?;
        match self.body()[signal].kind {
            kind if kind.is_register() => Some(DriveSymbol::Clocked),
            kind if kind.is_combinational() => Some(DriveSymbol::Continuous),
            _ => None,
        }
    }

    /// Reports a block that stands where a value is due. Its statements are checked and then
    /// dropped, and the signals that they drive are not reported as undriven.
    pub(super) fn block_in_place_of_a_value(mut self, block: &ast::Block) {
        self.report(messages::block_in_place_of_a_value(block.item_range().first_character()));
        let expression_range = self.exprs.range;
        self.block(block, Surroundings::default().in_arm());
        self.exprs.range = expression_range;

        let builder = &mut self.exprs.builder;
        while let Some(statement) = self.statements.pop() {
            match statement.kind {
                StatementKind::Drive(drive) => builder.mark_error([drive.target]),
                StatementKind::Choice(choice) => {
                    for arm in &mut builder.body.choices[choice].arms {
                        if let ArmBody::Statements(inner) = &mut arm.body {
                            self.statements.append(inner);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn unused(&mut self, node: &ast::Unused) {
        let Some(path) = node.path() else { return };
        self.prefer_it(&path);
        let Some(signal) = self.mentioned_signal(&path) else { return };
        self.exprs.builder.mark_read(signal);
        if self.exprs.module.marked_unused.insert(signal) {
            self.exprs.check_readable(signal, &path);
        } else {
            self.report(messages::redundant_unused(path.item_range(), &self.body()[signal]));
        }
    }

    /// Warns if a path spells out the name that `it` stands for.
    fn prefer_it(&mut self, path: &ast::Path) {
        if let Some(it) = self.exprs.scope.it
            && let Some(first) = path.segments().next()
            && first.kind() == SyntaxKind::Ident
            && first.text() == self.body()[it].name
            && self.exprs.scope.local_named(first.text()).is_none()
        {
            self.report(messages::prefer_it(&first));
        }
    }

    /// Resolves a path that has no effect on the hardware, as after `unused` or `dependson`. If it
    /// names nothing, that is only a warning.
    fn mentioned(&mut self, path: &ast::Path) -> Place {
        self.exprs.try_place(path, Access::Read).unwrap_or_else(|problem| {
            self.report(messages::as_dangling_name(*problem));
            Place::Error
        })
    }

    fn mentioned_signal(&mut self, path: &ast::Path) -> Option<SignalId> {
        let place = self.mentioned(path);
        match &place {
            Place::Signal(signal) => return Some(*signal),
            Place::Error => return None,
            Place::Local(local, token) => {
                _ = self.exprs.use_local(*local, token, Some(&Ty::Unknown))
            }
            Place::Bundle(_) | Place::Generic(_) => {}
        }
        self.report(messages::mention_of_no_signal(path, &place));
        None
    }
}
