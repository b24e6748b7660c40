//! Choices: from guards and patterns to conditions, and from those to `if`, `case` or `?:`.

use rustc_hash::FxHashSet;
use virdant_hir::{ArmBody, ChoiceId, ExprId, ExprKind as Hir, LocalId, Pattern, Test, Ty};

use super::Elaborator;
use crate::{BinaryOp, Expr, NetId, Origin, Part, Statement};

/// The arms of a choice that can be taken, in order.
pub(super) struct Decision {
    /// For each arm, its position in the source and its test: a condition, or a label for `selector`. Only the last
    /// may have none.
    pub(super) arms: Vec<(usize, Option<Expr>)>,
    /// Set when every arm tests the same bits, which is a `case`.
    selector: Option<Expr>,
    origin: Origin,
}

/// What one pattern asks of the subject's bits. Each piece is an offset and a width.
#[derive(Default)]
struct Demands {
    tests: Vec<((u32, u32), Expr)>,
    bindings: Vec<((u32, u32), LocalId)>,
}

/// A wildcard at any depth takes the codes that are no value, even when earlier arms take every value.
fn has_wildcard(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Any(_) => true,
        Pattern::Value(_) => false,
        Pattern::Variant(_, payload) => payload.iter().any(has_wildcard),
    }
}

impl Decision {
    /// The condition of the arm at this place in `arms`, leaving the arms before it aside.
    pub(super) fn condition(&self, at: usize) -> Option<Expr> {
        let test = self.arms[at].1.clone()?;
        Some(self.selector.clone().map_or(test.clone(), |selector| selector.is(test)))
    }

    /// Builds the statement from the bodies of some arms, each with its place in `arms`. `rest` is for when none of
    /// them fits.
    pub(super) fn statement(
        &self,
        bodies: impl IntoIterator<Item = (usize, Vec<Statement>)>,
        mut rest: Vec<Statement>,
    ) -> Vec<Statement> {
        let mut arms = Vec::new();
        for (at, body) in bodies {
            match self.arms[at].1.clone() {
                Some(test) => arms.push((test, body)),
                None => rest = body,
            }
        }
        match self.selector.clone() {
            _ if arms.is_empty() => rest,
            Some(subject) => {
                vec![Statement::Case { subject, arms, default: rest, origin: self.origin }]
            }
            None => {
                // An `else` that holds just an `if` continues the chain.
                if let [Statement::If { branches, otherwise, .. }] = &mut rest[..] {
                    arms.append(branches);
                    rest = std::mem::take(otherwise);
                }
                vec![Statement::If { branches: arms, otherwise: rest, origin: self.origin }]
            }
        }
    }

    /// One arm's body under its own condition alone.
    pub(super) fn guarded(&self, at: usize, body: Vec<Statement>) -> Vec<Statement> {
        match self.condition(at) {
            Some(condition) => {
                vec![Statement::If {
                    branches: vec![(condition, body)],
                    otherwise: Vec::new(),
                    origin: self.origin,
                }]
            }
            None => body,
        }
    }

    /// Drops the arms whose conditions are constant and false, and those after one that is constant and true.
    fn prune(mut self) -> Decision {
        if self.selector.is_none() {
            self.arms.retain(|(_, test)| test.as_ref().and_then(Expr::as_bit) != Some(false));
            self.arms
                .iter_mut()
                .for_each(|(_, test)| _ = test.take_if(|test| test.as_bit().is_some()));
        }
        let last = self.arms.iter().position(|(_, test)| test.is_none());
        self.arms.truncate(last.map_or(usize::MAX, |last| last + 1));
        self
    }
}

impl Elaborator<'_> {
    /// Elaborates the tests of a choice, and binds the names in its patterns.
    pub(super) fn decide(&mut self, id: ChoiceId, origin: Origin) -> Decision {
        let choice = &self.frame.body[id];
        let hoists_reads = std::mem::replace(&mut self.frame.hoists_reads, true);
        let decision = match choice.subject {
            Some(subject) => self.decide_by_patterns(id, subject, origin),
            None => {
                let mut test = |test: &Test| {
                    if let Test::Guard(guard) = test { Some(self.value(*guard)) } else { None }
                };
                Decision {
                    arms: choice.arms.iter().map(|arm| test(&arm.test)).enumerate().collect(),
                    selector: None,
                    origin,
                }
            }
        };
        self.frame.hoists_reads = hoists_reads;
        decision.prune()
    }

    fn decide_by_patterns(&mut self, id: ChoiceId, subject: ExprId, origin: Origin) -> Decision {
        let (ty, mut value) = (self.type_of(subject), self.value(subject));
        let (mut arms, mut seen) = (Vec::new(), FxHashSet::default());
        for (position, arm) in self.frame.body[id].arms.iter().enumerate() {
            if let Test::Pattern(pattern) = &arm.test
                && (has_wildcard(pattern) || !self.frame.coverage.is_never_taken(id, position))
            {
                let mut demands = Demands::default();
                self.demands(pattern, &ty, (0, value.width), &mut demands);
                let takes_all = demands.tests.is_empty();
                let codes: Vec<_> = demands
                    .tests
                    .iter()
                    .map(|(piece, label)| (*piece, label.known().cloned()))
                    .collect();
                if seen.insert(codes) {
                    arms.push((position, demands));
                }
                if takes_all {
                    break;
                }
            }
        }
        let tested: Vec<&[_]> = arms
            .iter()
            .map(|(_, demands)| &demands.tests[..])
            .filter(|tests| !tests.is_empty())
            .collect();
        let piece = tested
            .first()
            .map(|tests| tests[0].0)
            .filter(|piece| tested.iter().all(|tests| matches!(tests, [(own, _)] if own == piece)));
        let count = tested.len();
        // With a label for every code, the last arm needs no test.
        let is_full = piece.is_some_and(|(_, width)| width < 32 && count == 1 << width);
        let is_case = piece.is_some_and(|(_, width)| width > 1 && count > 1)
            && !self.frame.folds
            && value.known().is_none();
        let is_read_once = piece.is_some() && (is_case || count == 1 + usize::from(is_full));
        if !is_read_once || arms.iter().any(|(_, demands)| !demands.bindings.is_empty()) {
            value = self.shared(value, "subject");
        }
        let selector =
            piece.filter(|_| is_case).map(|(low, width)| self.slice(value.clone(), low, width));
        let mut decided = Vec::new();
        for (at, (position, Demands { mut tests, bindings })) in arms.into_iter().enumerate() {
            for ((low, width), local) in bindings {
                self.frame.locals[local.index()] = self.slice(value.clone(), low, width);
            }
            let test = match tests.len() {
                0 => None,
                _ if is_case => tests.pop().map(|(_, label)| label),
                _ if is_full && at + 1 == count => None,
                _ => Some(Expr::joined(
                    BinaryOp::And,
                    tests.into_iter().map(|((low, width), label)| {
                        self.slice(value.clone(), low, width).is(label)
                    }),
                )),
            };
            decided.push((position, test));
        }
        Decision { arms: decided, selector, origin }
    }

    fn demands(
        &mut self,
        pattern: &Pattern,
        ty: &Ty,
        (low, width): (u32, u32),
        demands: &mut Demands,
    ) {
        match pattern {
            _ if width == 0 => {}
            Pattern::Any(local) => {
                demands.bindings.extend(local.map(|local| ((low, width), local)))
            }
            Pattern::Value(literal) => demands
                .tests
                .push(((low, width), Expr::literal(width, literal.value.clone(), literal.radix))),
            Pattern::Variant(position, payload) => {
                let layout = self.layout(ty);
                if layout.tag_width > 0 {
                    demands.tests.push((
                        (low + layout.tag_offset, layout.tag_width),
                        self.tag(ty, *position),
                    ));
                }
                for (inner, field) in payload.iter().zip(
                    layout.variants.get(*position).into_iter().flat_map(|variant| &variant.fields),
                ) {
                    self.demands(inner, &field.ty, (low + field.offset, field.width), demands);
                }
            }
        }
    }

    /// Whether the arm at this place is the one taken. Ask in the arms' order: `missed` holds, for the arms so far,
    /// how many there are and terms that say that none fits. Many terms are folded into a wire, to keep the text linear.
    pub(super) fn takes(
        &mut self,
        decision: &Decision,
        at: usize,
        missed: &mut (usize, Vec<Expr>),
    ) -> Expr {
        const MAX_TERMS: usize = 8;
        let own = decision.condition(at);
        if let Some(label_fits) = own.clone().filter(|_| decision.selector.is_some()) {
            return label_fits;
        }
        let (count, terms) = missed;
        terms.extend(
            (std::mem::replace(count, at)..at)
                .filter_map(|before| decision.condition(before))
                .map(Expr::not),
        );
        if terms.len() > MAX_TERMS {
            *terms = vec![self.shared(Expr::joined(BinaryOp::And, terms.drain(..)), "missed")];
        }
        Expr::joined(BinaryOp::And, terms.iter().cloned().chain(own))
    }

    fn arm_value(&self, choice: ChoiceId, position: usize) -> Option<(ExprId, Origin)> {
        let arm = &self.frame.body[choice].arms[position];
        if let ArmBody::Value(value) = arm.body {
            Some((value, self.frame.at(arm.range)))
        } else {
            None
        }
    }

    /// A choice inside an expression: `?:` if it has two ways, else a temporary of its own.
    pub(super) fn choice_operand(&mut self, choice: ChoiceId, width: u32) -> Expr {
        let decision = self.decide(choice, self.frame.origin);
        if matches!(decision.arms[..], [] | [_] | [_, (_, None)]) {
            return (0..decision.arms.len()).rev().fold(Expr::undefined(width), |rest, at| {
                let value = self
                    .arm_value(choice, decision.arms[at].0)
                    .map_or(Expr::undefined(width), |(value, _)| self.value(value));
                decision
                    .condition(at)
                    .map_or(value.clone(), |condition| Expr::mux(condition, value, rest))
            });
        }
        let target = self.new_temporary(width, "chosen");
        let hoists_reads = std::mem::replace(&mut self.frame.hoists_reads, true);
        let body = self.assign_arms(target, None, choice, &decision);
        self.frame.hoists_reads = hoists_reads;
        self.define_wire(target, body, self.frame.origin);
        self.net(target)
    }

    /// Statements that give `target` a value. A choice at the top of the value becomes a statement.
    pub(super) fn assignment(
        &mut self,
        target: NetId,
        address: Option<&Expr>,
        value: ExprId,
        origin: Origin,
    ) -> Vec<Statement> {
        match &self.frame.body[value].kind {
            Hir::Let(locals, value) => {
                self.bind(locals);
                self.assignment(target, address, *value, origin)
            }
            Hir::Choice(choice) => {
                let decision = self.decide(*choice, origin);
                self.assign_arms(target, address, *choice, &decision)
            }
            _ => vec![Statement::Assign {
                target,
                address: address.cloned(),
                value: self.value(value),
                origin,
            }],
        }
    }

    fn assign_arms(
        &mut self,
        target: NetId,
        address: Option<&Expr>,
        choice: ChoiceId,
        decision: &Decision,
    ) -> Vec<Statement> {
        let mut bodies = Vec::with_capacity(decision.arms.len());
        for (at, (position, _)) in decision.arms.iter().enumerate() {
            bodies.extend(
                self.arm_value(choice, *position)
                    .map(|(value, origin)| (at, self.assignment(target, address, value, origin))),
            );
        }
        decision.statement(bodies, self.leave_undefined(target, address, decision.origin))
    }

    pub(super) fn leave_undefined(
        &self,
        target: NetId,
        address: Option<&Expr>,
        origin: Origin,
    ) -> Vec<Statement> {
        vec![Statement::Assign {
            target,
            address: address.cloned(),
            value: Expr::undefined(self.frame.nets[target.0].width),
            origin,
        }]
    }

    /// Adds the logic of a wire: a plain assignment if that reads well, else its statements.
    pub(super) fn define_wire(&mut self, target: NetId, body: Vec<Statement>, origin: Origin) {
        let only_value = |body: &[Statement]| {
            if let [Statement::Assign { value, .. }] = body { Some(value.clone()) } else { None }
        };
        let value = match &body[..] {
            [Statement::If { branches, otherwise, .. }] if branches.len() == 1 => {
                only_value(&branches[0].1)
                    .zip(only_value(otherwise))
                    .map(|(yes, no)| Expr::mux(branches[0].0.clone(), yes, no))
            }
            body => only_value(body),
        };
        let part = value.map_or(Part::Select { target, body }, |value| Part::Assign {
            target,
            value,
            is_weak: false,
        });
        self.frame.parts.push((origin, part));
    }
}
