//! Checks choices: their arms, guards and patterns, and how they nest.

use la_arena::ArenaMap;
use virdant_hir::queries::ArenaId;

use super::{Result, Validator, get, require, values::require_fits};
use crate::{
    ArmId, BitTest, Choice, ChoiceId, ChoiceKind, Expected, Pattern, Test, ValueId, ValueKind,
};

/// For each choice, the highest id among its subject and guards. A `Choose` value reads those, so
/// it must have a higher id still.
pub(super) type LastInputs = ArenaMap<ChoiceId, ValueId>;

impl Validator<'_> {
    pub(super) fn check_choices(&self) -> Result<LastInputs> {
        let mut last_inputs = LastInputs::default();
        let mut arm_count = 0;
        for (id, choice) in self.logic.choices.iter() {
            let last_input = self
                .check_choice(id, choice)
                .map_err(|invalid| invalid.inside(format_args!("choice c{}", id.index())))?;
            if let Some(last_input) = last_input {
                last_inputs.insert(id, last_input);
            }
            arm_count += choice.arms.len();
        }
        require(arm_count == self.logic.arms.len(), "an arm belongs to no choice")?;
        Ok(last_inputs)
    }

    /// Returns the highest id among the subject and the guards.
    fn check_choice(&self, id: ChoiceId, choice: &Choice) -> Result<Option<ValueId>> {
        if let Some(outer) = choice.within {
            let is_earlier = get(&self.logic.arms, outer)?.choice < id;
            require(is_earlier, "the choice around it does not come before it")?;
        }
        if choice.kind == ChoiceKind::Statement {
            self.check_within(choice.within)?;
        }
        if let Some(subject) = choice.subject {
            self.type_of(subject)?;
        }

        let mut last_input = choice.subject;
        for arm in choice.arms.clone() {
            let arm = get(&self.logic.arms, arm)?;
            require(arm.choice == id, "one of its arms names another choice")?;
            match &arm.test {
                Test::Guard(guard) => {
                    require(choice.subject.is_none(), "a `match` has a guard")?;
                    require(self.type_of(*guard)?.ty.is_bit(), "a guard is not a bit")?;
                    last_input = last_input.max(Some(*guard));
                }
                Test::Pattern(pattern) => self.check_pattern(pattern, choice.subject)?,
            }
        }
        Ok(last_input)
    }

    fn check_pattern(&self, pattern: &Pattern, subject: Option<ValueId>) -> Result {
        let Some(subject) = subject else {
            let is_else = pattern.tests.is_empty() && pattern.bindings.is_empty();
            return require(is_else, "a pattern has no subject");
        };
        let subject_width = self.type_of(subject)?.width;
        for test in &pattern.tests {
            require(test.bits.width > 0, "a pattern tests no bits")?;
            require(test.bits.end() <= subject_width, "a pattern tests bits outside the subject")?;
            self.check_expected(test)?;
        }
        for &binding in &pattern.bindings {
            let value = &self.logic.values[get(&self.logic.bindings, binding)?.value];
            let is_part = matches!(value.kind, ValueKind::Slice { base, .. } if base == subject);
            require(is_part, "a pattern binds something that is no part of the subject")?;
        }
        Ok(())
    }

    fn check_expected(&self, test: &BitTest) -> Result {
        match test.expected {
            Expected::Constant(ref constant) => require_fits(constant, test.bits.width),
            Expected::Tag { ty, position } => {
                let ty = get(&self.module.types, ty)?;
                require(position < ty.variants.len(), "a pattern names no variant of its type")?;
                require(ty.tag.width == test.bits.width, "a pattern tests part of a tag")
            }
        }
    }

    /// Checks the arm in which a statement is said to stand.
    pub(super) fn check_within(&self, arm: Option<ArmId>) -> Result {
        let Some(arm) = arm else { return Ok(()) };
        let choice = get(&self.logic.choices, get(&self.logic.arms, arm)?.choice)?;
        require(choice.kind == ChoiceKind::Statement, "a statement stands in an expression")
    }
}
