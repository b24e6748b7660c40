//! How `--top` and the manifest's `[prog] top` choose a module, and which errors then count.

use expect_test::expect;
use serde_json::{Value, json};

use crate::{
    client::{Client, elements},
    folder::Folder,
    samples::{BROKEN, LIB, TOP},
};

/// A project in which `top::Top` is the obvious top module, and `board` has two more.
fn fixture(manifest: &str) -> String {
    format!(
        "//- Virdant.toml\n{manifest}\n//- src/lib.vir\n{LIB}//- src/top.vir\n{TOP}\
         //- src/board.vir\n{}\n{}",
        LIB.replace("Pass", "Chip"),
        LIB.replace("Pass", "Spare"),
    )
}

const CHIP_IS_TOP: &str = "[prog]\ntop = \"board::Chip\"";

/// The module for which `testbench` prints one.
#[track_caller]
fn tested_module(folder: &Folder, arguments: &[&str]) -> String {
    let stdout = folder.run_ok(&[&["testbench"], arguments].concat()).stdout;
    let rest = stdout.strip_prefix("// A testbench for ").unwrap();
    rest.split('.').next().unwrap().to_owned()
}

#[test]
fn the_manifest_gives_the_default() {
    for manifest in [CHIP_IS_TOP, "prog.top = \"Chip\""] {
        let folder = Folder::new(&fixture(manifest));
        assert_eq!(tested_module(&folder, &[]), "Chip");
        assert_eq!(tested_module(&folder, &["src/board.vir"]), "Chip");
        assert_eq!(tested_module(&folder, &["--top", "Spare"]), "Spare");
        folder.run_ok(&["build"]);
        assert_eq!(folder.list("build"), ["board.sv", "builtin.sv", "lib.sv", "top.sv"]);
    }
}

#[test]
fn a_named_file_is_not_passed_over_for_the_manifests_top() {
    for manifest in [CHIP_IS_TOP, "[prog]\ntop = \"lib::Pass\""] {
        let folder = Folder::new(&fixture(manifest));
        assert_eq!(tested_module(&folder, &["src/top.vir"]), "Top");
        assert_eq!(folder.run(&["testbench", "src/top.vir"]).stderr, "");
    }
}

#[test]
fn a_wrong_top_in_the_manifest_is_only_a_warning() {
    let warnings = [
        ("\"board::Gone\"", "there is no module `board::Gone`; these exist:\n  board::Chip"),
        ("7", "it must be a string"),
    ];
    for (value, reason) in warnings {
        let folder = Folder::new(&fixture(&format!("[prog]\ntop = {value}")));
        folder.run_ok(&["check", "--deny-warnings"]);
        folder.run_ok(&["build"]);
        assert_eq!(tested_module(&folder, &[]), "Top");
        let stderr = folder.run(&["testbench"]).stderr;
        let start = format!("warning: `[prog] top` in Virdant.toml is ignored: {reason}");
        assert!(stderr.starts_with(&start), "{stderr}");
    }
}

#[test]
fn the_lens_of_the_manifests_top_is_marked() {
    let capabilities = json!({ "experimental": { "virdantCommands": ["virdant.simulate"] } });
    let mut client = Client::start_with_capabilities(&fixture(CHIP_IS_TOP), capabilities);
    client.open("src/board.vir");
    let params = client.document("src/board.vir", json!({}));
    let lenses = client.request("textDocument/codeLens", params);
    let mut arguments: Vec<&[Value]> = Vec::new();
    for lens in elements(&lenses) {
        if lens["command"]["command"] == "virdant.simulate" {
            arguments.push(&elements(&lens["command"]["arguments"])[1..]);
        }
    }
    assert_eq!(json!(arguments), json!([["Chip", { "isTop": true }], ["Spare"]]));
}

#[test]
fn a_chosen_top_is_stopped_only_by_errors_that_it_reaches() {
    let folder = Folder::new(&fixture(CHIP_IS_TOP));
    folder.write("src/lib.vir", format!("{LIB}\n{}", LIB.replace("Pass", "Unused")));
    folder.run_ok(&["build", "--top", "Top", "-o", "whole"]);
    folder.write("src/draft.vir", BROKEN.replace("Pass", "Draft"));
    folder.assert_prints(
        "build --top Top",
        expect![[r#"
            note: ignored 1 error in files that `Top` does not use
            Wrote 3 files to build
            exit 0
        "#]],
    );
    assert_eq!(folder.list("build"), folder.list("whole"));
    assert_eq!(folder.read("build/lib.sv"), folder.read("whole/lib.sv"));
    assert_eq!(tested_module(&folder, &[]), "Chip");
    assert_eq!(folder.run(&["build"]).status, 1);
    assert_eq!(folder.run(&["build", "--top", "Draft"]).status, 1);

    folder.write("src/lib.vir", LIB.replace(":= a", ":= b"));
    assert_eq!(folder.run(&["build", "--top", "Top"]).status, 1);
    folder.write("Virdant.toml", "not a manifest");
    assert_eq!(folder.run(&["build", "--top", "Chip"]).status, 1);
}

#[test]
fn a_missing_top_is_reported_along_with_errors() {
    let folder = Folder::new(&fixture(""));
    folder.write("src/draft.vir", "mdo Draft {}\n");
    let output = folder.run(&["build", "--top", "Draft"]);
    assert_eq!(output.status, 1);
    assert!(output.stderr.contains("syntax-error"), "{output:?}");
    assert!(output.stderr.contains("there is no module `Draft`"), "{output:?}");
}

#[test]
fn modules_keep_their_names_when_another_file_has_errors() {
    let folder = Folder::new(
        "//- Virdant.toml
//- src/lib.vir
mod Buf { outgoing y : Bit; y := true; }
//- src/top.vir
mod Buf { outgoing y : Bit; }
",
    );
    folder.run_ok(&["build", "--top", "lib::Buf"]);
    assert!(folder.read("build/lib.v").contains("module lib__Buf ("));
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn sim_runs_the_chosen_top_although_another_file_has_errors() {
    let folder = Folder::new(&fixture(CHIP_IS_TOP));
    folder.write("src/draft.vir", BROKEN);
    folder.write("build/board.sv", "// by hand\n");
    let stderr = folder.run_ok(&["sim"]).stderr;
    assert!(stderr.contains("board.sv.bak"), "{stderr}");
    assert!(folder.path("build/Chip.vcd").exists());

    let instance = "\\top::Top dut (.a(1'b1), .y(y));";
    folder
        .write("tb.v", format!("module tb; wire y; {instance} initial #1 $display(y); endmodule"));
    assert_eq!(folder.run_ok(&["sim", "--top", "Top", "--testbench", "tb.v"]).stdout, "1\n");
    assert_eq!(folder.run(&["sim", "--testbench", "tb.v"]).status, 1);
}
