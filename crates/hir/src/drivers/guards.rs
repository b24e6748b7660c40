//! Recognises two guards that plainly cannot both be true, such as `n > 1` and `n <= 1`.
//!
//! This only decides whether a warning is worth giving, so it may miss cases. It never says that
//! guards exclude each other when they do not.

use num_bigint::BigUint;

use crate::{BinaryOp, Body, ExprId, ExprKind, UnaryOp};

/// The parts of `a && b && c`. Any other guard is its own only part.
pub(super) fn conjuncts(body: &Body, guard: ExprId) -> Vec<ExprId> {
    /// A guard with more parts than this is only partly looked at.
    const MAX_PARTS: usize = 8;
    let mut parts = Vec::new();
    let mut pending = vec![guard];
    while let Some(expr) = pending.pop()
        && parts.len() < MAX_PARTS
    {
        match body[expr].kind {
            ExprKind::Binary(BinaryOp::And, left, right) => pending.extend([right, left]),
            _ => parts.push(expr),
        }
    }
    parts
}

/// Each guard is given by its [`conjuncts`].
pub(super) fn exclude_each_other(body: &Body, one: &[ExprId], other: &[ExprId]) -> bool {
    one.iter().any(|&one| other.iter().any(|&other| contradict(body, one, other)))
}

fn contradict(body: &Body, one: ExprId, other: ExprId) -> bool {
    if is_negation_of(body, one, other) || is_negation_of(body, other, one) {
        return true;
    }
    let (Some(one), Some(other)) = (Comparison::of(body, one), Comparison::of(body, other)) else {
        return false;
    };
    if !is_same_value(body, one.left, other.left) {
        return false;
    }
    if is_same_value(body, one.right, other.right) {
        return !one.outcomes.overlap(other.outcomes);
    }
    match (&body[one.right].kind, &body[other.right].kind) {
        (ExprKind::Literal(first), ExprKind::Literal(second)) => {
            !can_hold_together(one.outcomes, &first.value, other.outcomes, &second.value)
        }
        // `state == #Idle` and `state == #Busy`
        (ExprKind::Variant(first, _), ExprKind::Variant(second, _)) => {
            first != second && one.outcomes == Outcomes::EQUAL && other.outcomes == Outcomes::EQUAL
        }
        _ => false,
    }
}

fn is_negation_of(body: &Body, negation: ExprId, value: ExprId) -> bool {
    match body[negation].kind {
        ExprKind::Unary(UnaryOp::Not, operand) => is_same_value(body, operand, value),
        _ => false,
    }
}

struct Comparison {
    left: ExprId,
    right: ExprId,
    outcomes: Outcomes,
}

/// For which orders of its operands a comparison is true.
#[derive(Clone, Copy, PartialEq)]
struct Outcomes {
    less: bool,
    equal: bool,
    greater: bool,
}

impl Comparison {
    /// A constant is put on the right, so `1 < n` is read as `n > 1`.
    fn of(body: &Body, expr: ExprId) -> Option<Comparison> {
        let ExprKind::Binary(op, left, right) = body[expr].kind else { return None };
        if !op.compares() {
            return None;
        }
        let less = matches!(op, BinaryOp::Lt | BinaryOp::Le | BinaryOp::Ne);
        let equal = matches!(op, BinaryOp::Le | BinaryOp::Eq | BinaryOp::Ge);
        let greater = matches!(op, BinaryOp::Gt | BinaryOp::Ge | BinaryOp::Ne);
        if matches!(body[left].kind, ExprKind::Literal(_) | ExprKind::Variant(..)) {
            let outcomes = Outcomes { less: greater, equal, greater: less };
            return Some(Comparison { left: right, right: left, outcomes });
        }
        Some(Comparison { left, right, outcomes: Outcomes { less, equal, greater } })
    }
}

impl Outcomes {
    const EQUAL: Outcomes = Outcomes { less: false, equal: true, greater: false };

    fn overlap(self, other: Outcomes) -> bool {
        (self.less && other.less) || (self.equal && other.equal) || (self.greater && other.greater)
    }

    fn holds_for(self, left: &BigUint, right: &BigUint) -> bool {
        match left.cmp(right) {
            std::cmp::Ordering::Less => self.less,
            std::cmp::Ordering::Equal => self.equal,
            std::cmp::Ordering::Greater => self.greater,
        }
    }
}

/// Whether some number passes both comparisons. The two constants split the numbers into runs in
/// which the answer is the same, so it is enough to try the first number of each run. For `n > 3`
/// and `n < 7`, the runs start at 0, 3, 4, 7 and 8, and 4 passes both.
fn can_hold_together(one: Outcomes, first: &BigUint, other: Outcomes, second: &BigUint) -> bool {
    let candidates = [BigUint::ZERO, first.clone(), first + 1u8, second.clone(), second + 1u8];
    candidates.iter().any(|number| one.holds_for(number, first) && other.holds_for(number, second))
}

/// Whether two simple expressions are written alike, and so always have the same value.
fn is_same_value(body: &Body, one: ExprId, other: ExprId) -> bool {
    if body[one].ty != body[other].ty {
        return false;
    }
    let same = |one: &ExprId, other: &ExprId| is_same_value(body, *one, *other);
    match (&body[one].kind, &body[other].kind) {
        (ExprKind::Signal(one), ExprKind::Signal(other)) => one == other,
        (ExprKind::Local(one), ExprKind::Local(other)) => one == other,
        (ExprKind::Nat(one), ExprKind::Nat(other)) => one == other,
        (ExprKind::Literal(one), ExprKind::Literal(other)) => one.value == other.value,
        (ExprKind::Variant(one, payload), ExprKind::Variant(other, _)) => {
            one == other && payload.is_empty()
        }
        (ExprKind::Field(one, field), ExprKind::Field(other, other_field)) => {
            field == other_field && same(one, other)
        }
        (ExprKind::Slice(one, low), ExprKind::Slice(other, other_low)) => {
            low == other_low && same(one, other)
        }
        (ExprKind::Unary(op, one), ExprKind::Unary(other_op, other)) => {
            op == other_op && same(one, other)
        }
        (
            ExprKind::Binary(op, left, right),
            ExprKind::Binary(other_op, other_left, other_right),
        ) => op == other_op && same(left, other_left) && same(right, other_right),
        _ => false,
    }
}
