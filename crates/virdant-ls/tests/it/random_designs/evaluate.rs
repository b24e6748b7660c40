//! The value of an expression, by the rules of the language alone.

use std::collections::HashMap;

use super::{
    bits::{self, Bits},
    design::{Binary, Choice, Expr, Form, Pattern, Unary},
    types::{Arguments, Dialect, Type},
};

/// `None` where the language leaves a value undefined. Whatever reads such a value is undefined too.
pub(super) type Value = Option<Bits>;

/// The innermost comes last.
pub(super) type Bindings = Vec<(String, Value)>;

/// One instance of a module, at one moment.
pub(super) struct Evaluator {
    pub(super) dialect: Dialect,
    pub(super) arguments: Arguments,
    pub(super) signals: HashMap<String, Value>,
    pub(super) memories: HashMap<String, Vec<Value>>,
}

pub(super) enum Taken<'a, Body> {
    Arm(&'a Body, Bindings),
    Nothing,
}

impl Evaluator {
    pub(super) fn width(&self, ty: &Type) -> usize {
        self.dialect.width(&ty.with(&self.arguments))
    }

    pub(super) fn value(&self, expr: &Expr, bindings: &Bindings) -> Value {
        let value = |expr| self.value(expr, bindings);
        let values = |exprs: &[Expr]| {
            exprs.iter().map(|expr| self.value(expr, bindings)).collect::<Option<Vec<_>>>()
        };
        let ty = expr.ty.with(&self.arguments);
        let width = self.dialect.width(&ty);
        let result = match &*expr.form {
            Form::Literal { value, .. } => bits::resized(value, width, false),
            Form::Name(name) => {
                let binding = bindings.iter().rfind(|(bound, _)| bound == name);
                binding.map_or_else(|| &self.signals[name], |(_, value)| value).clone()?
            }
            Form::Ascribe(operand) => value(operand)?,
            Form::Unary(operator, operand) => self.unary(*operator, &value(operand)?, &ty),
            Form::Binary(operator, left, right) => {
                self.binary(*operator, &value(left)?, &value(right)?, &left.ty)?
            }
            Form::Index(word, low) | Form::Slice(word, low) => {
                value(word)?[low.with(&self.arguments).plus..][..width].to_vec()
            }
            Form::DynamicIndex(word, index) => vec![value(word)?[bits::to_number(&value(index)?)]],
            Form::Field(owner, field) => {
                let mut layout = self.dialect.layout(&owner.ty.with(&self.arguments), 0);
                value(owner)?[layout.payload.swap_remove(*field).1].to_vec()
            }
            Form::Concat(parts) => values(parts)?.into_iter().rev().flatten().collect(),
            Form::Construct(variant, payload) => self.construct(&ty, *variant, &values(payload)?),
            Form::Mux(condition, a, b) => value(if value(condition)?[0] { a } else { b })?,
            Form::Choice(choice) => match self.choose(choice, bindings)? {
                Taken::Arm(body, bindings) => self.value(body, &bindings)?,
                Taken::Nothing => return None,
            },
            Form::Call(function, arguments) => {
                let names = function.parameters.iter().map(|(name, _)| name.clone());
                self.value(
                    &function.body,
                    &names.zip(values(arguments)?.into_iter().map(Some)).collect(),
                )?
            }
            Form::Read(memory, address) => {
                self.memories[memory][bits::to_number(&value(address)?)].clone()?
            }
            Form::DontCare => return None,
        };
        assert_eq!(result.len(), width);
        Some(result)
    }

    fn construct(&self, ty: &Type, variant: usize, payload: &[Bits]) -> Bits {
        self.dialect.layout(ty, variant).pack(payload, vec![true; self.dialect.width(ty)])
    }

    fn unary(&self, operator: Unary, operand: &[bool], result: &Type) -> Bits {
        let width = self.dialect.width(result);
        match operator {
            Unary::Not | Unary::Invert => bits::inverted(operand),
            Unary::Negate => bits::difference(&vec![false; width], operand),
            Unary::Increment => bits::sum(operand, &bits::from_number(1, width), false),
            Unary::Decrement => bits::difference(operand, &bits::from_number(1, width)),
            Unary::Any => vec![operand.contains(&true)],
            Unary::All => vec![!operand.contains(&false)],
            Unary::SignExtend => bits::resized(operand, width, operand.last() == Some(&true)),
            Unary::EnumValue | Unary::ZeroExtend | Unary::Truncate | Unary::Cast => {
                bits::resized(operand, width, false)
            }
            Unary::TryCast => match self.variant_of(&result.variants()[1][0], operand) {
                Some(_) => self.construct(result, 1, &[operand.to_vec()]),
                None => self.construct(result, 0, &[]),
            },
        }
    }

    fn binary(&self, operator: Binary, a: &[bool], b: &[bool], operands: &Type) -> Value {
        let bitwise = |combine: fn(bool, bool) -> bool| {
            a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
        };
        let widened = |operand| bits::resized(operand, a.len() + 1, false);
        let order = a.iter().rev().cmp(b.iter().rev());
        let distance = bits::to_number(b).min(a.len());
        Some(match operator {
            Binary::Add => bits::sum(a, b, false),
            Binary::Subtract => bits::difference(a, b),
            Binary::AddWithCarry => bits::sum(&widened(a), &widened(b), false),
            Binary::SubtractWithBorrow => bits::difference(&widened(a), &widened(b)),
            Binary::And | Binary::LogicalAnd => bitwise(|a, b| a & b),
            Binary::Or | Binary::LogicalOr => bitwise(|a, b| a | b),
            Binary::Xor | Binary::LogicalXor => bitwise(|a, b| a ^ b),
            Binary::ShiftLeft => [&vec![false; distance], &a[..a.len() - distance]].concat(),
            Binary::ShiftRight => bits::resized(&a[distance..], a.len(), false),
            Binary::Equal => vec![self.equal(operands, a, b)?],
            Binary::NotEqual => vec![!self.equal(operands, a, b)?],
            Binary::Less => vec![order.is_lt()],
            Binary::LessOrEqual => vec![order.is_le()],
            Binary::Greater => vec![order.is_gt()],
            Binary::GreaterOrEqual => vec![order.is_ge()],
        })
    }

    /// Edition 2024 compares by structure, and so has no answer for a tag that is no constructor's.
    fn equal(&self, ty: &Type, a: &[bool], b: &[bool]) -> Option<bool> {
        if self.dialect != Dialect::Edition2024 || ty.sort().is_none() || ty.is_plain_enum() {
            return Some(a == b);
        }
        let variant = self.variant_of(ty, a)?;
        if variant != self.variant_of(ty, b)? {
            return Some(false);
        }
        let mut payload = self.dialect.layout(ty, variant).payload.into_iter();
        payload.try_fold(true, |same, (ty, range)| {
            Some(same && self.equal(&ty, &a[range.clone()], &b[range])?)
        })
    }

    fn variant_of(&self, ty: &Type, value: &[bool]) -> Option<usize> {
        (0..ty.variants().len()).find(|&variant| self.dialect.layout(ty, variant).fits(value))
    }

    /// The first arm that fits, or `None` if that hangs on an undefined value.
    pub(super) fn choose<'a, Body>(
        &self,
        choice: &'a Choice<Body>,
        outer: &Bindings,
    ) -> Option<Taken<'a, Body>> {
        match choice {
            Choice::When(arms) => {
                for (guard, body) in arms {
                    let fits = guard
                        .as_ref()
                        .map_or(Some(vec![true]), |guard| self.value(guard, outer))?[0];
                    if fits {
                        return Some(Taken::Arm(body, outer.clone()));
                    }
                }
            }
            Choice::Match(subject, arms) => {
                let (ty, value) = (subject.ty.with(&self.arguments), self.value(subject, outer)?);
                for (pattern, body) in arms {
                    let mut bindings = outer.clone();
                    if self.fits(pattern, &ty, &value, &mut bindings) {
                        return Some(Taken::Arm(body, bindings));
                    }
                }
            }
            Choice::Let(definitions, body) => {
                let mut bindings = outer.clone();
                for (name, value) in definitions {
                    bindings.push((name.clone(), self.value(value, &bindings)));
                }
                return Some(Taken::Arm(body, bindings));
            }
        }
        Some(Taken::Nothing)
    }

    fn fits(&self, pattern: &Pattern, ty: &Type, value: &[bool], bindings: &mut Bindings) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind(name) => {
                bindings.push((name.clone(), Some(value.to_vec())));
                true
            }
            Pattern::Literal(literal) => bits::resized(literal, value.len(), false) == value,
            Pattern::Variant(variant, patterns) => {
                let layout = self.dialect.layout(ty, *variant);
                let mut parts = patterns.iter().zip(&layout.payload);
                layout.fits(value)
                    && parts.all(|(pattern, (ty, range))| {
                        self.fits(pattern, ty, &value[range.clone()], bindings)
                    })
            }
        }
    }
}
