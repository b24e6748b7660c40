//! A module's statements.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use super::{Checker, clauses::depend, paths::Place};
use crate::{
    Access, ArmBody, Code, ComponentId, Detail, Drive, DriveSymbol, ExprKind, ItemKind, SignalId,
    SignalKind, Statement, StatementKind, Ty,
    diagnostic::{Problem, Site},
};

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) in_arm: bool,
    /// Directly in this memory's block.
    in_memory: Option<SignalId>,
    /// In an `on` block, which holds only writes to this memory.
    writes_only: Option<SignalId>,
}

impl Position {
    pub(super) fn arm(self) -> Position {
        Position { in_arm: true, in_memory: None, ..self }
    }
}

impl Checker<'_> {
    pub(super) fn block(
        &mut self,
        block: &ast::Block,
        position: Position,
        out: &mut Vec<Statement>,
    ) {
        for statement in block.statements() {
            self.statement(&statement, position, out);
        }
    }

    pub(super) fn statement(
        &mut self,
        node: &ast::Statement,
        position: Position,
        out: &mut Vec<Statement>,
    ) {
        use ast::Statement::*;
        let range = node.range();
        match node {
            Signal(_) | Memory(_) | Instance(_) | Socket(_) => {
                self.declaration(node, position, out)
            }
            _ if self.holds_only_ports() => {
                let owner = if self.info.kind == ItemKind::Platform {
                    "a platform"
                } else {
                    "an `ext mod`"
                };
                self.error(
                    Code::MisplacedStatement,
                    range,
                    format!("{owner} holds only ports, and no logic"),
                );
            }
            Driver(driver) => self.driver(driver, position, out),
            When(choice) => self.when_statement(choice, position, out),
            Match(choice) => self.match_statement(choice, position, out),
            Let(binding) => self.with_bindings(binding, |this, locals| {
                out.push(Statement { range, kind: StatementKind::Let(locals.into()) });
                out.extend(
                    this.statement_body(binding.body(), Position { in_memory: None, ..position }),
                );
            }),
            _ if position.writes_only.is_some() => self.not_a_write(range),
            Link(link) => self.link(link, position, out),
            Depends(depends) => {
                let signals: Vec<_> =
                    depends.paths().map(|path| self.mentioned_signal(&path)).collect();
                if let [Some(signal), Some(on)] = signals[..] {
                    out.push(depend(range, signal, on));
                }
            }
            Unused(unused) => unused.path().into_iter().for_each(|path| self.unused(&path)),
            Initial(initial) => self.initial(initial, position),
            On(on) => self.on_block(on, position, out),
        }
    }

    fn not_a_write(&mut self, range: TextRange) {
        self.error(
            Code::MisplacedStatement,
            range,
            "an `on` block holds only writes to its memory",
        );
    }

    /// The declaration itself is done. This takes its clauses and its block.
    fn declaration(&mut self, node: &ast::Statement, position: Position, out: &mut Vec<Statement>) {
        let Some(node) = ast::Component::cast(node.syntax().clone()) else { return };
        let range = node.range();
        let index = self
            .body
            .components
            .partition_point(|component| component.range.start() < range.start());
        // A declaration in a block that stands for a value was never collected.
        if !self
            .body
            .components
            .get(index)
            .is_some_and(|component| range.contains_range(component.range))
        {
            return;
        }
        let id = ComponentId::new(index);
        self.other_clauses(id, &node, out);
        let Some(block) = node.has(SyntaxKind::Block).then(|| node.block()).flatten() else {
            return;
        };
        if block.syntax().first_child().is_none() {
            self.error(Code::EmptyBlock, block.range(), "this block holds no statement");
        }
        let in_memory =
            self.sole_signal(id).filter(|&signal| self.body[signal].kind == SignalKind::Memory);
        let outer = self.it.replace(id);
        self.block(&block, Position { in_memory, ..position }, out);
        self.it = outer;
    }

    /// Warns if a path spells out the name that `it` stands for.
    pub(super) fn prefer_it(&mut self, path: &ast::Path) {
        let Some((it, first)) = self.it.and_then(|it| Some((it, path.segments().next()?))) else {
            return;
        };
        if first.text() == self.body[it].name
            && first.kind() == SyntaxKind::Ident
            && self.local_named(first.text()).is_none()
        {
            let problem = Problem::new(
                Code::PreferIt,
                first.text_range(),
                format!("in this block, `{}` is called `it`", first.text()),
            );
            self.report(problem.detail(Detail::PreferIt));
        }
    }

    /// The signal that a driver's target names, if it may be driven.
    fn target(&mut self, path: &ast::Path) -> Option<SignalId> {
        let range = path.range();
        let problem = match self.place(path, Access::Write) {
            Place::Faulty => return None,
            Place::Signal(signal) if !self.body[signal].kind.is_source() => return Some(signal),
            Place::Signal(signal) => {
                let signal = &self.body[signal];
                Problem::new(
                    Code::NotDrivable,
                    range,
                    format!(
                        "`{}` gets its value from outside, so it cannot be driven here",
                        signal.path
                    ),
                )
                .related(Site::Here(self.body[signal.component].name_range), "declared here")
            }
            Place::Bundle(bundle) => {
                self.excuse(bundle.signals.clone());
                Problem::new(
                    Code::WrongKind,
                    range,
                    format!("`{}` is {}, not a signal", path.syntax(), bundle.described()),
                )
                .help("drive its signals one by one, or join two sockets with `:=:`")
            }
            Place::Local(local, token) => {
                self.use_local(local, &token, Some(&Ty::Unknown));
                Problem::new(
                    Code::NotDrivable,
                    range,
                    format!("`{}` is a binding here, so it cannot be driven", path.syntax()),
                )
            }
            Place::Generic(_) => Problem::new(
                Code::WrongKind,
                range,
                format!("`{}` is a parameter, not a signal", path.syntax()),
            ),
        };
        self.report(problem);
        None
    }

    fn driver(&mut self, node: &ast::Driver, position: Position, out: &mut Vec<Statement>) {
        let (path, index) = match node.target() {
            Some(ast::Expr::Index(index)) => (index.base(), Some(index)),
            target => (target, None),
        };
        let Some(ast::Expr::Path(path)) = path else { return };
        self.prefer_it(&path);
        let Some((target, token)) = self.target(&path).zip(node.first_token()) else {
            self.skim(index.and_then(|index| index.dynamic()));
            match node.value() {
                // A socket here is part of the same mistake: `:=:` was meant.
                Some(ast::Expr::Path(source)) => match self.place(&source, Access::Read) {
                    Place::Bundle(bundle) => self.excuse(bundle.signals),
                    place => {
                        let value = self.value_of(place, &source, Some(&Ty::Unknown));
                        self.record_type(source.range(), value, Some(&Ty::Unknown));
                    }
                },
                value => _ = self.skim(value),
            }
            return;
        };
        let symbol = match token.kind() {
            SyntaxKind::LtEq => DriveSymbol::Clocked,
            SyntaxKind::HashEq => DriveSymbol::Strong,
            SyntaxKind::HashMinus => DriveSymbol::Weak,
            _ => DriveSymbol::Continuous,
        };
        let is_memory = self.body[target].kind == SignalKind::Memory;
        let address = index.as_ref().map(|index| self.address(target, index));
        if is_memory {
            self.written_memories.insert(target);
        }
        let is_sound = is_memory == index.is_some();
        if is_sound {
            self.check_symbol(target, symbol, token.text_range());
        } else {
            let fault = if is_memory {
                "a memory, which is written one word at a time"
            } else {
                "no memory, so a driver sets all of it"
            };
            self.error(
                Code::WrongKind,
                path.range(),
                format!("`{}` is {fault}", self.body[target].path),
            );
            self.excuse(target.index()..target.index() + 1);
        }
        if position.writes_only.is_some_and(|memory| memory != target) {
            self.not_a_write(node.range());
        }
        let ty = if is_sound { self.body[target].ty.clone() } else { Ty::Unknown };
        let value = self.driven_value(node.value(), target, &ty);
        if self.rules.warns_of_self_driver
            && symbol == DriveSymbol::Clocked
            && self.body[target].kind.is_register()
            && self.body[value].kind == ExprKind::Signal(target)
        {
            self.error(
                Code::RedundantDriver,
                node.range(),
                format!("`{}` keeps its value without this driver", self.body[target].path),
            );
        }
        if is_sound {
            let drive = Drive { target, target_range: path.range(), address, symbol, value };
            out.push(Statement { range: node.range(), kind: StatementKind::Drive(drive) });
        }
    }

    /// Checks a value, and words a mismatch of the whole of it in terms of the target.
    fn driven_value(
        &mut self,
        node: Option<ast::Expr>,
        target: SignalId,
        ty: &Ty,
    ) -> crate::ExprId {
        let (range, earlier) = (node.as_ref().map(AstNode::range), self.body.problems.len());
        let value = self.check(node, ty);
        let whole =
            self.body.problems[earlier..].last().filter(|problem| Some(problem.range) == range);
        if let Some(Detail::Mismatch { expected, found }) =
            whole.and_then(|problem| problem.detail.as_deref())
        {
            let signal = &self.body[target];
            let message = format!(
                "`{}` is a `{}`, but this value is a `{}`",
                signal.path,
                self.show(expected),
                self.show(found)
            );
            let declared = Site::Here(self.body[signal.component].name_range);
            let problem =
                self.body.problems.pop().map(|problem| {
                    Problem { message, ..problem }.related(declared, "declared here")
                });
            self.body.problems.extend(problem);
        }
        value
    }

    fn check_symbol(&mut self, target: SignalId, symbol: DriveSymbol, range: TextRange) {
        let signal = &self.body[target];
        let (what, right) = match signal.kind {
            SignalKind::Line if symbol == DriveSymbol::Weak => return,
            SignalKind::Line => ("a tristate line", DriveSymbol::Strong),
            SignalKind::Memory => ("a memory", DriveSymbol::Clocked),
            kind if kind.is_register() => ("a register", DriveSymbol::Clocked),
            _ => (
                if symbol == DriveSymbol::Clocked { "no register" } else { "no tristate line" },
                DriveSymbol::Continuous,
            ),
        };
        if symbol != right {
            let code = if signal.kind == SignalKind::Memory && symbol == DriveSymbol::Continuous {
                Code::MemoryAssign
            } else {
                Code::WrongDriverKind
            };
            let message =
                format!("`{}` is {what}, so it is driven with `{}`", signal.path, right.text());
            self.report(Problem::new(code, range, message).detail(Detail::DriveSymbol(right)));
        }
    }

    fn unused(&mut self, path: &ast::Path) {
        self.prefer_it(path);
        let Some(signal) = self.mentioned_signal(path) else { return };
        self.body.signals[signal.index()].is_read = true;
        if self.marked_unused.insert(signal) {
            self.may_read(signal, path);
        } else {
            self.error(
                Code::RedundantUnused,
                path.range(),
                format!("`{}` is marked `unused` already", self.body[signal].path),
            );
        }
    }

    fn initial(&mut self, node: &ast::Initial, position: Position) {
        let Some(path) = node.target() else { return };
        let register = match self.place(&path, Access::Write) {
            Place::Faulty => None,
            Place::Signal(signal) if self.body[signal].kind.is_register() => Some(signal),
            _ => {
                self.error(
                    Code::WrongDriverKind,
                    path.range(),
                    format!("`{}` is no register, so it has no `initial` value", path.syntax()),
                );
                None
            }
        };
        let Some(register) = register.filter(|_| !position.in_arm) else {
            if register.is_some() {
                self.error(
                    Code::MisplacedStatement,
                    node.range(),
                    "a power-up value cannot depend on a choice: move `initial` out of the arm",
                );
            }
            self.check(node.value(), &Ty::Unknown);
            return;
        };
        let value =
            self.constant(node.value(), &self.body[register].ty.clone(), "an `initial` value");
        if self.body.signals[register.index()].initial.replace((value, node.range())).is_some() {
            self.error(
                Code::MultipleDrivers,
                path.range(),
                format!("`{}` already has an `initial` value", self.body[register].path),
            );
        }
    }

    fn on_block(&mut self, node: &ast::OnBlock, position: Position, out: &mut Vec<Statement>) {
        let clock = self.check(node.clock(), &Ty::Clock);
        let range = node.clock().map_or(node.range(), |clock| clock.range());
        match position.in_memory {
            None => self.error(
                Code::MisplacedStatement,
                range.cover_offset(node.range().start()),
                "an `on` block belongs directly in a memory's block",
            ),
            Some(memory) if !self.is_clock_of(memory, clock) => {
                self.error(
                    Code::UnexpectedClock,
                    range,
                    format!("this is not the clock of `{}`", self.body[memory].path),
                );
            }
            Some(_) => {}
        }
        if let Some(block) = node.block() {
            self.block(
                &block,
                Position { in_memory: None, writes_only: position.in_memory, ..position },
                out,
            );
        }
    }

    /// What follows a guard, a pattern or the bindings, in a statement.
    pub(super) fn statement_body(
        &mut self,
        body: Option<ast::Body>,
        position: Position,
    ) -> Vec<Statement> {
        let mut out = Vec::new();
        match body {
            Some(ast::Body::Block(block)) => self.block(&block, position, &mut out),
            Some(ast::Body::Choice(choice)) => ast::Statement::cast(choice.syntax().clone())
                .iter()
                .for_each(|inner| self.statement(inner, position, &mut out)),
            Some(ast::Body::Value(value)) => {
                let problem = Problem::new(
                    Code::MisplacedStatement,
                    value.range(),
                    "a statement needs a block here, not `=>` and a value",
                );
                self.report(
                    problem.help(
                        "write `{ target <= value }`, or drive a signal with the whole choice",
                    ),
                );
                self.check(Some(value), &Ty::Unknown);
            }
            None => {}
        }
        out
    }

    /// A block where a value is due. Its drivers still count, so that their targets are not reported too.
    pub(super) fn misplaced_block(&mut self, block: &ast::Block) {
        let brace = TextRange::at(block.range().start(), 1.into());
        self.report(
            Problem::new(
                Code::MisplacedStatement,
                brace,
                "an expression needs a value here, not a block",
            )
            .help("write `=> value`"),
        );
        let mut pending =
            self.statement_body(Some(ast::Body::Block(block.clone())), Position::default().arm());
        while let Some(statement) = pending.pop() {
            match statement.kind {
                StatementKind::Drive(drive) => {
                    self.excuse(drive.target.index()..drive.target.index() + 1)
                }
                StatementKind::Choice(choice) => {
                    for arm in &mut self.body.choices[choice.index()].arms {
                        if let ArmBody::Statements(inner) = &mut arm.body {
                            pending.append(inner);
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
