//! Makes `when`, `match` and `let`, as expressions or as statements, and makes patterns.

use super::{Generator, Variable};
use crate::random_designs::{
    bits,
    design::{Choice, Definition, MatchArm, Pattern, WhenArm},
    types::Type,
};

/// Whether some arm of a choice must apply to every value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Exhaustive,
    MayHaveGaps,
}

impl Generator {
    /// `make_body` makes each arm, with the arm's bindings in scope. `depth` limits the guards, the
    /// subject and the definitions.
    pub(super) fn choice<Body>(
        &mut self,
        depth: usize,
        coverage: Coverage,
        make_body: impl FnMut(&mut Generator) -> Body,
    ) -> Choice<Body> {
        match self.rng.u8(..5) {
            0 if self.has_later_forms() => self.let_choice(depth, make_body),
            0 | 1 => self.when_choice(depth, coverage, make_body),
            _ => self.match_choice(depth, coverage, make_body),
        }
    }

    fn let_choice<Body>(
        &mut self,
        depth: usize,
        mut make_body: impl FnMut(&mut Generator) -> Body,
    ) -> Choice<Body> {
        let outer_scope_size = self.scope.len();
        let definitions = self.several(1, 3, |this| this.definition(depth));
        let body = make_body(self);
        self.scope.truncate(outer_scope_size);
        Choice::Let { definitions, body }
    }

    fn definition(&mut self, depth: usize) -> Definition {
        let ty = self.any_type();
        let value = self.expr(&ty, depth);
        // A definition may shadow an earlier one of the same `let`, so it has no siblings.
        let name = self.bind(&ty, self.scope.len());
        Definition { name, value }
    }

    fn when_choice<Body>(
        &mut self,
        depth: usize,
        coverage: Coverage,
        mut make_body: impl FnMut(&mut Generator) -> Body,
    ) -> Choice<Body> {
        let mut arms = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            let guard = self.condition(depth);
            arms.push(WhenArm { guard: Some(guard), body: make_body(self) });
        }
        if coverage == Coverage::Exhaustive {
            arms.push(WhenArm { guard: None, body: make_body(self) });
        }
        Choice::When(arms)
    }

    fn match_choice<Body>(
        &mut self,
        depth: usize,
        coverage: Coverage,
        mut make_body: impl FnMut(&mut Generator) -> Body,
    ) -> Choice<Body> {
        let ty = match self.type_where(Type::is_tagged) {
            Some(tagged) if !self.one_in(3) => tagged,
            _ => self.any_type(),
        };
        // Edition 2024 can state the subject's type in the `match` itself.
        let subject =
            if self.is_2024() { self.expr(&ty, depth) } else { self.inferring_expr(&ty, depth) };
        let outer_scope_size = self.scope.len();
        let mut arms = Vec::new();
        for pattern in self.patterns(&ty, coverage) {
            let pattern = self.add_bindings(pattern, &ty, outer_scope_size);
            arms.push(MatchArm { pattern, body: make_body(self) });
            self.scope.truncate(outer_scope_size);
        }
        Choice::Match { subject, arms }
    }

    /// Brings a new binding into scope, and returns its name.
    ///
    /// It often shadows another name. It never takes that of a sibling, which is a binding of the
    /// same pattern. The siblings are the part of the scope from `first_sibling` on.
    fn bind(&mut self, ty: &Type, first_sibling: usize) -> String {
        let siblings = self.scope[first_sibling..].to_vec();
        // A name of the same type is the better test. If the compiler reads the wrong one of the
        // two, nothing but the simulation can tell.
        let must_have_same_type = !self.one_in(3);
        let candidate = self.variable_where(|other| {
            other.can_be_shadowed
                && siblings.iter().all(|sibling| sibling.name != other.name)
                && (other.ty == *ty || !must_have_same_type)
        });
        let name = match candidate {
            Some(shadowed) if self.rng.bool() => shadowed.name,
            _ => self.fresh_name("b"),
        };
        self.scope.push(Variable { name: name.clone(), ty: ty.clone(), can_be_shadowed: true });
        name
    }

    /// Turns most of a pattern's wildcards into bindings.
    fn add_bindings(&mut self, pattern: Pattern, ty: &Type, first_sibling: usize) -> Pattern {
        match pattern {
            Pattern::Wildcard if !self.one_in(3) => Pattern::Bind(self.bind(ty, first_sibling)),
            Pattern::Variant { variant, payload } => {
                let mut new_payload = Vec::new();
                for (part, part_type) in payload.into_iter().zip(ty.payload(variant)) {
                    new_payload.push(self.add_bindings(part, &part_type, first_sibling));
                }
                Pattern::Variant { variant, payload: new_payload }
            }
            _ => pattern,
        }
    }

    /// The patterns of one `match`, without bindings. They may overlap.
    fn patterns(&mut self, ty: &Type, coverage: Coverage) -> Vec<Pattern> {
        let mut patterns = self.several(0, 2, |this| this.narrow_pattern(ty));
        let mut covering = self.covering_patterns(ty, 2);
        if coverage == Coverage::MayHaveGaps || covering.len() > 6 || self.one_in(3) {
            covering.truncate(self.rng.usize(1..5));
            if coverage == Coverage::Exhaustive {
                covering.push(Pattern::Wildcard);
            }
        }
        patterns.extend(covering);

        // Only the last arm may be a catch-all.
        let count_before = patterns.len();
        patterns.retain(|pattern| !matches!(pattern, Pattern::Wildcard));
        if patterns.len() < count_before {
            patterns.push(Pattern::Wildcard);
        }
        patterns
    }

    /// A pattern with as few wildcards as the type allows.
    fn narrow_pattern(&mut self, ty: &Type) -> Pattern {
        if ty.is_tagged() {
            let variant = self.rng.usize(..ty.variant_count());
            let payload = ty.payload(variant).iter().map(|ty| self.narrow_pattern(ty)).collect();
            return Pattern::Variant { variant, payload };
        }
        // Edition 2024 has no literal patterns.
        if self.is_2024() {
            return Pattern::Wildcard;
        }
        match ty {
            Type::Bit | Type::Reset => Pattern::Literal(vec![self.rng.bool()]),
            // A literal must fit for every `n`, so it fills only the width's fixed part.
            Type::Word(width) => Pattern::Literal(bits::random(&mut self.rng, width.plus)),
            _ => Pattern::Wildcard,
        }
    }

    /// Patterns that between them match every value of `ty`. They look `depth` payloads deep.
    fn covering_patterns(&mut self, ty: &Type, depth: usize) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        if ty.is_tagged() {
            for variant in 0..ty.variant_count() {
                patterns.extend(self.patterns_covering_variant(ty, variant, depth));
            }
        } else if self.is_2024() {
            return vec![Pattern::Wildcard];
        } else if let Some(width) = enumerable_width(ty) {
            for number in 0..1 << width {
                patterns.push(Pattern::Literal(bits::from_number(number, width)));
            }
        } else {
            return vec![self.narrow_pattern(ty), Pattern::Wildcard];
        }
        // A nested wildcard may now come before the arms that it includes. That makes them dead,
        // but it leaves no gap.
        self.rng.shuffle(&mut patterns);
        patterns
    }

    /// One pattern for the whole variant, or several that split it by one value of its payload.
    fn patterns_covering_variant(
        &mut self,
        ty: &Type,
        variant: usize,
        depth: usize,
    ) -> Vec<Pattern> {
        let payload_types = ty.payload(variant);
        let wildcards = vec![Pattern::Wildcard; payload_types.len()];
        if payload_types.is_empty() || depth == 0 || self.rng.bool() {
            return vec![Pattern::Variant { variant, payload: wildcards }];
        }
        let split_by = self.rng.usize(..payload_types.len());
        let mut patterns = Vec::new();
        for part in self.covering_patterns(&payload_types[split_by], depth - 1) {
            let mut payload = wildcards.clone();
            payload[split_by] = part;
            patterns.push(Pattern::Variant { variant, payload });
        }
        patterns
    }
}

/// The width of a type that has so few values that a `match` can list them all as literals.
fn enumerable_width(ty: &Type) -> Option<usize> {
    match ty {
        Type::Bit | Type::Reset => Some(1),
        Type::Word(width) if width.is_fixed() && width.value() <= 2 => Some(width.value()),
        _ => None,
    }
}
