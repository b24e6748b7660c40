//! Macros and conditionals, and what they make unknown.

use expect_test::expect;

use crate::{check, check_with};

#[test]
fn macros_of_the_file_are_expanded() {
    check(
        r"
`define W 2 + \
    2 // four
`define MAX(a, b) ((a) > (b) ? (a) : (b))
`define BUS input [`MAX(`MAX(1, 9), 3):0] bus,
module m(`BUS input [`W * 2:0] a, input [`W'd1:0] b); endmodule",
        expect![[r#"
            module m
              input `BUS bus: 10
              input [`W * 2:0] a: 7
              input [`W'd1:0] b: 4
        "#]],
    );
}

#[test]
fn an_outside_macro_spoils_only_what_it_touches() {
    check(
        r#"
module width #(parameter P = `DEPTH) (input [`W-1:0] a, input [P:0] b, output c); endmodule
module ports(input a, `PORTS(x, y) output c); endmodule
module body(input a); `include "parameters.vh"
endmodule"#,
        expect![[r#"
            module width
              parameter P = <the macro `DEPTH` is not defined in this file (in parameter `P`)>
              input [`W-1:0] a: <the macro `W` is not defined in this file>
              input [P:0] b: <the macro `DEPTH` is not defined in this file (in parameter `P`)>
              output c: 1
            module ports
              input a: 1
              output c: 1
              other ports? the macro `PORTS` is not defined in this file
            module body
              input a: 1
              other parameters? the included file "parameters.vh" is not read
        "#]],
    );
}

#[test]
fn conditions_that_the_file_settles() {
    check(
        "
`define A
`define B
`undef B
module m(`ifdef B input b, `elsif A input a, `else input c, `endif `ifndef A input d, `endif output y); endmodule",
        expect![[r#"
            module m
              input a: 1
              output y: 1
        "#]],
    );
}

#[test]
fn conditional_ports_are_unknown() {
    check(
        "
module extra(input a, `ifdef FORMAL output [7:0] trace, `endif output y); endmodule
module either(a, y); output y; `ifdef WIDE input [7:0] a; `else input [3:0] a; `endif endmodule
module range(input `ifdef WIDE [7:0] `endif a); endmodule
module inherits(input a, `ifdef X output b, `endif c); endmodule
module whole `ifdef X (input a) `endif; endmodule",
        expect![[r#"
            module extra
              input a: 1
              output y: 1
              other ports? it depends on whether the macro `FORMAL` is defined
            module either
              <it depends on whether the macro `WIDE` is defined> [3:0] a: <it depends on whether the macro `WIDE` is defined>
              output y: 1
            module range
              input [7:0] a: <it depends on whether the macro `WIDE` is defined>
              other ports? it depends on whether the macro `WIDE` is defined
            module inherits
              input a: 1
              <it depends on whether the macro `X` is defined> output b, c: <it depends on whether the macro `X` is defined>
              other ports? it depends on whether the macro `X` is defined
            module whole
              other ports? it depends on whether the macro `X` is defined
              other parameters? it depends on whether the macro `X` is defined
        "#]],
    );
}

#[test]
fn conditional_macros_are_unknown() {
    check(
        "
`ifndef W
`define W 8
`endif
`ifdef OLD
`define DEFAULT
`else
`define DEFAULT = 1'b0
`endif
module m(input [`W:0] a, input b `DEFAULT, output y); endmodule",
        expect![[r#"
            module m
              input [`W:0] a: <the macro `W` may be defined outside this file>
              input b: 1
              output y: 1
        "#]],
    );
}

#[test]
fn an_include_guard_raises_no_doubt() {
    check(
        "
`ifndef M_V
`define M_V
`define W 8
module m(input [`W-1:0] a); endmodule
`endif",
        expect![[r#"
            module m
              input [`W-1:0] a: 8
        "#]],
    );
}

#[test]
fn modules_of_every_branch_are_found() {
    check(
        "
`ifdef SIM
module same(input a); endmodule
module differs(input a); endmodule
`else
module same(input a); endmodule
module differs(input [1:0] a); endmodule
`endif",
        expect![[r#"
            module same
              input a: 1
            module differs
              <the file declares `differs` more than once, in different ways> a: <the file declares `differs` more than once, in different ways>
              other ports? the file declares `differs` more than once, in different ways
              other parameters? the file declares `differs` more than once, in different ways
            module same
              input a: 1
            module differs
              <the file declares `differs` more than once, in different ways> [1:0] a: <the file declares `differs` more than once, in different ways>
              other ports? the file declares `differs` more than once, in different ways
              other parameters? the file declares `differs` more than once, in different ways
        "#]],
    );
}

#[test]
fn an_override_of_a_possible_parameter_is_not_reported() {
    check_with(
        "
module maybe; `ifdef X parameter P = 1; `endif endmodule
module either; `ifdef X parameter P = 1; `else localparam P = 1; `endif endmodule
module never; `ifdef X initial $stop; `endif endmodule",
        &[("P", "2")],
        expect![[r#"
            module maybe
              other parameters? it depends on whether the macro `X` is defined
            module either
              localparam P = <it depends on whether the macro `X` is defined (in parameter `P`)>
              other parameters? it depends on whether the macro `X` is defined
            module never
              override 0: there is no parameter `P`
        "#]],
    );
}

#[test]
fn a_macro_that_expands_to_itself() {
    check(
        "`define A `A
module m(input [`A:0] a); endmodule",
        expect![[r#"
            module m
              input [`A:0] a: <the macro `A` cannot be expanded>
        "#]],
    );
}
