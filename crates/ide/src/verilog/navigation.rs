//! Going from an `ext mod`, its ports and its parameters into the Verilog.

use virdant_hir::{
    Access, Db, Semantics, Symbol,
    foreign::VerilogLocation,
    semantics::{ExtUse, Occurrence},
};

use super::ext_use_named;
use crate::Position;

/// From the declaration of an `ext mod` or of a port, the only place left to go is the Verilog.
pub fn definition(db: &dyn Db, position: Position) -> Option<Vec<VerilogLocation>> {
    let sema = Semantics::new(db);
    let Some(name) = position.occurrence_or_sigil(sema) else { return parameter(sema, position) };
    if name.access != Access::Declare {
        return None;
    }
    match name.symbol {
        Symbol::Item(item) => module(sema.ext_module(*item)?),
        _ => ports(sema, name),
    }
}

/// From any mention of an `ext mod`, an instance of one, or a port of either. A socket leads to
/// several ports. Anywhere else in such a declaration leads to the module.
pub fn implementation(db: &dyn Db, position: Position) -> Option<Vec<VerilogLocation>> {
    let sema = Semantics::new(db);
    if let Some(name) = position.occurrence_or_sigil(sema) {
        let locations = match ext_use_named(sema, position, name) {
            Some(ext) => module(ext),
            None => ports(sema, name),
        };
        if locations.is_some() {
            return locations;
        }
    }
    parameter(sema, position).or_else(|| module(sema.ext_use_at(position.file, position.offset)?))
}

fn module(ext: ExtUse<'_>) -> Option<Vec<VerilogLocation>> {
    Some(vec![ext.binding()?.name_location()])
}

fn parameter(sema: Semantics<'_>, position: Position) -> Option<Vec<VerilogLocation>> {
    let written = sema.parameter_name_at(position.file, position.offset)?;
    let verilog = written.owner.binding()?;
    let parameter = verilog.header.parameters.iter().find(|it| it.name == *written.name)?;
    Some(vec![verilog.locate(&parameter.name_range)])
}

fn ports(sema: Semantics<'_>, name: Occurrence<'_>) -> Option<Vec<VerilogLocation>> {
    let locations = if let Symbol::Member(owner, port) = name.symbol
        && let Some(ext) = sema.ext_module(*owner)
    {
        ext.locate_ports(port)
    } else {
        // The `c` of `instance.s.c` belongs to a socket definition, but its signal to the instance.
        let signal = name.signal()?;
        let (_instance, port) = signal.path().split_once('.')?;
        signal.component().ext_use()?.locate_ports(port)
    };
    if locations.is_empty() { None } else { Some(locations) }
}
