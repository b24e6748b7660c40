//! The tests of a choice as Verilog expressions, and the `if` or `case` that they make.
//!
//! A *choice* is an `if`, `when` or `match` of the source. An arm *fits* if its own guard or
//! pattern holds, and the first arm that fits is *taken*.
//!
//! One choice may drive many signals, and so give many statements. Its tests are lowered once, to a
//! [`Decision`], and each of those statements is built from that.

use std::mem;

use virdant_hir::Location;
use virdant_netlist::{ArmId, ChoiceId, Test};

use super::{Lowerer, MemoryReads};
use crate::tree::{Branch, Expr, Statement, StatementKind};

pub(super) struct Decision {
    /// The arms that can be taken, in order.
    pub(super) arms: Vec<DecidedArm>,
    /// Set for a `case`: the bits that every arm's label is compared with.
    pub(super) selector: Option<Expr>,
    pub(super) source: Location,
}

pub(super) struct DecidedArm {
    pub(super) id: ArmId,
    /// A condition, or a label if there is a selector. Only the last arm may have none, and it is
    /// then the `else`.
    pub(super) test: Option<Expr>,
}

/// Something that belongs to the arm at `position` in [`Decision::arms`].
pub(super) struct InArm<T> {
    pub(super) position: usize,
    pub(super) content: T,
}

impl Lowerer<'_> {
    /// Lowers the tests of a choice, and binds the names in its patterns.
    pub(super) fn decide(&mut self, choice: ChoiceId, source: Location) -> Decision {
        let subject = self.frame.logic.choices[choice].subject;
        // Any statement may come to use the tests, so they must suit an `always @*` block.
        let mut decision = self.with_memory_reads(MemoryReads::Hoisted, |this| match subject {
            Some(subject) => this.decide_by_patterns(choice, subject, source),
            None => this.decide_by_guards(choice, source),
        });
        if !decision.is_case() {
            decision.remove_constant_conditions();
        }
        decision
    }

    fn decide_by_guards(&mut self, choice: ChoiceId, source: Location) -> Decision {
        let logic = self.frame.logic;
        let mut arms = Vec::new();
        for id in logic.choices[choice].arms.clone() {
            let test = match logic.arms[id].test {
                Test::Guard(guard) => Some(self.value(guard)),
                Test::Pattern(_) => None,
            };
            arms.push(DecidedArm { id, test });
        }
        Decision { arms, selector: None, source }
    }
}

impl Decision {
    pub(super) fn is_case(&self) -> bool {
        self.selector.is_some()
    }

    pub(super) fn is_else(&self, position: usize) -> bool {
        self.arms[position].test.is_none()
    }

    /// Drops the arms whose condition is always false. The first whose condition is always true
    /// becomes the `else`, and the arms after it are dropped too.
    fn remove_constant_conditions(&mut self) {
        for arm in mem::take(&mut self.arms) {
            let constant = match &arm.test {
                Some(condition) => condition.as_bit(),
                None => Some(true),
            };
            match constant {
                None => self.arms.push(arm),
                Some(false) => {}
                Some(true) => {
                    self.arms.push(DecidedArm { id: arm.id, test: None });
                    break;
                }
            }
        }
    }

    /// The condition that the arm at `position` fits, whatever the arms before it do. The `else`
    /// has none.
    pub(super) fn condition(&self, position: usize) -> Option<Expr> {
        let test = self.arms[position].test.clone()?;
        match &self.selector {
            Some(selector) => Some(selector.clone().equals(test)),
            None => Some(test),
        }
    }

    /// The `if` or `case` with these bodies. An arm that has no body here gets no branch.
    ///
    /// `otherwise` runs when no branch does. If `bodies` has one for the `else` arm, that is used
    /// in its place.
    pub(super) fn statement(
        &self,
        bodies: Vec<InArm<Vec<Statement>>>,
        mut otherwise: Vec<Statement>,
    ) -> Vec<Statement> {
        let mut branches = Vec::with_capacity(bodies.len());
        for InArm { position, content: body } in bodies {
            match self.arms[position].test.clone() {
                Some(test) => branches.push(Branch { test, body }),
                None => otherwise = body,
            }
        }
        if branches.is_empty() {
            return otherwise;
        }
        let kind = match self.selector.clone() {
            Some(subject) => StatementKind::Case { subject, branches, otherwise },
            None => if_chain(branches, otherwise),
        };
        vec![Statement { kind, source: self.source }]
    }

    /// One arm's body, under that arm's own condition alone.
    pub(super) fn guarded(&self, position: usize, body: Vec<Statement>) -> Vec<Statement> {
        let Some(test) = self.condition(position) else { return body };
        let kind =
            StatementKind::If { branches: vec![Branch { test, body }], otherwise: Vec::new() };
        vec![Statement { kind, source: self.source }]
    }
}

/// An `else` that holds just an `if` continues the chain, as `else if`.
fn if_chain(mut branches: Vec<Branch>, mut otherwise: Vec<Statement>) -> StatementKind {
    if let [only] = &mut otherwise[..]
        && let StatementKind::If { branches: inner_branches, otherwise: inner_otherwise } =
            &mut only.kind
    {
        branches.append(inner_branches);
        otherwise = mem::take(inner_otherwise);
    }
    StatementKind::If { branches, otherwise }
}
