//! Definitions, hover, completion and signature help, over stdio.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, apply_edits, span};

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

fn start(line: &str, abilities: Value) -> Client {
    Client::start_with(
        &format!("{COUNTER}    {line}\n}}\n"),
        json!({ "capabilities": { "textDocument": abilities } }),
    )
}

fn item<'a>(list: &'a Value, label: &str) -> &'a Value {
    list["items"]
        .as_array()
        .unwrap()
        .iter()
        .find(|item| item["label"] == label)
        .expect("an item with the label")
}

#[test]
fn definition_gives_locations_or_links() {
    let mut client = start("counter.mo$0de := #Up", json!({}));
    let found = client.at("textDocument/definition", json!({}));
    assert_eq!(client.describe(&found[0]), "lib.vir:3:14 mode");

    let mut client =
        start("counter.mo$0de := #Up", json!({ "definition": { "linkSupport": true } }));
    let link = &client.at("textDocument/definition", json!({}))[0];
    let (top, lib) = (client.text("top.vir"), client.text("lib.vir"));
    assert_eq!(&top[span(&top, &link["originSelectionRange"])], "mode");
    assert_eq!(&lib[span(&lib, &link["targetRange"])], "incoming mode : Mode");
}

#[test]
fn definition_leads_into_a_library_package_on_disk() {
    let mut client = Client::start("import ice40\nmod Top for ice40::$0Fomu {}\n");
    let found = &client.at("textDocument/definition", json!({}))[0];
    let text = fs::read_to_string(
        Url::parse(found["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap(),
    )
    .unwrap();
    assert_eq!(&text[span(&text, &found["range"])], "Fomu");
}

#[test]
fn type_definition_leads_to_the_type() {
    let mut client = start("counter.$0mode := #Up", json!({}));
    let found = client.at("textDocument/typeDefinition", json!({}));
    assert_eq!(client.describe(&found[0]), "lib.vir:1:11 Mode");
}

#[test]
fn hover_is_in_the_format_that_the_client_prefers() {
    let hover = |formats: Value| {
        let mut client =
            start("unused counter.$0count", json!({ "hover": { "contentFormat": formats } }));
        let contents = &client.at("textDocument/hover", json!({}))["contents"];
        format!("{}\n{}\n", contents["kind"], contents["value"].as_str().unwrap())
    };
    expect![[r#"
        "markdown"
        ```virdant
        outgoing count : Word[4]
        ```

        Output of `lib::Counter`, 4 bits

        Wraps at 2 \* `n`.
    "#]]
    .assert_eq(&hover(json!(["markdown"])));
    expect![[r#"
        "plaintext"
        outgoing count : Word[4]

        Output of lib::Counter, 4 bits

        Wraps at 2 * `n`.
    "#]]
    .assert_eq(&hover(json!(["plaintext", "markdown"])));
}

#[test]
fn completion_gives_snippets_only_to_a_client_that_takes_them() {
    let text = "mod Top {\n    incoming a : Word[8];\n    wire b : Word[8];\n    /* é𝄞 */ b := a->a$0d\n}\n";
    let list = Client::start(text).at("textDocument/completion", json!({}));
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
    .assert_eq(&serde_json::to_string_pretty(item(&list, "add")).unwrap());

    let abilities =
        json!({ "completionItem": { "snippetSupport": false, "insertReplaceSupport": true } });
    let mut client = Client::start_with(
        text,
        json!({ "capabilities": { "textDocument": { "completion": abilities } } }),
    );
    let (list, text) = (client.at("textDocument/completion", json!({})), client.text("top.vir"));
    let edit = &item(&list, "add")["textEdit"];
    assert_eq!(edit["newText"], "add");
    assert_eq!(
        [&text[span(&text, &edit["insert"])], &text[span(&text, &edit["replace"])]],
        ["a", "ad"]
    );
}

#[test]
fn completion_ignores_a_trigger_character_that_is_an_operator() {
    let mut client = start("wire w : Bit { it := counter.count >$0 }", json!({}));
    let mut ask = |context| client.at("textDocument/completion", json!({ "context": context }));
    assert_eq!(ask(json!({ "triggerKind": 2, "triggerCharacter": ">" })), Value::Null);
    assert_eq!(ask(json!({ "triggerKind": 1 }))["items"][0]["label"], "counter");
}

#[test]
fn a_completed_instance_has_no_errors() {
    let text = "
//- lib.vir
mod Delay { incoming clock : Clock; incoming inp : Bit; }
//- top.vir
mod Top {
    incoming clock : Clock;
    mod delay of lib::$0
}
";
    let abilities = json!({ "completion": { "completionItem": { "snippetSupport": false } } });
    let mut client =
        Client::start_with(text, json!({ "capabilities": { "textDocument": abilities } }));
    let list = client.at("textDocument/completion", json!({}));
    let item = item(&list, "Delay with drivers");
    let completed = apply_edits(
        &client.text("top.vir"),
        &json!([item["textEdit"], item["additionalTextEdits"][0]]),
    );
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
    assert_eq!(client.diagnostics("top.vir"), Vec::<Value>::new());
}

#[test]
fn signature_help_marks_the_argument_at_the_cursor() {
    let help = start("counter.mode := mux(true, $0", json!({}))
        .at("textDocument/signatureHelp", json!({}));
    let signature = &help["signatures"][0];
    assert_eq!(signature["label"], "mux(condition : Bit, a : T, b : T) -> T");
    assert_eq!(
        signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"],
        "a : T"
    );
}
