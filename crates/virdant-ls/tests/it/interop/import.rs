//! The command `import-verilog`, which prints `ext mod` declarations for Verilog modules.

use expect_test::expect;

use super::ADDER;
use crate::folder::{CommandOutput, Folder};

pub(super) struct Import {
    pub(super) output: CommandOutput,
    /// How many of the declarations were shown to bind to their Verilog module.
    pub(super) bound_count: usize,
}

/// Imports `ext/cells.v` into `top.vir`, which must then be formatted and free of warnings.
pub(super) fn import_and_check(folder: &Folder, options: &[&str]) -> Import {
    let output = folder.run(&[&["import-verilog", "ext/cells.v"], options].concat());
    folder.write("top.vir", &output.stdout);
    folder.run_ok(&["check", "--deny-warnings"]);
    folder.run_ok(&["fmt", "--check"]);

    // A declaration that binds to nothing has no warnings either. So each is given a port that its
    // Verilog lacks, and those that bind warn of it.
    let terminator = if options.contains(&"2024") { ";" } else { "" };
    let new_end = format!("incoming not_there : Bit{terminator}\n}}\n");
    folder.write("top.vir", output.stdout.replace("}\n", &new_end));
    let warnings = folder.run(&["check", "--format", "json"]).stdout;
    Import { output, bound_count: warnings.matches("has no port `not_there`").count() }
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
    let Import { output, bound_count } = import_and_check(
        &folder,
        &["--param", "DEPTH=8'h40", "--param", "FILE=my \"é\".mem", "--param", "FAST=1'b1"],
    );
    assert_eq!(output.status, 0, "{output:?}");
    assert_eq!(bound_count, 4);
    expect![[r#"
        @parameter("DEPTH", 64)
        @parameter("FILE", "my \042\303\251\042.mem")
        @parameter("FAST", true)
        ext export mod ram {
            incoming clk     : Clock
            incoming we      : Bit
            incoming address : Word[6]
            outgoing data    : Word[8]
        }

        ext export mod pad {
            bus pin      : Bit
            incoming on_ : Word[1]
        }

        @cell("$not")
        ext mod not {
            incoming A : Bit
            outgoing Y : Bit
        }

        @cell("Sync")
        ext mod Sync_ {
            incoming A : Bit
        }
    "#]]
    .assert_eq(&output.stdout);
    // `@cell` must work in a file that has no other module, and so no other later form.
    for module in ["$not", "Sync"] {
        assert_eq!(import_and_check(&folder, &["--module", module]).bound_count, 1);
    }
}

#[test]
fn edition_2024_gets_what_it_can_express() {
    let Import { output, bound_count } =
        import_and_check(&Folder::new(CELLS), &["--edition", "2024"]);
    assert_eq!(output.status, 1);
    assert_eq!(bound_count, 2);
    expect![[r#"
        ext mod ram {
            incoming clk     : Clock;
            incoming we      : Bit;
            incoming address : Word[4];
            outgoing data    : Word[8];
        }

        ext mod Sync {
            incoming A : Bit;
        }
        error: cannot import `pad`: `pin` is an `inout`, which edition 2024 cannot express
        error: cannot import `$not`: edition 2024 cannot give a module this name; wrap it in one with another
    "#]]
    .assert_eq(&(output.stdout + &output.stderr));
}

#[test]
fn the_edition_is_that_of_the_project() {
    let folder = Folder::new(ADDER);
    folder.write("Virdant.toml", "");
    folder.write("src/top.vir", "mod Top { incoming a : Bit; }\n");
    let printed = folder.run_ok(&["import-verilog", "ext/adder.v"]).stdout;
    assert!(printed.starts_with("ext mod adder {\n    incoming a   : Word[8];"), "{printed}");
}

#[test]
fn each_wrong_option_is_explained() {
    let folder = Folder::new(ADDER);
    let wrong_options: [&[&str]; 6] = [
        &["--param", "TOP=1"],
        &["--param", "W=1"],
        &["--param", "WIDTH=-1"],
        &["--param", "WIDTH=x"],
        &["--module", "sub"],
        &["--param", "WIDTH=4", "--edition", "2024"],
    ];
    let mut messages = String::new();
    for options in wrong_options {
        let output = folder.run(&[&["import-verilog", "ext/adder.v"], options].concat());
        assert_eq!(output.status, 2, "{options:?}");
        assert_eq!(output.stdout, "", "{options:?}");
        messages += &output.stderr;
    }
    expect![[r#"
        error: `TOP` is a localparam of `adder`, so it cannot be overridden
        error: there is no parameter `W`; those that can be set: `WIDTH` and `NAME`
        error: cannot set `WIDTH`: Virdant cannot pass a negative number
        error: cannot set `WIDTH`: `x` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes
        error: there is no module `sub` in ext/adder.v; it has `adder`
        error: edition 2024 passes no parameters, so `WIDTH` cannot be set; use --edition 2026
    "#]]
    .assert_eq(&messages);
}

#[test]
fn each_refusal_names_its_cause() {
    let folder = Folder::new(
        "
//- odd.v
module a (input [`N:0] x); endmodule
module b (input match); endmodule
module c (input x$y); endmodule
module d (input [99999:0] x); endmodule
primitive e (output y, input x); table 0 : 1; endtable endprimitive
",
    );
    folder.assert_prints("import-verilog odd.v", expect![[r#"
        error: cannot import `a`: the width of `x` cannot be evaluated: the macro `N` is not defined in this file
        error: cannot import `b`: the port `match` is a keyword of edition 2026; rename it, or wrap the module in one that does
        error: cannot import `c`: the port `x$y` is no Virdant name; rename it, or wrap the module in one that does
        error: cannot import `d`: `x` has 100000 bits, and edition 2026 allows 65535
        error: cannot import `e`: it is a primitive, whose ports cannot be connected by name; wrap it in a module
        exit 1
    "#]]);
    folder.assert_prints(
        "import-verilog none.v",
        expect![[r#"
            error: cannot read none.v: no such file or directory
            exit 2
        "#]],
    );
}
