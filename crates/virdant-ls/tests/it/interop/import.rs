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
    let extra = format!(
        "incoming not_there : Bit{}\n}}\n",
        if options.contains(&"2024") { ";" } else { "" }
    );
    folder.write("top.vir", ran.stdout.replace("}\n", &extra));
    let bound = folder
        .run(&["check", "--format", "json"])
        .stdout
        .matches("has no port `not_there`")
        .count();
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
    let (ran, bound) = round_trip(
        &folder,
        &["--param", "DEPTH=8'h40", "--param", "FILE=my \"é\".mem", "--param", "FAST=1'b1"],
    );
    assert_eq!((ran.status, bound), (0, 4), "{ran:?}");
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

        // `@cell` counts only in a file that uses a later form, such as this comma.
        @cell("$not",)
        ext mod not {
            incoming A : Bit
            outgoing Y : Bit
        }

        // `@cell` counts only in a file that uses a later form, such as this comma.
        @cell("Sync",)
        ext mod Sync_ {
            incoming A : Bit
        }
    "#]]
    .assert_eq(&ran.stdout);
    for module in ["$not", "Sync"] {
        assert_eq!(round_trip(&folder, &["--module", module]).1, 1);
    }
}

#[test]
fn edition_2024_gets_what_it_can_express() {
    let (ran, bound) = round_trip(&Folder::new(CELLS), &["--edition", "2024"]);
    assert_eq!((ran.status, bound), (1, 2));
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
    .assert_eq(&(ran.stdout + &ran.stderr));
}

#[test]
fn the_edition_is_that_of_the_project() {
    let folder = Folder::new(&format!(
        "//- Virdant.toml\n//- src/top.vir\nmod Top {{ incoming a : Bit; }}\n{ADDER}"
    ));
    assert!(
        folder
            .run(&["import-verilog", "ext/adder.v"])
            .stdout
            .starts_with("ext mod adder {\n    incoming a   : Word[8];")
    );
}

#[test]
fn each_refusal_names_its_cause() {
    let folder = Folder::new(ADDER);
    let options =
        ["--param TOP=1", "--param W=1", "--param WIDTH=-1", "--param WIDTH=x", "--module sub"];
    let all = options.into_iter().chain(["--param WIDTH=4 --edition 2024"]).map(|options| {
        let ran = folder.run(
            &["import-verilog", "ext/adder.v"]
                .into_iter()
                .chain(options.split(' '))
                .collect::<Vec<_>>(),
        );
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
        ran.stderr
    });
    expect![[r#"
        error: `TOP` is a localparam of `adder`, so it cannot be overridden
        error: there is no parameter `W`; those that can be set: `WIDTH` and `NAME`
        error: cannot set `WIDTH`: Virdant cannot pass a negative number
        error: cannot set `WIDTH`: `x` is neither an integer, such as `8` or `8'hff`, nor a string in double quotes
        error: there is no module `sub` in ext/adder.v; it has `adder`
        error: edition 2024 passes no parameters, so `WIDTH` cannot be set; use --edition 2026
    "#]]
    .assert_eq(&all.collect::<String>());
    folder.write(
        "odd.v",
        "module a (input [`N:0] x); endmodule  module b (input match); endmodule  module c (input x$y); endmodule
         module d (input [99999:0] x); endmodule  primitive e (output y, input x); table 0 : 1; endtable endprimitive",
    );
    check(
        &folder,
        "import-verilog odd.v",
        expect![[r#"
        error: cannot import `a`: the width of `x` cannot be evaluated: the macro `N` is not defined in this file
        error: cannot import `b`: the port `match` is a keyword of edition 2026; rename it, or wrap the module in one that does
        error: cannot import `c`: the port `x$y` is no Virdant name; rename it, or wrap the module in one that does
        error: cannot import `d`: `x` has 100000 bits, and edition 2026 allows 65535
        error: cannot import `e`: it is a primitive, whose ports cannot be connected by name; wrap it in a module
        exit 1
    "#]],
    );
    check(
        &folder,
        "import-verilog none.v",
        expect![[r#"
        error: cannot read none.v: no such file or directory
        exit 2
    "#]],
    );
}
