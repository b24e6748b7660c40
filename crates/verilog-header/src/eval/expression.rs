//! Evaluates an expression in Verilog's two passes (IEEE 1800, 11.6 and 11.8).
//!
//! First its type is found from the leaves up. Then that type is pushed back down to the operands
//! that take their width from the context. So `4'd15 + 4'd1` is 0, but `4'd15 + 4'd1 + 0` is 16.
//!
//! The `match`es here leave their cases to small functions, and avoid `?` in their arms. That keeps
//! the recursive frames small in a debug build.

use astli_syntax::{SyntaxKind, SyntaxKind::*};
use num_bigint::BigInt;

use super::{
    operator::{self, Class},
    scope::Scope,
};
use crate::{
    Unknown,
    expr::{Binary, Bounds, Expr, Extent, Function, Select},
    value::{Constant, Shape, too_wide},
};

/// Expressions that stand alone, and so have no context.
impl Scope<'_> {
    pub(super) fn number(&self, expr: &Expr) -> Result<BigInt, Unknown> {
        self.value(expr, self.shape(expr)?)
    }

    /// The value that a variable of type `target` has once it is assigned `expr`.
    pub(super) fn assign(&self, expr: &Expr, target: Shape) -> Result<BigInt, Unknown> {
        let own = self.shape(expr)?;
        let context = Shape { width: own.width.max(target.width), ..own };
        Ok(target.wrap(self.value(expr, context)?))
    }

    /// The bits of `expr`, as an unsigned number.
    fn bits(&self, expr: &Expr) -> Result<Constant, Unknown> {
        let shape = self.shape(expr)?;
        Ok(Constant::new(self.value(expr, shape)?, shape.unsigned()))
    }

    fn is_true(&self, expr: &Expr) -> Result<bool, Unknown> {
        Ok(self.number(expr)? != BigInt::ZERO)
    }

    /// The value of a size or a repeat count.
    fn count(&self, expr: &Expr) -> Result<u64, Unknown> {
        let count = self.number(expr)?;
        if count < BigInt::ZERO {
            return Err(Unknown::new("a size or a repeat count is negative"));
        }
        u32::try_from(count).map(u64::from).map_err(|_| too_wide())
    }
}

/// The first pass: types, from the leaves up.
impl Scope<'_> {
    pub(super) fn shape(&self, expr: &Expr) -> Result<Shape, Unknown> {
        self.spend(1)?;
        match expr {
            Expr::Constant(constant) => constant_shape(constant),
            Expr::Fill(_) => Ok(Shape::BIT),
            Expr::Undefined(shape, _) => Ok(*shape),
            Expr::Opaque(reason) => Err(reason.clone()),
            Expr::Name(name) => self.lookup(name).map(|binding| binding.shape),
            Expr::Unary { operator: PLUS | MINUS | TILDE, operand } => {
                self.shape(operand).map(Shape::numeric)
            }
            Expr::Unary { .. } => Ok(Shape::BIT),
            Expr::Binary(binary) => self.binary_shape(binary),
            Expr::Conditional { if_true, if_false, .. } => self.joint_shape(if_true, if_false),
            Expr::Concat(parts) => self.concat_shape(parts),
            Expr::Repeat { count, pattern } => self.repeat_shape(count, pattern),
            Expr::Select(select) => self.select_shape(select),
            Expr::Call(function, operand) => self.call_shape(*function, operand),
            Expr::Resize { width, operand } => self.resize_shape(width, operand),
        }
    }

    fn binary_shape(&self, binary: &Binary) -> Result<Shape, Unknown> {
        match operator::class(binary.operator) {
            Class::Arithmetic => self.joint_shape(&binary.left, &binary.right).map(Shape::numeric),
            Class::Shift => self.shape(&binary.left).map(Shape::numeric),
            Class::Comparison | Class::Logical => Ok(Shape::BIT),
        }
    }

    fn joint_shape(&self, left: &Expr, right: &Expr) -> Result<Shape, Unknown> {
        Ok(self.shape(left)?.join(self.shape(right)?))
    }

    fn concat_shape(&self, parts: &[Expr]) -> Result<Shape, Unknown> {
        let mut width = 0;
        let mut is_string = true;
        for part in parts {
            let shape = self.shape(part)?;
            width += u64::from(shape.width);
            is_string &= shape.is_string;
        }
        Ok(Shape { is_string, ..Shape::with_width(width)? })
    }

    fn repeat_shape(&self, count: &Expr, pattern: &Expr) -> Result<Shape, Unknown> {
        let count = self.count(count)?;
        let pattern = self.shape(pattern)?;
        let width = count * u64::from(pattern.width);
        Ok(Shape { is_string: pattern.is_string, ..Shape::with_width(width)? })
    }

    fn select_shape(&self, select: &Select) -> Result<Shape, Unknown> {
        let width = match &select.extent {
            Extent::To(last) => {
                let distance = self.number(&select.first)? - self.number(last)?;
                u64::try_from(distance.magnitude() + 1u8).map_err(|_| too_wide())?
            }
            Extent::Up(width) | Extent::Down(width) => self.count(width)?,
        };
        Shape::with_width(width)
    }

    fn call_shape(&self, function: Function, operand: &Expr) -> Result<Shape, Unknown> {
        if matches!(function, Function::Clog2 | Function::Bits) {
            return Ok(Shape::INTEGER);
        }
        Ok(Shape { signed: function == Function::Signed, ..self.shape(operand)?.numeric() })
    }

    fn resize_shape(&self, width: &Expr, operand: &Expr) -> Result<Shape, Unknown> {
        let width = self.count(width)?;
        let signed = self.shape(operand)?.signed;
        Ok(Shape { signed, ..Shape::with_width(width)? })
    }
}

/// A long string or an override may be too wide to compute with.
fn constant_shape(constant: &Constant) -> Result<Shape, Unknown> {
    Shape::with_width(constant.shape.width.into())?;
    Ok(constant.shape)
}

/// The second pass: values, with the type of the context pushed down.
impl Scope<'_> {
    /// The value of `expr` as an operand of an expression of type `context`.
    fn value(&self, expr: &Expr, context: Shape) -> Result<BigInt, Unknown> {
        self.spend(operator::words(context))?;
        let value = match expr {
            Expr::Fill(false) => Ok(BigInt::ZERO),
            Expr::Fill(true) => Ok(BigInt::from(-1)),
            Expr::Unary { operator: PLUS, operand } => self.value(operand, context),
            Expr::Unary { operator: MINUS, operand } => {
                self.value(operand, context).map(|value| -value)
            }
            Expr::Unary { operator: TILDE, operand } => {
                self.value(operand, context).map(|value| !value)
            }
            Expr::Binary(binary) => self.binary(binary, context),
            Expr::Conditional { condition, if_true, if_false } => match self.is_true(condition) {
                Ok(true) => self.value(if_true, context),
                Ok(false) => self.value(if_false, context),
                Err(reason) => Err(reason),
            },
            _ => self.self_determined(expr, context),
        };
        Ok(context.wrap(value?))
    }

    /// The value of an operand that has a width of its own, whatever the context. Its sign is
    /// extended only if the whole expression is signed.
    fn self_determined(&self, expr: &Expr, context: Shape) -> Result<BigInt, Unknown> {
        let own = self.shape(expr)?;
        let value = match expr {
            Expr::Constant(constant) => Ok(constant.value.clone()),
            Expr::Undefined(_, reason) | Expr::Opaque(reason) => Err(reason.clone()),
            Expr::Name(name) => self.lookup(name).and_then(|binding| binding.value.clone()),
            Expr::Unary { operator, operand } => self.reduction(*operator, operand),
            Expr::Concat(parts) => self.concat(parts),
            Expr::Repeat { pattern, .. } => self.repeat(pattern, own.width),
            Expr::Select(select) => self.select(select, own.width),
            Expr::Call(function, operand) => self.call(*function, operand),
            Expr::Resize { operand, .. } => self.assign(operand, own),
            Expr::Fill(_) | Expr::Binary(_) | Expr::Conditional { .. } => self.value(expr, own),
        };
        Ok(Shape { signed: context.signed, ..own }.wrap(value?))
    }

    fn reduction(&self, operator: SyntaxKind, operand: &Expr) -> Result<BigInt, Unknown> {
        let bits = self.bits(operand)?;
        operator::reduce(operator, &bits.value, bits.shape)
    }

    fn call(&self, function: Function, operand: &Expr) -> Result<BigInt, Unknown> {
        match function {
            Function::Clog2 => Ok(operator::clog2(self.bits(operand)?.value)),
            Function::Bits => Ok(self.shape(operand)?.width.into()),
            // These change only the type.
            Function::Signed | Function::Unsigned => self.number(operand),
        }
    }

    fn binary(&self, binary: &Binary, context: Shape) -> Result<BigInt, Unknown> {
        let operator = binary.operator;
        let class = operator::class(operator);
        let shape = match class {
            Class::Logical => return self.logical(binary).map(BigInt::from),
            Class::Comparison => self.joint_shape(&binary.left, &binary.right)?,
            Class::Arithmetic | Class::Shift => context,
        };
        let left = self.value(&binary.left, shape)?;
        let right = match class {
            // An exponent may be negative, but the distance of a shift is always unsigned.
            Class::Shift if operator == STAR_STAR => self.number(&binary.right),
            Class::Shift => self.bits(&binary.right).map(|bits| bits.value),
            _ => self.value(&binary.right, shape),
        };
        let right = right?;
        self.spend(operator::cost(operator, &right, shape))?;
        operator::binary(operator, left, right, shape)
    }

    /// `&&` or `||`. Either operand can decide the result, even if the other is unknown.
    fn logical(&self, binary: &Binary) -> Result<bool, Unknown> {
        // A true operand decides `||`, and a false one decides `&&`.
        let deciding = binary.operator == PIPE_PIPE;
        let left = self.is_true(&binary.left);
        if left == Ok(deciding) {
            return left;
        }
        let right = self.is_true(&binary.right);
        if right == Ok(deciding) {
            return right;
        }
        left?;
        right
    }

    fn concat(&self, parts: &[Expr]) -> Result<BigInt, Unknown> {
        let mut value = BigInt::ZERO;
        for part in parts {
            let bits = self.bits(part)?;
            // Each shift copies all that has been joined so far.
            self.spend(value.bits() / 1024)?;
            value = (value << bits.shape.width) | bits.value;
        }
        Ok(value)
    }

    /// Doubles the pattern until it has at least `total_width` bits. The caller cuts it to size.
    fn repeat(&self, pattern: &Expr, total_width: u32) -> Result<BigInt, Unknown> {
        let Constant { mut value, shape } = self.bits(pattern)?;
        let mut width = shape.width;
        while 0 < width && width < total_width {
            value |= &value << width;
            width *= 2;
        }
        Ok(value)
    }

    /// The parameter, shifted down to the lowest selected bit. The caller cuts it to `width`.
    fn select(&self, select: &Select, width: u32) -> Result<BigInt, Unknown> {
        let name = &select.name;
        let binding = self.lookup(name)?;
        let Some(bounds) = &binding.bounds else {
            return Err(Unknown::new(format!("`{name}` has several dimensions")));
        };
        self.spend(operator::words(binding.shape))?;
        let first = self.number(&select.first)?;
        let last = match &select.extent {
            Extent::To(last) => self.number(last)?,
            Extent::Up(_) => &first + width - 1,
            Extent::Down(_) => &first - width + 1,
        };
        // `[first:last]` must run the same way as the declaration.
        let is_reversed = matches!(select.extent, Extent::To(_))
            && first != last
            && (first > last) != (bounds.left > bounds.right);
        match (bit_position(bounds, first), bit_position(bounds, last)) {
            (Some(first), Some(last)) if first.max(last) < binding.shape.width && !is_reversed => {
                Ok(binding.value.clone()? >> first.min(last))
            }
            _ => Err(Unknown::new(format!("the selected bits are not in the range of `{name}`"))),
        }
    }
}

/// How far the bit `index` is from the least significant one. In `[0:7]`, bit 6 is at position 1.
fn bit_position(bounds: &Bounds<BigInt>, index: BigInt) -> Option<u32> {
    let is_descending = bounds.left >= bounds.right;
    let position = if is_descending { index - &bounds.right } else { &bounds.right - index };
    u32::try_from(position).ok()
}
