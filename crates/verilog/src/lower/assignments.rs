//! Lowers choices that stand for values.
//!
//! At the top of a driver, such a choice becomes a statement: `y := match ...` gives a `case` with
//! an assignment to `y` in each arm. Inside an expression it becomes `?:`, or a temporary.

use virdant_hir::Location;
use virdant_netlist::{Choose, ValueId, ValueKind};

use super::{
    Lowerer, MemoryReads,
    decisions::{Decision, InArm},
};
use crate::tree::{Expr, Statement, Target};

impl Lowerer<'_> {
    /// Statements that give `target` the value, in every case.
    pub(super) fn assignment(
        &mut self,
        target: &Target,
        value: ValueId,
        source: Location,
    ) -> Vec<Statement> {
        match &self.frame.logic.values[value].kind {
            ValueKind::Let { bindings, value } => {
                self.bind(bindings);
                self.assignment(target, *value, source)
            }
            ValueKind::Choose(choose) => {
                let decision = self.decide(choose.choice, source);
                self.assign_in_arms(target, choose, &decision)
            }
            _ => vec![Statement::assign(target.clone(), self.value(value), source)],
        }
    }

    fn assign_in_arms(
        &mut self,
        target: &Target,
        choose: &Choose,
        decision: &Decision,
    ) -> Vec<Statement> {
        let mut bodies = Vec::with_capacity(decision.arms.len());
        for (position, arm) in decision.arms.iter().enumerate() {
            let source = self.locate(self.frame.logic.arms[arm.id].origin);
            let content = self.assignment(target, choose.value_in(arm.id), source);
            bodies.push(InArm { position, content });
        }
        let otherwise = self.assignment(target, choose.otherwise, decision.source);
        decision.statement(bodies, otherwise)
    }

    pub(super) fn assign_undefined(&self, target: &Target, source: Location) -> Statement {
        Statement::assign(target.clone(), Expr::undefined(self.width_of(target.variable)), source)
    }

    /// A choice inside an expression: `?:` if it has at most two ways, or else a temporary.
    pub(super) fn choice_operand(&mut self, choose: &Choose, width: u32) -> Expr {
        let decision = self.decide(choose.choice, self.frame.source);
        let (first, otherwise) = match &decision.arms[..] {
            [] => return self.value(choose.otherwise),
            [only] => (only, choose.otherwise),
            [first, second] if second.test.is_none() => (first, choose.value_in(second.id)),
            _ => return self.chosen_temporary(choose, &decision, width),
        };
        let if_false = self.value(otherwise);
        let if_true = self.value(choose.value_in(first.id));
        match decision.condition(0) {
            Some(condition) => Expr::mux(condition, if_true, if_false),
            None => if_true,
        }
    }

    fn chosen_temporary(&mut self, choose: &Choose, decision: &Decision, width: u32) -> Expr {
        let wire = self.new_temporary(width, "chosen");
        let body = self.with_memory_reads(MemoryReads::Hoisted, |this| {
            this.assign_in_arms(&wire.into(), choose, decision)
        });
        self.define_wire(wire, body, self.frame.source);
        self.read(wire)
    }
}
