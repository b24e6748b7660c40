//! Compares the evaluation of random constant expressions with Icarus Verilog's.

use std::process::Command;

use fastrand::Rng;
use verilog_header::{Value, parse};

use crate::run;

const UNARY: &[&str] = &["-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "$signed", "$unsigned"];
const BINARY: &[&str] = &[
    "+", "-", "*", "/", "%", "&", "|", "^", "~^", "<<", ">>", "<<<", ">>>", "<", "<=", ">", ">=",
    "==", "!=", "&&", "||",
];
const TYPES: &[&str] = &["", "", "integer", "[4:0]", "signed [11:0]", "[79:0]"];

fn expression(random: &mut Rng, depth: u32) -> String {
    let mut operand = || expression(&mut random.fork(), depth.saturating_sub(1));
    let [a, b, c] = if depth == 0 { Default::default() } else { [operand(), operand(), operand()] };
    let (width, sign) =
        (random.choice([1, 3, 4, 8, 32, 70]).unwrap(), random.choice(["", "s"]).unwrap());
    match if depth == 0 { 0 } else { random.u32(..12) } {
        0 => format!("{width}'{sign}d{}", random.u64(..) % (1 << width.min(random.u32(1..40)))),
        1 | 2 => format!("{}({a})", random.choice(UNARY).unwrap()),
        3 => format!("({a} ? {b} : {c})"),
        4 => format!("{{{a}, {{2{{{b}}}}}}}"),
        5 => format!("({a}) ** 3'd{}", random.u32(..8)),
        6 | 7 => format!("({a} {} {b})", random.choice(BINARY).unwrap()),
        _ => format!("{a} {} {b}", random.choice(BINARY).unwrap()),
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn random_expressions_agree() {
    let mut random = Rng::with_seed(1);
    let declaration = |index| {
        let (ty, value) = (random.choice(TYPES).unwrap(), expression(&mut random, 3));
        format!("parameter {ty} P{index} = {value}; initial $display(\"{index} %0d\", P{index});\n")
    };
    let lines: Vec<_> = (0..3000).map(declaration).collect();
    let text = format!("module m;\n{}endmodule\n", lines.concat());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.v"), &text).unwrap();
    run(Command::new("iverilog")
        .args(["-gstrict-expr-width", "-o", "m.vvp", "m.v"])
        .current_dir(&folder))
    .unwrap();
    let printed = run(Command::new("vvp").arg("m.vvp").current_dir(&folder)).unwrap();

    let values = parse(&text)[0].evaluate(&[]).values;
    let mut compared = 0;
    for (index, expected) in printed.lines().map(|line| line.split_once(' ').unwrap()) {
        let index: usize = index.parse().unwrap();
        match &values[index] {
            Ok(Value::Integer(actual)) => {
                assert_eq!(actual.value().to_string(), expected, "{}", lines[index]);
                compared += 1;
            }
            other => {
                assert!(crate::show(other).contains("divides by zero"), "{}{other:?}", lines[index])
            }
        }
    }
    println!("{compared} values agree");
    assert!(compared > 2500);
}
