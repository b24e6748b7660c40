//! Writes what comes before a module's logic: ports, `localparam`s, variables, functions and
//! power-up values.

use la_arena::Arena;
use virdant_hir::Direction;

use super::{
    ModulePrinter, Writer,
    expressions::{ExprPrinter, literal},
    memories,
    statements::StatementPrinter,
};
use crate::{
    names::VariableNames,
    tree::{Function, FunctionId, LocalparamId, Storage, Variable, VariableId},
};

impl ModulePrinter<'_> {
    pub(super) fn ports(&self, out: &mut Writer) {
        let variables = &self.module.variables;
        let widths = self.module.ports.iter().map(|port| variables[port.variable].width);
        let Some(widest) = widths.max() else {
            out.put_line(";");
            return;
        };
        out.put_line(" (");
        out.one_per_line(&self.module.ports, |out, port| {
            let variable = &variables[port.variable];
            out.comment(variable.docs.as_deref());
            out.mapped(variable.source, |out| {
                out.put(match port.direction {
                    Direction::In => "input  ",
                    Direction::Out => "output ",
                    Direction::InOut => "inout  ",
                });
                self.declaration(out, port.variable, widest);
            });
        });
        out.put_line(");");
    }

    /// `wire [7:0] name`. The name is padded to the column that a variable of `widest` bits needs.
    fn declaration(&self, out: &mut Writer, id: VariableId, widest: u32) {
        let variable = &self.module.variables[id];
        out.put(match variable.storage {
            Storage::Wire | Storage::Placeholder => "wire ",
            Storage::Procedural | Storage::Register(_) | Storage::Memory(_) => "reg  ",
        });
        out.range(variable.width);
        out.pad(range_length(widest) - range_length(variable.width));
        out.put(&self.names.variables[id]);
    }

    pub(super) fn localparams(&self, out: &mut Writer) {
        let all = &self.module.localparams;
        let mut ids: Vec<LocalparamId> = all.iter().map(|(id, _)| id).collect();
        ids.sort_by_key(|&id| (all[id].group, all[id].position));
        for group in ids.chunk_by(|&one, &next| all[one].group == all[next].group) {
            self.localparam_group(out, group);
            out.gap();
        }
    }

    /// The `localparam`s of one type, with their values in one column.
    fn localparam_group(&self, out: &mut Writer, group: &[LocalparamId]) {
        let names = &self.names.localparams;
        let longest = group.iter().map(|&id| names[id].len()).max().unwrap_or_default();
        for &id in group {
            let localparam = &self.module.localparams[id];
            out.comment(localparam.docs.as_deref());
            out.put("localparam ");
            out.range(localparam.width);
            out.put(&names[id]);
            out.pad(longest - names[id].len() + 1);
            out.put("= ");
            literal(out, localparam.width, &localparam.value.value, localparam.value.radix);
            out.put_line(";");
        }
    }

    pub(super) fn variables(&self, out: &mut Writer) {
        let variables = &self.module.variables;
        let declared = variables.values().filter(|variable| is_declared_in_body(variable));
        let Some(widest) = declared.map(|variable| variable.width).max() else { return };
        for (id, variable) in variables.iter() {
            if is_declared_in_body(variable) {
                out.comment(variable.docs.as_deref());
                out.mapped(variable.source, |out| self.variable(out, id, widest));
            }
        }
        out.gap();
    }

    fn variable(&self, out: &mut Writer, id: VariableId, widest: u32) {
        let Storage::Memory(memory) = &self.module.variables[id].storage else {
            self.declaration(out, id, widest);
            out.put_line(";");
            return;
        };
        if let Some(style) = memory.style {
            out.put_line(&format!("(* ram_style = \"{style}\" *)"));
        }
        self.declaration(out, id, widest);
        out.put_line(&format!(" [0:{}];", memory.depth - 1));
    }

    pub(super) fn functions(&self, out: &mut Writer) {
        for (id, function) in self.module.functions.iter() {
            out.mapped(function.source, |out| self.function(out, id, function));
            out.gap();
        }
    }

    fn function(&self, out: &mut Writer, id: FunctionId, function: &Function) {
        let names = self.names.in_function(id, function, self.module.style);
        let variables = &function.variables;
        let width = variables[function.result].width;
        out.comment(function.docs.as_deref());
        function_header(out, &self.names.functions[id], width, &function.inputs, variables, &names);
        out.indented(|out| {
            for (id, variable) in variables.iter() {
                let is_temporary = variable.purpose.is_some();
                if is_temporary {
                    out.put("reg ");
                    out.range(variable.width);
                    out.put(&names[id]);
                    out.put_line(";");
                }
            }
            let exprs = ExprPrinter { variables: &names, ..self.exprs() };
            StatementPrinter { exprs, ..self.statements() }.function_body(out, &function.body);
        });
        out.put_line("endfunction");
    }

    /// Writes the power-up values in an `initial` block. An initialiser, as in `reg r = 0`, would
    /// be shorter. But SystemVerilog does not count that as a change of `r`, so it would not wake
    /// the `always @*` blocks that read `r`.
    pub(super) fn power_up(&self, out: &mut Writer) {
        if !self.module.variables.values().any(has_power_up_value) {
            return;
        }
        out.put_line("initial begin");
        out.indented(|out| {
            for (id, variable) in self.module.variables.iter() {
                if has_power_up_value(variable) {
                    self.power_up_value(out, &self.names.variables[id], variable);
                }
            }
        });
        out.put_line("end");
        out.gap();
    }

    /// Sets the words beyond each memory's image to zero.
    pub(super) fn clear_memories(&self, out: &mut Writer) {
        for (id, variable) in self.module.variables.iter() {
            if let Storage::Memory(memory) = &variable.storage
                && let Some(label) = self.names.clearing_blocks.get(id)
            {
                let name = &self.names.variables[id];
                out.mapped(variable.source, |out| {
                    memories::clear_rest(out, name, label, variable.width, memory)
                });
                out.gap();
            }
        }
    }

    fn power_up_value(&self, out: &mut Writer, name: &str, variable: &Variable) {
        match &variable.storage {
            Storage::Register(power_up) => out.mapped(power_up.source, |out| {
                out.put(name);
                self.exprs().between(out, " = ", &power_up.value, ";");
                out.end_line();
            }),
            Storage::Memory(memory) => {
                out.mapped(variable.source, |out| {
                    memories::image(out, name, variable.width, memory)
                });
            }
            Storage::Wire | Storage::Procedural | Storage::Placeholder => {}
        }
    }
}

/// `function [7:0] name(input [3:0] a);`
pub(super) fn function_header(
    out: &mut Writer,
    name: &str,
    width: u32,
    inputs: &[VariableId],
    variables: &Arena<Variable>,
    names: &VariableNames,
) {
    out.put("function ");
    out.range(width);
    out.put(name);
    out.put("(");
    // Verilog-2005 wants at least one input.
    if inputs.is_empty() {
        out.put("input unused$");
    }
    out.separated(inputs, |out, &input| {
        out.put("input ");
        out.range(variables[input].width);
        out.put(&names[input]);
    });
    out.put_line(");");
}

fn is_declared_in_body(variable: &Variable) -> bool {
    let is_written = variable.width > 0 || matches!(variable.storage, Storage::Placeholder);
    is_written && !variable.is_port
}

fn has_power_up_value(variable: &Variable) -> bool {
    match &variable.storage {
        Storage::Register(_) => true,
        Storage::Memory(memory) => memory.image.as_ref().is_some_and(|words| !words.is_empty()),
        Storage::Wire | Storage::Procedural | Storage::Placeholder => false,
    }
}

/// The length of the text that [`Writer::range`] writes.
fn range_length(width: u32) -> usize {
    if width <= 1 {
        return 0;
    }
    let digits = (width - 1).ilog10() as usize + 1;
    digits + "[:0] ".len()
}
