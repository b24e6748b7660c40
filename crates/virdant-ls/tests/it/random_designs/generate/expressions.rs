//! Makes an expression of a given type. This file has the leaves, and the forms of any type.
//!
//! `depth` is how many more levels an expression may have. A function that returns an
//! `Option<ExprKind>` gives `None` if its form is impossible here, and then another is drawn.

use std::rc::Rc;

use super::{Generator, Memory, choices::Coverage};
use crate::random_designs::{
    bits,
    design::{Expr, ExprKind, Function, Unary, WidthSuffix},
    types::{Type, Width},
};

impl Generator {
    /// An expression for a place that supplies its type, such as the right side of a driver.
    pub(super) fn expr(&mut self, ty: &Type, depth: usize) -> Expr {
        if depth == 0 || self.one_in(8) {
            return self.leaf(ty);
        }
        loop {
            let kind = match ty {
                Type::Bit if !self.one_in(4) => self.bit_operation(depth - 1),
                Type::Word(width) if !self.one_in(4) => self.word_operation(*width, depth - 1),
                _ => self.form_of_any_type(ty, depth - 1),
            };
            if let Some(kind) = kind {
                return Expr::new(ty, kind);
            }
        }
    }

    /// An expression for a place that supplies no type, such as the word before an index.
    pub(super) fn inferring_expr(&mut self, ty: &Type, depth: usize) -> Expr {
        let expr = self.expr(ty, depth);
        self.ascribe_if_needed(expr)
    }

    /// Writes out the type of an expression that does not infer.
    pub(super) fn ascribe_if_needed(&self, expr: Expr) -> Expr {
        if expr.infers(self.design.dialect) {
            return expr;
        }
        let ty = expr.ty.clone();
        Expr::new(&ty, ExprKind::Ascribe(expr))
    }

    /// A `Bit`, or sometimes a `Reset` standing in for one.
    pub(super) fn condition(&mut self, depth: usize) -> Expr {
        let ty = match self.type_where(|ty| *ty == Type::Reset) {
            Some(reset) if self.one_in(4) => reset,
            _ => Type::Bit,
        };
        self.expr(&ty, depth)
    }

    /// An address or index for `count` elements. `count` is a power of two, so any value is valid.
    pub(super) fn address(&mut self, count: usize, depth: usize) -> Expr {
        self.expr(&Type::word(count.ilog2() as usize), depth)
    }

    /// A width from 0 to `most`. The two ends are likelier than the rest.
    pub(super) fn width_up_to(&mut self, most: Width) -> Width {
        let between =
            Width { times_n: self.rng.usize(..=most.times_n), plus: self.rng.usize(..=most.plus) };
        self.pick(&[Width::fixed(0), most, between, between, between])
    }

    /// Usually something that reads a variable, since constants exercise little.
    fn leaf(&mut self, ty: &Type) -> Expr {
        if !self.one_in(6) {
            if let Some(variable) = self.variable_where(|variable| variable.ty == *ty) {
                return variable.to_expr();
            }
            if let Some(kind) = self.resized_variable(ty) {
                return Expr::new(ty, kind);
            }
        }
        let kind = match ty {
            Type::Bit => {
                ExprKind::Literal { value: vec![self.rng.bool()], suffix: WidthSuffix::Written }
            }
            Type::Word(width) => self.word_literal(*width),
            // `Reset` and `T` have no literals.
            Type::Reset => ExprKind::Ascribe(self.leaf(&Type::Bit)),
            Type::Parameter => ExprKind::Unary(Unary::Cast, self.inferring_expr(&Type::word(8), 0)),
            Type::Valid(_) | Type::Declared(..) => self.constructor(ty, 0),
        };
        Expr::new(ty, kind)
    }

    fn word_literal(&mut self, width: Width) -> ExprKind {
        let has_suffix = width.is_fixed() && self.rng.bool();
        let suffix = if has_suffix { WidthSuffix::Written } else { WidthSuffix::Omitted };
        // The value must fit for every `n`, so it fills only the width's fixed part.
        ExprKind::Literal { value: bits::random(&mut self.rng, width.plus), suffix }
    }

    /// A word in scope, sliced or extended to `ty`.
    fn resized_variable(&mut self, ty: &Type) -> Option<ExprKind> {
        let variable = self.variable_where(|variable| variable.ty.is_word())?;
        let Type::Word(wanted) = *ty else { return None };
        let Type::Word(actual) = variable.ty else { return None };
        if let Some(excess) = actual.minus(wanted) {
            let low = self.width_up_to(excess);
            return Some(ExprKind::Slice { word: variable.to_expr(), low });
        }
        if wanted.is_at_least(actual) {
            let operator = self.pick(&[Unary::ZeroExtend, Unary::SignExtend]);
            return Some(ExprKind::Unary(operator, variable.to_expr()));
        }
        // Which of the two is wider depends on `n`.
        None
    }

    fn form_of_any_type(&mut self, ty: &Type, depth: usize) -> Option<ExprKind> {
        match self.rng.u8(..16) {
            0..=3 => {
                let choice = self.choice(depth, Coverage::Exhaustive, |this| this.expr(ty, depth));
                Some(ExprKind::Choice(choice))
            }
            4 | 5 if ty.is_composite() => Some(self.constructor(ty, depth)),
            4 | 5 => None,
            6 | 7 => self.field_access(ty, depth),
            8..=10 if self.is_2024() => self.call(ty, depth),
            // Edition 2024 has none of the forms below.
            _ if self.is_2024() => None,
            8 => Some(ExprKind::Mux {
                condition: self.condition(depth),
                if_true: self.expr(ty, depth),
                if_false: self.expr(ty, depth),
            }),
            9 => {
                let source_type = self.any_type();
                Some(ExprKind::Unary(Unary::Cast, self.inferring_expr(&source_type, depth)))
            }
            10 => Some(self.arithmetic(ty, depth)),
            11..=13 => self.memory_read(ty, depth),
            // It is rare, since nothing that reads it can be compared.
            14 if self.one_in(20) => Some(ExprKind::DontCare),
            _ => self.try_cast(ty, depth),
        }
    }

    fn constructor(&mut self, ty: &Type, depth: usize) -> ExprKind {
        let variant = self.rng.usize(..ty.variant_count());
        let payload = ty.payload(variant).iter().map(|part| self.expr(part, depth)).collect();
        ExprKind::Construct { variant, payload }
    }

    fn field_access(&mut self, ty: &Type, depth: usize) -> Option<ExprKind> {
        let owner = self.type_where(|owner| owner.is_struct() && owner.fields().contains(ty))?;
        let fields = owner.fields();
        let candidates: Vec<usize> = (0..fields.len()).filter(|&i| fields[i] == *ty).collect();
        let field = self.pick(&candidates);
        Some(ExprKind::Field { owner: self.inferring_expr(&owner, depth), field })
    }

    fn call(&mut self, ty: &Type, depth: usize) -> Option<ExprKind> {
        let mut candidates: Vec<Rc<Function>> = self.design.functions.clone();
        candidates.retain(|function| function.body.ty == *ty);
        let function = self.rng.choice(candidates)?;
        let mut arguments = Vec::new();
        for parameter in &function.parameters {
            arguments.push(self.expr(&parameter.ty, depth));
        }
        Some(ExprKind::Call { function, arguments })
    }

    fn memory_read(&mut self, ty: &Type, depth: usize) -> Option<ExprKind> {
        let mut candidates: Vec<Memory> = self.memories.clone();
        candidates.retain(|memory| memory.word_type == *ty);
        let memory = self.rng.choice(candidates)?;
        Some(ExprKind::Read { memory: memory.name, address: self.address(memory.depth, depth) })
    }

    fn try_cast(&mut self, ty: &Type, depth: usize) -> Option<ExprKind> {
        let Type::Valid(payload) = ty else { return None };
        if !self.has_later_forms() || !payload.is_plain_enum() || !payload.is_concrete() {
            return None;
        }
        let code_type = Type::word(self.design.dialect.width(payload));
        Some(ExprKind::Unary(Unary::TryCast, self.inferring_expr(&code_type, depth)))
    }
}
