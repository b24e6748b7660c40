//! A first testbench for a module: it runs the clocks, applies the resets and dumps waveforms.

use virdant_hir::{
    Applied, Db, Direction, Item, Ty,
    foreign::{VerilogPort, verilog_ports, verilog_string},
    queries::items,
};

use crate::{Design, identifier, module_names::ModuleNames};

const CYCLES: u32 = 100;
const RESET_CYCLES: u32 = 2;
/// In nanoseconds.
const CLOCK_PERIOD: u32 = 10;

/// A testbench for `top`, which dumps its waveforms to the path `vcd`.
pub fn testbench(db: &dyn Db, design: &Design, top: Item, vcd: &str) -> String {
    let pins: Vec<Pin> = verilog_ports(db, top).iter().map(Pin::new).collect();
    let module = ModuleNames::new(db, design).of(db, &Applied::plain(top));
    let own_name = free_name(format!("{}_tb", top.name(db)), |name| has_item(db, design, name));

    let mut paragraphs = vec![
        declarations(&pins),
        instance(&module, &pins),
        clock_generators(&pins),
        waveform_dump(&own_name, vcd),
        stimulus(&pins),
    ];
    paragraphs.retain(|paragraph| !paragraph.is_empty());

    let mut text = format!("// A testbench for {}.\n\n", top.name(db));
    text += "`timescale 1ns / 1ps\n\n";
    text += &format!("module {own_name};\n");
    text += &paragraphs.join("\n");
    text += "endmodule\n";
    text
}

/// A port of the module, and the testbench's signal of the same name.
struct Pin {
    source_name: String,
    /// Escaped.
    identifier: String,
    width: u32,
    role: PinRole,
}

/// What the testbench does with a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PinRole {
    Clock,
    Reset {
        active: Level,
    },
    /// It is held at 0.
    Input,
    /// It is printed at the end.
    Watched,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Low,
    High,
}

impl Level {
    fn opposite(self) -> Level {
        match self {
            Level::Low => Level::High,
            Level::High => Level::Low,
        }
    }
}

impl Pin {
    fn new(port: &VerilogPort<'_>) -> Pin {
        let role = match (port.port.direction, &port.port.ty) {
            (Direction::In, Ty::Clock) => PinRole::Clock,
            (Direction::In, Ty::Reset) => {
                PinRole::Reset { active: active_level_of_reset(&port.name).unwrap_or(Level::High) }
            }
            (Direction::In, Ty::Bit) => match active_level_of_reset(&port.name) {
                Some(active) => PinRole::Reset { active },
                None => PinRole::Input,
            },
            (Direction::In, _) => PinRole::Input,
            (Direction::Out | Direction::InOut, _) => PinRole::Watched,
        };
        Pin {
            source_name: port.port.name.to_string(),
            identifier: identifier(&port.name).into(),
            width: port.bits.expect("a port without errors has a width"),
            role,
        }
    }

    /// `[7:0] `, or nothing for a single bit.
    fn range(&self) -> String {
        if self.width > 1 { format!("[{}:0] ", self.width - 1) } else { String::new() }
    }

    /// The line that sets this input to 0 or 1.
    fn set(&self, level: Level) -> String {
        let radix = if self.width == 1 { 'b' } else { 'd' };
        let digit = match level {
            Level::Low => 0,
            Level::High => 1,
        };
        format!("        {} <= {}'{radix}{digit};\n", self.identifier, self.width)
    }
}

/// Recognises names such as `reset`, `sys_rst`, `rst_n` and `aresetn`. `None` for any other name.
fn active_level_of_reset(name: &str) -> Option<Level> {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix("_i").or(name.strip_suffix("_in")).unwrap_or(&name);
    let (before, suffix) = name.rsplit_once("reset").or(name.rsplit_once("rst"))?;
    // Only the letters in the same word count: `sys_rst` has none, but `first` has `fi`.
    let prefix = before.rsplit(['_', '.']).next()?;
    match (prefix, suffix) {
        ("" | "a", "") => Some(Level::High),
        ("n", "") | ("" | "a" | "n", "n" | "_n" | "_ni" | "_b") => Some(Level::Low),
        _ => None,
    }
}

fn has_item(db: &dyn Db, design: &Design, name: &str) -> bool {
    let mut all_items = design.files.iter().flat_map(|&file| items(db, file));
    all_items.any(|item| item.name(db) == name)
}

/// Adds `_` to `name` until it is free.
fn free_name(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}

fn declarations(pins: &[Pin]) -> String {
    let column = pins.iter().map(|pin| pin.range().len()).max().unwrap_or(0);
    let mut text = String::new();
    for pin in pins {
        let kind = if pin.role == PinRole::Watched { "wire" } else { "reg " };
        let initialiser = if pin.role == PinRole::Clock { " = 1'b0" } else { "" };
        text += &format!("    {kind} {:column$}{}{initialiser};\n", pin.range(), pin.identifier);
    }
    text
}

fn instance(module: &str, pins: &[Pin]) -> String {
    let name = free_name("dut".to_owned(), |name| pins.iter().any(|pin| pin.identifier == name));
    let mut connections = Vec::new();
    for Pin { identifier, .. } in pins {
        connections.push(format!("\n        .{identifier}({identifier})"));
    }
    format!("    {} {name} ({}\n    );\n", identifier(module), connections.join(","))
}

fn clock_generators(pins: &[Pin]) -> String {
    let mut text = String::new();
    for Pin { identifier, role, .. } in pins {
        if *role == PinRole::Clock {
            text += &format!("    always #{} {identifier} = !{identifier};\n", CLOCK_PERIOD / 2);
        }
    }
    text
}

fn waveform_dump(own_name: &str, vcd: &str) -> String {
    let mut text = "    initial begin\n".to_owned();
    text += &format!("        $dumpfile({});\n", verilog_string(vcd.as_bytes()));
    text += &format!("        $dumpvars(0, {own_name});\n");
    text += "    end\n";
    text
}

fn stimulus(pins: &[Pin]) -> String {
    let mut text = "    // Inputs change with `<=`, so they race neither with the design's start \
                    nor with a clock edge.\n"
        .to_owned();
    text += "    initial begin\n";
    let mut reset_releases = String::new();
    for pin in pins {
        match pin.role {
            PinRole::Reset { active } => {
                text += &pin.set(active);
                reset_releases += &pin.set(active.opposite());
            }
            PinRole::Input => text += &pin.set(Level::Low),
            PinRole::Clock | PinRole::Watched => {}
        }
    }
    if !reset_releases.is_empty() {
        text += &wait(pins, RESET_CYCLES);
        text += &reset_releases;
    }

    text += "\n        // Put your stimulus and checks here.\n";
    text += &wait(pins, CYCLES);

    text += "\n        #1 $display(\"Reached $finish at %0d ns\", $time);\n";
    for Pin { source_name, identifier, width, role } in pins {
        if *role == PinRole::Watched {
            let format = if *width == 1 { "%b" } else { "'h%h" };
            text += &format!("        $display(\"  {source_name} = {format}\", {identifier});\n");
        }
    }
    text += "        $finish;\n";
    text += "    end\n";
    text
}

/// The line that waits for some edges of the first clock, or for as long if there is no clock.
fn wait(pins: &[Pin], cycles: u32) -> String {
    match pins.iter().find(|pin| pin.role == PinRole::Clock) {
        Some(clock) => format!("        repeat ({cycles}) @(posedge {});\n", clock.identifier),
        None => format!("        #{};\n", CLOCK_PERIOD * cycles),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(names: &str, expected: Option<Level>) {
        for name in names.split(' ') {
            assert_eq!(active_level_of_reset(name), expected, "{name}");
        }
    }

    #[test]
    fn resets_are_known_by_name() {
        check("reset RST sys_rst i_reset rst_i bus.reset arst", Some(Level::High));
        check("rst_n resetn aresetn nReset rst_ni rst_n_i", Some(Level::Low));
        check("first burst preset reset_done data", None);
    }
}
