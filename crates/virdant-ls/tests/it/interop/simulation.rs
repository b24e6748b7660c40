//! `new`, `testbench` and `sim`.

use std::fs;

use expect_test::expect;

use super::{ADDER, adder_ports};
use crate::{
    command_line::check,
    folder::{Folder, Ran},
    tools,
};

const PASS: &str = "export mod Top {\n    incoming a : Bit\n    outgoing y : Bit\n    y := a\n}\n";

fn run_in(folder: &Folder, below: &str, arguments: &[&str]) -> Ran {
    folder.command(arguments).current_dir(folder.path(below)).output().unwrap().into()
}

/// Simulates `Top` under a testbench that holds `body`.
fn simulate(folder: &Folder, body: &str, options: &[&str]) -> Ran {
    folder.write(
        "tb.v",
        format!("module tb;\n    wire y;\n    Top dut (.a(1'b1), .y(y));\n{body}\nendmodule\n"),
    );
    folder.run(&[&["sim", "--testbench", "tb.v"], options].concat())
}

#[test]
fn a_new_project_is_sound_and_replaces_nothing() {
    let folder = Folder::new("");
    for edition in ["2024", "2026"] {
        let name = format!("my 'blinky' {edition}");
        assert_eq!(folder.run(&["new", &name, "--edition", edition]).status, 0);
        for command in
            [&["check", "--deny-warnings"][..], &["fmt", "--check"], &["build"], &["testbench"]]
        {
            assert_eq!(run_in(&folder, &name, command).status, 0, "{command:?}");
        }
        assert_eq!(folder.read(&format!("{name}/src/top.vir")).contains(';'), edition == "2024");
    }
    folder.write("old/notes", "mine");
    check(
        &folder,
        "new old",
        expect![[r#"
        error: old exists already, and is not an empty folder
        exit 2
    "#]],
    );
    assert_eq!(folder.list("old"), ["notes"]);
}

const AWKWARD: &str = "
socket Link { cosi data : Word[4]  soci ready : Bit }
mod Top {
    incoming clock : Clock
    incoming rst_n : Bit
    incoming input : Word[0]
    outgoing dut : Word[4]
    server socket link of Link
    reg count : Word[4] on clock
    count <= mux(rst_n, count + 1, link.data)
    dut := count
    link.ready := rst_n
    unused input
}
";

#[test]
fn a_testbench_is_readable_and_replaces_nothing() {
    let folder = Folder::new(AWKWARD);
    check(
        &folder,
        "testbench",
        expect![[r#"
        // A testbench for Top.

        `timescale 1ns / 1ps

        module Top_tb;
            reg        clock = 1'b0;
            reg        rst_n;
            reg        \input ;
            wire [3:0] dut;
            reg  [3:0] \link.data ;
            wire       \link.ready ;

            \top::Top  dut_ (
                .clock(clock),
                .rst_n(rst_n),
                .\input (\input ),
                .dut(dut),
                .\link.data (\link.data ),
                .\link.ready (\link.ready )
            );

            always #5 clock = !clock;

            initial begin
                $dumpfile("Top.vcd");
                $dumpvars(0, Top_tb);
            end

            // Inputs change with `<=`, so they race neither with the design's start nor with a clock edge.
            initial begin
                rst_n <= 1'b0;
                \input  <= 1'b0;
                \link.data  <= 4'd0;
                repeat (2) @(posedge clock);
                rst_n <= 1'b1;

                // Put your stimulus and checks here.
                repeat (100) @(posedge clock);

                #1 $display("Reached $finish at %0d ns", $time);
                $display("  dut = 'h%h", dut);
                $display("  link.ready = %b", \link.ready );
                $finish;
            end
        endmodule
        exit 0
    "#]],
    );
    assert_eq!(folder.run(&["testbench", "-o", "verilog/tb.v"]).status, 0);
    folder.write("verilog/tb.v", "mine");
    check(
        &folder,
        "testbench --top Top -o verilog/tb.v",
        expect![[r#"
        error: verilog/tb.v exists already, and is left as it is
        exit 2
    "#]],
    );
    assert_eq!((folder.read("verilog/tb.v").as_str(), folder.list("verilog").len()), ("mine", 1));
}

#[test]
fn the_top_module_must_be_named_where_it_is_in_doubt() {
    let folder = Folder::new("mod A {}\nmod B { mod a of A }\n");
    assert!(folder.run(&["testbench"]).stdout.contains("module B_tb;"));
    folder.write("top.vir", "mod A {}\nmod B {}\n");
    check(
        &folder,
        "sim",
        expect![[r#"
        error: say with --top which module is meant:
          top::A in top.vir
          top::B in top.vir
        exit 2
    "#]],
    );
}

#[test]
fn without_icarus_sim_says_how_to_get_it() {
    let folder = Folder::new(PASS);
    let ran: Ran =
        folder.command(&["sim"]).env("PATH", folder.path("nothing")).output().unwrap().into();
    assert!(ran.status == 2 && ran.stderr.contains("apt install iverilog"), "{ran:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_testbench_gives_the_same_as_verilog_and_as_systemverilog() {
    let folder = Folder::new(AWKWARD);
    assert_eq!(
        (folder.run(&["build"]).status, folder.run(&["testbench", "-o", "tb.v"]).status),
        (0, 0)
    );
    for generation in ["-g2005", "-g2012"] {
        for files in [["tb.v", "build/top.sv"], ["build/top.sv", "tb.v"]] {
            tools::run(
                "iverilog",
                [generation, "-o", "simulation"].iter().chain(&files),
                &folder.root,
            );
            let output = tools::run("vvp", ["simulation"], &folder.root);
            assert!(output.contains("  dut = 'h4\n  link.ready = 1\n"), "{output}");
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_new_project_simulates() {
    for edition in ["2024", "2026"] {
        let folder = Folder::new("");
        folder.run(&["new", "my \"désign\" $x", "--edition", edition]);
        let ran = run_in(&folder, "my \"désign\" $x/src", &["sim"]);
        assert!(ran.status == 0 && ran.stdout.contains("count = 'h64"), "{ran:?}");
        assert!(folder.read("my \"désign\" $x/build/Top.vcd").contains("cycles"));
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn the_mixed_example_adds_up_its_rom() {
    let (folder, example) = (Folder::new(""), tools::test_data().join("examples/mixed"));
    for entry in
        ignore::Walk::new(&example).map(Result::unwrap).filter(|entry| entry.path().is_file())
    {
        folder.write(
            entry.path().strip_prefix(&example).unwrap().to_str().unwrap(),
            fs::read(entry.path()).unwrap(),
        );
    }
    let ran = run_in(&folder, "src", &["sim", "--testbench", "../verilog/top_tb.v"]);
    let bytes: Vec<u32> = folder
        .read("data/bytes.mem")
        .lines()
        .map(|line| u32::from_str_radix(line, 2).unwrap())
        .collect();
    let line = |at: usize| {
        let pair = bytes[at % bytes.len()] + bytes[..at].last().unwrap_or(&0);
        format!("pair {pair}, total {}\n", bytes[..at].iter().sum::<u32>())
    };
    assert!(
        ran.status == 0 && ran.stdout.starts_with(&(0..=bytes.len()).map(line).collect::<String>()),
        "{ran:?}"
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn each_module_is_compiled_once_from_wherever_it_is() {
    let ports = adder_ports(8).replace("  ", "; ");
    let folder = Folder::new(&format!(
        "ext mod adder {{ {ports}; }}\next mod one {{ outgoing y : Word[8]; }}
mod Top {{ outgoing y : Word[9]; mod add of adder; mod k of one; add.a := k.y; add.b := 2; y := add.sum; }}
{ADDER}//- ext/a_copy.v\nmodule adder; endmodule
//- verilog/other_tb.v\nmodule other_tb; initial $fatal; not verilog endmodule
//- verilog/old_top.v\nmodule Top; endmodule
//- verilog/ip/constants.v\n`include \"leaf.v\"\nmodule one(output [7:0] y); leaf #(`ONE + numbers::FOUR) l (y); endmodule
//- verilog/ip/leaf.v\nmodule leaf #(parameter N = 0) (output [7:0] y); assign y = N; endmodule
//- verilog/z_macros.v\n`define ONE 1
//- verilog/z_package.sv\npackage numbers; localparam FOUR = 4; endpackage"
    ));
    let ran = folder.run(&["sim"]);
    assert!(ran.status == 0 && ran.stdout.contains("y = 'h007"), "{ran:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn errors_point_at_the_virdant_source() {
    let folder = Folder::new(
        "//- my designs/top.vir\next export mod Gone {}\nmod Top {\n    mod gone of Gone\n}\n",
    );
    let ran = folder.run(&["sim"]);
    assert!(
        ran.status == 1
            && ran.stderr.starts_with("my designs/top.vir:3:5: error: Unknown module type: Gone"),
        "{ran:?}"
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_module_that_is_missed_for_want_of_export_is_explained() {
    let ran = Folder::new(&format!("ext mod adder {{}}\nmod Top {{ mod add of adder }}\n{ADDER}"))
        .run(&["sim"]);
    assert!(ran.status == 1 && ran.stderr.contains("`ext export mod adder`"), "{ran:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_failure_is_passed_on() {
    let folder = Folder::new(PASS);
    let ran = simulate(&folder, "initial #1 $fatal(1, \"y is %b at 12:30\", y);", &[]);
    assert!(ran.status == 1 && ran.stdout.starts_with("FATAL: tb.v:4: y is 1 at 12:30"), "{ran:?}");
    let status =
        |statement| simulate(&folder, &format!("reg m [0:1]; initial {statement};"), &[]).status;
    let statements = [
        "$finish",
        "$display(\"ERROR: none\")",
        "$error(\"no\")",
        "$stop",
        "$readmemb(\"none\", m)",
        "$finish_and_return(7)",
    ];
    assert_eq!(statements.map(status), [0, 0, 1, 1, 1, 7]);
    assert_eq!(
        simulate(&folder, "wire do;", &[]).status,
        0,
        "plain Verilog may use SystemVerilog's keywords"
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn waveforms_go_where_they_are_asked_for() {
    let folder = Folder::new(PASS);
    for (body, path) in
        [("", "waves/a.vcd"), ("initial begin $dumpfile(\"own.vcd\"); $dumpvars; end", "é \"b\"")]
    {
        let ran = simulate(&folder, body, &["--vcd", path]);
        assert!(ran.status == 0 && folder.read(path).contains("$scope module dut"), "{ran:?}");
    }
}
