//! The parameters of one module, evaluated in the order of their dependencies.

use std::cell::Cell;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::{
    Parameter, Unknown, Value, Width,
    expr::{Bounds, Expr, Type},
    value::{Constant, Shape},
};

/// An evaluated parameter.
pub(super) struct Binding {
    pub(super) shape: Shape,
    /// The type is often known when the value is not. That is of use, since `?:` needs the types
    /// of both arms but the value of only one.
    pub(super) value: Result<BigInt, Unknown>,
    /// The indices of its bits. `None` if it has several dimensions.
    pub(super) bounds: Option<Bounds<BigInt>>,
}

pub(super) struct Scope<'m> {
    /// The position of the first parameter of each name.
    positions: FxHashMap<&'m str, usize>,
    /// For each parameter, `None` until it is evaluated.
    bindings: Vec<Option<Result<Binding, Unknown>>>,
    fuel: Cell<u64>,
}

/// A step of the depth-first search in `bind_all`, for the parameter at some position.
enum Step {
    /// Put the parameters that it names on the stack.
    Enter(usize),
    /// Evaluate it. Those that it names are done, unless they are in a cycle with it.
    Bind(usize),
}

impl<'m> Scope<'m> {
    pub(super) fn new(parameters: &'m [Parameter], fuel: u64) -> Scope<'m> {
        let mut positions = FxHashMap::default();
        let mut bindings = Vec::new();
        for (position, Parameter { name, .. }) in parameters.iter().enumerate() {
            bindings.push(None);
            let first = *positions.entry(name.as_str()).or_insert(position);
            if first != position {
                let reason = Unknown::new(format!("the parameter `{name}` is declared twice"));
                bindings[first] = Some(Err(reason));
            }
        }
        Scope { positions, bindings, fuel: Cell::new(fuel) }
    }

    pub(super) fn spend(&self, fuel: u64) -> Result<(), Unknown> {
        let Some(left) = self.fuel.get().checked_sub(fuel) else {
            return Err(Unknown::new("evaluating it would take too long"));
        };
        self.fuel.set(left);
        Ok(())
    }

    pub(super) fn position_of(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub(super) fn lookup(&self, name: &str) -> Result<&Binding, Unknown> {
        let Some(position) = self.position_of(name) else {
            return Err(Unknown::new(format!("`{name}` is not a parameter of the module")));
        };
        match &self.bindings[position] {
            Some(Ok(binding)) => Ok(binding),
            Some(Err(reason)) => Err(reason.clone()),
            None => Err(Unknown::new(format!("`{name}` depends on itself"))),
        }
    }

    pub(super) fn parameter_value(&self, name: &str) -> Result<Value, Unknown> {
        let binding = self.lookup(name)?;
        Ok(Constant { value: binding.value.clone()?, shape: binding.shape }.into())
    }

    /// Evaluates each parameter after those that it names. `given_values` has, for each, the value
    /// that overrides its default.
    pub(super) fn bind_all(&mut self, parameters: &[Parameter], given_values: &[Option<Expr>]) {
        let value_of = |position: usize| match &given_values[position] {
            Some(given) => Ok(given),
            None => parameters[position].value.as_ref().map_err(Unknown::clone),
        };
        let mut is_entered = vec![false; parameters.len()];
        // Recursion could overflow the stack, since a chain of parameters may be of any length.
        let mut stack: Vec<Step> = (0..parameters.len()).rev().map(Step::Enter).collect();
        while let Some(step) = stack.pop() {
            match step {
                Step::Enter(position) => {
                    if is_entered[position] || self.bindings[position].is_some() {
                        continue;
                    }
                    is_entered[position] = true;
                    stack.push(Step::Bind(position));
                    for name in used_names(&parameters[position].width, value_of(position).ok()) {
                        stack.extend(self.position_of(name).map(Step::Enter));
                    }
                }
                Step::Bind(position) => {
                    let parameter = &parameters[position];
                    let binding = self.bind(&parameter.width, value_of(position));
                    self.bindings[position] = Some(blame(binding, &parameter.name));
                }
            }
        }
    }

    /// Evaluates a parameter of the type `declared`.
    fn bind(&self, declared: &Width, value: Result<&Expr, Unknown>) -> Result<Binding, Unknown> {
        let ty = declared.ty()?;
        let value_shape = value.clone().and_then(|value| self.shape(value));
        let mut shape = if ty.is_implicit() {
            value_shape.clone()?
        } else {
            Shape::with_width(self.width(ty)?.into())?
        };
        if let Some(signed) = ty.signed {
            shape.signed = signed;
        }
        // A string stays one in any type that is wide enough for it.
        shape.is_string = value_shape.is_ok_and(|own| own.is_string && own.width <= shape.width);
        let bounds = match &ty.dimensions[..] {
            [] => Some(Bounds { left: BigInt::from(shape.width) - 1, right: BigInt::ZERO }),
            [dimension] => Some(self.bounds(dimension)?),
            _ => None,
        };
        Ok(Binding { shape, value: value.and_then(|value| self.assign(value, shape)), bounds })
    }

    pub(super) fn port_width(&self, width: &Width) -> Result<u32, Unknown> {
        self.width(width.ty()?)
    }

    fn bounds(&self, dimension: &Bounds<Expr>) -> Result<Bounds<BigInt>, Unknown> {
        Ok(Bounds { left: self.number(&dimension.left)?, right: self.number(&dimension.right)? })
    }

    fn width(&self, ty: &Type) -> Result<u32, Unknown> {
        let mut width = ty.base.unwrap_or(1);
        for dimension in &ty.dimensions {
            let bounds = self.bounds(dimension)?;
            if ty.has_forced_order && is_empty_to_yosys(&bounds) {
                let cause = "the range is empty to Yosys, but has two bits in other tools";
                return Err(Unknown::new(cause));
            }
            let length = (bounds.left - bounds.right).magnitude() + 1u8;
            // Tools keep widths in signed integers, and disagree on what lies beyond.
            let Ok(product) = i32::try_from(length * width) else {
                return Err(Unknown::new("the range has 2^31 bits or more"));
            };
            width = product.unsigned_abs();
        }
        Ok(width)
    }
}

/// `[-1:0]` or `[0:-1]`, which is what `[W-1:0]` and `[0:W-1]` give if `W` is 0.
fn is_empty_to_yosys(bounds: &Bounds<BigInt>) -> bool {
    let left = i8::try_from(&bounds.left).ok();
    let right = i8::try_from(&bounds.right).ok();
    matches!((left, right), (Some(-1), Some(0)) | (Some(0), Some(-1)))
}

/// The names in a parameter's type and in its value.
fn used_names<'e>(declared: &'e Width, value: Option<&'e Expr>) -> Vec<&'e str> {
    let mut names = Vec::new();
    if let Ok(ty) = &declared.ty {
        for dimension in &ty.dimensions {
            dimension.left.collect_names(&mut names);
            dimension.right.collect_names(&mut names);
        }
    }
    if let Some(value) = value {
        value.collect_names(&mut names);
    }
    names
}

/// Makes whatever is unknown about a binding say that the cause lies in `parameter`.
fn blame(binding: Result<Binding, Unknown>, parameter: &str) -> Result<Binding, Unknown> {
    let binding = binding.map_err(|reason| reason.in_parameter(parameter))?;
    let value = binding.value.map_err(|reason| reason.in_parameter(parameter));
    Ok(Binding { value, ..binding })
}
