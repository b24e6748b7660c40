//! Assignments, `always` blocks and instances.

use std::fmt::Write;

use virdant_netlist::{Instance, NetId, Part, Statement};

use super::{Helper, Printer, declarations::function_header};
use crate::{
    identifiers::{identifier, port_name},
    statements::Procedure,
    writer::Writer,
};

impl Printer<'_> {
    pub(super) fn parts(&self, out: &mut Writer) {
        for (position, (origin, part)) in self.module.parts.iter().enumerate() {
            let is_block = !matches!(part, Part::Assign { .. } | Part::Join(..));
            if is_block && position > 0 {
                out.gap();
            }
            out.from(*origin, |out| self.part(out, part, position));
            if is_block {
                out.gap();
            }
        }
    }

    fn part(&self, out: &mut Writer, part: &Part, position: usize) {
        let nets = &self.names.nets;
        match (part, &self.helpers[position]) {
            (Part::Assign { target, value, is_weak }, _) => {
                out.put(if *is_weak { "assign (weak1, weak0) " } else { "assign " });
                out.put(&nets[target.0]);
                self.context().list(out, " = ", std::slice::from_ref(value), ";");
            }
            (Part::Select { target, body }, Some(function)) => {
                self.selection(out, *target, body, function)
            }
            (Part::Select { body, .. }, None) => {
                out.put("always @* ");
                self.procedure(" = ").block(out, body);
            }
            (Part::Clocked { clock, body }, _) => {
                self.context().list(out, "always @(posedge ", std::slice::from_ref(clock), ") ");
                self.procedure(" <= ").block(out, body);
            }
            (Part::Instance(instance), _) => {
                self.instance(out, instance, &self.names.instances[position])
            }
            (Part::Join(one, other), gates) => {
                out.put("tran ");
                gates.iter().for_each(|gates| out.put(&gates.name));
                out.put(" ");
                out.range(self.module.nets[one.0].width);
                _ = write!(out, "({}, {});", nets[one.0], nets[other.0]);
            }
        }
        out.end_line();
    }

    /// A function whose inputs are named like the nets that it reads, and the assignment that calls it.
    fn selection(&self, out: &mut Writer, target: NetId, body: &[Statement], function: &Helper) {
        let inputs = || {
            function
                .inputs
                .iter()
                .map(|input| (self.module.nets[input.0].width, &self.names.nets[input.0]))
        };
        function_header(out, &function.name, self.module.nets[target.0].width, inputs());
        out.indented(|out| {
            Procedure { result: Some(&function.name), ..self.procedure(" = ") }
                .one_or_block(out, body)
        });
        out.put_line("endfunction");
        for text in [
            "assign ",
            &self.names.nets[target.0],
            " = ",
            &function.name,
            if function.inputs.is_empty() { "(1'b0" } else { "(" },
        ] {
            out.put(text);
        }
        out.separated(inputs(), |out, (_, name)| out.put(name));
        out.put(");");
    }

    fn instance(&self, out: &mut Writer, instance: &Instance, name: &str) {
        out.comment(instance.docs.as_deref());
        out.put(&identifier(&(self.module_name)(&instance.module)));
        if !instance.parameters.is_empty() {
            out.put(" #(");
            out.separated(&instance.parameters, |out, (name, value)| {
                _ = write!(out, ".{}({})", identifier(name), value.verilog())
            });
            out.put(")");
        }
        out.put(" ");
        out.put(name);
        if instance.connections.is_empty() {
            return out.put(" ();");
        }
        out.put_line(" (");
        out.listed(instance.connections.iter(), |out, (port, net), comma| {
            for text in [
                ".",
                &identifier(&port_name(port, instance.style)),
                "(",
                &self.names.nets[net.0],
                ")",
            ] {
                out.put(text);
            }
            out.put_line(comma);
        });
        out.put(");");
    }
}
