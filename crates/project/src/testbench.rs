//! The text of a generated testbench.

use virdant_hir::{
    Applied, Database, Direction, Item, Ty,
    foreign::{VerilogPort, verilog_ports, verilog_string},
};
use virdant_netlist::ModuleNames;
use virdant_verilog::{Design, identifier};

const CYCLES: u32 = 100;
const RESET_CYCLES: u32 = 2;

/// What the testbench does with a port.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Clock,
    Reset { is_active_low: bool },
    Input,
    Watched,
}

/// A port, and the testbench's signal of the same name.
struct Signal {
    name: String,
    /// Escaped.
    spelled: String,
    bits: u32,
    role: Role,
}

impl Signal {
    fn new(port: &VerilogPort<'_>) -> Signal {
        let role = match (port.port.direction, &port.port.ty) {
            (Direction::In, Ty::Clock) => Role::Clock,
            (Direction::In, Ty::Reset) => {
                reset_by_name(&port.name).unwrap_or(Role::Reset { is_active_low: false })
            }
            (Direction::In, Ty::Bit) => reset_by_name(&port.name).unwrap_or(Role::Input),
            (Direction::In, _) => Role::Input,
            _ => Role::Watched,
        };
        let spelled = identifier(&port.name).into();
        Signal { name: port.port.name.to_string(), spelled, bits: port.bits.unwrap_or(1), role }
    }

    fn range(&self) -> String {
        if self.bits > 1 { format!("[{}:0] ", self.bits - 1) } else { String::new() }
    }

    fn set(&self, is_high: bool) -> String {
        let radix = if self.bits == 1 { 'b' } else { 'd' };
        format!("        {} <= {}'{radix}{};", self.spelled, self.bits, u8::from(is_high))
    }
}

/// Reads names such as `reset`, `sys_rst`, `rst_n` and `aresetn`.
fn reset_by_name(name: &str) -> Option<Role> {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix("_i").or(name.strip_suffix("_in")).unwrap_or(&name);
    let (before, after) = name.rsplit_once("reset").or(name.rsplit_once("rst"))?;
    let prefix = before.rsplit(['_', '.']).next()?;
    let is_reset =
        ["", "a", "n"].contains(&prefix) && ["", "n", "_n", "_ni", "_b"].contains(&after);
    is_reset.then_some(Role::Reset { is_active_low: prefix == "n" || !after.is_empty() })
}

/// A testbench for `top`, which dumps its waveforms to the path `vcd`.
pub(crate) fn generate(db: &Database, design: &Design, top: Item, vcd: &str) -> String {
    let (module, names) = (Applied::plain(top), ModuleNames::new(db, design));
    let signals: Vec<Signal> = verilog_ports(db, top).iter().map(Signal::new).collect();
    let modules = || design.files.iter().flat_map(|&file| virdant_hir::items(db, file));
    let own_name =
        unused(format!("{}_tb", top.name(db)), |name| modules().any(|item| item.name(db) == name));
    let instance =
        unused("dut".to_owned(), |name| signals.iter().any(|signal| signal.spelled == name));
    let connect = |Signal { spelled, .. }: &Signal| format!("\n        .{spelled}({spelled})");
    let connections = signals.iter().map(connect).collect::<Vec<_>>().join(",");
    let clocks = signals.iter().filter(|signal| signal.role == Role::Clock);
    let paragraphs = [
        declarations(&signals),
        vec![format!(
            "    {} {instance} ({connections}\n    );",
            identifier(&names.of(db, &module))
        )],
        clocks
            .map(|Signal { spelled, .. }| format!("    always #5 {spelled} = !{spelled};"))
            .collect(),
        vec![
            "    initial begin".to_owned(),
            format!("        $dumpfile({});", verilog_string(vcd.as_bytes())),
            format!("        $dumpvars(0, {own_name});"),
            "    end".to_owned(),
        ],
        stimulus(&signals),
    ];
    let body: Vec<String> =
        paragraphs.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n")).collect();
    let (name, body) = (top.name(db), body.join("\n\n"));
    format!(
        "// A testbench for {name}.\n\n`timescale 1ns / 1ps\n\nmodule {own_name};\n{body}\nendmodule\n"
    )
}

fn unused(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}

fn declarations(signals: &[Signal]) -> Vec<String> {
    let column = signals.iter().map(|signal| signal.range().len()).max().unwrap_or(0);
    let declare = |signal: &Signal| {
        let kind = if signal.role == Role::Watched { "wire" } else { "reg " };
        let start = if signal.role == Role::Clock { " = 1'b0" } else { "" };
        format!("    {kind} {:column$}{}{start};", signal.range(), signal.spelled)
    };
    signals.iter().map(declare).collect()
}

fn stimulus(signals: &[Signal]) -> Vec<String> {
    let clock = signals.iter().find(|signal| signal.role == Role::Clock);
    let wait = |cycles: u32| match clock {
        Some(clock) => format!("        repeat ({cycles}) @(posedge {});", clock.spelled),
        None => format!("        #{};", 10 * cycles),
    };
    let mut lines = vec![
        "    // Inputs change with `<=`, so they race neither with the design's start nor with a clock edge."
            .to_owned(),
        "    initial begin".to_owned(),
    ];
    let mut releases = Vec::new();
    for signal in signals {
        match signal.role {
            Role::Reset { is_active_low } => {
                lines.push(signal.set(!is_active_low));
                releases.push(signal.set(is_active_low));
            }
            Role::Input => lines.push(signal.set(false)),
            Role::Clock | Role::Watched => {}
        }
    }
    lines.extend((!releases.is_empty()).then(|| wait(RESET_CYCLES)).into_iter().chain(releases));
    lines.extend([
        String::new(),
        "        // Put your stimulus and checks here.".to_owned(),
        wait(CYCLES),
    ]);
    lines.extend([
        String::new(),
        "        #1 $display(\"Reached $finish at %0d ns\", $time);".to_owned(),
    ]);
    for Signal { name, spelled, bits, .. } in
        signals.iter().filter(|signal| signal.role == Role::Watched)
    {
        let format = if *bits == 1 { "%b" } else { "'h%h" };
        lines.push(format!("        $display(\"  {name} = {format}\", {spelled});"));
    }
    lines.extend(["        $finish;".to_owned(), "    end".to_owned()]);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resets_are_known_by_name() {
        let all = |names: &str, role| {
            names.split(' ').for_each(|name| assert!(reset_by_name(name) == role, "{name}"))
        };
        all(
            "reset RST sys_rst i_reset rst_i bus.reset arst",
            Some(Role::Reset { is_active_low: false }),
        );
        all(
            "rst_n resetn aresetn nReset rst_ni rst_n_i",
            Some(Role::Reset { is_active_low: true }),
        );
        all("first burst preset reset_done data", None);
    }
}
