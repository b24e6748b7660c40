//! A Verilog testbench that feeds a design random inputs and prints all its signals in each cycle,
//! together with what the evaluator says it must print.

use fastrand::Rng;

use super::{
    bits::{self, Bits},
    design::{Design, Module},
    machine::{Machine, Observation},
    types::{Dialect, Type},
};

const CYCLES: usize = 16;

pub(super) struct Testbench {
    /// The module `tb`.
    pub(super) verilog: String,
    /// For each cycle, one observation for each line that the testbench prints.
    expected: Vec<Vec<Observation>>,
}

/// The value of one input in one cycle.
struct Input<'a> {
    name: &'a str,
    value: Bits,
}

impl Input<'_> {
    fn assignment(&self) -> String {
        format!("\\{} = {}'h{};", self.name, self.value.len(), bits::hex_digits(&self.value))
    }
}

impl Testbench {
    pub(super) fn new(design: &Design, seed: u64) -> Testbench {
        let top = design.modules.last().unwrap();
        let mut rng = Rng::with_seed(seed);
        let mut machine = Machine::power_up(top, None, design.dialect);
        let mut stimulus = Vec::new();
        let mut expected = Vec::new();
        for _ in 0..CYCLES {
            let mut inputs = random_inputs(&mut rng, design.dialect, top);
            for input in &inputs {
                machine.set(input.name, Some(input.value.clone()));
            }
            machine.propagate();
            expected.push(machine.observe("dut"));
            machine.tick();
            // The testbench leaves an input without bits unconnected.
            inputs.retain(|input| !input.value.is_empty());
            stimulus.push(inputs);
        }
        Testbench { verilog: verilog(&stimulus, &expected[0]), expected }
    }

    /// Compares the simulation's output with each value that the language defines.
    ///
    /// Returns the share of all values that were defined, from 0 to 1.
    pub(super) fn assert_agrees(&self, output: &str) -> f64 {
        let total: usize = self.expected.iter().map(Vec::len).sum();
        assert_eq!(output.lines().count(), total, "the simulation printed:\n{output}");
        let mut lines = output.lines();
        let mut defined = 0;
        for (cycle, observations) in self.expected.iter().enumerate() {
            for Observation { path, value } in observations {
                let simulated = lines.next().unwrap();
                let Some(value) = value else { continue };
                let evaluated = bits::binary_digits(value);
                assert!(
                    simulated == evaluated,
                    "in cycle {cycle}, {path} is\n{simulated} but should be\n{evaluated}"
                );
                defined += 1;
            }
        }
        f64::from(defined) / total as f64
    }
}

/// `stimulus` has the inputs of each cycle, and `printed` the signals to print in every one.
fn verilog(stimulus: &[Vec<Input>], printed: &[Observation]) -> String {
    // The first cycle's inputs are given in their declarations. In SystemVerilog no event follows
    // such a value, so this catches generated logic that stays unknown until an input changes.
    let mut declarations = String::new();
    let mut connections = String::new();
    for input in &stimulus[0] {
        declarations += &format!("reg [{}:0] {}\n", input.value.len() - 1, input.assignment());
        connections += &format!(", .\\{0} (\\{0} )", input.name);
    }
    let mut steps = "step;\n".to_owned();
    for inputs in &stimulus[1..] {
        for input in inputs {
            steps += &format!("{}\n", input.assignment());
        }
        steps += "step;\n";
    }
    let mut displays = String::new();
    for observation in printed {
        displays += &format!("$display(\"%b\", {});\n", observation.path);
    }
    format!(
        "\
module tb;
reg clock = 0;
{declarations}Top dut(.clock(clock){connections});
task step; begin
#1;
{displays}clock = 1; #1 clock = 0;
end endtask
initial begin
{steps}end
endmodule
"
    )
}

/// The inputs of one cycle.
///
/// Two random values are hardly ever equal, which would leave `==` half tested. So in every second
/// cycle or so, each input is drawn from a copy of the same generator. Inputs of one type then
/// differ only in their padding.
fn random_inputs<'a>(rng: &mut Rng, dialect: Dialect, top: &'a Module) -> Vec<Input<'a>> {
    let shared_rng = if rng.bool() { Some(rng.fork()) } else { None };
    let mut inputs = Vec::new();
    for input in top.inputs() {
        let mut value_rng = match &shared_rng {
            Some(shared_rng) => shared_rng.clone(),
            None => rng.fork(),
        };
        let value = random_value(&mut value_rng, rng, dialect, &input.ty);
        inputs.push(Input { name: &input.name, value });
    }
    inputs
}

/// Mostly a value of the type, often with other padding than a constructor would give it. Now and
/// then it is any bits, whose tag may belong to no variant.
fn random_value(rng: &mut Rng, padding_rng: &mut Rng, dialect: Dialect, ty: &Type) -> Bits {
    let width = dialect.width(ty);
    if !ty.is_composite() || rng.u8(..12) == 0 {
        return bits::random(rng, width);
    }
    let layout = dialect.layout(ty, rng.usize(..ty.variant_count()));
    let mut payload = Vec::new();
    for slot in &layout.payload {
        payload.push(random_value(rng, padding_rng, dialect, &slot.ty));
    }
    let padding =
        if padding_rng.bool() { vec![true; width] } else { bits::random(padding_rng, width) };
    layout.pack(&payload, padding)
}
