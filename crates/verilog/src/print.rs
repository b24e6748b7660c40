//! Writes a module's tree as text: its header, declarations, functions, power-up values and
//! logic, in that order.

mod declarations;
mod expressions;
mod memories;
mod parts;
mod statements;
mod writer;

pub(crate) use self::writer::Writer;
use self::{expressions::ExprPrinter, statements::StatementPrinter};
use crate::{
    identifiers::identifier,
    names::Names,
    tree::{Module, PartKind},
};

pub(crate) fn module(out: &mut Writer, module: &Module) {
    let printer = ModulePrinter { module, names: Names::new(module) };
    out.mapped(module.source, |out| {
        out.comment(module.docs.as_deref());
        out.put("module ");
        out.put(&identifier(&module.name));
        printer.ports(out);
        out.indented(|out| printer.body(out));
        out.put_line("endmodule");
    });
}

struct ModulePrinter<'a> {
    module: &'a Module,
    names: Names,
}

impl ModulePrinter<'_> {
    fn body(&self, out: &mut Writer) {
        if self.has_functions() {
            out.put_line(
                "// The inputs of functions keep their source names, even where a signal has the \
                 same.",
            );
            out.put_line("// verilator lint_off VARHIDDEN");
            out.gap();
        }
        self.localparams(out);
        self.variables(out);
        self.functions(out);
        self.power_up(out);
        self.clear_memories(out);
        self.parts(out);
    }

    fn has_functions(&self) -> bool {
        !self.module.functions.is_empty()
            || self.module.parts.iter().any(|part| matches!(part.kind, PartKind::Computed { .. }))
    }

    fn exprs(&self) -> ExprPrinter<'_> {
        ExprPrinter { variables: &self.names.variables, names: &self.names }
    }

    /// For the statements of a combinational block.
    fn statements(&self) -> StatementPrinter<'_> {
        StatementPrinter { exprs: self.exprs(), operator: " = ", function_result: None }
    }
}
