//! Turns a module's statements inside out: from what each statement drives to what drives each net.

use indexmap::IndexMap;
use la_arena::ArenaMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use virdant_hir::{
    DriveSymbol, SignalKind,
    queries::{self as hir, SignalId, StatementKind},
};

use super::Builder;
use crate::{
    Case, Choose, Dependency, Join, LetStatement, LineDriver, NetId, Origin, Strength, ValueId,
    ValueKind, WritePort, module::net_of,
};

/// What a module's statements come to.
#[derive(Default)]
pub(super) struct Statements {
    /// The value of each wire, and the next value of each register that has a driver.
    pub(super) values: ArenaMap<NetId, ValueId>,
    pub(super) write_ports: FxHashMap<NetId, Vec<WritePort>>,
    pub(super) line_drivers: FxHashMap<NetId, Vec<LineDriver>>,
    pub(super) lets: Vec<LetStatement>,
    pub(super) joins: Vec<Join>,
    pub(super) dependencies: Vec<Dependency>,
}

/// The value that a statement gives to a wire or register.
struct Assignment {
    target: SignalId,
    value: ValueId,
}

impl Builder<'_, '_> {
    pub(super) fn module_statements(&mut self) -> Statements {
        let body = self.scope.body;
        let mut out = Statements::default();
        for Assignment { target, value } in self.block(&body.statements, &mut out) {
            let earlier = out.values.insert(net_of(target), value);
            assert!(earlier.is_none(), "`{}` has two drivers", body[target].path);
        }
        out
    }

    /// Returns the values of wires and registers, which the statement around this block may still
    /// choose between. Everything else goes straight to `out`.
    fn block(&mut self, statements: &[hir::Statement], out: &mut Statements) -> Vec<Assignment> {
        let within = self.within;
        let mut assignments = Vec::new();
        for statement in statements {
            let origin = self.origin(statement.source);
            match &statement.kind {
                StatementKind::Drive(drive) => match self.scope.body[drive.target].kind {
                    SignalKind::Line => self.line_driver(drive, origin, out),
                    SignalKind::Memory => self.write_port(drive, origin, out),
                    _ => {
                        let value = self.driven(drive.value, origin);
                        assignments.push(Assignment { target: drive.target, value });
                    }
                },
                StatementKind::Choice(choice) => {
                    assignments.extend(self.choice_statement(*choice, origin, out));
                }
                StatementKind::Let(locals) => {
                    let bindings = self.let_bindings(locals);
                    out.lets.push(LetStatement { bindings, within, origin });
                }
                StatementKind::Join(one, other) => {
                    out.joins.push(Join { lines: [net_of(*one), net_of(*other)], origin });
                }
                StatementKind::Depend(signal, on) => {
                    let net = net_of(*signal);
                    out.dependencies.push(Dependency { net, on: net_of(*on), within, origin });
                }
            }
        }
        assignments
    }

    /// The value of `expr`, marked with the statement that gives it to a net.
    pub(super) fn driven(&mut self, expr: hir::ExprId, statement: Origin) -> ValueId {
        let value = self.value(expr);
        self.add(ValueKind::Driven(value), self.logic.values[value].ty, statement)
    }

    fn line_driver(&mut self, drive: &hir::Drive, origin: Origin, out: &mut Statements) {
        let strength = match drive.symbol {
            DriveSymbol::Weak => Strength::Weak,
            _ => Strength::Strong,
        };
        let value = self.value(drive.value);
        let driver = LineDriver { within: self.within, value, strength, origin };
        out.line_drivers.entry(net_of(drive.target)).or_default().push(driver);
    }

    fn write_port(&mut self, drive: &hir::Drive, origin: Origin, out: &mut Statements) {
        let address = self.value(drive.address.expect("a write to a memory has an address"));
        let value = self.value(drive.value);
        let port = WritePort { within: self.within, address, value, origin };
        out.write_ports.entry(net_of(drive.target)).or_default().push(port);
    }

    /// One assignment for each wire or register that some arm drives.
    fn choice_statement(
        &mut self,
        id: hir::ChoiceId,
        origin: Origin,
        out: &mut Statements,
    ) -> Vec<Assignment> {
        let body = self.scope.body;
        let choice = self.choice(id, origin);
        let mut cases_by_target: IndexMap<SignalId, Vec<Case>, FxBuildHasher> = IndexMap::default();
        for (arm, written) in self.logic.choices[choice].arms.clone().zip(&body[id].arms) {
            let in_arm = self.in_arm(arm, |builder| builder.block(written.body.statements(), out));
            for Assignment { target, value } in in_arm {
                cases_by_target.entry(target).or_default().push(Case { arm, value });
            }
        }

        let mut assignments = Vec::with_capacity(cases_by_target.len());
        for (target, cases) in cases_by_target {
            let otherwise = self.without_driver(target, origin);
            let choose = Box::new(Choose { choice, cases: cases.into(), otherwise });
            let value =
                self.add(ValueKind::Choose(choose), self.logic.values[otherwise].ty, origin);
            assignments.push(Assignment { target, value });
        }
        assignments
    }

    /// Where no driver acts, a register keeps its value and a wire is undefined.
    pub(super) fn without_driver(&mut self, target: SignalId, origin: Origin) -> ValueId {
        let signal = &self.scope.body[target];
        let kind = if signal.kind.is_register() {
            ValueKind::Net(net_of(target))
        } else {
            ValueKind::Undefined
        };
        let ty = self.ty(&signal.ty);
        self.add(kind, ty, origin)
    }
}
