//! Whole projects, run by testbenches of their own. This covers what the tables of the conformance
//! cases cannot show.

mod interface;
mod primitives;

use expect_test::{Expect, expect};
use serde_json::Value;
use test_support::test_data;

use crate::{client::string, folder::Folder, tools};

/// Builds the fixture, runs the module `tb` of its `tb.v`, and compares what that prints.
fn check(fixture: &str, expected: Expect) -> Folder {
    let folder = Folder::new(fixture);
    let mut files = folder.build(".");
    files.push("tb.v".to_owned());
    expected.assert_eq(&tools::simulate(&folder.root, "tb", &files));
    folder
}

fn cpu_example() -> Folder {
    Folder::copy_of(&test_data().join("examples/cpu"))
}

/// Each memory that Yosys finds: its name, depth, width, write ports and `ram_style`.
fn inferred_memories(folder: &Folder) -> Vec<String> {
    let script = "hierarchy -top Top; proc; flatten; opt_clean; memory_share; memory_collect; \
                  write_json netlist.json";
    tools::run(&folder.root, "yosys", &["-q", "-p", script], &folder.build("."));
    let netlist: Value = serde_json::from_str(&folder.read("netlist.json")).unwrap();
    let mut memories = Vec::new();
    for (name, cell) in netlist["modules"]["Top"]["cells"].as_object().unwrap() {
        if !string(&cell["type"]).starts_with("$mem") {
            continue;
        }
        let depth = cell_parameter(cell, "SIZE");
        let width = cell_parameter(cell, "WIDTH");
        let write_ports = cell_parameter(cell, "WR_PORTS");
        let style = cell["attributes"]["ram_style"].as_str().unwrap_or("any");
        memories.push(format!("{name}: {depth} x {width}, {write_ports} to write, {style}"));
    }
    memories
}

/// Yosys writes a number as a string of binary digits.
fn cell_parameter(cell: &Value, name: &str) -> u32 {
    u32::from_str_radix(string(&cell["parameters"][name]), 2).unwrap()
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn the_cpu_runs_its_program() {
    let folder = cpu_example();
    let mut files = folder.build(".");
    tools::lint(&folder.root, "Top", &files);
    files.push("verilog/tb.v".to_owned());
    let output = tools::simulate(&folder.root, "tb", &files);
    assert_eq!(output, "Fibonacci: 001 001 002 003 005 008 013 021 034 055 089 144 233\n");
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn yosys_infers_the_memories_of_the_cpu() {
    let memories = inferred_memories(&cpu_example());
    assert_eq!(
        memories,
        ["core.registers: 16 x 8, 1 to write, any", "rom.words: 256 x 16, 0 to write, any"]
    );
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn yosys_infers_a_memory_with_its_style() {
    let folder = Folder::new(
        r#"
export mod Top {
    incoming clock : Clock
    incoming write : Bit
    incoming address : Word[10]
    incoming value : Word[16]
    outgoing reg read : Word[16]

    @memory_style("block")
    memory words[1024] : Word[16]
    if { when write { words[dyn address] <= value } }
    read <= words[dyn address]
}
"#,
    );
    assert_eq!(inferred_memories(&folder), ["words: 1024 x 16, 1 to write, block"]);
}

/// In SystemVerilog a declaration's value comes with no event, so an `always @*` would never wake.
#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn choices_have_their_values_before_any_input_changes() {
    check(
        r#"
//- new.vir
export mod New {
    incoming code : Word[2]
    outgoing value : Word[4]
    outgoing driven : Word[4]
    value := match code { case 0 => 5 case 1 => 6 case 2 => 7 else => 8 }
    match code { case 0 { driven := 1 } case 2 { driven := 2 } else { driven := 3 } }
}
//- old.vir
enum type Code width 2 { A = 0; B = 1; C = 2; }
mod Old {
    incoming code : Code;
    outgoing value : Word[4];
    value := match code { #A => 9; #B => 10; #C => 11; };
}
//- tb.v
module tb;
    reg [1:0] code = 2;
    New one (.code(code));
    Old other (.code(code));
    initial $strobe("%0t: %0d %0d %0d", $time, one.value, one.driven, other.value);
endmodule
"#,
        expect![[r#"
            0: 7 2 11
        "#]],
    );
}

/// A register's power-up would wake an `always @*`, but a simulator may fold these reads away.
#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_register_behind_a_constant_does_not_leave_a_choice_asleep() {
    check(
        r#"
mod Tuned[n : Nat] {
    incoming clock : Clock
    incoming a : Bit
    reg r : Word[2] on clock { it <= it + 1 }

    wire guarded : Word[2] { it := when { case a => 1 case any(n : Word[2]) => 2 else => r } }
    wire masked : Word[2] { it := when { case a => 1 case !a => 2 else => r & 0 } }
    wire compared : Word[2] { it := when { case a => 1 case r >= 0 => 2 else => 3 } }
    wire skipped : Word[2] { it := when { case a => 1 case false && r[0] => 3 else => 2 } }
}

export mod Top {
    incoming clock : Clock
    incoming a : Bit
    mod tuned of Tuned[1] { it.clock := clock it.a := a }
}
//- tb.v
module tb;
    reg a = 0;
    \top::Tuned#1 dut (.clock(1'b0), .a(a));
    initial $strobe("%0d %0d %0d %0d", dut.guarded, dut.masked, dut.compared, dut.skipped);
endmodule
"#,
        expect!["2 2 2 2\n"],
    );
}

/// Doc comments are copied into the Verilog. There, a comment that starts with certain words would
/// be an instruction to a tool.
#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn doc_comments_are_no_directives() {
    let directives = [
        "synopsys translate_off",
        "synthesis translate_off",
        "pragma translate_off",
        "  synopsys full_case parallel_case",
        "verilator no_such_directive",
        "Verilator lint_off NO_SUCH_WARNING",
        "verilator_is_a_word",
        "synopsys_is_a_word",
        "`include \"missing.v\" `undefined",
        "*/ (* keep *) /* synopsys translate_off */ /* verilator no_such_directive */ /*",
        "// verilator no_such_directive",
        "ends in a backslash \\",
    ];
    let package = directives.map(|directive| format!("//! {directive}\n")).concat();
    let doc = directives.map(|directive| format!("//> {directive}\n")).concat();
    let folder = check(
        &format!(
            r#"
{package}{doc}enum type Code {{
{doc}A = 0w1 B = 1 }}
{doc}mod Inverter {{
{doc}incoming a : Bit
{doc}outgoing y : Bit
{doc}wire code : Code
code := mux(a, #A, #B)
y := code == #B
}}
{doc}export mod Top {{
incoming a : Bit
outgoing y : Bit
{doc}mod inverter of Inverter {{ it.a := a }}
y := inverter.y
}}
//- tb.v
module tb;
    Top dut (.a(1'b0));
    initial $strobe(dut.y);
endmodule
"#
        ),
        expect![[r#"
            1
        "#]],
    );
    tools::lint(&folder.root, "Top", &folder.build("."));
}
