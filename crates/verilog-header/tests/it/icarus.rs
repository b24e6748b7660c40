//! Compares the evaluation of random constant expressions with Icarus Verilog's.

use std::process::Command;

use fastrand::Rng;
use verilog_header::{Value, parse};

use crate::{run, show};

const UNARY: &[&str] = &["-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "$signed", "$unsigned"];
const BINARY: &[&str] = &[
    "+", "-", "*", "/", "%", "&", "|", "^", "~^", "<<", ">>", "<<<", ">>>", "<", "<=", ">", ">=",
    "==", "!=", "&&", "||",
];
const TYPES: &[&str] = &["", "", "integer", "[4:0]", "signed [11:0]", "[79:0]"];

fn literal(random: &mut Rng) -> String {
    let width: u32 = random.choice([1, 3, 4, 8, 32, 70]).unwrap();
    let sign = random.choice(["", "s"]).unwrap();
    let value_bits = width.min(random.u32(1..40));
    format!("{width}'{sign}d{}", random.u64(..1 << value_bits))
}

fn expression(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return literal(random);
    }
    let a = expression(random, depth - 1);
    let b = expression(random, depth - 1);
    match random.u32(..12) {
        0 => literal(random),
        1 | 2 => format!("{}({a})", random.choice(UNARY).unwrap()),
        3 => format!("({a} ? {b} : {})", expression(random, depth - 1)),
        // `{a, {2{b}}}`
        4 => format!("{{{a}, {{2{{{b}}}}}}}"),
        5 => format!("({a}) ** 3'd{}", random.u32(..8)),
        6 | 7 => format!("({a} {} {b})", random.choice(BINARY).unwrap()),
        _ => format!("{a} {} {b}", random.choice(BINARY).unwrap()),
    }
}

/// A line that declares a parameter, and prints its index and its value.
fn parameter_line(random: &mut Rng, index: usize) -> String {
    let ty = random.choice(TYPES).unwrap();
    let value = expression(random, 3);
    format!("parameter {ty} P{index} = {value}; initial $display(\"{index} %0d\", P{index});\n")
}

/// What Icarus prints when it runs `text`.
fn simulate(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.v"), text).unwrap();
    let arguments = ["-gstrict-expr-width", "-o", "m.vvp", "m.v"];
    run(Command::new("iverilog").args(arguments).current_dir(&folder)).unwrap();
    run(Command::new("vvp").arg("m.vvp").current_dir(&folder)).unwrap()
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn random_expressions_agree() {
    for seed in test_support::seeds(1..2) {
        let mut random = Rng::with_seed(seed);
        let lines: Vec<_> = (0..3000).map(|index| parameter_line(&mut random, index)).collect();
        let text = format!("module m;\n{}endmodule\n", lines.concat());
        let values = parse(&text)[0].evaluate(&[]).values;

        let mut compared = 0;
        for printed in simulate(&text).lines() {
            let (index, expected) = printed.split_once(' ').unwrap();
            let index: usize = index.parse().unwrap();
            let context = format!("seed {seed}: {}", lines[index]);
            if let Ok(Value::Integer(actual)) = &values[index] {
                assert_eq!(actual.value().to_string(), expected, "{context}");
                compared += 1;
            } else {
                let shown = show(&values[index]);
                assert!(shown.contains("divides by zero"), "{context}{shown}");
            }
        }
        println!("seed {seed}: {compared} values agree");
        assert!(compared > 2500);
    }
}
