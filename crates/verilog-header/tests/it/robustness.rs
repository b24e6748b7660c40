//! No input may panic, hang or overflow a small stack.

use std::ops::Range;

use fastrand::Rng;
use verilog_header::{Evaluation, Value, parse};

const SAMPLE: &str = r#"`define M(a) (a + 1) // é
`ifndef G
(* a = "é" *) module \m✓ #(parameter [3:0] W = 4'h 8, S = "é\"", localparam L = {2{W[1 +: 2]}} ** $clog2(W))
  (input clk, input signed [`M(W)-1:0] a, b [2], `ifdef X output c, `else bus.m d, `endif output [W ? L : int'(1):0] y);
  always @(posedge clk) begin if (a) y <= 0; end /* ✓ */
endmodule
`endif
primitive p(o, .i(j)); output o; input j; reg o; table 0 : 1; endtable endprimitive
"#;

/// Parses and evaluates `text`, and checks that the range of each name is in it.
fn read(text: &str) -> Vec<Evaluation> {
    let overrides = [("W".to_owned(), Value::integer(u128::MAX))];
    let mut evaluations = Vec::new();
    for module in parse(text) {
        let mut ranges = vec![&module.name_range];
        ranges.extend(module.ports.iter().map(|port| &port.name_range));
        ranges.extend(module.parameters.iter().map(|parameter| &parameter.name_range));
        for range in ranges {
            let name = text.get(range.start as usize..range.end as usize);
            assert!(name.is_some_and(|name| !name.is_empty()), "{text}");
        }
        // Cloning recurses over expressions too.
        evaluations.push(module.clone().evaluate(&overrides));
    }
    evaluations
}

fn read_on_small_stack(text: String) -> Vec<Evaluation> {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(move || read(&text)).unwrap().join().unwrap()
}

#[test]
fn every_prefix_and_suffix() {
    assert_eq!(read(SAMPLE).len(), 2);
    for (at, _) in SAMPLE.char_indices() {
        read(&SAMPLE[..at]);
        read(&SAMPLE[at..]);
    }
}

/// A range of fewer than eight characters of `text`.
fn short_range(text: &[char], random: &mut Rng) -> Range<usize> {
    let start = random.usize(..text.len() - 8);
    start..start + random.usize(..8)
}

#[test]
fn random_edits() {
    let sample: Vec<char> = SAMPLE.chars().collect();
    for seed in test_support::seeds(1..2) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        for _ in 0..2000 {
            let mut text = sample.clone();
            for _ in 0..random.usize(1..6) {
                let removed = short_range(&text, &mut random);
                let inserted = &sample[short_range(&sample, &mut random)];
                text.splice(removed, inserted.iter().copied());
            }
            read(&String::from_iter(&text));
            let start = random.usize(..text.len() - 8);
            let _ = Value::parse(&String::from_iter(&text[start..start + 8]));
        }
    }
}

#[test]
fn deep_nesting() {
    let forms = [
        ("(", ")"),
        ("{", "}"),
        ("- ", ""),
        ("1 + ", ""),
        ("1 ** ", ""),
        ("0 ? 1 : ", ""),
        ("1 ? ", " : 0"),
        ("{", "{1'b1}}"),
        ("{1{", "}}"),
        ("$clog2(", ")"),
        ("Q[", "]"),
        ("", "[0]"),
        ("8'(", ")"),
        ("1 && ", ""),
        ("1 < ", ""),
        ("'{", "}"),
        ("(", ""),
        ("tagged a ", ""),
        ("type(", ")"),
        ("1 -> ", ""),
        ("(1 + -", ")"),
    ];
    for (open, close) in forms {
        for depth in [60, 99, 199, 255, 5000] {
            let value = format!("{}1{}", open.repeat(depth), close.repeat(depth));
            let text = format!("module m; parameter Q = 0; parameter P = {value}; endmodule");
            let values = read_on_small_stack(text).remove(0).values;
            assert!(depth < 5000 || values.get(1).is_none_or(Result::is_err), "{open}");
        }
    }
}

#[test]
fn long_runs_of_anything() {
    let pieces = [
        "begin ",
        "(* ",
        "/* ",
        "*",
        "\"",
        "\\\"",
        "9",
        "a",
        "é",
        " ",
        "`ifdef A ",
        "`M( ",
        "`M ",
        "function ",
        "import ",
        "always @(",
        "input ",
        "input a, ",
        "[1:0]",
        "module m ",
        "`define A(\n",
        "`timescale ",
        "struct {",
    ];
    for piece in pieces {
        for before in ["module m(", "module m(a); ", "module m; parameter P = \"", "module m; /*"] {
            assert!(!read_on_small_stack(format!("{before}{}", piece.repeat(20_000))).is_empty());
        }
    }
}

#[test]
fn a_long_chain_of_parameters() {
    let mut chain = String::new();
    for index in 0..20_000 {
        chain += &format!("parameter P{index} = P{} + 1;\n", index + 1);
    }
    let text = format!("module m(input [P0:1] a); {chain} parameter P20000 = 0; endmodule");
    assert_eq!(read_on_small_stack(text)[0].widths, [Ok(20_000)]);
}

#[test]
fn explosive_input_is_unknown() {
    // Each macro is twice as long as the next.
    let mut macros = String::new();
    for index in 0..30 {
        macros += &format!("`define M{index} `M{next} + `M{next}\n", next = index + 1);
    }
    for value in ["`M0", "{65536{1'b1}} ** {65536{1'b1}}", "99999999999'd1", "{2000000000{2'd1}}"] {
        let text =
            format!("{macros}`define M30 1\nmodule m #(P = {value}) (input [7:0] a); endmodule");
        let evaluation = read_on_small_stack(text).remove(0);
        assert!(evaluation.values[0].is_err(), "{value}");
        assert_eq!(evaluation.widths, [Ok(8)]);
    }
}
