//! `implicit-hold`: where the original 0.4 compiler builds different hardware.
//!
//! In `when { case a { } case b { r <= 1 } }`, `r` holds its value if both `a` and `b` are true. The
//! original lets the second arm write it.

use super::{
    Driven,
    guards::{conjuncts, exclude_each_other},
};
use crate::{
    Body, Choice, Code, ExprId, FxIndexMap, SignalId, Test,
    diagnostic::{Problem, quoted_list},
};

/// Comparing every guard with every other takes quadratic time, so the guards of a longer `when`
/// are not compared. Any two of them are then assumed to be able to be true together.
const MAX_GUARDS_COMPARED: usize = 256;

/// `arms` holds what each arm of the choice drives.
pub(super) fn implicit_holds(body: &Body, choice: &Choice, arms: &[Driven]) -> Vec<Problem> {
    let guards = guards_of(body, choice);
    let mut problems = Vec::new();
    // For each register, the later arms that drive it and whose test could be true too.
    let mut driven_later: FxIndexMap<SignalId, Vec<usize>> = FxIndexMap::default();
    for (position, (arm, driven)) in choice.arms.iter().zip(arms).enumerate().rev() {
        let may_be_true_too =
            |&later: &usize| !exclude_each_other(body, &guards[position], &guards[later]);
        let held = driven_later.iter().filter(|(register, later_arms)| {
            !driven.contains_key(*register) && later_arms.iter().any(may_be_true_too)
        });
        let names = quoted_list(held.map(|(&register, _)| &body[register].path));
        if !names.is_empty() {
            let message =
                format!("when this arm is taken, the later drivers of {names} do not act");
            let help =
                "the value holds here, but the original 0.4 compiler lets a later arm drive it";
            problems.push(Problem::new(Code::ImplicitHold, arm.head, message).help(help));
        }
        // The patterns of a `match` exclude each other, except for a catch-all.
        let may_overlap_earlier_arms = choice.subject.is_none() || arm.test.is_catch_all();
        if may_overlap_earlier_arms {
            for &signal in driven.keys().filter(|&&signal| body[signal].kind.is_register()) {
                driven_later.entry(signal).or_default().push(position);
            }
        }
    }
    problems
}

/// The parts of each arm's guard. An arm with no parts excludes no other.
fn guards_of(body: &Body, choice: &Choice) -> Vec<Vec<ExprId>> {
    let mut guards = Vec::new();
    for arm in &choice.arms {
        guards.push(match arm.test {
            Test::Guard(guard) if choice.arms.len() <= MAX_GUARDS_COMPARED => {
                conjuncts(body, guard)
            }
            _ => Vec::new(),
        });
    }
    guards
}
