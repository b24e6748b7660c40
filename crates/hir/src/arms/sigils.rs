//! Explains an unreachable arm that comes from a forgotten `#` or `@`.
//!
//! `case Idle` does not match the enumerant `#Idle`. It binds the name `Idle` and takes every value,
//! so all later arms are unreachable. The warning is on those arms, but should point at the cause.

use super::{matrix::Witness, spell};
use crate::{
    Body, ChoiceId, Code, Db, Detail, Item, LocalId, Member, Pattern, Test, body,
    diagnostic::{Problem, Site},
    edition, signature,
};

/// A binding that has the name of a variant of its own type.
pub(crate) struct MissingSigil {
    arm: usize,
    pub(crate) binding: LocalId,
    /// The pattern for that variant.
    pub(crate) pattern: String,
}

/// In source order.
pub(crate) fn missing_sigils(db: &dyn Db, item: Item, choice: ChoiceId) -> Vec<MissingSigil> {
    let mut missing = Vec::new();
    for (position, arm) in body(db, item)[choice].arms.iter().enumerate() {
        let Test::Pattern(pattern) = &arm.test else { continue };
        let mut bindings = Vec::new();
        collect_bindings(pattern, &mut bindings);
        for binding in bindings {
            if let Some(pattern) = variant_named_like(db, item, binding) {
                missing.push(MissingSigil { arm: position, binding, pattern });
            }
        }
    }
    missing
}

fn collect_bindings(pattern: &Pattern, bindings: &mut Vec<LocalId>) {
    match pattern {
        Pattern::Any(binding) => bindings.extend(binding),
        Pattern::Variant(_, payload) => {
            for inner in payload {
                collect_bindings(inner, bindings);
            }
        }
        Pattern::Value(_) => {}
    }
}

/// The pattern for the variant that has a binding's name, if the binding's type has one.
fn variant_named_like(db: &dyn Db, item: Item, binding: LocalId) -> Option<String> {
    let binding = &body(db, item)[binding];
    let owner = binding.ty.applied()?.item;
    let signature = signature(db, owner);
    let Member::Variant(position) = signature.member(&binding.name)? else { return None };
    let payload = vec![Witness::Any; signature.variants[position].fields.len()];
    let edition = edition(db, item.file(db));
    Some(spell(db, &Witness::Variant { owner, position, payload }, edition))
}

/// The warning for the unreachable arm at `position`, if a missing sigil is the cause.
pub(super) fn explain_unreachable(
    body: &Body,
    choice: ChoiceId,
    position: usize,
    missing_sigils: &[MissingSigil],
) -> Option<Problem> {
    let arms = &body[choice].arms;
    let mut earlier = missing_sigils.iter().take_while(|missing| missing.arm < position);
    let cause = earlier.find(|missing| match (&arms[missing.arm].test, &arms[position].test) {
        (Test::Pattern(earlier), Test::Pattern(later)) => covers(earlier, later),
        _ => false,
    })?;
    let binding = &body[cause.binding];
    let name = &binding.name;
    let message = format!(
        "this arm is never taken: the `{name}` before it binds a name, so it takes every value"
    );
    let problem = Problem::new(Code::UnreachableArm, arms[position].head, message)
        .help(format!("to take only the value `{name}`, write `{}`", cause.pattern))
        .related(Site::here(binding.source), "this binds a name")
        .detail(Detail::MissingSigils(choice));
    Some(problem)
}

/// Whether `earlier` takes every value that `later` does.
fn covers(earlier: &Pattern, later: &Pattern) -> bool {
    match (earlier, later) {
        (Pattern::Any(_), _) => true,
        (Pattern::Value(one), Pattern::Value(other)) => one.value == other.value,
        (Pattern::Variant(one, one_payload), Pattern::Variant(other, other_payload)) => {
            let mut parts = one_payload.iter().zip(other_payload);
            one == other && parts.all(|(earlier, later)| covers(earlier, later))
        }
        _ => false,
    }
}
