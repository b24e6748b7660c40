//! The commands `new`, `testbench` and `sim`.

use expect_test::expect;
use test_support::test_data;

use super::{ADDER, adder_ports};
use crate::{
    folder::{CommandOutput, Folder},
    tools,
};

const PASS: &str = "export mod Top {\n    incoming a : Bit\n    outgoing y : Bit\n    y := a\n}\n";

/// Simulates [`PASS`] under a testbench that has `body` on its line 4.
fn simulate(folder: &Folder, body: &str, options: &[&str]) -> CommandOutput {
    folder.write(
        "tb.v",
        format!("module tb;\n    wire y;\n    Top dut (.a(1'b1), .y(y));\n{body}\nendmodule\n"),
    );
    folder.run(&[&["sim", "--testbench", "tb.v"], options].concat())
}

#[test]
fn a_new_project_is_valid_and_replaces_nothing() {
    let commands: [&[&str]; 4] =
        [&["check", "--deny-warnings"], &["fmt", "--check"], &["build"], &["testbench"]];
    let folder = Folder::empty();
    for edition in ["2024", "2026"] {
        let name = format!("my 'blinky' {edition}");
        folder.run_ok(&["new", &name, "--edition", edition]);
        for command in commands {
            assert_eq!(folder.run_in(&name, command).status, 0, "{command:?}");
        }
        let has_semicolons = folder.read(&format!("{name}/src/top.vir")).contains(';');
        assert_eq!(has_semicolons, edition == "2024");
    }
    folder.write("old/notes", "mine");
    folder.assert_prints(
        "new old",
        expect![[r#"
            error: old exists already, and is not an empty folder
            exit 2
        "#]],
    );
    assert_eq!(folder.list("old"), ["notes"]);
}

/// Its ports are awkward for a testbench: an active-low reset, a keyword of Verilog that has no
/// bits, a name that the testbench would use itself, and a socket.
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
    folder.assert_prints("testbench",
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
    folder.run_ok(&["testbench", "-o", "verilog/tb.v"]);
    folder.write("verilog/tb.v", "mine");
    folder.assert_prints(
        "testbench --top Top -o verilog/tb.v",
        expect![[r#"
            error: verilog/tb.v exists already, and is left as it is
            exit 2
        "#]],
    );
    assert_eq!(folder.read("verilog/tb.v"), "mine");
    assert_eq!(folder.list("verilog"), ["tb.v"]);
}

#[test]
fn the_top_module_must_be_named_where_it_is_in_doubt() {
    let folder = Folder::new("mod A {}\nmod B { mod a of A }\n");
    assert!(folder.run(&["testbench"]).stdout.contains("module B_tb;"));
    folder.write("top.vir", "mod A {}\nmod B {}\n");
    folder.assert_prints(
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
    let output = CommandOutput::of(folder.command(&["sim"]).env("PATH", folder.path("nothing")));
    assert!(output.status == 2 && output.stderr.contains("apt install iverilog"), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_testbench_gives_the_same_as_verilog_and_as_systemverilog() {
    let folder = Folder::new(AWKWARD);
    folder.run_ok(&["build"]);
    folder.run_ok(&["testbench", "-o", "tb.v"]);
    for language in ["-g2005", "-g2012"] {
        // The order of the files decides which side would win a race at time 0.
        for files in [["tb.v", "build/top.sv"], ["build/top.sv", "tb.v"]] {
            tools::run(&folder.root, "iverilog", &[language, "-o", "simulation"], &files);
            let printed = tools::run(&folder.root, "vvp", &[], &["simulation"]);
            assert!(printed.contains("  dut = 'h4\n  link.ready = 1\n"), "{printed}");
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_new_project_simulates() {
    let name = "my \"désign\" $x";
    for edition in ["2024", "2026"] {
        let folder = Folder::empty();
        folder.run_ok(&["new", name, "--edition", edition]);
        let output = folder.run_in(&format!("{name}/src"), &["sim"]);
        assert!(output.status == 0 && output.stdout.contains("count = 'h64"), "{output:?}");
        assert!(folder.read(&format!("{name}/build/Top.vcd")).contains("cycles"));
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn the_mixed_example_adds_up_its_rom() {
    let folder = Folder::copy_of(&test_data().join("examples/mixed"));
    let image = folder.read("data/bytes.mem");
    let bytes: Vec<u32> = image.lines().map(|line| u32::from_str_radix(line, 2).unwrap()).collect();

    // Each cycle prints the sum of this byte and the one before, and the total of all before it.
    // The address wraps around, so the last cycle reads the first byte again.
    let mut expected = String::new();
    let mut previous = 0;
    let mut total = 0;
    for &byte in bytes.iter().chain(&bytes[..1]) {
        expected += &format!("pair {}, total {total}\n", previous + byte);
        previous = byte;
        total += byte;
    }
    let output = folder.run_in("src", &["sim", "--testbench", "../verilog/top_tb.v"]);
    assert!(output.status == 0 && output.stdout.starts_with(&expected), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn each_module_is_compiled_once_from_wherever_it_is() {
    let ports = adder_ports(8).replace("  ", "; ");
    let design = format!(
        "
ext mod adder {{ {ports}; }}
ext mod one {{ outgoing y : Word[8]; }}
mod Top {{
    outgoing y : Word[9];
    mod add of adder;
    mod k of one;
    add.a := k.y;
    add.b := 2;
    y := add.sum;
}}
"
    );
    let needed = r#"
//- verilog/ip/constants.v
`include "leaf.v"
module one(output [7:0] y); leaf #(`ONE + numbers::FOUR) l (y); endmodule
//- verilog/ip/leaf.v
module leaf #(parameter N = 0) (output [7:0] y); assign y = N; endmodule
//- verilog/z_macros.v
`define ONE 1
//- verilog/z_package.sv
package numbers; localparam FOUR = 4; endpackage
"#;
    // Compiling any of these would be an error.
    let not_needed = "
//- ext/a_copy.v
module adder; endmodule
//- verilog/other_tb.v
module other_tb; initial $fatal; not verilog endmodule
//- verilog/old_top.v
module Top; endmodule
";
    let output = Folder::new(&[&design, ADDER, needed, not_needed].concat()).run_ok(&["sim"]);
    assert!(output.stdout.contains("y = 'h007"), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn errors_point_at_the_virdant_source() {
    let folder = Folder::new(
        "
//- my designs/top.vir
ext export mod Gone {}
mod Top {
    mod gone of Gone
}
",
    );
    let output = folder.run(&["sim"]);
    let message = "my designs/top.vir:3:5: error: Unknown module type: Gone";
    assert!(output.status == 1 && output.stderr.starts_with(message), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_module_that_is_missed_for_want_of_export_is_explained() {
    let folder =
        Folder::new(&format!("ext mod adder {{}}\nmod Top {{ mod add of adder }}\n{ADDER}"));
    let output = folder.run(&["sim"]);
    assert!(output.status == 1 && output.stderr.contains("`ext export mod adder`"), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_failure_is_passed_on() {
    let folder = Folder::new(PASS);
    // `12:30` looks like a position, but must not be rewritten as one.
    let output = simulate(&folder, r#"initial #1 $fatal(1, "y is %b at 12:30", y);"#, &[]);
    assert_eq!(output.status, 1, "{output:?}");
    assert!(output.stdout.starts_with("FATAL: tb.v:4: y is 1 at 12:30"), "{output:?}");

    let statuses = [
        ("$finish", 0),
        (r#"$display("ERROR: none")"#, 0),
        (r#"$error("no")"#, 1),
        ("$stop", 1),
        (r#"$readmemb("none", m)"#, 1),
        ("$finish_and_return(7)", 7),
    ];
    for (statement, status) in statuses {
        let output = simulate(&folder, &format!("reg m [0:1]; initial {statement};"), &[]);
        assert_eq!(output.status, status, "{statement}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn plain_verilog_may_use_the_keywords_of_systemverilog() {
    assert_eq!(simulate(&Folder::new(PASS), "wire do;", &[]).status, 0);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn waveforms_go_where_they_are_asked_for() {
    let folder = Folder::new(PASS);
    let dumps_elsewhere = r#"initial begin $dumpfile("own.vcd"); $dumpvars; end"#;
    for (body, path) in [("", "waves/a.vcd"), (dumps_elsewhere, "é \"b\"")] {
        let output = simulate(&folder, body, &["--vcd", path]);
        assert_eq!(output.status, 0, "{output:?}");
        assert!(folder.read(path).contains("$scope module dut"));
    }
}
