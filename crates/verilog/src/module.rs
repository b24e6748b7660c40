//! One module: its header, declarations, functions, power-up values and logic, in that order.

mod declarations;
mod logic;
mod waking;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use virdant_netlist::{Applied, Module, NetId, Part, Statement, Style};

use crate::{
    expressions::Context,
    identifiers::identifier,
    names::{Names, helper_name},
    statements::Procedure,
    writer::Writer,
};

struct Printer<'a> {
    module: &'a Module,
    names: Names,
    module_name: &'a dyn Fn(&Applied) -> String,
    /// By position among the parts.
    helpers: Vec<Option<Helper>>,
    is_port: Vec<bool>,
    /// The wires that an `always` block sets, which Verilog wants declared as `reg`.
    is_procedural: Vec<bool>,
}

/// What a part needs a name for: the function that computes a wire, with its inputs, or the gates that join two lines.
struct Helper {
    name: SmolStr,
    inputs: Vec<NetId>,
}

pub(crate) fn print(
    out: &mut Writer,
    module: &Module,
    name: &str,
    module_name: &dyn Fn(&Applied) -> String,
) {
    let flags = vec![false; module.nets.len()];
    let mut printer = Printer {
        module,
        names: Names::new(module),
        module_name,
        helpers: Vec::new(),
        is_port: flags.clone(),
        is_procedural: flags,
    };
    module.ports.iter().for_each(|(net, _)| printer.is_port[net.0] = true);
    printer.helpers = module.parts.iter().map(|(_, part)| printer.helper(part)).collect();
    out.from(module.origin, |out| {
        out.comment(module.docs.as_deref());
        out.put("module ");
        out.put(&identifier(name));
        printer.ports(out);
        out.indented(|out| printer.body(out));
        out.put_line("endmodule");
    });
}

impl Printer<'_> {
    fn helper(&mut self, part: &Part) -> Option<Helper> {
        let (net, purpose, inputs) = match part {
            Part::Join(line, _) => (line, "join", Vec::new()),
            Part::Select { target, body } => {
                let inputs = reads(body);
                if self.suits_always_block(*target, body, &inputs) {
                    self.is_procedural[target.0] = true;
                    return None;
                }
                (target, "select", inputs)
            }
            _ => return None,
        };
        Some(Helper {
            name: self.names.scope.claim(helper_name(&self.module.nets[net.0].path, purpose)),
            inputs,
        })
    }

    /// An `always @*` block first runs when something that it reads changes. A register's power-up is such a change.
    /// An input that a SystemVerilog testbench initialises is not, and would leave the wire at `x`. Nor does a block
    /// see its own writes. Where either matters, a function in an `assign` is used, which has neither fault.
    fn suits_always_block(&self, target: NetId, body: &[Statement], inputs: &[NetId]) -> bool {
        let must_stay_wire = self.is_port[target.0] && self.module.style == Style::Escaped;
        !must_stay_wire && !inputs.contains(&target) && waking::wakes_at_power_up(self.module, body)
    }

    fn body(&self, out: &mut Writer) {
        let is_select = |((_, part), helper): (&(_, Part), &Option<Helper>)| {
            matches!(part, Part::Select { .. }) && helper.is_some()
        };
        if !self.module.functions.is_empty()
            || self.module.parts.iter().zip(&self.helpers).any(is_select)
        {
            out.put_line("// The inputs of functions keep their source names, even where a signal has the same.");
            out.put_line("// verilator lint_off VARHIDDEN");
            out.gap();
        }
        self.constants(out);
        self.nets(out);
        self.functions(out);
        self.power_up(out);
        self.parts(out);
    }

    fn context(&self) -> Context<'_> {
        Context { nets: &self.names.nets, globals: &self.names.globals }
    }

    fn procedure(&self, symbol: &'static str) -> Procedure<'_> {
        Procedure { context: self.context(), symbol, result: None }
    }
}

/// The nets that some statements read, in the order of their first use.
fn reads(body: &[Statement]) -> Vec<NetId> {
    let (mut seen, mut nets) = (FxHashSet::default(), Vec::new());
    for statement in body {
        statement.each_read(&mut |net| nets.extend(seen.insert(net).then_some(net)));
    }
    nets
}
