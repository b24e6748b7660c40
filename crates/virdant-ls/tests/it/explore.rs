//! References, symbols, renaming and the structure of a design, over stdio.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, elements, string};

const DESIGN: &str = "
//- counter.vir
mod Counter {
    incoming clock : Clock;
    outgoing value : Word[8];
    reg count : Word[8] on clock;
    count <= count->inc();
    value := count;
}
//- top.vir
import counter
mod Top {
    incoming clock : Clock
    outgoing sum : Word[8]
    mod a of counter::Counter
    mod b of counter::Counter
    a.clock := clock
    b.clock := clock
    sum := a.value + b.value
}
";

/// [`DESIGN`], with the cursor in front of the first occurrence of `text`.
fn cursor_before(text: &str) -> String {
    DESIGN.replacen(text, &format!("$0{text}"), 1)
}

fn start_at(text: &str) -> Client {
    Client::start(&cursor_before(text))
}

/// One line for each element of an array.
fn lines(array: &Value, line: impl Fn(&Value) -> String) -> String {
    elements(array).iter().map(|element| line(element) + "\n").collect()
}

/// Some fields of an object, as JSON with spaces between them.
fn fields(object: &Value, keys: &[&str]) -> String {
    let values: Vec<String> = keys.iter().map(|&key| object[key].to_string()).collect();
    values.join(" ")
}

fn rename(client: &mut Client, new_name: &str) -> Result<Value, Value> {
    client.try_at("textDocument/rename", json!({ "newName": new_name }))
}

/// Asks what should change along with the name of a file.
fn will_rename_file(client: &mut Client, old: &str, new: &str) -> Result<Value, Value> {
    let file = json!({ "oldUri": client.uri(old), "newUri": client.uri(new) });
    client.try_request("workspace/willRenameFiles", json!({ "files": [file] }))
}

#[test]
fn references_cross_files() {
    let mut client = start_at("value :");
    let with_declaration = json!({ "context": { "includeDeclaration": true } });
    let all = client.at("textDocument/references", with_declaration);
    expect![[r#"
        counter.vir:3:14 value
        counter.vir:6:5 value
        top.vir:9:14 value
        top.vir:9:24 value
    "#]]
    .assert_eq(&lines(&all, |location| client.describe(location)));

    let without_declaration = json!({ "context": { "includeDeclaration": false } });
    let uses = client.at("textDocument/references", without_declaration);
    assert_eq!(elements(&uses), &elements(&all)[1..]);
}

#[test]
fn highlights_tell_drivers_from_reads() {
    use tower_lsp::lsp_types::DocumentHighlightKind as Kind;
    let highlights = start_at("count :").at("textDocument/documentHighlight", json!({}));
    let kinds: Vec<&Value> = elements(&highlights).iter().map(|each| &each["kind"]).collect();
    assert_eq!(json!(kinds), json!([Kind::TEXT, Kind::WRITE, Kind::READ, Kind::READ]));
}

#[test]
fn the_outline_is_nested_if_the_client_can_show_that() {
    let nested = start_at("Top").at("textDocument/documentSymbol", json!({}));
    expect![[r#"
        "clock" "incoming : Clock"
        "sum" "outgoing : Word[8]"
        "a" "mod of counter::Counter"
        "b" "mod of counter::Counter"
    "#]]
    .assert_eq(&lines(&nested[0]["children"], |child| fields(child, &["name", "detail"])));

    let no_nesting = json!({ "textDocument": { "documentSymbol": null } });
    let mut client = Client::start_with_capabilities(&cursor_before("Top"), no_nesting);
    let flat = client.at("textDocument/documentSymbol", json!({}));
    assert_eq!(flat[1]["name"], "clock");
    assert_eq!(flat[1]["containerName"], "Top");
}

#[test]
fn workspace_symbols_match_scattered_letters() {
    let mut client = Client::start(DESIGN);
    let symbols = client.request("workspace/symbol", json!({ "query": "cnt" }));
    expect![[r#"
        counter.vir:1:5 Counter
        counter.vir:4:9 count
    "#]]
    .assert_eq(&lines(&symbols, |symbol| client.describe(&symbol["location"])));
}

#[test]
fn the_call_hierarchy_is_the_instance_hierarchy() {
    let mut client = start_at("a of");
    let counter = client.at("textDocument/prepareCallHierarchy", json!({}))[0].take();
    assert_eq!(counter["name"], "Counter");

    let incoming = client.request("callHierarchy/incomingCalls", json!({ "item": counter }));
    let top = &incoming[0]["from"];
    let instance_ranges = &incoming[0]["fromRanges"];
    assert_eq!(top["name"], "Top");
    let describe = |range: &Value| client.describe(&json!({ "uri": top["uri"], "range": range }));
    assert_eq!(lines(instance_ranges, describe), "top.vir:5:9 a\ntop.vir:6:9 b\n");

    let outgoing = client.request("callHierarchy/outgoingCalls", json!({ "item": top }));
    assert_eq!(outgoing, json!([{ "to": counter, "fromRanges": instance_ranges }]));
}

#[test]
fn rename_edits_closed_files_or_gives_the_reason() {
    let mut client = start_at("value :");
    assert_eq!(client.at("textDocument/prepareRename", json!({}))["placeholder"], "value");
    let refusal = rename(&mut client, "count").unwrap_err();
    assert_eq!(refusal["message"], "`count` is already declared at counter.vir:4");

    let edit = rename(&mut client, "total").unwrap();
    client.apply(&edit);
    assert!(client.text("top.vir").contains("sum := a.total + b.total"));
    client.assert_no_diagnostics("top.vir");
    client.assert_no_diagnostics("counter.vir");
}

#[test]
fn rename_warns_of_uses_in_text_that_does_not_parse() {
    let mut client =
        Client::start("mod Top {\nincoming $0a : Bit;\noutgoing y : Bit;\ny := a ? a : a;\n}\n");
    let edit = rename(&mut client, "b").unwrap();
    client.apply(&edit);
    assert!(client.text("top.vir").contains("y := b ? a : a;"));
    let message = "`a` was not renamed where a syntax error hides its meaning: top.vir:4";
    assert_eq!(client.expect("window/showMessage"), json!({ "type": 2, "message": message }));
}

#[test]
fn renaming_an_import_moves_the_file() {
    let mut client = start_at("counter\n");
    let mut edit = rename(&mut client, "timer").unwrap();
    let last_change = edit["documentChanges"].as_array_mut().unwrap().pop().unwrap();
    let file_move = json!({
        "kind": "rename",
        "oldUri": client.uri("counter.vir"),
        "newUri": client.uri("timer.vir"),
    });
    assert_eq!(last_change, file_move);
    client.apply(&edit);
    assert_eq!(client.text("top.vir").matches("timer").count(), 3);
    // The editor announces the move when it makes it. By then nothing is left to change.
    assert_eq!(will_rename_file(&mut client, "counter.vir", "timer.vir"), Ok(Value::Null));
}

#[test]
fn an_import_is_not_renamed_if_the_client_cannot_move_files() {
    let capabilities = json!({ "workspace": { "workspaceEdit": { "resourceOperations": [] } } });
    let mut client = Client::start_with_capabilities(&cursor_before("counter\n"), capabilities);
    let refusal = rename(&mut client, "timer").unwrap_err();
    assert!(string(&refusal["message"]).contains("named after its file"), "{refusal}");
}

#[test]
fn renaming_a_file_updates_its_imports() {
    let mut client = Client::start(DESIGN);
    // Nothing imports the first, and no import could reach the second in its new folder.
    assert_eq!(will_rename_file(&mut client, "top.vir", "my-top.vir"), Ok(Value::Null));
    assert_eq!(will_rename_file(&mut client, "counter.vir", "attic/timer.vir"), Ok(Value::Null));

    let refusal = will_rename_file(&mut client, "counter.vir", "wire.vir").unwrap_err();
    assert_eq!(
        refusal["message"],
        "the imports of `counter` stay as they are: \
         `wire` is a keyword in edition 2024, which counter.vir is written in"
    );

    let edit = will_rename_file(&mut client, "counter.vir", "timer.vir").unwrap();
    client.apply(&edit);
    let top = client.text("top.vir");
    assert!(top.starts_with("import timer\n") && !top.contains("counter"), "{top}");
}

#[test]
fn an_external_port_is_renamed_only_after_its_verilog() {
    let fixture = "
ext mod Pll { incoming $0clk : Clock; }
//- ext/Pll.v
module Pll(input clk);
endmodule
";
    let refusal = rename(&mut Client::start(fixture), "clock").unwrap_err();
    let reason = string(&refusal["message"]).replace('\\', "/");
    assert_eq!(reason, "`clk` must match the Verilog in ext/Pll.v: rename it there first");

    let verilog_renamed = fixture.replace("input clk", "input clock");
    assert!(rename(&mut Client::start(&verilog_renamed), "clock").is_ok());
}

#[test]
fn lenses_carry_only_commands_that_the_client_has() {
    let title = |lens: &Value| string(&lens["command"]["title"]).to_owned();
    let lenses = start_at("Counter").at("textDocument/codeLens", json!({}));
    assert_eq!(lines(&lenses, title), "Export to Verilog\n");

    let commands = ["virdant.showInstances", "virdant.simulate"];
    let capabilities = json!({ "experimental": { "virdantCommands": commands } });
    let mut client = Client::start_with_capabilities(&cursor_before("Counter"), capabilities);
    let lenses = client.at("textDocument/codeLens", json!({}));
    assert_eq!(lines(&lenses, title), "2 instances\nExport to Verilog\nSimulate\n");
    let instances = &lenses[0]["command"]["arguments"][2];
    assert_eq!(client.describe(&instances[1]), "top.vir:6:9 b");
    assert_eq!(lenses[2]["command"]["arguments"], json!([client.uri("counter.vir"), "Counter"]));
}

#[test]
fn the_instance_tree_opens_a_level_at_a_time() {
    let mut client = start_at("Top");
    let roots = client.request("virdant/instanceTree", json!({}));
    let top_id = &roots[0]["id"];
    let children = client.request("virdant/instanceTree", json!({ "parent": top_id }));
    let mut shown = String::new();
    for node in elements(&roots).iter().chain(elements(&children)) {
        let facts = fields(node, &["name", "module", "external", "hasChildren"]);
        let location = client.describe(&node["location"]);
        let module_location = client.describe(&node["moduleLocation"]);
        shown += &format!("{facts}: {location}, {module_location}\n");
    }
    expect![[r#"
        "Top" "top::Top" false true: top.vir:2:5 Top, top.vir:2:5 Top
        "a" "counter::Counter" false false: top.vir:5:9 a, counter.vir:1:5 Counter
        "b" "counter::Counter" false false: top.vir:6:9 b, counter.vir:1:5 Counter
    "#]]
    .assert_eq(&shown);

    // An id that names no module has no children, whether it once did or never could.
    client.replace("top.vir", "Top", "Main");
    for id in [top_id, &json!(7)] {
        assert_eq!(client.request("virdant/instanceTree", json!({ "parent": id })), json!([]));
    }
}

#[test]
fn the_module_graph_names_nodes_pins_and_drivers() {
    let mut client = start_at("import");
    let graph = client.at("virdant/moduleGraph", json!({}));
    assert_eq!(graph["module"], "Top");
    let mut shown = String::new();
    for node in elements(&graph["nodes"]) {
        let second_pin = &node["pins"][1];
        shown += &format!("{} {second_pin}\n", fields(node, &["id", "kind", "detail"]));
    }
    for edge in elements(&graph["edges"]) {
        let driver = client.describe(&edge["location"]);
        shown += &format!("{} {driver}\n", fields(edge, &["from", "to", "kind", "label"]));
    }
    expect![[r#"
        "clock" "input" "Clock" null
        "sum" "output" "Word[8]" null
        "a" "instance" "counter::Counter" {"direction":"out","id":"a.value","name":"value","type":"Word[8]"}
        "b" "instance" "counter::Counter" {"direction":"out","id":"b.value","name":"value","type":"Word[8]"}
        {"node":"clock","pin":null} {"node":"a","pin":"a.clock"} "clock" "Clock" top.vir:7:5 a.clock := clock
        {"node":"clock","pin":null} {"node":"b","pin":"b.clock"} "clock" "Clock" top.vir:8:5 b.clock := clock
        {"node":"a","pin":"a.value"} {"node":"sum","pin":null} "data" "Word[8]" top.vir:9:5 sum := a.value + b.value
        {"node":"b","pin":"b.value"} {"node":"sum","pin":null} "data" "Word[8]" top.vir:9:5 sum := a.value + b.value
    "#]]
    .assert_eq(&shown);
}
