//! Hand-written Verilog: checking against it, importing it, and simulating with it.

mod cell_libraries;
mod editor;
mod import;
mod mismatch;
mod simulation;
mod testbenches;

/// The end of a fixture: a Verilog module whose widths depend on a parameter.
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

/// The Virdant ports of `adder` at a width, on one line with two spaces between them.
fn adder_ports(width: u32) -> String {
    let sum_width = width + 1;
    let inputs = format!("incoming a : Word[{width}]  incoming b : Word[{width}]");
    format!("{inputs}  outgoing sum : Word[{sum_width}]")
}

/// A module with an instance of `adder`, which has these annotations.
fn module_using_adder(annotations: &str) -> String {
    format!(
        "\
mod Top {{
    {annotations}
    mod add of adder
    add.a := 1  add.b := 2  unused add.sum
}}
"
    )
}
