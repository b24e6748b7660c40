//! Writes a module's logic: `assign`s, `always` blocks, instances and gates.

use virdant_netlist::Strength;

use super::{
    ModulePrinter, Writer, declarations::function_header, expressions::NO_ARGUMENTS,
    statements::StatementPrinter,
};
use crate::{
    identifiers::identifier,
    tree::{Instance, PartKind, Statement, VariableId},
};

impl ModulePrinter<'_> {
    pub(super) fn parts(&self, out: &mut Writer) {
        for (position, part) in self.module.parts.iter().enumerate() {
            // Parts of one line stand together. Longer ones have an empty line on each side.
            let is_block = !matches!(part.kind, PartKind::Assign { .. } | PartKind::Join(..));
            if is_block && position > 0 {
                out.gap();
            }
            out.mapped(part.source, |out| self.part(out, &part.kind, position));
            if is_block {
                out.gap();
            }
        }
    }

    fn part(&self, out: &mut Writer, part: &PartKind, position: usize) {
        let own_name = || self.names.parts[&position].as_str();
        match part {
            PartKind::Assign { target, value, strength } => {
                out.put(match strength {
                    Strength::Strong => "assign ",
                    Strength::Weak => "assign (weak1, weak0) ",
                });
                out.put(&self.names.variables[*target]);
                self.exprs().between(out, " = ", value, ";");
            }
            PartKind::Combinational { body, .. } => {
                out.put("always @* ");
                self.statements().block(out, body);
            }
            PartKind::Computed { target, inputs, body } => {
                self.computing_function(out, own_name(), *target, inputs, body);
                self.computing_call(out, own_name(), *target, inputs);
            }
            PartKind::Clocked { clock, body } => {
                self.exprs().between(out, "always @(posedge ", clock, ") ");
                StatementPrinter { operator: " <= ", ..self.statements() }.block(out, body);
            }
            PartKind::Instance(instance) => self.instance(out, own_name(), instance),
            PartKind::Join(one, other) => self.join(out, own_name(), *one, *other),
        }
        out.end_line();
    }

    /// The function's inputs are named like the variables that are passed to them. So its
    /// statements read just as they would in an `always` block.
    fn computing_function(
        &self,
        out: &mut Writer,
        name: &str,
        target: VariableId,
        inputs: &[VariableId],
        body: &[Statement],
    ) {
        let variables = &self.module.variables;
        function_header(
            out,
            name,
            variables[target].width,
            inputs,
            variables,
            &self.names.variables,
        );
        let statements = StatementPrinter { function_result: Some(name), ..self.statements() };
        out.indented(|out| statements.function_body(out, body));
        out.put_line("endfunction");
    }

    fn computing_call(
        &self,
        out: &mut Writer,
        name: &str,
        target: VariableId,
        inputs: &[VariableId],
    ) {
        out.put("assign ");
        out.put(&self.names.variables[target]);
        out.put(" = ");
        out.put(name);
        if inputs.is_empty() {
            out.put(NO_ARGUMENTS);
        } else {
            out.put("(");
            out.separated(inputs, |out, &input| out.put(&self.names.variables[input]));
            out.put(")");
        }
        out.put(";");
    }

    fn instance(&self, out: &mut Writer, name: &str, instance: &Instance) {
        out.comment(instance.docs.as_deref());
        out.put(&identifier(&instance.module));
        if !instance.parameters.is_empty() {
            out.put(" #(");
            out.separated(&instance.parameters, |out, parameter| {
                by_name(out, &parameter.name, &parameter.value);
            });
            out.put(")");
        }
        out.put(" ");
        out.put(name);
        out.put(" (");
        if !instance.connections.is_empty() {
            out.end_line();
            out.one_per_line(&instance.connections, |out, connection| {
                by_name(out, &connection.port, &self.names.variables[connection.variable]);
            });
        }
        out.put(");");
    }

    /// An array of `tran` gates, one for each bit.
    fn join(&self, out: &mut Writer, name: &str, one: VariableId, other: VariableId) {
        out.put("tran ");
        out.put(name);
        out.put(" ");
        out.range(self.module.variables[one].width);
        out.put("(");
        out.put(&self.names.variables[one]);
        out.put(", ");
        out.put(&self.names.variables[other]);
        out.put(");");
    }
}

/// `.name(value)`
fn by_name(out: &mut Writer, name: &str, value: &str) {
    out.put(".");
    out.put(&identifier(name));
    out.put("(");
    out.put(value);
    out.put(")");
}
