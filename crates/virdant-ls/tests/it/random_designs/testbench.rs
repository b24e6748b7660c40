//! A testbench that feeds a design random inputs and prints all its signals, and what it must print.

use std::fmt::Write;

use fastrand::Rng;

use super::{
    bits::{self, Bits},
    design::{Design, Role},
    evaluate::Value,
    machine::Machine,
    types::{Dialect, Type},
};

const CYCLES: usize = 16;

pub(super) struct Testbench {
    pub(super) verilog: String,
    /// For each line of the output, the signal that it shows and the evaluator's value.
    expected: Vec<(String, Value)>,
}

impl Testbench {
    pub(super) fn new(design: &Design, seed: u64) -> Testbench {
        let (dialect, top) = (design.dialect, design.modules.last().unwrap());
        let mut rng = Rng::with_seed(seed);
        let mut machine = Machine::power_up(top, None, dialect);
        let (mut declarations, mut pins, mut steps) = (String::new(), String::new(), String::new());
        let mut expected = Vec::new();
        for cycle in 0..CYCLES {
            // In these cycles, inputs of one type differ only in their padding.
            let alike = rng.bool().then(|| rng.fork());
            for input in top.signals.iter().filter(|signal| matches!(signal.role, Role::Incoming)) {
                let mut values = alike.clone().unwrap_or_else(|| rng.fork());
                let value = stimulus(&mut values, &mut rng, dialect, &input.ty);
                let (name, width) = (&input.name, value.len());
                let assignment = format!("\\{name} = {width}'h{};", bits::digits(&value, 4));
                match (cycle, width) {
                    (_, 0) => {}
                    // No event follows a value given here, so logic that waits for one stays unknown.
                    (0, _) => {
                        writeln!(declarations, "reg [{}:0] {assignment}", width - 1).unwrap();
                        write!(pins, ", .\\{name} (\\{name} )").unwrap();
                    }
                    _ => writeln!(steps, "{assignment}").unwrap(),
                }
                machine.set(name, Some(value));
            }
            machine.settle();
            machine.observe("dut", &mut expected);
            machine.tick();
            steps += "step;\n";
        }
        let signals = &expected[..expected.len() / CYCLES];
        let displays: String =
            signals.iter().map(|(path, _)| format!("$display(\"%b\", {path});\n")).collect();
        let verilog = format!(
            "module tb;\nreg clock = 0;\n{declarations}Top dut(.clock(clock){pins});\n\
             task step; begin\n#1;\n{displays}clock = 1; #1 clock = 0;\nend endtask\n\
             initial begin\n{steps}end\nendmodule\n"
        );
        Testbench { verilog, expected }
    }

    /// Compares each value that the language defines, and gives the share of those among all.
    pub(super) fn assert_agrees(&self, output: &str) -> f64 {
        assert_eq!(
            output.lines().count(),
            self.expected.len(),
            "the simulation printed:\n{output}"
        );
        let mut defined = 0;
        for (line, (simulated, (path, value))) in output.lines().zip(&self.expected).enumerate() {
            let Some(value) = value.as_ref().map(|value| bits::digits(value, 1)) else { continue };
            let cycle = line / (self.expected.len() / CYCLES);
            assert!(
                simulated == value,
                "in cycle {cycle}, {path} is\n{simulated} but should be\n{value}"
            );
            defined += 1;
        }
        f64::from(defined) / self.expected.len() as f64
    }
}

/// Mostly a value of the type, often with other padding than a constructor gives it. Now and then any bits.
fn stimulus(rng: &mut Rng, padding: &mut Rng, dialect: Dialect, ty: &Type) -> Bits {
    let width = dialect.width(ty);
    if ty.sort().is_none() || rng.u8(..12) == 0 {
        return bits::random(rng, width);
    }
    let layout = dialect.layout(ty, rng.usize(..ty.variants().len()));
    let payload: Vec<_> =
        layout.payload.iter().map(|(ty, _)| stimulus(rng, padding, dialect, ty)).collect();
    layout.pack(
        &payload,
        if padding.bool() { vec![true; width] } else { bits::random(padding, width) },
    )
}
