//! Verilog's two passes over an expression: its type is found from the leaves up, then pushed back down to the
//! operands that take their width from the context (IEEE 1800, 11.6 and 11.8).

use astli_syntax::{SyntaxKind, SyntaxKind::*};
use num_bigint::BigInt;

use super::Scope;
use super::operator::{self, Class};
use crate::Unknown;
use crate::expr::{Expr, Function};
use crate::value::{Shape, too_wide};

impl Scope<'_> {
    /// The value of an expression that stands alone.
    pub(super) fn number(&self, expr: &Expr) -> Result<BigInt, Unknown> {
        self.value(expr, self.shape(expr)?)
    }

    /// The value that a variable of type `target` has once it is assigned `expr`.
    pub(super) fn assign(&self, expr: &Expr, target: Shape) -> Result<BigInt, Unknown> {
        let own = self.shape(expr)?;
        Ok(target.wrap(self.value(expr, Shape { width: own.width.max(target.width), ..own })?))
    }

    fn bits(&self, expr: &Expr) -> Result<(BigInt, Shape), Unknown> {
        let shape = self.shape(expr)?;
        Ok((shape.unsigned().wrap(self.value(expr, shape)?), shape))
    }

    fn is_true(&self, expr: &Expr) -> Result<bool, Unknown> {
        Ok(self.number(expr)? != BigInt::ZERO)
    }

    fn count(&self, expr: &Expr) -> Result<u64, Unknown> {
        match self.number(expr)? {
            count if count < BigInt::ZERO => {
                Err(Unknown::new("a size or a repeat count is negative"))
            }
            count => u32::try_from(count).map(u64::from).map_err(|_| too_wide()),
        }
    }

    pub(super) fn shape(&self, expr: &Expr) -> Result<Shape, Unknown> {
        self.spend(1)?;
        match expr {
            Expr::Constant(it) => Shape::new(it.shape.width.into(), false).and(Ok(it.shape)),
            Expr::Fill(_) => Ok(Shape::BIT),
            Expr::Undefined(shape, _) => Ok(*shape),
            Expr::Opaque(reason) => Err(reason.clone()),
            Expr::Name(name) => self.lookup(name).map(|binding| binding.shape),
            Expr::Unary(PLUS | MINUS | TILDE, operand) => self.shape(operand).map(numeric),
            Expr::Unary(..) => Ok(Shape::BIT),
            Expr::Binary(operator, pair) => match operator::class(*operator) {
                Class::Arithmetic => self.joint_shape(&**pair).map(numeric),
                Class::Shift => self.shape(&pair[0]).map(numeric),
                Class::Comparison | Class::Logical => Ok(Shape::BIT),
            },
            Expr::Conditional(operands) => self.joint_shape(&operands[1..]),
            Expr::Concat(parts) => self.concat_shape(parts, 1),
            Expr::Repeat(pair) => {
                self.count(&pair[0]).and_then(|count| self.concat_shape(&pair[1..], count))
            }
            Expr::Select(_, separator, pair) => self.select_shape(*separator, pair),
            Expr::Call(Function::Clog2 | Function::Bits, _) => Ok(Shape::INTEGER),
            Expr::Call(function, operand) => self
                .shape(operand)
                .map(|own| Shape { signed: *function == Function::Signed, ..numeric(own) }),
            Expr::Resize(pair) => self.resize_shape(pair),
        }
    }

    fn joint_shape(&self, pair: &[Expr]) -> Result<Shape, Unknown> {
        Ok(self.shape(&pair[0])?.join(self.shape(&pair[1])?))
    }

    fn concat_shape(&self, parts: &[Expr], count: u64) -> Result<Shape, Unknown> {
        let (mut width, mut is_string) = (0, true);
        for part in parts {
            let shape = self.shape(part)?;
            (width, is_string) = (width + u64::from(shape.width), is_string && shape.is_string);
        }
        Ok(Shape { is_string, ..Shape::new(width.saturating_mul(count), false)? })
    }

    fn select_shape(&self, separator: SyntaxKind, [a, b]: &[Expr; 2]) -> Result<Shape, Unknown> {
        let width = match separator {
            COLON => u64::try_from((self.number(a)? - self.number(b)?).magnitude() + 1u8)
                .map_err(|_| too_wide())?,
            _ => self.count(b)?,
        };
        Shape::new(width, false)
    }

    fn resize_shape(&self, [width, operand]: &[Expr; 2]) -> Result<Shape, Unknown> {
        Shape::new(self.count(width)?, self.shape(operand)?.signed)
    }

    /// The value of `expr` as an operand of an expression of type `context`.
    fn value(&self, expr: &Expr, context: Shape) -> Result<BigInt, Unknown> {
        self.spend(operator::words(context))?;
        let value = match expr {
            Expr::Fill(ones) => Ok(-BigInt::from(*ones)),
            Expr::Unary(PLUS, operand) => self.value(operand, context),
            Expr::Unary(MINUS, operand) => self.value(operand, context).map(|value| -value),
            Expr::Unary(TILDE, operand) => self.value(operand, context).map(|value| !value),
            Expr::Binary(operator, pair) => self.binary(*operator, pair, context),
            Expr::Conditional(operands) => self
                .is_true(&operands[0])
                .and_then(|holds| self.value(&operands[if holds { 1 } else { 2 }], context)),
            _ => self.extended(expr, context),
        };
        value.map(|value| context.wrap(value))
    }

    /// An operand that has a width of its own. Its sign is extended only if the whole expression is signed.
    fn extended(&self, expr: &Expr, context: Shape) -> Result<BigInt, Unknown> {
        let own = self.shape(expr)?;
        let value = match expr {
            Expr::Constant(constant) => Ok(constant.value.clone()),
            Expr::Undefined(_, reason) | Expr::Opaque(reason) => Err(reason.clone()),
            Expr::Name(name) => self.lookup(name).and_then(|binding| binding.value.clone()),
            Expr::Unary(operator, it) => {
                self.bits(it).and_then(|(bits, shape)| operator::reduce(*operator, &bits, shape))
            }
            Expr::Concat(parts) => self.concat(parts),
            Expr::Repeat(pair) => self.repeat(&pair[1], own),
            Expr::Select(name, separator, pair) => self.select(name, *separator, pair, own),
            Expr::Call(Function::Clog2, operand) => {
                self.bits(operand).map(|(bits, _)| operator::clog2(bits))
            }
            Expr::Call(Function::Bits, operand) => {
                self.shape(operand).map(|shape| shape.width.into())
            }
            Expr::Call(Function::Signed | Function::Unsigned, operand) => self.number(operand),
            Expr::Resize(pair) => self.assign(&pair[1], own),
            Expr::Fill(_) | Expr::Binary(..) | Expr::Conditional(_) => self.value(expr, own),
        };
        value.map(|value| Shape { signed: context.signed, ..own }.wrap(value))
    }

    fn binary(
        &self,
        operator: SyntaxKind,
        pair: &[Expr; 2],
        context: Shape,
    ) -> Result<BigInt, Unknown> {
        let class = operator::class(operator);
        let shape = match class {
            Class::Logical => return self.logical(operator, pair),
            Class::Comparison => self.joint_shape(pair)?,
            Class::Arithmetic | Class::Shift => context,
        };
        let left = self.value(&pair[0], shape)?;
        let right = match class {
            Class::Shift if operator == STAR_STAR => self.number(&pair[1]),
            Class::Shift => self.bits(&pair[1]).map(|(bits, _)| bits),
            _ => self.value(&pair[1], shape),
        }?;
        self.spend(operator::cost(operator, &right, shape))?;
        operator::binary(operator, left, right, shape)
    }

    /// Either operand can settle the result, even if the other is unknown.
    fn logical(&self, operator: SyntaxKind, [left, right]: &[Expr; 2]) -> Result<BigInt, Unknown> {
        let settling = operator == PIPE_PIPE;
        let left = self.is_true(left);
        if left == Ok(settling) {
            return Ok(settling.into());
        }
        let right = self.is_true(right);
        if right == Ok(settling) { right } else { left.and(right) }.map(BigInt::from)
    }

    fn concat(&self, parts: &[Expr]) -> Result<BigInt, Unknown> {
        let mut value = BigInt::ZERO;
        for part in parts {
            let (bits, shape) = self.bits(part)?;
            self.spend(value.bits() / 1024)?;
            value = (value << shape.width) | bits;
        }
        Ok(value)
    }

    /// Doubles the pattern until it is long enough; the caller cuts it to size.
    fn repeat(&self, part: &Expr, whole: Shape) -> Result<BigInt, Unknown> {
        let (mut value, Shape { mut width, .. }) = self.bits(part)?;
        while 0 < width && width < whole.width {
            value |= &value << width;
            width *= 2;
        }
        Ok(value)
    }

    /// The parameter shifted down to the lowest selected bit; the caller cuts it to size.
    fn select(
        &self,
        name: &str,
        separator: SyntaxKind,
        [a, b]: &[Expr; 2],
        own: Shape,
    ) -> Result<BigInt, Unknown> {
        let binding = self.lookup(name)?;
        let bounds = binding.bounds.as_ref();
        let [left, right] =
            bounds.ok_or_else(|| Unknown::new(format!("`{name}` has several dimensions")))?;
        self.spend(operator::words(binding.shape))?;
        let first = self.number(a)?;
        let last = match separator {
            COLON => self.number(b)?,
            PLUS_COLON => &first + own.width - 1,
            _ => &first - own.width + 1,
        };
        let is_reversed = separator == COLON && first != last && (first > last) != (left > right);
        let position = |index: BigInt| {
            u32::try_from(if left >= right { index - right } else { right - index }).ok()
        };
        match position(first).zip(position(last)) {
            Some((a, b)) if a.max(b) < binding.shape.width && !is_reversed => {
                Ok(binding.value.clone()? >> a.min(b))
            }
            _ => Err(Unknown::new(format!("the selected bits are not in the range of `{name}`"))),
        }
    }
}

fn numeric(shape: Shape) -> Shape {
    Shape { is_string: false, ..shape }
}
