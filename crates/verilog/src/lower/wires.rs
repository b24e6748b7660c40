//! Builds the statements of one wire, so that they give it a value in every case.
//!
//! A Verilog block that leaves a variable alone in some case makes a latch of it. So wherever no
//! driver acts, the wire gets `x`, or whatever value gives the least logic. Either is a valid
//! choice for a value that the netlist calls undefined.

use virdant_hir::Location;
use virdant_netlist::ChoiceId;

use super::{
    Lowerer,
    decisions::{Decision, InArm},
};
use crate::tree::{Expr, PartKind, Statement, StatementKind, VariableId};

/// The statements that drive one wire.
pub(super) struct WireLogic {
    pub(super) wire: VariableId,
    body: Vec<Statement>,
    completeness: Completeness,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Completeness {
    /// The statements give a value in every case.
    Complete,
    /// They are one `if` or `case`, which only needs an `else` to be complete.
    LacksElse,
    /// They leave other gaps, so an assignment of `x` has to go before them.
    Partial,
}

impl WireLogic {
    /// `body` must give a value in every case.
    pub(super) fn driven(wire: VariableId, body: Vec<Statement>) -> WireLogic {
        WireLogic { wire, body, completeness: Completeness::Complete }
    }

    pub(super) fn undriven(wire: VariableId) -> WireLogic {
        WireLogic { wire, body: Vec::new(), completeness: Completeness::Partial }
    }

    fn is_complete(&self) -> bool {
        self.completeness == Completeness::Complete
    }
}

impl Lowerer<'_> {
    /// Joins the logic that some arms of a choice have for one wire.
    ///
    /// The other arms are left out. While one of those is taken, the wire is undefined, so any
    /// value will do. It gets that of the next arm that fits and drives it.
    pub(super) fn merge_wire_logic(
        &self,
        wire: VariableId,
        choice: ChoiceId,
        decision: &Decision,
        arms: Vec<InArm<WireLogic>>,
    ) -> WireLogic {
        let last = arms.last().expect("some arm drives the wire");
        let has_complete_else = decision.is_else(last.position) && last.content.is_complete();
        // An arm has a gap if a choice inside it drives the wire only in some cases.
        let some_arm_has_a_gap = !arms.iter().all(|arm| arm.content.is_complete());
        if some_arm_has_a_gap {
            let completeness =
                if has_complete_else { Completeness::Complete } else { Completeness::Partial };
            return WireLogic { wire, body: overriding_statements(decision, arms), completeness };
        }

        let is_driven_for_every_value =
            self.frame.logic.choices[choice].is_exhaustive && arms.len() == decision.arms.len();
        let mut otherwise = Vec::new();
        if is_driven_for_every_value {
            // Even so, the subject may hold bits that fit no arm, such as the code 3 in an enum of
            // three variants.
            otherwise.push(self.assign_undefined(&wire.into(), decision.source));
        }
        let completeness = if has_complete_else || is_driven_for_every_value {
            Completeness::Complete
        } else {
            Completeness::LacksElse
        };
        let mut bodies = Vec::with_capacity(arms.len());
        for InArm { position, content } in arms {
            bodies.push(InArm { position, content: content.body });
        }
        WireLogic { wire, body: decision.statement(bodies, otherwise), completeness }
    }

    /// Adds the logic of a wire to the module, with `x` for the cases that it leaves out.
    pub(super) fn add_wire_logic(&mut self, logic: WireLogic, source: Location) {
        let WireLogic { wire, mut body, completeness } = logic;
        if completeness != Completeness::Complete {
            let undefined = self.assign_undefined(&wire.into(), source);
            match else_of(&mut body) {
                Some(otherwise) if completeness == Completeness::LacksElse => {
                    *otherwise = vec![undefined];
                }
                _ => body.insert(0, undefined),
            }
        }
        self.define_wire(wire, body, source);
    }

    /// Adds statements that give `wire` a value in every case: as an `assign` if that reads well.
    pub(super) fn define_wire(&mut self, wire: VariableId, body: Vec<Statement>, source: Location) {
        match as_expression(&body) {
            Some(value) => self.add_assign(wire, value, source),
            None => self.add_part(PartKind::Combinational { target: wire, body }, source),
        }
    }
}

/// One `if` for each arm, the last arm first. In Verilog a later assignment wins, so each arm
/// overrides those after it wherever it has a value, and lets them through wherever it has none.
fn overriding_statements(decision: &Decision, arms: Vec<InArm<WireLogic>>) -> Vec<Statement> {
    let mut body = Vec::new();
    for arm in arms.into_iter().rev() {
        body.extend(decision.guarded(arm.position, arm.content.body));
    }
    body
}

/// The `else` or `default` of a body that is just one `if` or `case`.
fn else_of(body: &mut [Statement]) -> Option<&mut Vec<Statement>> {
    let [only] = body else { return None };
    match &mut only.kind {
        StatementKind::If { otherwise, .. } | StatementKind::Case { otherwise, .. } => {
            Some(otherwise)
        }
        StatementKind::Assign { .. } => None,
    }
}

/// The value of a body that is one assignment, or an `if` and an `else` with one each.
fn as_expression(body: &[Statement]) -> Option<Expr> {
    if let [Statement { kind: StatementKind::If { branches, otherwise }, .. }] = body
        && let [branch] = &branches[..]
    {
        let if_true = assigned_value(&branch.body)?;
        let if_false = assigned_value(otherwise)?;
        return Some(Expr::mux(branch.test.clone(), if_true, if_false));
    }
    assigned_value(body)
}

fn assigned_value(body: &[Statement]) -> Option<Expr> {
    match body {
        [Statement { kind: StatementKind::Assign { value, .. }, .. }] => Some(value.clone()),
        _ => None,
    }
}
