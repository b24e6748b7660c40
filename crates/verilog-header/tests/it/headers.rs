//! Ports and parameters in each style of header, and in broken code.

use expect_test::expect;
use verilog_header::{Module, parse};

use crate::check;

#[test]
fn ansi_ports_inherit_from_the_port_before() {
    check(
        "module m(input wire [7:0] a, b, [1:0] c, output reg d = 0, e, inout f); endmodule",
        expect![[r#"
        module m
          input [7:0] a: 8
          input [7:0] b: 8
          input [1:0] c: 2
          output d: 1
          output e: 1
          inout f: 1
    "#]],
    );
}

#[test]
fn port_types() {
    check(
        "
module m(
    input signed [3:0] a, input [0:7] up, input [3:-4] fixed, output integer i, output time t,
    input logic [3:0][7:0] packed2, input var byte b, input int unsigned u, input tri0 [1:1] one
); endmodule",
        expect![[r#"
            module m
              input signed [3:0] a: 4
              input [0:7] up: 8
              input [3:-4] fixed: 8
              output integer i: 32
              output time t: 64
              input logic [3:0][7:0] packed2: 32
              input byte b: 8
              input int unsigned u: 32
              input [1:1] one: 1
        "#]],
    );
}

#[test]
fn ports_without_a_plain_width() {
    check(
        "module m(input [7:0] a [0:3], b, bus.master c, interface d, input pkg::word_t e, f, input real g); endmodule",
        expect![[r#"
            module m
              input [7:0] a: <`a` is an unpacked array>
              input [7:0] b: 8
              <`c` is not declared as an input, an output or an inout> bus.master c: <the type `bus` has no known width>
              <`d` is not declared as an input, an output or an inout> interface d: <the type `interface` has no known width>
              input pkg::word_t e: <the type `word_t` has no known width>
              input pkg::word_t f: <the type `word_t` has no known width>
              input real g: <the type `real` has no known width>
        "#]],
    );
}

#[test]
fn old_style_ports_keep_the_order_of_the_list() {
    check(
        "
module m(q, n, a, b, one, lost);
    function f; input [31:0] a; f = a; endfunction
    task t; output [2:0] q; q = 0; endtask
    input [3:0] b, a;
    output q, n;
    reg [7:0] other, q = 0;
    integer n;
    typedef struct packed { logic x; logic [4:0] one; } pair;
    output one;
endmodule",
        expect![[r#"
            module m
              output [7:0] q: 8
              output integer n: 32
              input [3:0] a: 4
              input [3:0] b: 4
              output one: 1
              <`lost` is not declared as an input, an output or an inout> lost: <`lost` is not declared as an input, an output or an inout>
        "#]],
    );
}

#[test]
fn old_style_port_expressions() {
    check(
        "module m(.outer(a), .both({a, b}), b[1:0], ); input [3:0] a, b; endmodule",
        expect![[r#"
        module m
          input [3:0] outer: 4
          <`both` stands for an expression> both: <`both` stands for an expression>
          other ports? an entry of the port list is not a name
    "#]],
    );
}

#[test]
fn escaped_names_and_systemverilog_keywords() {
    check(
        r"
module \$and (\a[0] , do, \b , bit);
    parameter \W! = 2;
    input [\W! :0] \a[0] , b;
    output do, bit;
endmodule",
        expect![[r#"
            module $and
              parameter W! = 2
              input [\W! :0] a[0]: 3
              output do: 1
              input [\W! :0] b: 3
              output bit: 1
        "#]],
    );
}

#[test]
fn body_parameters_are_local_after_a_parameter_list() {
    check(
        "
module listed #(parameter A = 1, B = 2, localparam C = 3, D = 4, parameter [3:0] E = 5, F = 22, int G);
    parameter H = 6;
endmodule
module unlisted;
    parameter A = 1, B = A + 1;
    localparam integer C = 3;
endmodule",
        expect![[r#"
            module listed
              parameter A = 1
              parameter B = 2
              localparam C = 3
              localparam D = 4
              parameter [3:0] E = 4'd5
              parameter [3:0] F = 4'd6
              parameter int G = <no value is given (in parameter `G`)>
              localparam H = 6
            module unlisted
              parameter A = 1
              parameter B = 2
              localparam integer C = 3
        "#]],
    );
}

#[test]
fn parameters_of_inner_scopes_are_not_the_modules() {
    check(
        r#"
module m;
    function f; parameter A = 1; f = A; endfunction
    if (1) begin : g localparam B = 1; end
    if (1) localparam C = 1; else localparam C = 2;
    import "DPI-C" function int c(input int x);
    parameter D = 1;
endmodule"#,
        expect![[r#"
            module m
              parameter D = 1
        "#]],
    );
}

#[test]
fn other_constructs_do_not_disturb() {
    check(
        r#"
`timescale 1ns / 1ps
`default_nettype none
// module commented(input a);
(* top *) module m import p::*; (a, (* keep = "a;b" *) y);
    (* x *) input a;
    defparam u.W = 3;
    initial $readmemb("module s(input a);", memory);
    always @(*) y = a;
    specify specparam T = 1; (a *> y) = (1, 2); endspecify
    output [1:0] y;
    parameter P = 1;
endmodule
extern module elsewhere(input a);
primitive p(o, i); output o; reg o; input i; table (01) : ? : 1; endtable endprimitive"#,
        expect![[r#"
            module m
              parameter P = 1
              input a: 1
              output [1:0] y: 2
            primitive p
              output o: 1
              input i: 1
        "#]],
    );
}

#[test]
fn extensions_of_yosys() {
    check(
        "
module $cell (...);
    parameter W = 0, V = 3;
    output [W-1:0] y;
    (* force_downto *) input [W-1:0] b;
    (* force_downto *) input [V-1:0] a;
endmodule",
        expect![[r#"
            module $cell
              parameter W = 0
              parameter V = 3
              output [W-1:0] y: 2
              input [W-1:0] b: <the range is empty to Yosys, but has two bits in other tools>
              input [V-1:0] a: 3
        "#]],
    );
}

#[test]
fn a_broken_body_keeps_the_header() {
    check(
        "
module open(input [1:0] a); always begin if (
module next(a, b); input [2:0] a output b; assign = ; parameter P = 1; endmodule",
        expect![[r#"
            module open
              input [1:0] a: 2
              other parameters? the module has no `endmodule`
            module next
              parameter P = 1
              input [2:0] a: 3
              output b: 1
        "#]],
    );
}

#[test]
fn a_broken_header_is_incomplete() {
    check(
        "
module comma(input a input [1:0] b); endmodule
module unclosed(input a, output [3:0] b; endmodule
module nameless(input a, output [3:0]); endmodule
module bound(input [3 +:0] a, input [3] b, input [1 2:0] c); endmodule",
        expect![[r#"
            module comma
              input a: 1
              input [1:0] b: 2
              other ports? the module's header has a syntax error
            module unclosed
              input a: 1
              output [3:0] b: 4
              other ports? the module's header has a syntax error
              other parameters? the module's header has a syntax error
            module nameless
              input a: 1
              other ports? the module's header has a syntax error
            module bound
              input [3 +:0] a: <the declaration has a syntax error>
              input [3] b: <the declaration has a syntax error>
              input [1 2:0] c: <the declaration has a syntax error>
        "#]],
    );
}

#[test]
fn ranges_and_source_text() {
    let text = "/* é */ `define N q\nmodule \\m+ (a, `N); parameter P = 1 +  2; input signed [P:0] a; output q; endmodule";
    let [module] = &parse(text)[..] else { panic!() };
    let at = |range: &std::ops::Range<u32>| &text[range.start as usize..range.end as usize];
    assert_eq!(at(&module.name_range), "\\m+");
    assert_eq!(at(&module.parameters[0].name_range), "P");
    assert_eq!(module.parameters[0].default.as_deref(), Some("1 +  2"));
    assert_eq!(module.ports[0].name_range.start as usize, text.find("a; output").unwrap());
    assert_eq!(at(&module.ports[1].name_range), "q");
    assert!(module.ports[0].width.is_signed() && !module.ports[1].width.is_signed());
}

/// salsa needs these traits of whatever a query returns.
#[test]
fn results_can_be_cached_and_cross_threads() {
    fn assert_traits<T: Clone + Eq + Send + Sync + 'static>() {}
    assert_traits::<Module>();
    assert_traits::<verilog_header::Evaluation>();
}
