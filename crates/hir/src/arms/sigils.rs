//! A variant without its `#` or `@` is a binding, which takes every value.

use super::{matrix::Witness, spell};
use crate::{
    Body, ChoiceId, Code, Db, Detail, Item, LocalId, Member, Pattern, Test, body,
    diagnostic::{Problem, Site},
    dialect, signature,
};

/// A binding that has the name of one of its own type's variants.
pub struct MissingSigil {
    arm: usize,
    pub binding: LocalId,
    /// The pattern for that variant.
    pub pattern: String,
}

/// In source order.
pub fn missing_sigils(db: &dyn Db, item: Item, choice: ChoiceId) -> Vec<MissingSigil> {
    let (body, edition) = (body(db, item), dialect(db, item.file(db)).edition);
    let slip = |arm: usize, binding: LocalId| {
        let owner = body[binding].ty.applied()?.item;
        let signature = signature(db, owner);
        let Member::Variant(position) = signature.member(&body[binding].name)? else { return None };
        let payload = signature.variants[position].fields.iter().map(|_| Witness::Any).collect();
        Some(MissingSigil {
            arm,
            binding,
            pattern: spell(db, &Witness::Variant(owner, position, payload), edition),
        })
    };
    let mut slips = Vec::new();
    for (position, arm) in body[choice].arms.iter().enumerate() {
        if let Test::Pattern(pattern) = &arm.test {
            each_binding(pattern, &mut |binding| slips.extend(slip(position, binding)));
        }
    }
    slips
}

fn each_binding(pattern: &Pattern, visit: &mut impl FnMut(LocalId)) {
    match pattern {
        Pattern::Any(Some(binding)) => visit(*binding),
        Pattern::Variant(_, payload) => payload.iter().for_each(|inner| each_binding(inner, visit)),
        Pattern::Any(None) | Pattern::Value(_) => {}
    }
}

/// The warning for an arm that is never taken, if one of `slips` is the cause.
pub(super) fn blame(
    body: &Body,
    choice: ChoiceId,
    position: usize,
    slips: &[MissingSigil],
) -> Option<Problem> {
    let arms = &body[choice].arms;
    let hides = |slip: &&MissingSigil| match (&arms[slip.arm].test, &arms[position].test) {
        (Test::Pattern(earlier), Test::Pattern(later)) => covers(earlier, later),
        _ => false,
    };
    let slip = slips.iter().take_while(|slip| slip.arm < position).find(hides)?;
    let (name, pattern) = (&body[slip.binding].name, &slip.pattern);
    let message = format!(
        "this arm is never taken: the `{name}` before it binds a name, so it takes every value"
    );
    let problem = Problem::new(Code::UnreachableArm, arms[position].head, message)
        .help(format!("to take only the value `{name}`, write `{pattern}`"))
        .related(Site::Here(body[slip.binding].range), "this binds a name");
    Some(problem.detail(Detail::MissingSigils(choice)))
}

fn covers(earlier: &Pattern, later: &Pattern) -> bool {
    match (earlier, later) {
        (Pattern::Any(_), _) => true,
        (Pattern::Value(one), Pattern::Value(other)) => one.value == other.value,
        (Pattern::Variant(one, these), Pattern::Variant(other, those)) => {
            one == other && these.iter().zip(those).all(|(earlier, later)| covers(earlier, later))
        }
        _ => false,
    }
}
