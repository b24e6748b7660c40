//! The editor's export while other things happen: edits, requests, other exports, and cancellation.
//!
//! An export waits while another server has locked its output folder. These tests take that lock
//! themselves, and so keep an export under way for as long as they need, with no guess about time.

#![cfg(unix)]

use std::{collections::BTreeMap, fs};

use serde_json::{Value, json};

use crate::{
    client::{Client, codes, is_reply, string},
    folder::Folder,
};

const TOP: &str = "src/top.vir";
const HALF_TYPED: &str = "mod Top {\n    outgoing y : Bit\n    y := nothing\n}\n";
const REQUEST_CANCELLED: i64 = -32800;

fn module(name: &str) -> String {
    format!("export mod {name} {{\n    outgoing y : Bit\n    y := true\n}}\n")
}

/// A project of two files, with `top.vir` open.
fn start() -> Client {
    let files = format!("//- {TOP}\n{}//- src/lib.vir\n{}", module("Saved"), module("Lib"));
    let mut client = Client::start(&format!("//- Virdant.toml\n{files}"));
    client.open(TOP);
    client
}

/// Holds up every export until the result is dropped.
fn lock_output(folder: &Folder) -> fs::File {
    fs::create_dir_all(folder.path("build")).unwrap();
    let lock = fs::File::open(folder.path("build")).unwrap();
    lock.lock().unwrap();
    lock
}

fn begin_export(client: &mut Client) -> i64 {
    let command = json!({ "command": "virdant.exportVerilog", "arguments": [client.uri(TOP)] });
    client.begin("workspace/executeCommand", command)
}

/// The replies to these requests, in whatever order they come.
fn replies<const N: usize>(client: &mut Client, ids: [i64; N]) -> [Value; N] {
    let mut by_id = BTreeMap::new();
    while !ids.iter().all(|id| by_id.contains_key(id)) {
        let reply = client.wait_for(is_reply);
        by_id.insert(reply["id"].as_i64().unwrap(), reply);
    }
    ids.map(|id| by_id[&id].clone())
}

#[track_caller]
fn assert_exported(client: &Client, reply: &Value) {
    assert_eq!(reply["result"]["file"], client.uri("build/top.sv"), "{reply}");
}

/// Every file of a subfolder with its text, hidden ones too.
fn contents(folder: &Folder, subfolder: &str) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    for name in folder.list(subfolder) {
        let text = folder.read(&format!("{subfolder}/{name}"));
        files.insert(name, text);
    }
    files
}

#[test]
fn edits_and_requests_go_on_during_an_export() {
    let mut client = start();
    client.change(TOP, &module("Asked"));
    let lock = lock_output(&client.folder);
    let export = begin_export(&mut client);

    client.change(TOP, HALF_TYPED);
    assert_eq!(codes(&client.diagnostics(TOP)), ["unresolved-name"]);
    let outline = client.request("textDocument/documentSymbol", client.document(TOP, json!({})));
    assert_eq!(outline[0]["name"], "Top");
    assert!(client.folder.list("build").is_empty());

    drop(lock);
    let [reply] = replies(&mut client, [export]);
    assert_exported(&client, &reply);
    assert!(client.folder.read("build/top.sv").contains("module Asked"));

    // The edit is still there, so now an export is refused.
    let export = begin_export(&mut client);
    let [reply] = replies(&mut client, [export]);
    let expected = "Nothing was exported: top.vir:3:10: there is no signal `nothing`";
    assert_eq!(reply["error"]["message"], expected);
}

/// The project is large enough that the edit nearly always interrupts the export's queries. The
/// result must be the same if it does not.
#[test]
fn an_export_that_an_edit_interrupts_writes_the_text_from_before_it() {
    let mut fixture = format!("//- Virdant.toml\n//- {TOP}\n{}", module("Saved"));
    for package in 0..20 {
        fixture += &format!("//- src/package{package}.vir\n");
        for number in 0..20 {
            fixture += &module(&format!("Module{package}_{number}"));
        }
    }
    let mut client = Client::start(&fixture);
    client.open(TOP);
    let export = begin_export(&mut client);
    client.change(TOP, HALF_TYPED);

    let [reply] = replies(&mut client, [export]);
    assert_exported(&client, &reply);
    assert_eq!(codes(&client.diagnostics(TOP)), ["unresolved-name"]);
    client.folder.run_ok(&["build", "-o", "expected"]);
    assert_eq!(contents(&client.folder, "build"), contents(&client.folder, "expected"));
}

#[test]
fn exports_take_turns_and_each_has_the_text_of_its_moment() {
    let mut client = start();
    let lock = lock_output(&client.folder);
    client.change(TOP, &module("First"));
    let first = begin_export(&mut client);
    client.change(TOP, &module("Second"));
    let second = begin_export(&mut client);
    client.change(TOP, HALF_TYPED);
    let third = begin_export(&mut client);
    // The exports that wait for their turn do not hold up an edit either.
    client.change(TOP, &module("Last"));
    assert!(client.diagnostics(TOP).is_empty());

    drop(lock);
    let [first, second, third] = replies(&mut client, [first, second, third]);
    assert_exported(&client, &first);
    assert_exported(&client, &second);
    assert!(string(&third["error"]["message"]).contains("no signal `nothing`"));
    assert!(client.folder.read("build/top.sv").contains("module Second"));
    assert_eq!(client.folder.list("build"), ["builtin.sv", "lib.sv", "top.sv"]);
}

#[test]
fn an_export_that_waits_for_its_turn_still_sees_a_bad_manifest() {
    let mut client = start();
    let lock = lock_output(&client.folder);
    let first = begin_export(&mut client);
    // Requests are handled in order, so after this one the first export has read the manifest.
    client.request("textDocument/documentSymbol", client.document(TOP, json!({})));
    client.folder.write("Virdant.toml", "[project]\nedition = true\n");
    let second = begin_export(&mut client);
    client.request("textDocument/documentSymbol", client.document(TOP, json!({})));

    drop(lock);
    let [first, second] = replies(&mut client, [first, second]);
    assert_exported(&client, &first);
    let message = string(&second["error"]["message"]);
    assert!(message.starts_with("Nothing was exported: Virdant.toml:2:11:"), "{message}");
}

#[test]
fn a_cancelled_export_leaves_the_old_files() {
    let mut client = start();
    client.folder.run_ok(&["build"]);
    let before = contents(&client.folder, "build");

    client.change(TOP, &module("Unwanted"));
    let lock = lock_output(&client.folder);
    let running = begin_export(&mut client);
    let waiting = begin_export(&mut client);
    for id in [running, waiting] {
        client.notify("$/cancelRequest", json!({ "id": id }));
    }
    for reply in replies(&mut client, [running, waiting]) {
        assert_eq!(reply["error"]["code"], REQUEST_CANCELLED, "{reply}");
    }

    drop(lock);
    // This waits for all exports, so nothing can be written after it.
    client.request("shutdown", Value::Null);
    assert_eq!(contents(&client.folder, "build"), before);
}

#[test]
fn the_server_works_on_after_a_cancelled_export() {
    let mut client = start();
    let lock = lock_output(&client.folder);
    client.change(TOP, &module("Unwanted"));
    let cancelled = begin_export(&mut client);
    client.notify("$/cancelRequest", json!({ "id": cancelled }));
    replies(&mut client, [cancelled]);
    drop(lock);

    client.change(TOP, &module("Wanted"));
    assert!(client.diagnostics(TOP).is_empty());
    let export = begin_export(&mut client);
    let [reply] = replies(&mut client, [export]);
    assert_exported(&client, &reply);
    assert!(client.folder.read("build/top.sv").contains("module Wanted"));
}

#[test]
fn shutdown_waits_for_an_export() {
    let mut client = start();
    let lock = lock_output(&client.folder);
    begin_export(&mut client);
    let shutdown = client.begin("shutdown", Value::Null);
    drop(lock);
    replies(&mut client, [shutdown]);
    assert!(client.folder.read("build/top.sv").contains("module Saved"));
}
