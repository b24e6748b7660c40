//! Turns `if`, `when` and `match` into choices, and patterns into tests of bits.

use virdant_hir::queries::{self as hir, ArenaId, ArmBody};

use super::{Builder, values::constant};
use crate::{
    Arm, ArmId, BindingId, BitRange, BitTest, Case, Choice, ChoiceId, ChoiceKind, Choose, Expected,
    Origin, Pattern, Test, TypeId, ValueId, ValueKind,
};

/// A [`Pattern`] while its parts are collected.
struct PatternParts {
    subject: ValueId,
    tests: Vec<BitTest>,
    bindings: Vec<BindingId>,
}

impl Builder<'_, '_> {
    /// Adds a choice with its subject and the tests of its arms. The arms' bodies are left to the
    /// caller.
    pub(super) fn choice(&mut self, id: hir::ChoiceId, origin: Origin) -> ChoiceId {
        let written = &self.scope.body[id];
        let subject = written.subject.map(|subject| self.value(subject));
        // A choice's arms must have consecutive ids, but a guard may hold a choice with arms of its
        // own. So all the tests are elaborated before any of this choice's arms is added.
        let tests: Vec<Test> = written.arms.iter().map(|arm| self.test(arm, subject)).collect();

        let choice = ChoiceId::from_index(self.logic.choices.len());
        let mut arms = Vec::with_capacity(tests.len());
        for (position, test) in tests.into_iter().enumerate() {
            let origin = self.origin(written.arms[position].source);
            arms.push(Arm { choice, test, is_reachable: self.is_reachable(id, position), origin });
        }
        let arms = self.logic.arms.alloc_many(arms);
        let kind =
            if written.is_statement { ChoiceKind::Statement } else { ChoiceKind::Expression };
        let is_exhaustive = !self.scope.coverage.has_gap(id);
        let within = self.within;
        self.logic.choices.alloc(Choice { kind, subject, arms, is_exhaustive, within, origin })
    }

    /// Runs `elaborate` for something that stands in `arm`.
    pub(super) fn in_arm<T>(&mut self, arm: ArmId, elaborate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.within.replace(arm);
        let result = elaborate(self);
        self.within = outer;
        result
    }

    pub(super) fn choice_expression(
        &mut self,
        id: hir::ChoiceId,
        ty: TypeId,
        origin: Origin,
    ) -> ValueKind {
        let written_arms = &self.scope.body[id].arms;
        let choice = self.choice(id, origin);
        let mut cases = Vec::with_capacity(written_arms.len());
        for (arm, written) in self.logic.choices[choice].arms.clone().zip(written_arms) {
            let ArmBody::Value(expr) = written.body else {
                panic!("an arm of an expression holds statements");
            };
            let value = self.in_arm(arm, |builder| builder.value(expr));
            cases.push(Case { arm, value });
        }
        let otherwise = self.add(ValueKind::Undefined, ty, origin);
        ValueKind::Choose(Box::new(Choose { choice, cases: cases.into(), otherwise }))
    }

    /// The coverage check reasons about the values of a type. Hardware also meets bits that are no
    /// value, such as a tag that no variant has, and an arm with a wildcard may take those.
    fn is_reachable(&self, choice: hir::ChoiceId, position: usize) -> bool {
        match &self.scope.body[choice].arms[position].test {
            hir::Test::Guard(_) => true,
            hir::Test::Pattern(pattern) => {
                has_wildcard(pattern) || !self.scope.coverage.is_never_taken(choice, position)
            }
        }
    }

    fn test(&mut self, arm: &hir::Arm, subject: Option<ValueId>) -> Test {
        match (&arm.test, subject) {
            (hir::Test::Guard(guard), _) => Test::Guard(self.value(*guard)),
            (hir::Test::Pattern(pattern), Some(subject)) => {
                Test::Pattern(self.pattern(pattern, subject))
            }
            // The `else` after some guards.
            (hir::Test::Pattern(_), None) => Test::Pattern(Pattern::default()),
        }
    }

    fn pattern(&mut self, pattern: &hir::Pattern, subject: ValueId) -> Pattern {
        let mut parts = PatternParts { subject, tests: Vec::new(), bindings: Vec::new() };
        self.flatten(pattern, self.logic.values[subject].ty, 0, &mut parts);
        // A test of zero bits always passes, so it is dropped.
        parts.tests.retain(|test| test.bits.width > 0);
        Pattern { tests: parts.tests.into(), bindings: parts.bindings.into() }
    }

    /// Adds the tests and bindings of a pattern. It is about the part of the subject that has the
    /// type `ty` and starts at bit `low`.
    fn flatten(&mut self, pattern: &hir::Pattern, ty: TypeId, low: u32, parts: &mut PatternParts) {
        match pattern {
            hir::Pattern::Any(None) => {}
            hir::Pattern::Any(Some(local)) => {
                let slice = ValueKind::Slice { base: parts.subject, low };
                parts.bindings.push(self.bind_new(*local, slice));
            }
            hir::Pattern::Value(literal) => {
                let bits = BitRange { low, width: self.shared.types[ty].width };
                parts.tests.push(BitTest { bits, expected: Expected::Constant(constant(literal)) });
            }
            &hir::Pattern::Variant(position, ref payload) => {
                let bits = self.shared.types[ty].tag.moved_up(low);
                parts.tests.push(BitTest { bits, expected: Expected::Tag { ty, position } });
                for (index, inner) in payload.iter().enumerate() {
                    let field = &self.shared.types[ty].variants[position].fields[index];
                    self.flatten(inner, field.ty, low + field.bits.low, parts);
                }
            }
        }
    }
}

fn has_wildcard(pattern: &hir::Pattern) -> bool {
    match pattern {
        hir::Pattern::Any(_) => true,
        hir::Pattern::Value(_) => false,
        hir::Pattern::Variant(_, payload) => payload.iter().any(has_wildcard),
    }
}
