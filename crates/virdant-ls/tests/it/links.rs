//! A file is one file, by whichever symbolic links it is reached.
#![cfg(unix)]

mod rename;

use std::fs;

use serde_json::json;

use crate::{
    client::{Client, elements},
    folder::Folder,
    samples::{BROKEN, CELL, CELL_USER, LIB, TOP, wide_cell},
};

/// The projects `a` and `b`, which both link `common/lib.vir` into their `src/`.
fn shared_library() -> Folder {
    let folder = Folder::empty();
    folder.write("common/lib.vir", LIB);
    for project in ["a", "b"] {
        folder.write(&format!("{project}/Virdant.toml"), "");
        folder.write(&format!("{project}/src/top.vir"), TOP);
        folder.link(&format!("{project}/src/lib.vir"), "../../common/lib.vir");
    }
    folder
}

/// A server whose workspace is one subfolder.
fn start_at(folder: Folder, workspace: &str) -> Client {
    let root = folder.uri(workspace);
    Client::start_in(folder, json!({ "rootUri": root }))
}

fn wait_for_errors(client: &mut Client, name: &str) {
    client.wait_until_codes(name, |codes| !codes.is_empty());
}

fn library_without_its_output() -> String {
    LIB.replace(" y ", " z ")
}

#[test]
fn a_buffer_counts_under_every_name() {
    for opened in ["common/lib.vir", "a/src/lib.vir"] {
        let mut client = Client::start_in(shared_library(), json!({}));
        client.open(opened);
        client.change(opened, &library_without_its_output());
        wait_for_errors(&mut client, "a/src/top.vir");
        wait_for_errors(&mut client, "b/src/top.vir");

        client.close(opened);
        client.wait_for_codes("a/src/top.vir", &[]);
        client.wait_for_codes("b/src/top.vir", &[]);
    }
}

#[test]
fn of_two_buffers_each_keeps_its_text_and_the_edited_one_serves_other_names() {
    let mut client = Client::start_in(shared_library(), json!({}));
    client.open("common/lib.vir");
    client.change("common/lib.vir", BROKEN);
    client.open("a/src/lib.vir");
    client.assert_no_diagnostics("a/src/lib.vir");
    client.wait_for_codes("b/src/lib.vir", &["unresolved-name"]);

    client.change("a/src/lib.vir", &format!("{LIB}\n"));
    client.wait_for_codes("b/src/lib.vir", &[]);
    client.wait_for_codes("common/lib.vir", &["unresolved-name"]);
}

#[test]
fn a_link_out_of_the_workspace_follows_its_target() {
    let mut client = start_at(shared_library(), "a");
    client.open("a/src/top.vir");
    client.assert_no_diagnostics("a/src/top.vir");

    client.folder.write("common/lib.vir", BROKEN);
    client.wait_for_codes("a/src/lib.vir", &["unresolved-name"]);

    fs::remove_dir_all(client.folder.path("common")).unwrap();
    client.wait_for_codes("a/src/top.vir", &["unresolved-import"]);

    client.folder.write("common/lib.vir", LIB);
    client.wait_for_codes("a/src/top.vir", &[]);
}

#[test]
fn a_link_in_the_middle_of_a_chain_may_be_pointed_elsewhere() {
    let folder = Folder::empty();
    folder.write("versions/1/lib.vir", BROKEN);
    folder.write("versions/2/lib.vir", LIB);
    folder.link("versions/current", "1");
    folder.link("work/lib.vir", "../versions/current/lib.vir");
    let mut client = start_at(folder, "work");
    client.wait_for_codes("work/lib.vir", &["unresolved-name"]);

    client.folder.link("versions/next", "2");
    fs::rename(client.folder.path("versions/next"), client.folder.path("versions/current"))
        .unwrap();
    client.wait_for_codes("work/lib.vir", &[]);

    client.folder.write("versions/2/lib.vir", BROKEN);
    client.wait_for_codes("work/lib.vir", &["unresolved-name"]);
}

#[test]
fn a_linked_workspace_is_watched_and_shows_each_file_once() {
    let folder = Folder::empty();
    folder.write("real/old/lib.vir", BROKEN);
    folder.link("door", "real");
    let mut client = start_at(folder, "door");
    client.wait_for_codes("door/old/lib.vir", &["unresolved-name"]);

    client.folder.write("real/new/top.vir", TOP);
    client.wait_for_codes("door/new/top.vir", &["unresolved-import"]);

    // Some editors resolve the path of a file that they open, though not that of the workspace.
    client.open("real/old/lib.vir");
    client.wait_for_codes("real/old/lib.vir", &["unresolved-name"]);
    client.wait_for_codes("door/old/lib.vir", &[]);
    let symbols = client.request("workspace/symbol", json!({ "query": "Pass" }));
    let modules = elements(&symbols).iter().filter(|symbol| symbol["name"] == "Pass");
    assert_eq!(modules.count(), 1, "{symbols}");

    // This file is not on disk.
    client.open_with("real/new/lib.vir", LIB);
    client.wait_for_codes("door/new/top.vir", &[]);
}

#[test]
fn a_link_to_a_projects_sources_finds_its_manifest() {
    let folder = Folder::empty();
    folder.write("project/Virdant.toml", "[project]\nedition = \"2026\"\n");
    folder.write("project/src/top.vir", "mod Top {\n    incoming _a : Bit;\n}\n");
    folder.link("door", "project/src");
    let mut client = start_at(folder, "door");
    client.wait_until_codes("door/top.vir", |codes| codes.contains(&"wrong-edition"));

    client.folder.write("project/Virdant.toml", "[project]\nedition = \"2024\"\n");
    client.wait_for_codes("door/top.vir", &[]);
}

#[test]
fn a_projects_source_folder_may_be_a_link() {
    let folder = Folder::empty();
    folder.write("rtl/top.vir", CELL_USER);
    folder.write("work/p/Virdant.toml", "");
    folder.write("work/p/ext/cell.v", wide_cell());
    folder.link("work/p/src", "../../rtl");
    for path in ["work", "work/p", "work/p/src", "work/p/src/top.vir"] {
        let diagnostics = folder.run(&["check", "--format", "json", path]).diagnostics();
        let [only] = &diagnostics[..] else { panic!("{path} has {diagnostics:?}") };
        assert_eq!((&*only.file, &*only.code), ("work/p/src/top.vir", "ext-mismatch"));
    }

    let mut client = start_at(folder, "work");
    client.wait_for_codes("work/p/src/top.vir", &["ext-mismatch"]);
    client.folder.write("rtl/new.vir", BROKEN);
    client.wait_for_codes("work/p/src/new.vir", &["unresolved-name"]);
}

#[test]
fn linked_verilog_is_followed_on_disk_and_in_a_buffer() {
    let folder = Folder::empty();
    folder.write("ip/rtl/cell.v", wide_cell());
    for project in ["a", "b"] {
        folder.write(&format!("work/{project}/top.vir"), CELL_USER);
    }
    folder.link("work/a/ext", "../../ip");
    folder.link("work/b/verilog/vendor", "../../../ip/rtl");
    let mut client = start_at(folder, "work");
    let wait_in_both = |client: &mut Client, codes: &[&str]| {
        client.wait_for_codes("work/a/top.vir", codes);
        client.wait_for_codes("work/b/top.vir", codes);
    };
    wait_in_both(&mut client, &["ext-mismatch"]);

    client.folder.write("ip/rtl/cell.v", CELL);
    wait_in_both(&mut client, &[]);

    client.open("work/a/ext/rtl/cell.v");
    client.change("work/a/ext/rtl/cell.v", &wide_cell());
    wait_in_both(&mut client, &["ext-mismatch"]);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn verilog_that_is_reached_by_several_names_is_compiled_once() {
    let folder = Folder::empty();
    folder.write("Virdant.toml", "");
    folder.write("src/top.vir", CELL_USER);
    folder.write("ip/cell.v", CELL);
    folder.write("ip/probe.v", "module probe; initial $display(\"probed\"); endmodule\n");
    folder.write("ip/both.v", "`include \"../verilog/also/probe.v\"\nmodule both; endmodule\n");
    folder.write(
        "tb.v",
        "module tb;\n  Top dut (.a(1'b1));\n  probe p ();\n  both b ();\nendmodule\n",
    );
    folder.link("ext/vendor", "../ip");
    folder.link("ext/here", ".");
    folder.link("verilog/also", "../ip");
    folder.link("verilog/probe.v", "../ip/probe.v");
    folder.link("ip/verilog", "../verilog");
    let output = folder.run_ok(&["sim", "--testbench", "tb.v"]);
    assert_eq!(output.stdout.matches("probed").count(), 1, "{output:?}");
}
