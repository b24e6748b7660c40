//! `when`, `match` and `let`, around expressions or statements, and the patterns of a `match`.

use super::{
    super::{
        bits,
        design::{Choice, Form, Pattern},
        types::Type,
    },
    Generator, Variable,
};

impl Generator {
    /// `body` makes each arm, with the arm's bindings in scope.
    pub(super) fn choice<Body>(
        &mut self,
        depth: usize,
        exhaustive: bool,
        mut body: impl FnMut(&mut Generator) -> Body,
    ) -> Choice<Body> {
        let outer = self.scope.len();
        let choice = match self.rng.u8(..5) {
            0 if self.is_later() => {
                let definitions = self.several(1, 3, |this| {
                    let ty = this.any_type();
                    let value = this.checked(&ty, depth);
                    (this.bind(&ty, this.scope.len()), value)
                });
                Choice::Let(definitions, body(self))
            }
            0 | 1 => {
                let mut arms = self.several(1, 3, |this| (Some(this.condition(depth)), body(this)));
                if exhaustive {
                    arms.push((None, body(self)));
                }
                Choice::When(arms)
            }
            _ => {
                let tagged = self.type_where(Type::is_tagged).filter(|_| !self.one_in(3));
                let ty = tagged.unwrap_or_else(|| self.any_type());
                let subject = if self.is_2024() {
                    self.checked(&ty, depth)
                } else {
                    self.inferred(&ty, depth)
                };
                let arms = self.patterns(&ty, exhaustive).into_iter().map(|pattern| {
                    self.scope.truncate(outer);
                    (self.with_bindings(pattern, &ty, outer), body(self))
                });
                Choice::Match(subject, arms.collect())
            }
        };
        self.scope.truncate(outer);
        choice
    }

    /// Brings a binding into scope. It may hide another name, but none of those from `siblings` on.
    fn bind(&mut self, ty: &Type, siblings: usize) -> String {
        let taken: Vec<_> =
            self.scope[siblings..].iter().map(|sibling| sibling.name.clone()).collect();
        // If the hidden name has the same type, only the simulation can tell that the wrong one is read.
        let any_type = self.one_in(3);
        let hidden = self.variable_where(|other| {
            other.hideable && !taken.contains(&other.name) && (any_type || other.ty == *ty)
        });
        let name = match hidden.map(|hidden| *hidden.form) {
            Some(Form::Name(name)) if self.rng.bool() => name,
            _ => self.name("b"),
        };
        self.scope.push(Variable { name: name.clone(), ty: ty.clone(), hideable: true });
        name
    }

    fn with_bindings(&mut self, pattern: Pattern, ty: &Type, siblings: usize) -> Pattern {
        match pattern {
            Pattern::Any if !self.one_in(3) => Pattern::Bind(self.bind(ty, siblings)),
            Pattern::Variant(variant, parts) => {
                let typed = parts.into_iter().zip(ty.variants().swap_remove(variant));
                Pattern::Variant(
                    variant,
                    typed.map(|(part, ty)| self.with_bindings(part, &ty, siblings)).collect(),
                )
            }
            _ => pattern,
        }
    }

    /// They may overlap. Only the last can be a catch-all.
    fn patterns(&mut self, ty: &Type, exhaustive: bool) -> Vec<Pattern> {
        let mut patterns = self.several(0, 2, |this| this.specific_pattern(ty));
        let mut cover = self.cover(ty, 2);
        if !exhaustive || cover.len() > 6 || self.one_in(3) {
            cover.truncate(self.rng.usize(1..5));
            cover.extend(exhaustive.then_some(Pattern::Any));
        }
        patterns.extend(cover);
        let catch_all = patterns.extract_if(.., |pattern| matches!(pattern, Pattern::Any)).last();
        patterns.extend(catch_all);
        patterns
    }

    /// Narrows every part that it can.
    fn specific_pattern(&mut self, ty: &Type) -> Pattern {
        match ty {
            _ if ty.is_tagged() => {
                let variants = ty.variants();
                let variant = self.rng.usize(..variants.len());
                Pattern::Variant(
                    variant,
                    variants[variant].iter().map(|ty| self.specific_pattern(ty)).collect(),
                )
            }
            _ if self.is_2024() => Pattern::Any,
            Type::Bit | Type::Reset => Pattern::Literal(vec![self.rng.bool()]),
            Type::Word(width) => Pattern::Literal(bits::random(&mut self.rng, width.plus)),
            _ => Pattern::Any,
        }
    }

    /// Patterns that take every value of `ty` between them.
    fn cover(&mut self, ty: &Type, depth: usize) -> Vec<Pattern> {
        let every_number = |width: usize| {
            (0..1_usize << width).map(|n| Pattern::Literal(bits::from_number(n, width))).collect()
        };
        let mut patterns: Vec<Pattern> = match ty {
            _ if ty.is_tagged() => {
                let variants = ty.variants().into_iter().enumerate();
                variants
                    .flat_map(|(variant, payload)| self.cover_variant(variant, &payload, depth))
                    .collect()
            }
            _ if self.is_2024() => vec![Pattern::Any],
            Type::Bit | Type::Reset => every_number(1),
            Type::Word(width) if width.times_n == 0 && width.plus <= 2 => every_number(width.plus),
            _ => return vec![self.specific_pattern(ty), Pattern::Any],
        };
        // A nested catch-all may then come first, which makes dead arms, but leaves no gap.
        self.rng.shuffle(&mut patterns);
        patterns
    }

    fn cover_variant(&mut self, variant: usize, payload: &[Type], depth: usize) -> Vec<Pattern> {
        let whole = vec![Pattern::Any; payload.len()];
        if payload.is_empty() || depth == 0 || self.rng.bool() {
            return vec![Pattern::Variant(variant, whole)];
        }
        let split = self.rng.usize(..payload.len());
        let narrowed = |part| {
            let mut parts = whole.clone();
            parts[split] = part;
            Pattern::Variant(variant, parts)
        };
        self.cover(&payload[split], depth - 1).into_iter().map(narrowed).collect()
    }
}
