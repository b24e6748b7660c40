//! The packages that come with the language: `virt::Hello`, the boards and the vendor cells.

mod cells;

use std::collections::BTreeSet;

use expect_test::expect;
use virdant_hir::{Database, Db};

use crate::{folder::Folder, tools};

/// A design such as a new project of the original compiler has.
const GREETER: &str = "\
import virt

pub mod Top for virt::Virt {
    incoming clock : Clock
    outgoing tx : Bit
    outgoing exit : Valid[Word[8]]

    mod greeter of virt::Hello
    greeter.clock := clock
    tx := greeter.tx
    exit := greeter.exit
}
";

const CYCLES_PER_BIT: usize = 9;
const IDLE_CYCLES: usize = 256;

/// Prints `tx` and `exit` once in each cycle.
const RECORDER: &str = r#"
module tb;
    reg clock = 0;
    \top::Top  dut (.clock(clock), .rx(1'b1), .spi_miso(1'b0));
    initial repeat (4000) begin
        #1 $display("%b %b", dut.tx, dut.exit);
        clock = 1;
        #1 clock = 0;
    end
endmodule
"#;

fn greeter_project(manifest_name: &str) -> Folder {
    let folder = Folder::empty();
    folder.write(manifest_name, "[project]\nname = \"greeter\"\n\n[prog]\ntop = \"top::Top\"\n");
    folder.write("src/top.vir", GREETER);
    folder
}

/// Decodes one 8N1 frame from the line's level in each cycle. No level may change within a bit.
fn decode_frame(levels: &[bool]) -> u8 {
    let mut bits = Vec::new();
    for bit in levels.chunks(CYCLES_PER_BIT) {
        assert_eq!(bit, [bit[0]; CYCLES_PER_BIT]);
        bits.push(bit[0]);
    }
    let [false, data @ .., true] = &bits[..] else { panic!("no start or stop bit in {bits:?}") };
    let mut byte = 0;
    for (position, &bit) in data.iter().enumerate() {
        if bit {
            byte |= 1 << position;
        }
    }
    byte
}

/// `invalid` and `valid_zero` are the bits of `@Invalid` and `@Valid(0)` under this manifest.
fn check_greeting(manifest_name: &str, invalid: &str, valid_zero: &str) {
    let folder = greeter_project(manifest_name);
    folder.write("tb.v", RECORDER);
    let output = folder.run_ok(&["sim", "--testbench", "tb.v"]);
    assert_eq!(output.stderr, "");

    let cycles: Vec<_> = output.stdout.lines().map(|line| line.split_once(' ').unwrap()).collect();
    let end = cycles.iter().position(|&(_, exit)| exit != invalid).unwrap();
    assert!(cycles[..IDLE_CYCLES].iter().all(|&(tx, _)| tx == "1"));
    assert!(cycles[end..].iter().all(|&cycle| cycle == ("1", valid_zero)));

    let levels: Vec<bool> = cycles[IDLE_CYCLES..end].iter().map(|&(tx, _)| tx == "1").collect();
    assert_eq!(levels.len(), 15 * 10 * CYCLES_PER_BIT);
    let bytes: Vec<u8> = levels.chunks(10 * CYCLES_PER_BIT).map(decode_frame).collect();
    assert_eq!(bytes, b"Hello, world!\r\n");
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn hello_greets_and_exits_under_both_layouts_of_valid() {
    check_greeting("virdant.toml", "1111111101", "0000000010");
    check_greeting("Virdant.toml", "011111111", "100000000");
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn a_new_project_of_the_original_checks_builds_and_simulates() {
    let folder = greeter_project("virdant.toml");
    folder.run_ok(&["check", "--deny-warnings"]);
    tools::lint(&folder.root, "\\top::Top", &folder.build("."));
    assert!(folder.run_ok(&["sim"]).stdout.contains("tx = 1"));
}

#[test]
fn virt_has_verilog_only_while_hello_is_used() {
    let folder = greeter_project("virdant.toml");
    for command in [&["build"][..], &["build", "--top", "Top"]] {
        folder.run_ok(command);
        assert_eq!(folder.list("build"), ["builtin.sv", "top.sv", "virt.sv"]);
    }
    folder.write("src/top.vir", "import virt\nmod Top for virt::Virt {}\n");
    folder.run_ok(&["build"]);
    assert_eq!(folder.list("build"), ["builtin.sv", "top.sv"]);
}

#[test]
fn hello_is_kept_for_a_neighbour_that_was_built_earlier() {
    let folder = Folder::new(&format!("{GREETER}//- other.vir\nmod Other {{}}\n"));
    folder.run_ok(&["build", "top.vir"]);
    folder.run_ok(&["build", "other.vir"]);
    assert_eq!(folder.list("build"), ["builtin.sv", "other.sv", "top.sv", "virt.sv"]);
}

#[test]
fn a_package_of_the_design_hides_the_librarys() {
    let folder = Folder::new(
        "
import virt
mod Top { mod own of virt::Hello }
//- virt.vir
mod Hello {}
",
    );
    folder.run_ok(&["build", "top.vir"]);
    let verilog = folder.read("build/virt.sv");
    assert!(verilog.contains("from virt.vir") && !verilog.contains("tx"), "{verilog}");
}

#[test]
fn a_misspelt_cell_gets_a_suggestion() {
    let folder = Folder::new("import ice40\nmod Top { mod lut of ice40::SbLUT4 }\n");
    assert!(folder.run(&["check"]).stdout.contains("did you mean `SbLut4`?"));
}

/// Nothing is ever reported in the library itself, so a copy of it is checked.
#[test]
fn the_library_has_no_errors_or_warnings() {
    let (db, _) = Database::with_sources(&[]);
    let folder = Folder::empty();
    for package in &db.library().importable {
        folder.write(&format!("{}.vir", package.name(&db)), package.text(&db));
    }
    folder.assert_prints(
        "check",
        expect![[r#"
            Checked 3 files: no problems
            exit 0
        "#]],
    );
}

#[test]
fn each_port_of_a_real_board_has_a_pin_of_its_own() {
    let (db, _) = Database::with_sources(&[]);
    let mut board_count = 0;
    for package in &db.library().importable {
        for declaration in package.text(&db).split("\n}\n") {
            if !declaration.contains("\n@fpga(") {
                continue;
            }
            let lines = declaration.lines().map(str::trim);
            let pins: BTreeSet<&str> = lines.filter(|line| line.starts_with("@pin(")).collect();
            assert_eq!(pins.len(), declaration.matches(" : ").count(), "{declaration}");
            assert!(declaration.contains("@part(") && declaration.contains("@period_ns("));
            board_count += 1;
        }
    }
    assert_eq!(board_count, 5);
}
