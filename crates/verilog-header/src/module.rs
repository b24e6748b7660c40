//! Builds a [`Module`] from its outline.

mod parameters;
mod ports;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Module, Parameter, Port, Unknown, clock, outline::Outline};

/// The ports or the parameters of a module.
struct Declared<T> {
    list: Vec<T>,
    /// Why the real ones may be more or fewer.
    incomplete: Option<Unknown>,
}

pub(crate) fn read(source: &str, outline: &Outline<'_>) -> Module {
    let mut ports = ports::read(source, outline);
    clock::mark_clocks(&mut ports.list, outline.body);
    let parameters = parameters::read(source, outline);
    Module {
        name: outline.name.name().to_owned(),
        name_range: outline.name.range(),
        is_primitive: outline.is_primitive,
        ports: ports.list,
        ports_incomplete: outline.header_incomplete.clone().or(ports.incomplete),
        parameters: parameters.list,
        parameters_incomplete: outline.header_incomplete.clone().or(parameters.incomplete),
    }
}

/// A module may be declared once in each branch of an `` `ifdef ``. If the headers differ, none can
/// be relied on, and this makes them unknown.
pub(crate) fn mark_conflicting_declarations(modules: &mut [Module]) {
    let mut first_by_name = FxHashMap::default();
    let mut conflicting = FxHashSet::default();
    for module in modules.iter() {
        let first = *first_by_name.entry(&module.name).or_insert(module);
        if !same_header(first, module) {
            conflicting.insert(module.name.clone());
        }
    }
    for module in modules {
        if conflicting.contains(&module.name) {
            let name = &module.name;
            let cause = format!("the file declares `{name}` more than once, in different ways");
            make_unknown(module, &Unknown::new(cause));
        }
    }
}

fn make_unknown(module: &mut Module, reason: &Unknown) {
    for port in &mut module.ports {
        port.direction = Err(reason.clone());
        port.width.ty = Err(reason.clone());
        port.is_clock = false;
    }
    for parameter in &mut module.parameters {
        parameter.value = Err(reason.clone());
        parameter.is_certain = false;
    }
    module.ports_incomplete = Some(reason.clone());
    module.parameters_incomplete = Some(reason.clone());
}

/// Compares what the headers mean, and not where or how they are written.
fn same_header(a: &Module, b: &Module) -> bool {
    all_pairs(&a.ports, &b.ports, same_port)
        && all_pairs(&a.parameters, &b.parameters, same_parameter)
}

fn all_pairs<T>(a: &[T], b: &[T], same: fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

fn same_port(a: &Port, b: &Port) -> bool {
    a.name == b.name && a.direction == b.direction && a.width.ty == b.width.ty
}

fn same_parameter(a: &Parameter, b: &Parameter) -> bool {
    a.name == b.name && a.is_local == b.is_local && a.width.ty == b.width.ty && a.value == b.value
}
