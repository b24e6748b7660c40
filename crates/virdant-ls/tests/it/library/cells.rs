//! Compares the library's vendor cells with the declarations that are installed with Yosys.

use std::{collections::BTreeMap, path::Path};

use serde_json::Value;
use virdant_hir::{
    Applied, Database, Db, Direction, Item, ParameterValue, Ty,
    foreign::{verilog_name, verilog_ports},
    queries::{body, items},
};

use crate::{
    client::{elements, string},
    folder::Folder,
    tools,
};

/// The packages with cells, each with their number. Yosys has a folder of the same name for each.
const FAMILIES: [(&str, usize); 2] = [("ice40", 45), ("xilinx", 4)];

fn cells_of(db: &Database, family: &str) -> Vec<Item> {
    let package = db.library().files().find(|file| file.name(db) == family).unwrap();
    items(db, package).iter().copied().filter(|item| item.info(db).is_ext).collect()
}

/// The Yosys command that reads a family's declarations.
fn read_cells(family: &str) -> String {
    format!("read_verilog -lib -nowb +/{family}/cells_sim.v")
}

/// Each port by its name, as in `input 16`.
fn our_ports(db: &Database, cell: Item) -> BTreeMap<String, String> {
    let mut ports = BTreeMap::new();
    for port in verilog_ports(db, cell) {
        let direction = match port.port.direction {
            Direction::In => "input",
            Direction::Out => "output",
            Direction::InOut => "inout",
        };
        ports.insert(port.name.to_string(), format!("{direction} {}", port.bits.unwrap()));
    }
    ports
}

fn their_ports(module: &Value) -> BTreeMap<String, String> {
    let mut ports = BTreeMap::new();
    for (name, port) in module["ports"].as_object().unwrap() {
        let width = elements(&port["bits"]).len();
        ports.insert(name.clone(), format!("{} {width}", string(&port["direction"])));
    }
    ports
}

/// Each parameter's default: a number in binary with no leading zeros, or a string in quotes.
fn our_defaults(db: &Database, cell: Item) -> BTreeMap<String, String> {
    let mut defaults = BTreeMap::new();
    for parameter in &body(db, cell).parameters {
        let default = match &parameter.value {
            Some(ParameterValue::Number(number)) => format!("{number:b}"),
            Some(text) => text.verilog(),
            // It is not passed on, and the manual says that the cell's own default is 0.
            None => "0".to_owned(),
        };
        defaults.insert(parameter.name.to_string(), default);
    }
    defaults
}

fn their_defaults(module: &Value) -> BTreeMap<String, String> {
    let mut defaults = BTreeMap::new();
    for (name, value) in module["parameter_default_values"].as_object().into_iter().flatten() {
        // Yosys writes a number in binary. It adds a space to a string that could pass for one.
        let written = string(value);
        let is_number = !written.is_empty() && written.chars().all(|c| c == '0' || c == '1');
        let default = if is_number {
            format!("{:0>1}", written.trim_start_matches('0'))
        } else {
            format!("\"{}\"", written.trim_end())
        };
        defaults.insert(name.clone(), default);
    }
    defaults
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn ports_and_parameters_are_those_that_yosys_declares() {
    let (db, _) = Database::with_sources(&[]);
    for (family, cell_count) in FAMILIES {
        let script = format!("{}; write_json", read_cells(family));
        let json = tools::run(Path::new("."), "yosys", &["-q", "-p"], &[script]);
        let json: Value = serde_json::from_str(&json).unwrap();

        let cells = cells_of(&db, family);
        assert_eq!(cells.len(), cell_count);
        for cell in cells {
            let name = verilog_name(&db, &Applied::plain(cell));
            // `SbPll40_2fPad` must not stand for `SB_PLL40_2_PAD`, which has the same ports.
            assert_eq!(name.replace('_', ""), cell.name(&db).to_uppercase().replace('_', ""));
            let theirs = json["modules"].get(&name).unwrap_or_else(|| panic!("no cell {name}"));
            assert_eq!(our_ports(&db, cell), their_ports(theirs), "{name}");
            assert_eq!(our_defaults(&db, cell), their_defaults(theirs), "{name}");
        }
    }
}

/// A module `Top` with an instance of each cell, whose ports all lead to ports of `Top`.
fn design_with_every_cell(db: &Database, family: &str) -> String {
    let mut text = format!("import {family}\nexport mod Top {{\n");
    for cell in cells_of(db, family) {
        let instance = cell.name(db).to_lowercase();
        text += &format!("    mod {instance} of {}\n", cell.display(db, None));
        for port in verilog_ports(db, cell) {
            let ty = match &port.port.ty {
                Ty::Clock => "Clock".to_owned(),
                Ty::Bit => "Bit".to_owned(),
                _ => format!("Word[{}]", port.bits.unwrap()),
            };
            let outer = format!("{instance}_{}", port.name);
            let inner = format!("{instance}.{}", port.name);
            text += &match port.port.direction {
                Direction::In => format!("    incoming {outer} : {ty}  {inner} := {outer}\n"),
                Direction::Out => format!("    outgoing {outer} : {ty}  {outer} := {inner}\n"),
                Direction::InOut => format!("    bus {outer} : {ty}  {inner} #=# {outer}\n"),
            };
        }
    }
    text + "}\n"
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn instances_of_every_cell_elaborate_in_yosys() {
    let (db, _) = Database::with_sources(&[]);
    for (family, cell_count) in FAMILIES {
        let folder = Folder::new(&design_with_every_cell(&db, family));
        folder.run_ok(&["check", "--deny-warnings"]);
        let files = folder.build(".");
        assert_eq!(files, ["build/builtin.sv", "build/top.sv"]);

        let checks = format!("check -assert; select -assert-count {cell_count} Top/t:*");
        let script = format!("{}; hierarchy -check -top Top; proc; {checks}", read_cells(family));
        let output = tools::try_run(&folder.root, "yosys", &["-q", "-p", &script], &files);
        // A port of the wrong width is only a warning.
        assert!(output.status == 0 && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog and Yosys; run by `cargo xtask test`"]
fn every_cell_can_be_simulated() {
    let (db, _) = Database::with_sources(&[]);
    for (family, _) in FAMILIES {
        let output = Folder::new(&design_with_every_cell(&db, family)).run_ok(&["sim"]);
        assert!(output.stdout.contains("Reached $finish"), "{output:?}");
        let is_on_a_black_box = |line: &str| line.starts_with("warning: Yosys has no behaviour");
        assert!(output.stderr.lines().all(is_on_a_black_box), "{output:?}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog and Yosys; run by `cargo xtask test`"]
fn an_io_cell_drives_and_reads_its_pin() {
    let folder = Folder::new(
        r#"
import ice40
export mod Top {
    incoming clock : Clock
    incoming drives : Bit
    outgoing seen : Bit
    outgoing tapped : Bit
    bus pin : Bit

    @parameter("PIN_TYPE", 0b101001)
    mod io of ice40::SbIo {
        pin #=# it.PACKAGE_PIN
        it.LATCH_INPUT_VALUE := false  it.CLOCK_ENABLE := true
        it.INPUT_CLK := clock  it.OUTPUT_CLK := clock
        it.OUTPUT_ENABLE := drives  it.D_OUT_0 := true  it.D_OUT_1 := false
        seen := it.D_IN_0
        tapped := tap it.PACKAGE_PIN
        unused it.D_IN_1
    }
}
//- tb.v
module tb;
    reg drives;
    tri0 pin;
    Top dut (.clock(1'b0), .drives(drives), .pin(pin));
    initial begin
        #1 drives = 0;
        #1 $display("%b%b%b", pin, dut.seen, dut.tapped);
        drives = 1;
        #1 $display("%b%b%b", pin, dut.seen, dut.tapped);
    end
endmodule
"#,
    );
    assert_eq!(folder.run_ok(&["sim", "--testbench", "tb.v"]).stdout, "000\n111\n");
}
