//! What it takes to write an `ext mod` from its Verilog, or to bring its ports up to date.

use verilog_header::Unknown;

use super::{Component, Semantics};
use crate::{
    ComponentKind, File, Item, Name, ParameterValue, body,
    foreign::{self, PortFault, VerilogModule},
};

impl<'db> Semantics<'db> {
    /// The module of this name in the hand-written Verilog that goes with `file`.
    pub fn verilog_module(self, file: File, name: &str) -> Option<VerilogModule<'db>> {
        foreign::find_verilog(self.db, file.folder(self.db), name)
    }

    /// Where the ports of an `ext mod` disagree with its Verilog.
    pub fn port_faults(self, module: Item) -> Vec<PortFault<'db>> {
        foreign::port_faults(self.db, module)
    }

    /// The width of each port of the Verilog that an `ext mod` is bound to, with the parameters
    /// that the `ext mod` itself sets.
    pub fn verilog_port_widths(self, module: Item) -> Vec<Result<u32, Unknown>> {
        let Some(verilog) = module.binding(self.db) else { return Vec::new() };
        let parameters = body(self.db, module).parameter_values(&[]);
        foreign::evaluate(verilog.header, &parameters).widths
    }
}

impl Component<'_> {
    /// The Verilog parameters that an instance sets, even if its module is unknown.
    pub fn parameter_values(self) -> Vec<(Name, ParameterValue)> {
        let ComponentKind::Instance { parameters, .. } = &self.data.kind else { return Vec::new() };
        let mut values = Vec::new();
        for parameter in parameters {
            if let Some(value) = &parameter.value {
                values.push((parameter.name.clone(), value.clone()));
            }
        }
        values
    }
}
