//! Going from an `ext mod`, its ports and its parameters into the Verilog.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Access, Db, Item, Name, Occurrence, Symbol, body,
    foreign::{VerilogLocation, verilog_ports},
};

use super::{Use, declaration_at, parameter_at};
use crate::{Position, definition::name_at};

/// From the declaration of an `ext mod` or of a port, the only place left to go is the Verilog.
pub fn definition(db: &dyn Db, position: Position) -> Option<Vec<VerilogLocation>> {
    let Some(found) = name_at(db, position) else { return parameter(db, position) };
    match found.symbol {
        _ if found.access != Access::Declare => None,
        Symbol::Item(module) => Some(vec![module.binding(db)?.name_location()]),
        _ => ports(db, position, &found),
    }
}

/// From any mention of an `ext mod`, an instance of one, or a port of either. A socket leads to several ports.
pub fn implementation(db: &dyn Db, position: Position) -> Option<Vec<VerilogLocation>> {
    let module = |used: Use<'_>| Some(vec![used.module.binding(db)?.name_location()]);
    let named = |found| {
        Use::named(db, position, &found).map_or_else(|| ports(db, position, &found), module)
    };
    let around = || declaration_at(db, position).and_then(module);
    name_at(db, position).and_then(named).or_else(|| parameter(db, position)).or_else(around)
}

fn parameter(db: &dyn Db, position: Position) -> Option<Vec<VerilogLocation>> {
    let (_, name, owner) = parameter_at(db, position)?;
    let verilog = owner.module.binding(db)?;
    let parameter = verilog.header.parameters.iter().find(|parameter| parameter.name == *name)?;
    Some(vec![verilog.locate(&parameter.name_range)])
}

/// The `ext mod` and the path in it that a name stands for. A channel belongs to no module, but its signal does.
fn port_path(db: &dyn Db, position: Position, found: &Occurrence) -> Option<(Item, Name)> {
    let through_an_instance = || {
        let body = body(db, position.in_item(db)?.0);
        let signal = &body[found.signal?];
        Some((
            Use::of_instance(db, &body[signal.component])?.module,
            signal.path.split_once('.')?.1.into(),
        ))
    };
    match &found.symbol {
        Symbol::Member(owner, name) if owner.info(db).is_ext => Some((*owner, name.clone())),
        _ => through_an_instance(),
    }
}

fn ports(db: &dyn Db, position: Position, found: &Occurrence) -> Option<Vec<VerilogLocation>> {
    let (module, path) = port_path(db, position, found)?;
    let verilog = module.binding(db)?;
    let own = verilog_ports(db, module)
        .into_iter()
        .filter(|own| own.port.name == path || own.declared_as() == path);
    let names: FxHashSet<Name> = own.map(|own| own.name).collect();
    let theirs = verilog.header.ports.iter().filter(|port| names.contains(port.name.as_str()));
    Some(theirs.map(|port| verilog.locate(&port.name_range)).collect::<Vec<_>>())
        .filter(|found| !found.is_empty())
}
