//! Definitions, hover, completion and signature help, over stdio.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, apply_edits, elements, number, path_of, string, text_in};

/// Ends inside `Top`, where each test adds a statement.
const COUNTER: &str = "
//- lib.vir
enum type Mode { Up Down }
mod Counter[n : Nat] {
    incoming mode : Mode
    //> Wraps at 2 * `n`.
    outgoing count : Word[n]
}
//- top.vir
import lib
mod Top {
    mod counter of lib::Counter[4]
";

fn start(statement: &str) -> Client {
    start_with_capabilities(statement, json!({}))
}

/// `capabilities` are those under `textDocument`.
fn start_with_capabilities(statement: &str, capabilities: Value) -> Client {
    let fixture = format!("{COUNTER}    {statement}\n}}\n");
    Client::start_with_capabilities(&fixture, json!({ "textDocument": capabilities }))
}

fn completion_item(client: &mut Client, label: &str) -> Value {
    let list = client.at("textDocument/completion", json!({}));
    let item = elements(&list["items"]).iter().find(|item| item["label"] == label);
    item.expect("an item has the label").clone()
}

#[test]
fn definition_gives_locations_or_links() {
    let mut client = start("counter.mo$0de := #Up");
    let locations = client.at("textDocument/definition", json!({}));
    assert_eq!(client.describe(&locations[0]), "lib.vir:3:14 mode");

    let takes_links = json!({ "definition": { "linkSupport": true } });
    let mut client = start_with_capabilities("counter.mo$0de := #Up", takes_links);
    let link = &client.at("textDocument/definition", json!({}))[0];
    assert_eq!(text_in(&client.text("top.vir"), &link["originSelectionRange"]), "mode");
    assert_eq!(text_in(&client.text("lib.vir"), &link["targetRange"]), "incoming mode : Mode");
}

#[test]
fn definition_leads_into_a_library_package_on_disk() {
    let mut client = Client::start("import ice40\nmod Top for ice40::$0Fomu {}\n");
    let location = &client.at("textDocument/definition", json!({}))[0];
    let text = fs::read_to_string(path_of(&location["uri"])).unwrap();
    assert_eq!(text_in(&text, &location["range"]), "Fomu");
}

#[test]
fn type_definition_leads_to_the_type() {
    let mut client = start("counter.$0mode := #Up");
    let locations = client.at("textDocument/typeDefinition", json!({}));
    assert_eq!(client.describe(&locations[0]), "lib.vir:1:11 Mode");
}

#[test]
fn hover_is_in_the_format_that_the_client_prefers() {
    fn hover(formats: &[&str]) -> String {
        let capabilities = json!({ "hover": { "contentFormat": formats } });
        let mut client = start_with_capabilities("unused counter.$0count", capabilities);
        let contents = &client.at("textDocument/hover", json!({}))["contents"];
        format!("{}\n{}\n", contents["kind"], string(&contents["value"]))
    }
    expect![[r#"
        "markdown"
        ```virdant
        outgoing count : Word[4]
        ```

        Output of `lib::Counter`, 4 bits

        Wraps at 2 \* `n`.
    "#]]
    .assert_eq(&hover(&["markdown"]));
    expect![[r#"
        "plaintext"
        outgoing count : Word[4]

        Output of lib::Counter, 4 bits

        Wraps at 2 * `n`.
    "#]]
    .assert_eq(&hover(&["plaintext", "markdown"]));
}

#[test]
fn completion_gives_snippets_only_to_a_client_that_takes_them() {
    let fixture = "
mod Top {
    incoming a : Word[8];
    wire b : Word[8];
    /* é𝄞 */ b := a->a$0d
}
";
    let item = completion_item(&mut Client::start(fixture), "add");
    expect![[r#"
        {
          "detail": "add(b : Word[8]) -> Word[8]",
          "documentation": {
            "kind": "markdown",
            "value": "`a + b`, wrapping around at the width."
          },
          "insertTextFormat": 2,
          "kind": 2,
          "label": "add",
          "sortText": "0000",
          "textEdit": {
            "newText": "add(${1:b})",
            "range": {
              "end": {
                "character": 24,
                "line": 3
              },
              "start": {
                "character": 22,
                "line": 3
              }
            }
          }
        }"#]]
    .assert_eq(&format!("{item:#}"));

    let item_capabilities = json!({ "snippetSupport": false, "insertReplaceSupport": true });
    let capabilities = json!({
        "textDocument": { "completion": { "completionItem": item_capabilities } },
    });
    let mut client = Client::start_with_capabilities(fixture, capabilities);
    let edit = &completion_item(&mut client, "add")["textEdit"];
    let text = client.text("top.vir");
    assert_eq!(edit["newText"], "add");
    assert_eq!(text_in(&text, &edit["insert"]), "a");
    assert_eq!(text_in(&text, &edit["replace"]), "ad");
}

#[test]
fn completion_ignores_a_trigger_character_that_is_an_operator() {
    let mut client = start("wire w : Bit { it := counter.count >$0 }");
    let typed = json!({ "context": { "triggerKind": 2, "triggerCharacter": ">" } });
    assert_eq!(client.at("textDocument/completion", typed), Value::Null);
    let invoked = json!({ "context": { "triggerKind": 1 } });
    assert_eq!(client.at("textDocument/completion", invoked)["items"][0]["label"], "counter");
}

#[test]
fn a_completed_instance_has_no_errors() {
    let fixture = "
//- lib.vir
mod Delay { incoming clock : Clock; incoming inp : Bit; }
//- top.vir
mod Top {
    incoming clock : Clock;
    mod delay of lib::$0
}
";
    let capabilities = json!({
        "textDocument": { "completion": { "completionItem": { "snippetSupport": false } } },
    });
    let mut client = Client::start_with_capabilities(fixture, capabilities);
    let item = completion_item(&mut client, "Delay with drivers");
    let edits = json!([item["textEdit"], item["additionalTextEdits"][0]]);
    let completed = apply_edits(&client.text("top.vir"), &edits);
    expect![[r#"
        import lib;

        mod Top {
            incoming clock : Clock;
            mod delay of lib::Delay;
            delay.clock := clock;
            delay.inp := false;
        }
    "#]]
    .assert_eq(&completed);
    client.change("top.vir", &completed);
    client.assert_no_diagnostics("top.vir");
}

#[test]
fn signature_help_marks_the_argument_at_the_cursor() {
    let mut client = start("counter.mode := mux(true, $0");
    let help = client.at("textDocument/signatureHelp", json!({}));
    let signature = &help["signatures"][0];
    assert_eq!(signature["label"], "mux(condition : Bit, a : T, b : T) -> T");
    let active = number(&help["activeParameter"]);
    assert_eq!(signature["parameters"][active]["label"], "a : T");
}
