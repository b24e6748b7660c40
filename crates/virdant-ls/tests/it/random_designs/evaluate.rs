//! The value of an expression, by the rules of the language alone.
//!
//! This is the oracle for the compiler, so it must share no code with it. A mistake in shared code
//! would be made on both sides, and the test would pass.

mod operators;

use std::collections::HashMap;

use super::{
    bits::{self, Bits},
    design::{Choice, Expr, ExprKind, Function, MatchArm, Pattern, WhenArm},
    types::{Arguments, Dialect, Type},
};

/// `None` where the language leaves a value undefined.
///
/// Whatever reads an undefined value is undefined too, which is what each `?` in this file does.
pub(super) type Value = Option<Bits>;

/// The names that patterns, `let`s and function parameters have brought into scope.
#[derive(Clone, Default)]
pub(super) struct Bindings(HashMap<String, Value>);

impl Bindings {
    /// Hides any earlier binding of the name.
    fn bind(&mut self, name: &str, value: Value) {
        self.0.insert(name.to_owned(), value);
    }
}

/// One instance of a module, at one moment.
pub(super) struct Evaluator {
    pub(super) dialect: Dialect,
    /// The instance's `T` and `n`, which are concrete.
    pub(super) arguments: Arguments,
    pub(super) signals: HashMap<String, Value>,
    pub(super) memories: HashMap<String, Vec<Value>>,
}

/// Which way a choice goes.
pub(super) enum Decision<'a, Body> {
    /// The arm that is taken, and the names in scope there.
    Arm(&'a Body, Bindings),
    NoArm,
    /// It depends on an undefined value.
    Undefined,
}

impl Evaluator {
    /// The type that `ty` is in this instance.
    fn concrete(&self, ty: &Type) -> Type {
        ty.substitute(&self.arguments)
    }

    pub(super) fn width(&self, ty: &Type) -> usize {
        self.dialect.width(&self.concrete(ty))
    }

    pub(super) fn value(&self, expr: &Expr, bindings: &Bindings) -> Value {
        let ty = self.concrete(&expr.ty);
        let width = self.dialect.width(&ty);
        let result = match &*expr.kind {
            ExprKind::Literal { value, .. } => bits::resized(value, width),
            ExprKind::Name(name) => match bindings.0.get(name) {
                Some(bound) => bound.clone()?,
                None => self.signals[name].clone()?,
            },
            ExprKind::Ascribe(operand) => self.value(operand, bindings)?,
            ExprKind::Unary(operator, operand) => {
                let operand = self.value(operand, bindings)?;
                operators::unary(self.dialect, *operator, &operand, &ty)
            }
            ExprKind::Binary(operator, left, right) => {
                let operand_type = self.concrete(&left.ty);
                let left = self.value(left, bindings)?;
                let right = self.value(right, bindings)?;
                operators::binary(self.dialect, *operator, &left, &right, &operand_type)?
            }
            ExprKind::Index { word, index: low } | ExprKind::Slice { word, low } => {
                let word = self.value(word, bindings)?;
                let low = low.substitute(&self.arguments).value();
                word[low..low + width].to_vec()
            }
            ExprKind::DynamicIndex { word, index } => {
                let word = self.value(word, bindings)?;
                let index = self.value(index, bindings)?;
                vec![word[bits::to_number(&index)]]
            }
            ExprKind::Field { owner, field } => {
                let layout = self.dialect.layout(&self.concrete(&owner.ty), 0);
                let whole = self.value(owner, bindings)?;
                layout.payload[*field].read(&whole).to_vec()
            }
            ExprKind::Concat(parts) => {
                let mut parts = self.values(parts, bindings)?;
                // The source has the highest part first, and `Bits` the lowest.
                parts.reverse();
                parts.concat()
            }
            ExprKind::Construct { variant, payload } => {
                let payload = self.values(payload, bindings)?;
                operators::construct(self.dialect, &ty, *variant, &payload)
            }
            ExprKind::Mux { condition, if_true, if_false } => {
                let chosen = if self.is_true(condition, bindings)? { if_true } else { if_false };
                self.value(chosen, bindings)?
            }
            ExprKind::Choice(choice) => match self.decide(choice, bindings) {
                Decision::Arm(body, arm_bindings) => self.value(body, &arm_bindings)?,
                Decision::NoArm | Decision::Undefined => return None,
            },
            ExprKind::Call { function, arguments } => {
                self.call(function, self.values(arguments, bindings)?)?
            }
            ExprKind::Read { memory, address } => {
                let address = self.value(address, bindings)?;
                self.memories[memory][bits::to_number(&address)].clone()?
            }
            ExprKind::DontCare => return None,
        };
        assert_eq!(result.len(), width);
        Some(result)
    }

    /// `None` if any of them is undefined.
    fn values(&self, exprs: &[Expr], bindings: &Bindings) -> Option<Vec<Bits>> {
        exprs.iter().map(|expr| self.value(expr, bindings)).collect()
    }

    fn is_true(&self, condition: &Expr, bindings: &Bindings) -> Option<bool> {
        Some(self.value(condition, bindings)? == [true])
    }

    fn call(&self, function: &Function, arguments: Vec<Bits>) -> Value {
        let mut bindings = Bindings::default();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            bindings.bind(&parameter.name, Some(argument));
        }
        self.value(&function.body, &bindings)
    }

    /// Finds the first arm that applies.
    pub(super) fn decide<'a, Body>(
        &self,
        choice: &'a Choice<Body>,
        outer: &Bindings,
    ) -> Decision<'a, Body> {
        match choice {
            Choice::When(arms) => self.decide_when(arms, outer),
            Choice::Match { subject, arms } => self.decide_match(subject, arms, outer),
            Choice::Let { definitions, body } => {
                // Each definition sees the earlier ones. An undefined one harms only its readers.
                let mut bindings = outer.clone();
                for definition in definitions {
                    let value = self.value(&definition.value, &bindings);
                    bindings.bind(&definition.name, value);
                }
                Decision::Arm(body, bindings)
            }
        }
    }

    fn decide_when<'a, Body>(
        &self,
        arms: &'a [WhenArm<Body>],
        outer: &Bindings,
    ) -> Decision<'a, Body> {
        for arm in arms {
            let is_taken = match &arm.guard {
                Some(guard) => self.is_true(guard, outer),
                None => Some(true),
            };
            match is_taken {
                Some(true) => return Decision::Arm(&arm.body, outer.clone()),
                Some(false) => {}
                None => return Decision::Undefined,
            }
        }
        Decision::NoArm
    }

    fn decide_match<'a, Body>(
        &self,
        subject: &Expr,
        arms: &'a [MatchArm<Body>],
        outer: &Bindings,
    ) -> Decision<'a, Body> {
        let ty = self.concrete(&subject.ty);
        let Some(value) = self.value(subject, outer) else { return Decision::Undefined };
        for arm in arms {
            let mut bindings = outer.clone();
            if self.matches(&arm.pattern, &ty, &value, &mut bindings) {
                return Decision::Arm(&arm.body, bindings);
            }
        }
        Decision::NoArm
    }

    /// Whether `value` matches the pattern. Adds the pattern's names to `bindings` on the way.
    fn matches(
        &self,
        pattern: &Pattern,
        ty: &Type,
        value: &[bool],
        bindings: &mut Bindings,
    ) -> bool {
        match pattern {
            Pattern::Wildcard => true,
            Pattern::Bind(name) => {
                bindings.bind(name, Some(value.to_vec()));
                true
            }
            Pattern::Literal(literal) => bits::resized(literal, value.len()) == value,
            Pattern::Variant { variant, payload } => {
                let layout = self.dialect.layout(ty, *variant);
                if !layout.matches(value) {
                    return false;
                }
                for (part, slot) in payload.iter().zip(&layout.payload) {
                    if !self.matches(part, &slot.ty, slot.read(value), bindings) {
                        return false;
                    }
                }
                true
            }
        }
    }
}
