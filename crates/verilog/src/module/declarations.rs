//! Ports, constants, nets, functions and power-up values.

use std::fmt::Write;

use smol_str::SmolStr;
use virdant_netlist::{Direction, Function, Net, Storage};

use super::Printer;
use crate::{
    expressions::{Context, literal},
    names::Scope,
    statements::Procedure,
    writer::Writer,
};

/// The length of `[7:0] `.
fn range_len(width: u32) -> usize {
    if width > 1 { (width - 1).ilog10() as usize + 6 } else { 0 }
}

/// `function [7:0] name(input [3:0] a);`. Verilog-2005 wants at least one input.
pub(super) fn function_header<'a>(
    out: &mut Writer,
    name: &str,
    width: u32,
    inputs: impl ExactSizeIterator<Item = (u32, &'a SmolStr)>,
) {
    out.put("function ");
    out.range(width);
    out.put(name);
    out.put(if inputs.len() == 0 { "(input unused$" } else { "(" });
    out.separated(inputs, |out, (width, name)| {
        out.put("input ");
        out.range(width);
        out.put(name);
    });
    out.put_line(");");
}

impl Printer<'_> {
    /// `wire [7:0] name`, with the names of a group in one column.
    fn net(&self, out: &mut Writer, position: usize, widest: u32) {
        let net = &self.module.nets[position];
        let is_reg = self.is_procedural[position]
            || matches!(net.storage, Storage::Register { .. } | Storage::Memory { .. });
        out.put(if is_reg { "reg  " } else { "wire " });
        out.range(net.width);
        out.pad(range_len(widest) - range_len(net.width));
        out.put(&self.names.nets[position]);
    }

    pub(super) fn ports(&self, out: &mut Writer) {
        let Printer { module, .. } = self;
        let Some(widest) = module.ports.iter().map(|(net, _)| module.nets[net.0].width).max()
        else {
            return out.put_line(";");
        };
        out.put_line(" (");
        out.listed(module.ports.iter(), |out, (id, direction), comma| {
            let net = &module.nets[id.0];
            out.comment(net.docs.as_deref());
            out.from(net.origin, |out| {
                out.put(match direction {
                    Direction::In => "input  ",
                    Direction::Out => "output ",
                    Direction::InOut => "inout  ",
                });
                self.net(out, id.0, widest);
                out.put_line(comma);
            });
        });
        out.put_line(");");
    }

    pub(super) fn constants(&self, out: &mut Writer) {
        let mut constants: Vec<_> =
            self.module.constants.iter().zip(&self.names.globals.constants).collect();
        constants.sort_by_key(|(constant, _)| constant.order);
        for group in constants.chunk_by(|a, b| a.0.order.0 == b.0.order.0) {
            let longest = group.iter().map(|(_, name)| name.len()).max().unwrap_or(0);
            for (constant, name) in group {
                out.comment(constant.docs.as_deref());
                out.put("localparam ");
                out.range(constant.width);
                out.put(name);
                out.pad(longest - name.len() + 1);
                out.put("= ");
                literal(out, constant.width, &constant.value, constant.radix);
                out.put_line(";");
            }
            out.gap();
        }
    }

    pub(super) fn nets(&self, out: &mut Writer) {
        let is_declared = |(position, net): &(usize, &Net)| {
            !self.is_port[*position]
                && (net.width > 0 || matches!(net.storage, Storage::Placeholder))
        };
        let nets = || self.module.nets.iter().enumerate().filter(is_declared);
        let Some(widest) = nets().map(|(_, net)| net.width).max() else { return };
        for (position, net) in nets() {
            out.comment(net.docs.as_deref());
            out.from(net.origin, |out| {
                if let Storage::Memory { style: Some(style), .. } = net.storage {
                    out.line(|out| write!(out, "(* ram_style = \"{style}\" *)"));
                }
                self.net(out, position, widest);
                match net.storage {
                    Storage::Memory { depth, .. } => {
                        out.line(|out| write!(out, " [0:{}];", depth - 1))
                    }
                    _ => out.put_line(";"),
                }
            });
        }
        out.gap();
    }

    pub(super) fn functions(&self, out: &mut Writer) {
        for (function, name) in self.module.functions.iter().zip(&self.names.globals.functions) {
            out.from(function.origin, |out| self.function(out, function, name));
            out.gap();
        }
    }

    fn function(&self, out: &mut Writer, function: &Function, name: &SmolStr) {
        let mut scope = Scope::inside(&self.names.globals.scope);
        let variables =
            function.nets[1..].iter().map(|net| scope.claim_net(net, self.module.style));
        let names: Vec<SmolStr> = [name.clone()].into_iter().chain(variables).collect();
        let mut declared = function.nets.iter().map(|net| net.width).zip(&names).skip(1);
        out.comment(function.docs.as_deref());
        function_header(out, name, function.nets[0].width, declared.by_ref().take(function.inputs));
        out.indented(|out| {
            for (width, name) in declared {
                out.put("reg ");
                out.range(width);
                out.put(name);
                out.put_line(";");
            }
            let context = Context { nets: &names, ..self.context() };
            Procedure { context, ..self.procedure(" = ") }.one_or_block(out, &function.body);
        });
        out.put_line("endfunction");
    }

    /// An `initial` block, and not initialisers: those would not wake the `always @*` blocks in SystemVerilog.
    pub(super) fn power_up(&self, out: &mut Writer) {
        let has_value = |net: &Net| {
            matches!(&net.storage, Storage::Register { .. })
                || matches!(&net.storage, Storage::Memory { image, .. } if !image.is_empty())
        };
        if !self.module.nets.iter().any(has_value) {
            return;
        }
        out.put_line("initial begin");
        out.indented(|out| {
            for (net, name) in
                self.module.nets.iter().zip(&self.names.nets).filter(|(net, _)| has_value(net))
            {
                match &net.storage {
                    Storage::Register { power_up, origin } => out.from(*origin, |out| {
                        out.put(name);
                        self.context().list(out, " = ", std::slice::from_ref(power_up), ";");
                        out.end_line();
                    }),
                    Storage::Memory { depth, image, .. } => out.from(net.origin, |out| {
                        let (address_bits, digits) =
                            (depth.ilog2().max(1), net.width.div_ceil(4) as usize);
                        for (address, word) in image.iter().enumerate() {
                            out.line(|out| {
                                write!(
                                    out,
                                    "{name}[{address_bits}'d{address}] = {}'h{word:0digits$x};",
                                    net.width
                                )
                            });
                        }
                    }),
                    Storage::Wire | Storage::Placeholder => {}
                }
            }
        });
        out.put_line("end");
        out.gap();
    }
}
