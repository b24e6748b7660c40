//! What `sim` makes of the user's own testbench: its verdict, its neighbours, the conventions of
//! `verilog/tb.sv`, and the models of FPGA cells.

use std::process::Stdio;

use crate::folder::{CommandOutput, Folder};

const INVERTER: &str =
    "export mod Top {\n    incoming a : Bit\n    outgoing y : Bit\n    y := !a\n}\n";

/// A design whose `tb.sv` runs `statements`.
fn running(statements: &str) -> Folder {
    let folder = Folder::new(INVERTER);
    let testbench =
        format!("module tb;\nreg m [0:1];\ninitial begin\n{statements}\nend\nendmodule\n");
    folder.write("tb.sv", testbench);
    folder
}

#[track_caller]
fn check_status(statements: &str, expected: i32) {
    let output = running(statements).run(&["sim", "--testbench", "tb.sv"]);
    // Anything on stderr would be the compiler's, whose failure also gives status 1.
    assert_eq!((output.status, output.stderr.as_str()), (expected, ""), "{statements}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_failure_counts_whatever_was_printed_before_it() {
    let preludes = [
        r#"$write("test 1... ");"#,
        r#"$write("\377\r");"#,
        // The line is then cut in the middle of `ERROR:`.
        r#"repeat (65533) $write(".");"#,
        "`line 7 \"my: bench.tpl\" 0\n",
    ];
    let failures = [
        "$error;",
        r#"$error("one\ntwo \377");"#,
        "assert (1 == 2);",
        r#"$readmemh("none.hex", m);"#,
        "$error; $finish_and_return(0);",
    ];
    for prelude in preludes {
        for failure in failures {
            check_status(&format!("{prelude}{failure}"), 1);
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_testbench_may_print_what_it_likes() {
    let harmless = [
        r#"$display("lines with ERROR: 0");"#,
        r#"$display("ERROR: main.c:3: from the program under test"); $info("done");"#,
        r#"$warning("ERROR: main.c:3: expected");"#,
        r#"$display("an ERROR: %s:%0d: would look like this", `__FILE__, `__LINE__);"#,
        "assert (1 == 1);",
    ];
    for statements in harmless {
        check_status(statements, 0);
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_hand_made_assertion_counts_if_it_names_its_place() {
    check_status(r#"$display("ERROR: wrong sum at %s:%0d", `__FILE__, `__LINE__);"#, 1);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_failure_counts_even_if_nobody_reads_the_output() {
    let endless = r#"forever #1 $display("more");"#;
    for (start, expected) in [("", 0), (r#"$write("..."); $error;"#, 1)] {
        let folder = running(&format!("{start}{endless}"));
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&["sim", "--testbench", "tb.sv"]);
        let output = CommandOutput::of(command.stdout(Stdio::from(writer)));
        assert_eq!(output.status, expected, "{output:?}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn modules_and_packages_are_found_beside_the_testbench() {
    let files = r#"
//- tb/bench.sv
module tb;
    Stim stim ();
    Shared shared ();
    initial #2 $display("%0d", numbers::FOUR);
endmodule
//- tb/stim.sv
module Stim; Leaf leaf (); endmodule
//- tb/parts.v
module Leaf; initial $display("leaf"); endmodule
//- tb/numbers.sv
package numbers; localparam FOUR = 4; endpackage
//- ext/shared.v
module Shared; initial #1 $display("the project's"); endmodule
//- tb/shared.v
module Shared; initial $fatal; endmodule
//- tb/old_stim.sv
module Stim; initial $fatal; endmodule
//- tb/other_bench.sv
module tb; initial $fatal; endmodule
module Leaf; initial $fatal; endmodule
"#;
    let folder = Folder::new(&[INVERTER, files].concat());
    let output = folder.run_ok(&["sim", "--testbench", "tb/bench.sv"]);
    assert_eq!(output.stdout, "leaf\nthe project's\n4\n");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_testbench_that_needs_no_neighbour_gets_none() {
    let files = r#"
//- tb.sv
module tb;
    task check(input ok); $display("%b", ok); endtask
    initial check(1);
endmodule
//- check.v
module check; this is not Verilog endmodule
"#;
    let folder = Folder::new(&[INVERTER, files].concat());
    assert_eq!(folder.run_ok(&["sim", "--testbench", "tb.sv"]).stdout, "1\n");
}

#[test]
#[cfg(unix)]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_file_with_two_names_is_compiled_once() {
    let files = r#"
//- tb.v
module tb; Leaf leaf (); Branch branch (); endmodule
//- ext/leaf.v
module Leaf; initial $display("leaf"); endmodule
//- ext/branch.v
`include "shared/leaf.v"
module Branch; endmodule
"#;
    let folder = Folder::new(&[INVERTER, files].concat());
    std::os::unix::fs::symlink("ext", folder.path("shared")).unwrap();
    assert_eq!(folder.run_ok(&["sim", "--testbench", "tb.v"]).stdout, "leaf\n");
}

/// A project whose `verilog/tb.sv` prints the first word of the image at `image_path`, and dumps
/// where `+vcd` says.
fn project_with_testbench(image_path: &str) -> Folder {
    let testbench = format!(
        r#"
module tb;
    reg [7:0] m [0:0];
    string vcd;
    Top dut (.a(1'b0));
    initial begin
        $readmemh("{image_path}", m);
        $display("read %h", m[0]);
        if ($value$plusargs("vcd=%s", vcd)) begin
            $display("told where to dump");
            $dumpfile(vcd);
            $dumpvars(0, tb);
        end
    end
endmodule
"#
    );
    let folder = Folder::empty();
    folder.write("virdant.toml", "");
    folder.write("src/top.vir", INVERTER);
    folder.write("data/image.hex", "2a\n");
    folder.write("verilog/tb.sv", testbench);
    folder
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn plain_sim_says_how_to_run_the_projects_testbench() {
    let output = project_with_testbench("data/image.hex").run_ok(&["sim"]);
    assert!(output.stdout.contains("  y = 1\n"), "{output:?}");
    let note = "note: verilog/tb.sv is not run unless you add `--testbench verilog/tb.sv`\n";
    assert_eq!(output.stderr.replace('\\', "/"), note);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn the_projects_testbench_may_count_paths_from_the_root_or_from_build() {
    for image_path in ["data/image.hex", "../data/image.hex"] {
        let folder = project_with_testbench(image_path);
        let command = ["sim", "--testbench", "verilog/tb.sv"];
        assert_eq!(folder.run_ok(&command).stdout, "read 2a\n");
        for vcd in ["waves.vcd", "build/waves.vcd", "é"] {
            let output = folder.run_ok(&[&command[..], &["--vcd", vcd]].concat());
            assert!(output.stdout.contains("read 2a\ntold where to dump\n"), "{output:?}");
            assert!(folder.read(vcd).contains("$scope module dut"));
        }
    }
}

/// A flip-flop that toggles through a look-up table.
const TOGGLE: &str = r#"
import ice40
export mod Top {
    incoming clock : Clock
    outgoing q : Bit

    @parameter("LUT_INIT", 1)
    mod invert of ice40::SbLut4 { it.I0 := flop.Q  it.I1 := false  it.I2 := false  it.I3 := false }
    mod flop of ice40::SbDff { it.C := clock  it.D := invert.O  q := it.Q }
}
//- tb.v
`default_nettype none
module tb;
    reg clock = 0;
    Top dut (.clock(clock));
    initial begin
        repeat (3) begin
            #1 clock = 1;
            #1 clock = 0;
            $write("%b", dut.q);
        end
        #100000000 $display(" at %0t", $time);
    end
endmodule
"#;

#[test]
#[ignore = "needs Icarus Verilog and Yosys; run by `cargo xtask test`"]
fn cells_get_the_models_of_yosys_unless_the_user_has_one() {
    let command = ["sim", "--testbench", "tb.v"];
    assert_eq!(Folder::new(TOGGLE).run_ok(&command).stdout, "101 at 100000006\n");

    let stuck_lut =
        "module SB_LUT4 #(parameter LUT_INIT = 0) (input wire I0, I1, I2, I3, output wire O);
        assign O = 1;
    endmodule";
    for path in ["ext/lut.v", "beside_the_testbench.v"] {
        let folder = Folder::new(TOGGLE);
        folder.write(path, stuck_lut);
        assert_eq!(folder.run_ok(&command).stdout, "111 at 100000006\n");
    }
}

#[test]
#[ignore = "needs Icarus Verilog and Yosys; run by `cargo xtask test`"]
fn a_cell_with_no_behaviour_is_warned_of() {
    let folder = Folder::new(
        "
import ice40
mod Top {
    outgoing slow : Clock
    mod osc of ice40::SbLfosc { it.CLKLFPU := true  it.CLKLFEN := true  slow := it.CLKLF }
}
",
    );
    let warning = "warning: Yosys has no behaviour for `SB_LFOSC`, so its outputs float; \
                   put a model of your own in ext/\n";
    assert_eq!(folder.run_ok(&["sim"]).stderr, warning);
}

#[test]
#[cfg(unix)]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn without_yosys_sim_says_where_a_model_can_come_from() {
    let folder = Folder::new(TOGGLE);
    let search_path = std::env::var_os("PATH").unwrap();
    let mut candidates = std::env::split_paths(&search_path).map(|path| path.join("iverilog"));
    let iverilog = candidates.find(|path| path.is_file()).unwrap();
    std::fs::create_dir(folder.path("bin")).unwrap();
    std::os::unix::fs::symlink(iverilog, folder.path("bin/iverilog")).unwrap();

    let output = CommandOutput::of(folder.command(&["sim"]).env("PATH", folder.path("bin")));
    let help = "help: a model of `SB_DFF` can come from ext/ or from Yosys, \
                but `yosys` is not on the PATH\n";
    assert!(output.status == 1 && output.stderr.ends_with(help), "{output:?}");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn waveforms_replace_nothing_but_waveforms() {
    let folder = Folder::new(INVERTER);
    folder.write("rom.hex", "2a\n");
    let stderr = folder.run_ok(&["sim", "--vcd", "rom.hex"]).stderr;
    assert!(stderr.contains("held no waveforms"), "{stderr}");
    assert_eq!(folder.run_ok(&["sim", "--vcd", "rom.hex"]).stderr, "");
    assert_eq!(folder.read("rom.hex.bak"), "2a\n");

    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("top.vir", folder.path("link.vcd")).unwrap();
        folder.run_ok(&["sim", "--vcd", "link.vcd"]);
        assert_eq!(folder.read("top.vir"), INVERTER);
        assert!(folder.read("link.vcd").starts_with('$'));
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_scratch_testbench_without_the_header_is_kept() {
    let folder = Folder::new(INVERTER);
    folder.write("build/sim/Top/testbench.v", "// mine\n");
    let stderr = folder.run_ok(&["sim"]).stderr;
    assert!(stderr.contains("as testbench.v.bak"), "{stderr}");
    assert_eq!(folder.run_ok(&["sim", "--vcd", "other.vcd"]).stderr, "");
    assert_eq!(folder.read("build/sim/Top/testbench.v.bak"), "// mine\n");
}
