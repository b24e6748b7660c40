//! Hand-written Verilog: checking against it, importing it, and simulating with it.

mod cell_libraries;
mod editor;
mod import;
mod mismatch;
mod simulation;

const ADDER: &str = "\
//- ext/adder.v
module adder #(parameter WIDTH = 8, parameter NAME = \"sum\") (
    input wire [WIDTH-1:0] a,
    input wire [WIDTH-1:0] b,
    output wire [TOP:0] sum
);
    localparam TOP = WIDTH;
    assign sum = a + b;
endmodule
";

/// The ports of `adder` at a width, on one line.
fn adder_ports(width: u32) -> String {
    format!(
        "incoming a : Word[{width}]  incoming b : Word[{width}]  outgoing sum : Word[{}]",
        width + 1
    )
}

/// A module with an instance of `adder`, after `annotations`.
fn user(annotations: &str) -> String {
    format!(
        "mod Top {{\n    {annotations}\n    mod add of adder\n    add.a := 1  add.b := 2  unused add.sum\n}}\n"
    )
}
