//! The values of constant expressions and of overridden parameters.

use expect_test::{Expect, expect};
use verilog_header::{Value, parse};

use crate::{check, check_with, show};

/// Evaluates each expression as the parameter `P`. It may use `N` and `UP`.
fn check_values(expressions: &[&str], expect: Expect) {
    let mut out = String::new();
    for expression in expressions {
        let text = format!(
            "module m; parameter P = {expression}, N = 8'hA5; parameter [0:7] UP = N; endmodule"
        );
        let evaluation = parse(&text)[0].evaluate(&[]);
        out += &format!("{expression} = {}\n", show(&evaluation.values[0]));
    }
    expect.assert_eq(&out);
}

#[test]
fn precedence() {
    check_values(
        &[
            "1 + 2 * 3",
            "10 - 3 - 2",
            "1 << 2 + 1",
            "2 ** 3 ** 2",
            "2 ** (3 ** 2)",
            "-2 ** 2",
            "1 | 2 & 4",
            "0 ? 1 : 0 ? 2 : 3",
            "1 < 2 == 1",
        ],
        expect![[r#"
            1 + 2 * 3 = 7
            10 - 3 - 2 = 5
            1 << 2 + 1 = 8
            2 ** 3 ** 2 = 64
            2 ** (3 ** 2) = 512
            -2 ** 2 = 4
            1 | 2 & 4 = 1
            0 ? 1 : 0 ? 2 : 3 = 3
            1 < 2 == 1 = 1'd1
        "#]],
    );
}

#[test]
fn literals() {
    check_values(
        &[
            "4'hff",
            "8 'h 0f",
            "4'sb1111",
            "'d7",
            "1_000",
            "4294967296",
            "72'hff_0000_0000_0000_0001",
            "'1",
            "\"a\\n\\101\"",
            "\"ab\" + 0",
        ],
        expect![[r#"
            4'hff = 4'd15
            8 'h 0f = 8'd15
            4'sb1111 = -4'sd1
            'd7 = 32'd7
            1_000 = 1000
            4294967296 = 34'sh100000000
            72'hff_0000_0000_0000_0001 = 72'hff0000000000000001
            '1 = 1'd1
            "a\n\101" = "a\nA"
            "ab" + 0 = 32'h6162
        "#]],
    );
}

#[test]
fn widths_and_signs() {
    check_values(
        &[
            "4'd15 + 4'd1",
            "4'd15 + 1",
            "-1 < 1'b1",
            "4'sb1111 + 8'd0",
            "4'sb1111 + 8'sd0",
            "-8 >>> 1",
            "-8 >> 28",
            "-7 / 2",
            "-7 % 2",
            "1 << 32",
            "2 ** -1",
            "2 ** 2 ** 99",
            "3 ** (128'd1 << 99)",
        ],
        expect![[r#"
            4'd15 + 4'd1 = 4'd0
            4'd15 + 1 = 32'd16
            -1 < 1'b1 = 1'd0
            4'sb1111 + 8'd0 = 8'd15
            4'sb1111 + 8'sd0 = -8'sd1
            -8 >>> 1 = -4
            -8 >> 28 = 15
            -7 / 2 = -3
            -7 % 2 = -1
            1 << 32 = 0
            2 ** -1 = 0
            2 ** 2 ** 99 = 0
            3 ** (128'd1 << 99) = 1
        "#]],
    );
}

#[test]
fn functions_and_casts() {
    check_values(
        &[
            "$clog2(0)",
            "$clog2(1)",
            "$clog2(8)",
            "$clog2(9)",
            "$clog2(100'd1 << 80)",
            "$bits(N)",
            "$signed(N)",
            "int'(N)",
            "4'(N)",
        ],
        expect![[r#"
            $clog2(0) = 0
            $clog2(1) = 0
            $clog2(8) = 3
            $clog2(9) = 4
            $clog2(100'd1 << 80) = 80
            $bits(N) = 8
            $signed(N) = -8'sd91
            int'(N) = 165
            4'(N) = 4'd5
        "#]],
    );
}

#[test]
fn concatenations_and_selects() {
    check_values(
        &[
            "{N, 4'h1}",
            "{3{2'b10}}",
            "{{0{1'b1}}, 1'b1}",
            "N[7:4]",
            "N[0]",
            "N[2 +: 4]",
            "UP[0:3]",
            "^N",
        ],
        expect![[r#"
            {N, 4'h1} = 12'd2641
            {3{2'b10}} = 6'd42
            {{0{1'b1}}, 1'b1} = 1'd1
            N[7:4] = 4'd10
            N[0] = 1'd1
            N[2 +: 4] = 4'd9
            UP[0:3] = 4'd10
            ^N = 1'd0
        "#]],
    );
}

#[test]
fn unknown_values_name_their_cause() {
    check_values(
        &[
            "1 / 0",
            "1 % (N - N)",
            "0 ** -1",
            "log2(4)",
            "Q + 1",
            "pkg::W",
            "1.5",
            "4'b1x",
            "N[8]",
            "{100000{N}}",
            "1 +",
            "(1",
            "P",
        ],
        expect![[r#"
            1 / 0 = <the expression divides by zero (in parameter `P`)>
            1 % (N - N) = <the expression divides by zero (in parameter `P`)>
            0 ** -1 = <the expression divides by zero (in parameter `P`)>
            log2(4) = <the function `log2` is not evaluated (in parameter `P`)>
            Q + 1 = <`Q` is not a parameter of the module (in parameter `P`)>
            pkg::W = <`pkg::W` comes from a package, which is not read (in parameter `P`)>
            1.5 = <`1.5` is not an integer (in parameter `P`)>
            4'b1x = <`4'b1x` has x or z bits (in parameter `P`)>
            N[8] = <the selected bits are not in the range of `N` (in parameter `P`)>
            {100000{N}} = <a value is wider than 65536 bits (in parameter `P`)>
            1 + = <the declaration has a syntax error (in parameter `P`)>
            (1 = <the declaration has a syntax error (in parameter `P`)>
            P = <`P` depends on itself (in parameter `P`)>
        "#]],
    );
}

#[test]
fn an_operand_that_is_not_needed_may_be_unknown() {
    check_values(
        &["1 ? 2 : 1 / 0", "0 && f(1)", "f(1) || 1", "1 && f(1)"],
        expect![[r#"
            1 ? 2 : 1 / 0 = 2
            0 && f(1) = 1'd0
            f(1) || 1 = 1'd1
            1 && f(1) = <the function `f` is not evaluated (in parameter `P`)>
        "#]],
    );
}

#[test]
fn declared_types_convert_the_value() {
    check(
        r#"
module m;
    parameter [3:0] A = 20, B = -1, C = 2'd3 + 2'd1, D = '1;
    parameter signed [3:0] E = 15;
    parameter signed F = 2'b11;
    parameter integer G = 33'h1_0000_0002;
    parameter [63:0] H = "text";
    parameter real I = 1;
    parameter type J = logic;
endmodule"#,
        expect![[r#"
            module m
              parameter [3:0] A = 4'd4
              parameter [3:0] B = 4'd15
              parameter [3:0] C = 4'd4
              parameter [3:0] D = 4'd15
              parameter signed [3:0] E = -4'sd1
              parameter signed F = -2'sd1
              parameter integer G = 2
              parameter [63:0] H = "text"
              parameter real I = <the type `real` has no known width (in parameter `I`)>
              parameter type J = <a type is not a number (in parameter `J`)>
        "#]],
    );
}

#[test]
fn references_in_any_order_and_cycles() {
    check(
        "module m #(A = B + 1, B = 2, C = D, D = C) (input [A:0] a, input [D:0] d); endmodule",
        expect![[r#"
        module m
          parameter A = 3
          parameter B = 2
          parameter C = <`C` depends on itself (in parameter `D`)>
          parameter D = <`C` depends on itself (in parameter `D`)>
          input [A:0] a: 4
          input [D:0] d: <`C` depends on itself (in parameter `D`)>
    "#]],
    );
}

#[test]
fn overrides() {
    check_with(
        r#"
module m #(parameter W = 8, MODE = "narrow", BIG = 0, parameter [3:0] CUT = 0, parameter U = f(1), localparam L = W * 2) (
    input [L-1:0] a, input [MODE == "wide" ? 15 : 7:0] b, input [BIG >> 64:0] c, input [U:0] d, input [BIG:0] e
); endmodule"#,
        &[
            ("W", "1"),
            ("W", "4"),
            ("MODE", "\"wide\""),
            ("BIG", "55340232221128654848"),
            ("CUT", "8'hff"),
            ("U", "-1"),
            ("L", "1"),
            ("NONE", "1"),
        ],
        expect![[r#"
            module m
              parameter W = 4
              parameter MODE = "wide"
              parameter BIG = 67'sh30000000000000000
              parameter [3:0] CUT = 4'd15
              parameter U = -1
              localparam L = 8
              input [L-1:0] a: 8
              input [MODE == "wide" ? 15 : 7:0] b: 16
              input [BIG >> 64:0] c: 4
              input [U:0] d: 2
              input [BIG:0] e: <the range has 2^31 bits or more>
              override 6: `L` is a local parameter, so it cannot be overridden
              override 7: there is no parameter `NONE`
        "#]],
    );
}

#[test]
fn command_line_values() {
    let texts = [
        "8",
        " -3 ",
        "8'hff",
        "-8'sd3",
        "'b101",
        "99999999999999999999",
        r#""a \"é\"""#,
        "",
        "text",
        "1.5",
        "1 + 1",
        "4'b2",
        "0'd0",
        "4'bx",
        "\"open",
    ];
    let mut out = String::new();
    for text in texts {
        let value = Value::parse(text);
        out += &format!("{text} -> {}\n", show(&value));
        if let Ok(value) = value {
            assert_eq!(Value::parse(&value.to_string()), Ok(value));
        }
    }
    expect![[r#"
        8 -> 8
         -3  -> -3
        8'hff -> 8'd255
        -8'sd3 -> -8'sd3
        'b101 -> 32'd5
        99999999999999999999 -> 68'sh56bc75e2d630fffff
        "a \"é\"" -> "a \"é\""
         -> <`` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes>
        text -> <`text` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes>
        1.5 -> <`1.5` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes>
        1 + 1 -> <`1 + 1` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes>
        4'b2 -> <`4'b2` is not an integer>
        0'd0 -> <`0'd0` is not an integer>
        4'bx -> <`4'bx` has x or z bits>
        "open -> <`"open` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes>
    "#]]
    .assert_eq(&out);
}
