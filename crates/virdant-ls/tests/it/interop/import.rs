//! `import-verilog`

use expect_test::expect;

use super::ADDER;
use crate::{command_line::check, folder::Folder};

/// Imports `ext/cells.v` into `top.vir`, and requires that the result is formatted and checks without a warning.
/// Returns it, and how many of its modules are shown to bind, by their warning of a port that is not there.
pub(super) fn round_trip(folder: &Folder, options: &[&str]) -> (crate::folder::Ran, usize) {
    let ran = folder.run(&[&["import-verilog", "ext/cells.v"], options].concat());
    folder.write("top.vir", &ran.stdout);
    for command in [["check", "--deny-warnings"], ["fmt", "--check"]] {
        let verdict = folder.run(&command);
        assert_eq!(verdict.status, 0, "{verdict:?}");
    }
    let extra = format!("incoming not_there : Bit{}\n}}\n", if options.contains(&"2024") { ";" } else { "" });
    folder.write("top.vir", ran.stdout.replace("}\n", &extra));
    let bound = folder.run(&["check", "--format", "json"]).stdout.matches("has no port `not_there`").count();
    (ran, bound)
}

const CELLS: &str = "
//- ext/cells.v
module ram (clk, we, address, data);
    parameter DEPTH = 16, FILE = \"a.mem\", FAST = 1'b0;
    input clk, we;
    input [$clog2(DEPTH)-1:0] address;
    output [7:0] data;
endmodule
module pad (inout pin, input [0:0] on_); endmodule
module \\$not (input A, output Y); endmodule
module Sync (input A); endmodule
";

#[test]
fn declarations_bind_and_check_as_they_stand() {
    let folder = Folder::new(CELLS);
    let (ran, bound) = round_trip(&folder, &["--param", "DEPTH=8'h40", "--param", "FILE=my \"é\".mem", "--param", "FAST=1'b1"]);
    assert_eq!((ran.status, bound), (0, 4), "{ran:?}");
    expect![""].assert_eq(&ran.stdout);
    for module in ["$not", "Sync"] {
        assert_eq!(round_trip(&folder, &["--module", module]).1, 1);
    }
}

#[test]
fn edition_2024_gets_what_it_can_express() {
    let (ran, bound) = round_trip(&Folder::new(CELLS), &["--edition", "2024"]);
    assert_eq!((ran.status, bound), (1, 2));
    expect![""].assert_eq(&(ran.stdout + &ran.stderr));
}

#[test]
fn the_edition_is_that_of_the_project() {
    let folder = Folder::new(&format!("//- Virdant.toml\n//- src/top.vir\nmod Top {{ incoming a : Bit; }}\n{ADDER}"));
    assert!(folder.run(&["import-verilog", "ext/adder.v"]).stdout.starts_with("ext mod adder {\n    incoming a   : Word[8];"));
}

#[test]
fn each_refusal_names_its_cause() {
    let folder = Folder::new(ADDER);
    let options = ["--param TOP=1", "--param W=1", "--param WIDTH=-1", "--param WIDTH=x", "--module sub"];
    let all = options.into_iter().chain(["--param WIDTH=4 --edition 2024"]).map(|options| {
        let ran = folder.run(&["import-verilog", "ext/adder.v"].into_iter().chain(options.split(' ')).collect::<Vec<_>>());
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
        ran.stderr
    });
    expect![""].assert_eq(&all.collect::<String>());
    folder.write(
        "odd.v",
        "module a (input [`N:0] x); endmodule  module b (input match); endmodule  module c (input x$y); endmodule
         module d (input [99999:0] x); endmodule  primitive e (output y, input x); table 0 : 1; endtable endprimitive",
    );
    check(&folder, "import-verilog odd.v", expect![""]);
    check(&folder, "import-verilog none.v", expect![""]);
}
