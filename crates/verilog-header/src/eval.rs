//! Works out a module's parameters and port widths under overrides.

mod expression;
mod operator;
mod scope;

use std::fmt;

use self::scope::Scope;
use crate::{Module, Parameter, Unknown, Value, Width, expr::Expr};

/// Evaluation stops when its fuel runs out, so that no input takes long. A unit is about one
/// operation on a machine word. A module gets this much, and more for each port and parameter.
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
    /// The same module, as if the parameters whose names `is_open` accepts had no default.
    /// Whatever depends on them is then unknown.
    pub fn without_defaults(&self, is_open: impl Fn(&str) -> bool) -> Module {
        let mut module = self.clone();
        for parameter in &mut module.parameters {
            if !parameter.is_local && is_open(&parameter.name) {
                parameter.value = Err(Unknown::new("each instance gives its own value"));
            }
        }
        module
    }

    /// What is certainly wrong with overriding a parameter of this name.
    pub fn override_fault(&self, name: &str) -> Option<OverrideFault> {
        self.fault_of(self.parameters.iter().find(|parameter| parameter.name == name))
    }

    fn fault_of(&self, overridden: Option<&Parameter>) -> Option<OverrideFault> {
        match overridden {
            Some(parameter) if parameter.is_local && parameter.is_certain => {
                Some(OverrideFault::Local)
            }
            None if self.parameters_incomplete.is_none() => Some(OverrideFault::NoSuchParameter),
            _ => None,
        }
    }

    /// `overrides` are names of parameters and their values. Of two for one name, the later wins.
    pub fn evaluate(&self, overrides: &[(String, Value)]) -> Evaluation {
        let declarations = (self.parameters.len() + self.ports.len()) as u64;
        let fuel = BASE_FUEL + FUEL_PER_DECLARATION * declarations;
        let mut scope = Scope::new(&self.parameters, fuel);

        let mut given_values = vec![None; self.parameters.len()];
        let mut bad_overrides = Vec::new();
        for (index, (name, value)) in overrides.iter().enumerate() {
            let position = scope.position_of(name);
            let parameter = position.map(|position| &self.parameters[position]);
            if let Some(position) = position
                && !self.parameters[position].is_local
            {
                given_values[position] = Some(Expr::Constant(value.to_constant()));
            } else if let Some(fault) = self.fault_of(parameter) {
                bad_overrides.push(BadOverride { index, name: name.clone(), fault });
            }
        }

        scope.bind_all(&self.parameters, &given_values);
        let values = self.parameters.iter().map(|parameter| scope.parameter_value(&parameter.name));
        let widths = self.ports.iter().map(|port| scope.port_width(&port.width));
        Evaluation { values: values.collect(), widths: widths.collect(), bad_overrides }
    }
}

/// Whether a port has one bit, whatever the parameters are.
pub(crate) fn is_always_one_bit(width: &Width) -> bool {
    Scope::new(&[], FUEL_PER_DECLARATION).port_width(width) == Ok(1)
}
