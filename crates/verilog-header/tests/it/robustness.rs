//! No input may panic, hang or overflow a small stack.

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

fn read(text: &str) -> Vec<Evaluation> {
    let evaluate = |module: &verilog_header::Module| {
        let ports = module.ports.iter().map(|it| &it.name_range);
        for range in ports
            .chain(module.parameters.iter().map(|it| &it.name_range))
            .chain([&module.name_range])
        {
            assert!(
                text.get(range.start as usize..range.end as usize)
                    .is_some_and(|name| !name.is_empty()),
                "{text}"
            );
        }
        module.clone().evaluate(&[("W".to_owned(), Value::integer(u128::MAX))])
    };
    parse(text).iter().map(evaluate).collect()
}

fn read_on_small_stack(text: String) -> Vec<Evaluation> {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(move || read(&text))
        .unwrap()
        .join()
        .unwrap()
}

#[test]
fn every_prefix_and_suffix() {
    assert_eq!(read(SAMPLE).len(), 2);
    for (at, _) in SAMPLE.char_indices() {
        read(&SAMPLE[..at]);
        read(&SAMPLE[at..]);
    }
}

#[test]
fn random_edits() {
    let mut random = fastrand::Rng::with_seed(1);
    let sample: Vec<char> = SAMPLE.chars().collect();
    for _ in 0..2000 {
        let mut text = sample.clone();
        for _ in 0..random.usize(1..6) {
            let (at, from) = (random.usize(..text.len() - 8), random.usize(..sample.len() - 8));
            text.splice(
                at..at + random.usize(..8),
                sample[from..from + random.usize(..8)].iter().copied(),
            );
        }
        read(&text.iter().collect::<String>());
        let _ =
            Value::parse(&text[random.usize(..text.len() - 8)..][..8].iter().collect::<String>());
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
    let chain: String =
        (0..20_000).map(|index| format!("parameter P{index} = P{} + 1;\n", index + 1)).collect();
    let text = format!("module m(input [P0:1] a); {chain} parameter P20000 = 0; endmodule");
    assert_eq!(read_on_small_stack(text)[0].widths, [Ok(20_000)]);
}

#[test]
fn explosive_input_is_unknown() {
    let macros: String =
        (0..30).map(|index| format!("`define M{index} `M{0} + `M{0}\n", index + 1)).collect();
    for value in ["`M0", "{65536{1'b1}} ** {65536{1'b1}}", "99999999999'd1", "{2000000000{2'd1}}"] {
        let text =
            format!("{macros}`define M30 1\nmodule m #(P = {value}) (input [7:0] a); endmodule");
        let evaluation = read_on_small_stack(text).remove(0);
        assert!(evaluation.values[0].is_err(), "{value}");
        assert_eq!(evaluation.widths, [Ok(8)]);
    }
}
