//! Works out a module's parameters and port widths under overrides.

mod expression;
mod operator;

use std::cell::Cell;
use std::fmt;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::expr::{Expr, Type};
use crate::value::{Constant, Shape};
use crate::{Module, Parameter, Unknown, Value, Width};

/// Evaluation stops when its fuel runs out, so no input takes long. A unit is about one operation on a machine word.
/// A module gets the first amount, and the second for each port and parameter.
const BASE_FUEL: u64 = 1_000_000;
const FUEL_PER_DECLARATION: u64 = 1_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evaluation {
    /// The value of each of [`Module::parameters`].
    pub values: Vec<Result<Value, Unknown>>,
    /// The number of bits of each of [`Module::ports`].
    pub widths: Vec<Result<u32, Unknown>>,
    /// The overrides that are certainly wrong. They had no effect.
    pub bad_overrides: Vec<BadOverride>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BadOverride {
    /// Its position among the overrides.
    pub index: usize,
    pub name: String,
    pub fault: OverrideFault,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OverrideFault {
    NoSuchParameter,
    Local,
}

impl fmt::Display for BadOverride {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault {
            OverrideFault::NoSuchParameter => write!(f, "there is no parameter `{}`", self.name),
            OverrideFault::Local => {
                write!(f, "`{}` is a local parameter, so it cannot be overridden", self.name)
            }
        }
    }
}

impl Module {
    /// The same module, as if the parameters that `is_open` accepts had no default. What hangs on them is unknown.
    pub fn without_defaults(&self, is_open: impl Fn(&str) -> bool) -> Module {
        let mut module = self.clone();
        for parameter in module.parameters.iter_mut().filter(|it| !it.is_local && is_open(&it.name))
        {
            parameter.value = Err(Unknown::new("each instance gives its own value"));
        }
        module
    }

    /// What is certainly wrong with overriding a parameter of this name.
    pub fn override_fault(&self, name: &str) -> Option<OverrideFault> {
        self.fault_of(self.parameters.iter().find(|parameter| parameter.name == name))
    }

    fn fault_of(&self, overridden: Option<&Parameter>) -> Option<OverrideFault> {
        match overridden {
            Some(parameter) => {
                (parameter.is_local && parameter.is_certain).then_some(OverrideFault::Local)
            }
            None => self.parameters_incomplete.is_none().then_some(OverrideFault::NoSuchParameter),
        }
    }

    /// Of two overrides of one parameter, the later wins.
    pub fn evaluate(&self, overrides: &[(String, Value)]) -> Evaluation {
        let declarations = (self.parameters.len() + self.ports.len()) as u64;
        let mut scope =
            Scope::new(&self.parameters, BASE_FUEL + FUEL_PER_DECLARATION * declarations);
        let mut given = vec![None; self.parameters.len()];
        let mut bad_overrides = Vec::new();
        for (index, (name, value)) in overrides.iter().enumerate() {
            match scope.indices.get(name.as_str()) {
                Some(&at) if !self.parameters[at].is_local => {
                    given[at] = Some(Expr::Constant(value.to_constant()))
                }
                at => {
                    let fault = self.fault_of(at.map(|&at| &self.parameters[at]));
                    bad_overrides.extend(fault.map(|fault| BadOverride {
                        index,
                        name: name.clone(),
                        fault,
                    }));
                }
            }
        }
        scope.bind_all(&self.parameters, &given);
        let value = |parameter: &Parameter| {
            let binding = scope.lookup(&parameter.name)?;
            Ok(Constant { value: binding.value.clone()?, shape: binding.shape }.into())
        };
        Evaluation {
            values: self.parameters.iter().map(value).collect(),
            widths: self.ports.iter().map(|port| scope.port_width(&port.width)).collect(),
            bad_overrides,
        }
    }
}

/// Whether a port has one bit whatever the parameters are.
pub(crate) fn is_always_one_bit(width: &Width) -> bool {
    Scope::new(&[], FUEL_PER_DECLARATION).port_width(width) == Ok(1)
}

/// An evaluated parameter. Its type is often known when its value is not, and `?:` needs the types of both arms.
struct Binding {
    shape: Shape,
    value: Result<BigInt, Unknown>,
    /// The indices of its highest and lowest bit, unless it has several dimensions.
    bounds: Option<[BigInt; 2]>,
}

struct Scope<'m> {
    indices: FxHashMap<&'m str, usize>,
    bindings: Vec<Option<Result<Binding, Unknown>>>,
    fuel: Cell<u64>,
}

impl<'m> Scope<'m> {
    fn new(parameters: &'m [Parameter], fuel: u64) -> Scope<'m> {
        let mut bindings: Vec<_> = parameters.iter().map(|_| None).collect();
        let mut indices = FxHashMap::default();
        for (index, parameter) in parameters.iter().enumerate() {
            let first = *indices.entry(parameter.name.as_str()).or_insert(index);
            if first != index {
                let reason =
                    Unknown::new(format!("the parameter `{}` is declared twice", parameter.name));
                bindings[first] = Some(Err(reason));
            }
        }
        Scope { indices, bindings, fuel: Cell::new(fuel) }
    }

    fn spend(&self, amount: u64) -> Result<(), Unknown> {
        let left = self.fuel.get().checked_sub(amount);
        self.fuel.set(left.ok_or_else(|| Unknown::new("evaluating it would take too long"))?);
        Ok(())
    }

    fn lookup(&self, name: &str) -> Result<&Binding, Unknown> {
        let index = self.indices.get(name);
        let index = index
            .ok_or_else(|| Unknown::new(format!("`{name}` is not a parameter of the module")))?;
        match &self.bindings[*index] {
            Some(binding) => binding.as_ref().map_err(Clone::clone),
            None => Err(Unknown::new(format!("`{name}` depends on itself"))),
        }
    }

    /// Evaluates each parameter after those that it names. The stack is explicit, since a chain may be of any length.
    fn bind_all(&mut self, parameters: &[Parameter], given: &[Option<Expr>]) {
        let mut entered = vec![false; parameters.len()];
        let mut stack: Vec<_> = (0..parameters.len()).rev().map(|index| (index, false)).collect();
        while let Some((index, is_ready)) = stack.pop() {
            let parameter = &parameters[index];
            let value = given[index].as_ref().map_or(parameter.value.as_ref(), Ok);
            if is_ready {
                let blame = |reason: Unknown| reason.in_parameter(&parameter.name);
                let binding = self.bind(&parameter.width, value).map_err(blame);
                self.bindings[index] =
                    Some(binding.map(|it| Binding { value: it.value.map_err(blame), ..it }));
            } else if !std::mem::replace(&mut entered[index], true)
                && self.bindings[index].is_none()
            {
                stack.push((index, true));
                let mut names = Vec::new();
                let bounds =
                    parameter.width.ty.iter().flat_map(|ty| ty.dimensions.iter().flatten());
                bounds.chain(value).for_each(|expr| expr.collect_names(&mut names));
                stack.extend(
                    names.into_iter().filter_map(|name| Some((*self.indices.get(name)?, false))),
                );
            }
        }
    }

    fn bind(&self, declared: &Width, value: Result<&Expr, &Unknown>) -> Result<Binding, Unknown> {
        let ty = declared.ty.as_ref().map_err(Clone::clone)?;
        let value = value.map_err(Clone::clone);
        let own = value.clone().and_then(|value| self.shape(value));
        let mut shape = match ty.is_implicit() {
            true => own.clone()?,
            false => Shape::new(self.width(ty)?.into(), false)?,
        };
        shape.signed = ty.signed.unwrap_or(shape.signed);
        shape.is_string = own.is_ok_and(|own| own.is_string && own.width <= shape.width);
        let bounds = match &ty.dimensions[..] {
            [] => Some([BigInt::from(shape.width) - 1, BigInt::ZERO]),
            [[left, right]] => Some([self.number(left)?, self.number(right)?]),
            _ => None,
        };
        Ok(Binding { shape, value: value.and_then(|value| self.assign(value, shape)), bounds })
    }

    fn port_width(&self, width: &Width) -> Result<u32, Unknown> {
        self.width(width.ty.as_ref().map_err(Clone::clone)?)
    }

    fn width(&self, ty: &Type) -> Result<u32, Unknown> {
        ty.dimensions.iter().try_fold(ty.base.unwrap_or(1), |width, [left, right]| {
            let (left, right) = (self.number(left)?, self.number(right)?);
            if ty.fixed_order
                && &left + &right == BigInt::from(-1)
                && (left == BigInt::ZERO || right == BigInt::ZERO)
            {
                return Err(Unknown::new(
                    "the range is empty to Yosys, but has two bits in other tools",
                ));
            }
            let length = (left - right).magnitude() + 1u8;
            // Tools keep widths in signed integers, and disagree on what lies beyond.
            let width = i32::try_from(length * width)
                .map_err(|_| Unknown::new("the range has 2^31 bits or more"))?;
            Ok(width.unsigned_abs())
        })
    }
}
