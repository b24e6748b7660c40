//! Checks the invariants of a netlist, so that whatever reads one may rely on them.
//!
//! Every id is in range, every operation has operands of the right types and widths, and every net
//! but a tristate line has exactly one driver. The work is linear in the size of the netlist, so
//! elaboration always runs it.

mod choices;
mod nets;
mod values;

use std::{any, fmt};

use la_arena::{Arena, Idx};
use virdant_hir::queries::ArenaId;

use crate::{Field, Function, Logic, Module, Type, TypeId, ValueId, ValueKind};

/// A broken invariant, and where it is, as in "value %7: the operands have different types".
#[derive(Debug)]
pub struct Invalid(String);

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Invalid {}

impl Invalid {
    fn new(message: &str) -> Invalid {
        Invalid(message.to_owned())
    }

    fn inside(self, place: fmt::Arguments<'_>) -> Invalid {
        Invalid(format!("{place}: {self}"))
    }
}

type Result<T = ()> = std::result::Result<T, Invalid>;

/// Returns the first invariant that `module` breaks.
pub fn validate(module: &Module) -> Result {
    for (id, ty) in module.types.iter() {
        check_type(&module.types, id, ty)
            .map_err(|invalid| invalid.inside(format_args!("type {}", id.index())))?;
    }
    for function in module.functions.values() {
        check_function(module, function)
            .map_err(|invalid| invalid.inside(format_args!("function `{}`", function.name)))?;
    }
    let validator = Validator { module, logic: &module.logic, function: None };
    validator.check_logic()?;
    validator.check_nets()
}

fn check_type(types: &Arena<Type>, id: TypeId, ty: &Type) -> Result {
    require(ty.tag.end() <= ty.width, "the tag lies outside the type")?;
    let variant_fields = ty.variants.iter().flat_map(|variant| &variant.fields);
    for Field { ty: field_ty, bits, .. } in ty.fields.iter().chain(variant_fields) {
        require(*field_ty < id, "a field's type does not come before it")?;
        require(bits.width == types[*field_ty].width, "a field is not as wide as its type")?;
        require(bits.end() <= ty.width, "a field lies outside the type")?;
    }
    Ok(())
}

fn check_function(module: &Module, function: &Function) -> Result {
    let validator = Validator { module, logic: &function.logic, function: Some(function) };
    validator.check_logic()?;
    get(&function.logic.values, function.result)?;
    for (position, &parameter) in function.parameters.iter().enumerate() {
        let binding = get(&function.logic.bindings, parameter)?;
        let kind = &function.logic.values[binding.value].kind;
        let is_bound = matches!(*kind, ValueKind::Parameter(own) if own == position);
        require(is_bound, "a parameter is bound to something else")?;
    }
    Ok(())
}

/// Checks the logic of a module, or of one of its functions.
struct Validator<'a> {
    module: &'a Module,
    logic: &'a Logic,
    function: Option<&'a Function>,
}

impl<'a> Validator<'a> {
    fn check_logic(&self) -> Result {
        for binding in self.logic.bindings.values() {
            get(&self.logic.values, binding.value)
                .map_err(|invalid| invalid.inside(format_args!("binding `{}`", binding.name)))?;
        }
        let last_inputs = self.check_choices()?;
        for (id, value) in self.logic.values.iter() {
            self.check_value(id, value, &last_inputs)
                .map_err(|invalid| invalid.inside(format_args!("value %{}", id.index())))?;
        }
        Ok(())
    }

    fn type_of(&self, value: ValueId) -> Result<&'a Type> {
        self.type_in(self.logic, value)
    }

    fn type_in(&self, logic: &Logic, value: ValueId) -> Result<&'a Type> {
        get(&self.module.types, get(&logic.values, value)?.ty)
    }
}

/// Indexes an arena with an id that may be out of range.
fn get<T>(arena: &Arena<T>, id: Idx<T>) -> Result<&T> {
    if id.index() < arena.len() {
        return Ok(&arena[id]);
    }
    let name = any::type_name::<T>().rsplit("::").next().unwrap_or_default();
    Err(Invalid(format!("there is no {name} with the id {}", id.index())))
}

fn require(holds: bool, otherwise: &str) -> Result {
    if holds { Ok(()) } else { Err(Invalid::new(otherwise)) }
}

/// As in the source, a `Reset` may stand for a `Bit`, and the other way round.
fn require_same_type(one: &Type, other: &Type, otherwise: &str) -> Result {
    require(one.ty.fits(&other.ty), otherwise)
}
