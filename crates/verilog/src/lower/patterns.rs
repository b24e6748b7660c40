//! Lowers the patterns of a `match` to the labels of a `case`, or else to conditions.

use rustc_hash::FxHashSet;
use virdant_hir::Location;
use virdant_netlist::{
    ArmId, BindingId, BitRange, ChoiceId, Expected, Pattern, Test, ValueId, ValueKind,
};

use super::{
    Lowerer,
    decisions::{DecidedArm, Decision},
};
use crate::tree::Expr;

/// What one arm's pattern asks of the subject.
struct Demands {
    arm: ArmId,
    /// Empty for a catch-all, such as `else` or a lone name.
    labels: Vec<Label>,
    captures: Vec<Capture>,
}

/// These bits of the subject must equal this constant.
struct Label {
    bits: BitRange,
    constant: Expr,
}

/// A name stands for these bits of the subject.
struct Capture {
    bits: BitRange,
    binding: BindingId,
}

/// The form that a `match` takes in Verilog.
#[derive(Clone, Copy)]
enum Shape {
    /// `case (subject[bits])`, with one label for each arm.
    Case(BitRange),
    /// An `if` chain whose first `comparisons` arms each compare the same bits with a label. The
    /// arm after those is the `else`.
    IfChain { comparisons: usize },
    /// An `if` chain whose conditions look at different bits, or at several ranges at once.
    Conditions,
}

impl Lowerer<'_> {
    pub(super) fn decide_by_patterns(
        &mut self,
        choice: ChoiceId,
        subject: ValueId,
        source: Location,
    ) -> Decision {
        let mut subject = self.value(subject);
        let arms = self.distinct_demands(choice);
        let shape = self.shape(&arms, &subject);

        let is_tested_once = matches!(shape, Shape::Case(_) | Shape::IfChain { comparisons: 1 });
        let is_captured = arms.iter().any(|arm| !arm.captures.is_empty());
        if !is_tested_once || is_captured {
            subject = self.shared(subject, "subject");
        }
        let selector = match shape {
            Shape::Case(bits) => Some(self.slice(subject.clone(), bits)),
            Shape::IfChain { .. } | Shape::Conditions => None,
        };

        let mut decided = Vec::with_capacity(arms.len());
        for (position, Demands { arm, mut labels, captures }) in arms.into_iter().enumerate() {
            for Capture { bits, binding } in captures {
                let captured = self.slice(subject.clone(), bits);
                self.frame.bindings.insert(binding, captured);
            }
            let test = match shape {
                _ if labels.is_empty() => None,
                Shape::Case(_) => Some(labels.remove(0).constant),
                Shape::IfChain { comparisons } if position >= comparisons => None,
                Shape::IfChain { .. } | Shape::Conditions => Some(self.fits(&subject, labels)),
            };
            decided.push(DecidedArm { id: arm, test });
        }
        Decision { arms: decided, selector, source }
    }

    /// The demands of the arms that can be taken, up to the first catch-all.
    fn distinct_demands(&mut self, choice: ChoiceId) -> Vec<Demands> {
        let logic = self.frame.logic;
        let mut arms = Vec::new();
        let mut seen = FxHashSet::default();
        for id in logic.choices[choice].arms.clone() {
            let arm = &logic.arms[id];
            let Test::Pattern(pattern) = &arm.test else { panic!("a `match` has a guard") };
            if !arm.is_reachable {
                continue;
            }
            let demands = self.demands(id, pattern);
            if demands.labels.is_empty() {
                arms.push(demands);
                break;
            }
            // `@Some(a)` and `@Some(b)` ask for the same bits, and a label must not be repeated.
            let mut asked = Vec::with_capacity(demands.labels.len());
            for label in &demands.labels {
                asked.push((label.bits, label.constant.as_constant().cloned()));
            }
            if seen.insert(asked) {
                arms.push(demands);
            }
        }
        arms
    }

    fn demands(&mut self, arm: ArmId, pattern: &Pattern) -> Demands {
        let mut labels = Vec::with_capacity(pattern.tests.len());
        for test in &pattern.tests {
            let constant = match &test.expected {
                Expected::Constant(constant) => {
                    Expr::literal(test.bits.width, constant.value.clone(), constant.radix)
                }
                Expected::Tag { ty, position } => self.tag(&self.module.types[*ty], *position),
            };
            labels.push(Label { bits: test.bits, constant });
        }

        let logic = self.frame.logic;
        let mut captures = Vec::new();
        for &binding in &pattern.bindings {
            let value = logic.bindings[binding].value;
            let ValueKind::Slice { low, .. } = logic.values[value].kind else {
                panic!("`{}` is bound to no part of the subject", logic.bindings[binding].name);
            };
            let width = self.type_of(value).width;
            if width > 0 {
                captures.push(Capture { bits: BitRange { low, width }, binding });
            }
        }
        Demands { arm, labels, captures }
    }

    fn shape(&self, arms: &[Demands], subject: &Expr) -> Shape {
        let mut common_bits = None;
        let mut label_count = 0;
        for arm in arms {
            match &arm.labels[..] {
                [] => {}
                [label] if common_bits.is_none_or(|bits| bits == label.bits) => {
                    common_bits = Some(label.bits);
                    label_count += 1;
                }
                _ => return Shape::Conditions,
            }
        }
        let Some(bits) = common_bits else { return Shape::Conditions };

        // Conditions on a constant fold away, but a `case` of one would stay.
        let is_constant = self.frame.folds_constants || subject.as_constant().is_some();
        let is_worth_a_case = bits.width > 1 && label_count > 1;
        if is_worth_a_case && !is_constant {
            return Shape::Case(bits);
        }
        // If every value of the bits has a label, as with `true` and `false` for one bit, the last
        // arm needs no comparison.
        let has_every_code = 1usize.checked_shl(bits.width) == Some(label_count);
        let comparisons = if has_every_code { label_count - 1 } else { label_count };
        Shape::IfChain { comparisons }
    }

    /// The condition that `subject` has all of these labels.
    fn fits(&mut self, subject: &Expr, labels: Vec<Label>) -> Expr {
        let mut terms = Vec::with_capacity(labels.len());
        for Label { bits, constant } in labels {
            terms.push(self.slice(subject.clone(), bits).equals(constant));
        }
        Expr::all_of(terms)
    }
}
