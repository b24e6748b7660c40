//! Finding, renaming and the structure of a design, over stdio.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;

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

/// Starts with the cursor in front of the first `before`.
fn start_at(before: &str, more: Value) -> Client {
    Client::start_with(&DESIGN.replacen(before, &format!("$0{before}"), 1), more)
}

fn lines(list: &Value, line: impl Fn(&Value) -> String) -> String {
    list.as_array().unwrap().iter().map(|entry| line(entry) + "\n").collect()
}

#[test]
fn references_cross_files() {
    let mut client = start_at("value :", json!({}));
    let mut find = |all: bool| {
        client.at("textDocument/references", json!({ "context": { "includeDeclaration": all } }))
    };
    let (all, uses) = (find(true), find(false));
    expect![[r#"
        counter.vir:3:14 value
        counter.vir:6:5 value
        top.vir:9:14 value
        top.vir:9:24 value
    "#]]
    .assert_eq(&lines(&all, |location| client.describe(location)));
    assert_eq!(uses.as_array().unwrap()[..], all.as_array().unwrap()[1..]);
}

#[test]
fn highlights_tell_drivers_from_reads() {
    let found = start_at("count :", json!({})).at("textDocument/documentHighlight", json!({}));
    assert_eq!(lines(&found, |highlight| highlight["kind"].to_string()), "1\n3\n2\n2\n");
}

#[test]
fn the_outline_is_nested_if_the_client_can_show_that() {
    let nested = start_at("Top", json!({})).at("textDocument/documentSymbol", json!({}));
    expect![[r#"
        "clock" "incoming : Clock"
        "sum" "outgoing : Word[8]"
        "a" "mod of counter::Counter"
        "b" "mod of counter::Counter"
    "#]]
    .assert_eq(&lines(&nested[0]["children"], |child| {
        format!("{} {}", child["name"], child["detail"])
    }));
    let flat = json!({ "capabilities": { "textDocument": { "documentSymbol": null } } });
    let flat = start_at("Top", flat).at("textDocument/documentSymbol", json!({}));
    assert_eq!([&flat[1]["name"], &flat[1]["containerName"]], ["clock", "Top"]);
}

#[test]
fn workspace_symbols_match_scattered_letters() {
    let mut client = Client::start(DESIGN);
    let found = client.request("workspace/symbol", json!({ "query": "cnt" }));
    expect![[r#"
        counter.vir:1:5 Counter
        counter.vir:4:9 count
    "#]]
    .assert_eq(&lines(&found, |symbol| client.describe(&symbol["location"])));
}

#[test]
fn the_call_hierarchy_is_the_instance_hierarchy() {
    let mut client = start_at("a of", json!({}));
    let counter = client.at("textDocument/prepareCallHierarchy", json!({}))[0].take();
    let incoming = client.request("callHierarchy/incomingCalls", json!({ "item": counter }));
    let top = &incoming[0]["from"];
    let outgoing = client.request("callHierarchy/outgoingCalls", json!({ "item": top }));
    assert_eq!([&counter["name"], &top["name"]], ["Counter", "Top"]);
    assert_eq!(outgoing, json!([{ "to": counter, "fromRanges": incoming[0]["fromRanges"] }]));
    let place = |range: &Value| client.describe(&json!({ "uri": top["uri"], "range": range }));
    assert_eq!(lines(&incoming[0]["fromRanges"], place), "top.vir:5:9 a\ntop.vir:6:9 b\n");
}

#[test]
fn rename_edits_closed_files_or_gives_the_reason() {
    let mut client = start_at("value :", json!({}));
    assert_eq!(client.at("textDocument/prepareRename", json!({}))["placeholder"], "value");
    let refusal = client.try_at("textDocument/rename", json!({ "newName": "count" })).unwrap_err();
    assert_eq!(refusal["message"], "`count` is already declared at counter.vir:4");
    let edit = client.at("textDocument/rename", json!({ "newName": "total" }));
    client.apply(&edit);
    assert!(client.text("top.vir").contains("sum := a.total + b.total"));
    assert!(
        client.diagnostics("top.vir").is_empty() && client.diagnostics("counter.vir").is_empty()
    );
}

#[test]
fn rename_warns_of_uses_in_text_that_does_not_parse() {
    let mut client =
        Client::start("mod Top {\nincoming $0a : Bit;\noutgoing y : Bit;\ny := a ? a : a;\n}\n");
    let edit = client.at("textDocument/rename", json!({ "newName": "b" }));
    client.apply(&edit);
    assert!(client.text("top.vir").contains("y := b ? a : a;"));
    let message = "`a` was not renamed where a syntax error hides its meaning: top.vir:4";
    assert_eq!(client.expect("window/showMessage"), json!({ "type": 2, "message": message }));
}

#[test]
fn renaming_an_import_moves_the_file() {
    let mut client = start_at("counter\n", json!({}));
    let mut edit = client.at("textDocument/rename", json!({ "newName": "timer" }));
    let files = json!({ "oldUri": client.uri("counter.vir"), "newUri": client.uri("timer.vir") });
    let mut last = edit["documentChanges"].as_array_mut().unwrap().pop().unwrap();
    assert_eq!(last.as_object_mut().unwrap().remove("kind").unwrap(), "rename");
    assert_eq!(last, files);
    client.apply(&edit);
    assert_eq!(client.text("top.vir").matches("timer").count(), 3);
    assert_eq!(
        client.request("workspace/willRenameFiles", json!({ "files": [files] })),
        Value::Null
    );

    let unable = json!({ "capabilities": { "workspace": { "workspaceEdit": { "resourceOperations": [] } } } });
    let refusal =
        start_at("counter\n", unable).try_at("textDocument/rename", json!({ "newName": "timer" }));
    assert!(refusal.unwrap_err()["message"].as_str().unwrap().contains("named after its file"));
}

#[test]
fn renaming_a_file_updates_its_imports() {
    let mut client = Client::start(DESIGN);
    let mut announce = |old: &str, new: &str| {
        let files = json!([{ "oldUri": client.uri(old), "newUri": client.uri(new) }]);
        client.try_request("workspace/willRenameFiles", json!({ "files": files }))
    };
    assert_eq!(announce("top.vir", "my-top.vir"), Ok(Value::Null));
    assert_eq!(announce("counter.vir", "attic/timer.vir"), Ok(Value::Null));
    expect!["the imports of `counter` stay as they are: `wire` is a keyword in edition 2024, which counter.vir is written in"].assert_eq(announce("counter.vir", "wire.vir").unwrap_err()["message"].as_str().unwrap());
    let edit = announce("counter.vir", "timer.vir").unwrap();
    client.apply(&edit);
    assert!(
        client.text("top.vir").starts_with("import timer\n")
            && !client.text("top.vir").contains("counter")
    );
}

#[test]
fn an_external_port_is_renamed_only_after_its_verilog() {
    let design = |port| {
        format!(
            "//- top.vir\next mod Pll {{ incoming $0clk : Clock; }}\n//- ext/Pll.v\nmodule Pll(input {port});\nendmodule\n"
        )
    };
    let rename = |port| {
        Client::start(&design(port)).try_at("textDocument/rename", json!({ "newName": "clock" }))
    };
    let reason = rename("clk").unwrap_err()["message"].as_str().unwrap().replace('\\', "/");
    assert_eq!(reason, "`clk` must match the Verilog in ext/Pll.v: rename it there first");
    assert!(rename("clock").is_ok());
}

#[test]
fn lenses_carry_only_commands_that_the_client_has() {
    let titles = |lenses: &Value| {
        lines(lenses, |lens| lens["command"]["title"].as_str().unwrap().to_owned())
    };
    assert_eq!(
        titles(&start_at("Counter", json!({})).at("textDocument/codeLens", json!({}))),
        "Export to Verilog\n"
    );
    let commands = json!({ "virdantCommands": ["virdant.showInstances", "virdant.simulate"] });
    let mut client = start_at("Counter", json!({ "capabilities": { "experimental": commands } }));
    let lenses = client.at("textDocument/codeLens", json!({}));
    assert_eq!(titles(&lenses), "2 instances\nExport to Verilog\nSimulate\n");
    assert_eq!(client.describe(&lenses[0]["command"]["arguments"][2][1]), "top.vir:6:9 b");
    assert_eq!(lenses[2]["command"]["arguments"], json!([client.uri("counter.vir"), "Counter"]));
}

#[test]
fn the_instance_tree_opens_a_level_at_a_time() {
    let mut client = start_at("Top", json!({}));
    let roots = client.request("virdant/instanceTree", json!({}));
    let children = client.request("virdant/instanceTree", json!({ "parent": roots[0]["id"] }));
    let node = |node: &Value| {
        let [place, module] = ["location", "moduleLocation"].map(|key| client.describe(&node[key]));
        format!(
            "{} {} {} {}: {place}, {module}",
            node["name"], node["module"], node["external"], node["hasChildren"]
        )
    };
    expect![[r#"
        "Top" "top::Top" false true: top.vir:2:5 Top, top.vir:2:5 Top
        "a" "counter::Counter" false false: top.vir:5:9 a, counter.vir:1:5 Counter
        "b" "counter::Counter" false false: top.vir:6:9 b, counter.vir:1:5 Counter
    "#]]
    .assert_eq(&(lines(&roots, node) + &lines(&children, node)));
    client.replace("top.vir", "Top", "Main");
    for gone in [&roots[0]["id"], &json!(7)] {
        assert_eq!(client.request("virdant/instanceTree", json!({ "parent": gone })), json!([]));
    }
}

#[test]
fn the_module_graph_names_nodes_pins_and_drivers() {
    let mut client = start_at("import", json!({}));
    let graph = client.at("virdant/moduleGraph", json!({}));
    assert_eq!(graph["module"], "Top");
    let node = |node: &Value| {
        format!("{} {} {} {}", node["id"], node["kind"], node["detail"], node["pins"][1])
    };
    let edge = |edge: &Value| {
        format!(
            "{} {} {} {} {}",
            edge["from"],
            edge["to"],
            edge["kind"],
            edge["label"],
            client.describe(&edge["location"])
        )
    };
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
    .assert_eq(&(lines(&graph["nodes"], node) + &lines(&graph["edges"], edge)));
}
