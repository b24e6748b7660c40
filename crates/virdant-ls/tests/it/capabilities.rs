//! A client gets only what its capabilities allow, and can still do its work with that.

use std::collections::BTreeSet;

use expect_test::expect;
use serde_json::{Value, json};

use crate::{
    client::{Client, codes, elements, error_code, number, string},
    samples::two_files,
};

/// Has a name of each kind that the protocol's first version lacks, and the cursor at a type.
const KINDS: &str = "
struct type Point { x : Bit }
enum type Mode { Up Down }
mod Leaf {}
mod Top[T : Type] {
    mod leaf of Leaf
    wire mode : $0Mode
    mode := #Up
}
";

const UNDRIVEN: &str = "mod Top {\n    outgoing $0y : Bit\n}\n";

fn kinds(list: &Value) -> BTreeSet<usize> {
    elements(list).iter().map(|each| number(&each["kind"])).collect()
}

fn actions(client: &mut Client) -> Vec<Value> {
    let params = json!({ "context": { "diagnostics": [] } });
    elements(&client.at("textDocument/codeAction", params)).to_vec()
}

fn run_command(client: &mut Client, command: &Value) -> Result<Value, Value> {
    let params = json!({ "command": command["command"], "arguments": command["arguments"] });
    client.try_request("workspace/executeCommand", params)
}

fn has_received(client: &Client, method: &str) -> bool {
    client.received.iter().any(|message| message["method"] == method)
}

#[test]
fn options_are_offered_only_to_a_client_that_knows_them() {
    let offer = &Client::start_with_only("", json!({})).server_capabilities;
    assert_eq!(offer["renameProvider"], true);
    assert_eq!(offer["codeActionProvider"], true);
    assert_eq!(offer["executeCommandProvider"]["commands"], json!(["virdant.exportVerilog"]));

    let offer = &Client::start("").server_capabilities;
    assert_eq!(offer["renameProvider"]["prepareProvider"], true);
    assert_eq!(offer["codeActionProvider"]["codeActionKinds"][0], "quickfix");
}

#[test]
fn symbols_have_later_kinds_only_for_a_client_that_lists_kinds() {
    let basic = BTreeSet::from([2, 5, 8, 10, 13, 14]);
    let all = BTreeSet::from([2, 8, 10, 13, 19, 22, 23]);
    let lists_kinds = json!({ "symbolKind": { "valueSet": [1] } });
    let cases = [
        (json!({ "textDocument": { "documentSymbol": lists_kinds } }), &all, &basic),
        (json!({ "workspace": { "symbol": lists_kinds } }), &basic, &all),
    ];
    for (capabilities, in_document, in_workspace) in cases {
        let mut client = Client::start_with_only(KINDS, capabilities);
        assert_eq!(&kinds(&client.at("textDocument/documentSymbol", json!({}))), in_document);
        let mut matches = BTreeSet::new();
        for query in ["Point", "x", "mode", "Up", "leaf"] {
            matches.extend(kinds(&client.request("workspace/symbol", json!({ "query": query }))));
        }
        assert_eq!(&matches, in_workspace);
    }
}

#[test]
fn completions_have_later_kinds_only_for_a_client_that_lists_kinds() {
    let at_variant = KINDS.replace("$0", "").replace("#Up", "#$0Up");
    for (fixture, later_kinds) in [(KINDS, vec![22, 25]), (&at_variant, vec![20])] {
        let usual = Client::start(fixture).at("textDocument/completion", json!({}));
        assert_eq!(Vec::from_iter(kinds(&usual["items"]).split_off(&19)), later_kinds);

        let basic =
            Client::start_with_only(fixture, json!({})).at("textDocument/completion", json!({}));
        assert_eq!(elements(&basic["items"]).len(), elements(&usual["items"]).len());
        assert!(kinds(&basic["items"]).iter().all(|kind| *kind <= 18), "{basic:#}");
    }
}

#[test]
fn completions_have_only_the_fields_that_the_client_knows() {
    fn fields(capabilities: Value) -> BTreeSet<String> {
        let fixture =
            "//> Waits.\nmod Delay { incoming a : Bit }\nmod Top {\n  mod d of De$0l\n}\n";
        let list =
            Client::start_with_only(fixture, capabilities).at("textDocument/completion", json!({}));
        let mut fields = BTreeSet::new();
        for item in elements(&list["items"]) {
            assert!(!item["documentation"].is_object(), "{item:#}");
            assert!(item["textEdit"]["range"].is_object(), "{item:#}");
            fields.extend(item.as_object().unwrap().keys().cloned());
        }
        fields
    }
    let basic = fields(json!({}));
    for later in ["insertTextFormat", "insertTextMode", "labelDetails"] {
        assert!(!basic.contains(later), "{basic:?}");
    }
    let item = json!({ "insertTextModeSupport": { "valueSet": [1, 2] } });
    let with_modes =
        fields(json!({ "textDocument": { "completion": { "completionItem": item } } }));
    assert!(with_modes.contains("insertTextMode"), "{with_modes:?}");
}

#[test]
fn related_places_go_into_the_message_and_tags_are_left_out() {
    let fixture = "mod Top {\n    wire $0w : Bit\n    w := true\n    w := false\n}\n";
    let mut client = Client::start_with_only(fixture, json!({}));
    let diagnostics = client.diagnostics("top.vir");
    assert_eq!(codes(&diagnostics), ["unused-signal", "multiple-drivers"]);
    assert_eq!(diagnostics[0].get("tags"), None);
    assert_eq!(diagnostics[1].get("relatedInformation"), None);
    expect![[r#"
        `w` already has a driver
        note: top.vir:3: first driven here
        help: a later driver does not override an earlier one: join them in one choice"#]]
    .assert_eq(string(&diagnostics[1]["message"]));
}

#[test]
fn a_fix_is_preferred_only_for_a_client_that_knows_of_that() {
    let capabilities = json!({ "textDocument": { "codeAction": { "isPreferredSupport": null } } });
    let fix = &actions(&mut Client::start_with_capabilities(UNDRIVEN, capabilities))[0];
    assert_eq!(fix["title"], "Add a driver for `y`");
    assert_eq!(fix.get("isPreferred"), None);
}

#[test]
fn a_client_without_capabilities_can_export_and_is_asked_nothing() {
    let mut client = Client::start_with_only("mod $0Top {\n    outgoing y : Bit\n}\n", json!({}));
    let context = json!({ "context": { "diagnostics": client.diagnostics("top.vir") } });
    let offered = client.at("textDocument/codeAction", context);
    let [export] = elements(&offered) else { panic!("expected no fix: {offered:#}") };

    client.replace("top.vir", "Bit\n", "Bit\n    y := true\n");
    run_command(&mut client, export).unwrap();
    assert!(client.folder.read("build/top.sv").contains("module"));
    for message in &client.received {
        let allowed = ["textDocument/publishDiagnostics", "window/showMessage"];
        assert!(allowed.contains(&string(&message["method"])), "{message:#}");
    }
}

fn start_with_commands_only() -> Client {
    Client::start_with_only(UNDRIVEN, json!({ "workspace": { "applyEdit": true } }))
}

#[test]
fn a_fix_works_as_a_command() {
    let mut client = start_with_commands_only();
    let fix = &actions(&mut client)[0];
    assert_eq!(fix["title"], "Add a driver for `y`");
    let commands = &client.server_capabilities["executeCommandProvider"]["commands"];
    assert!(elements(commands).contains(&fix["command"]), "{commands}");

    run_command(&mut client, fix).unwrap();
    let request = client.expect("workspace/applyEdit");
    assert_eq!(request["label"], fix["title"]);
    assert_eq!(request["edit"].get("documentChanges"), None);
    client.apply(&request["edit"]);
    assert_eq!(client.text("top.vir"), "mod Top {\n    outgoing y : Bit\n    y := ?\n}\n");
}

#[test]
fn a_command_does_not_edit_a_text_that_has_changed() {
    let mut client = start_with_commands_only();
    let fix = &actions(&mut client)[0];
    client.replace("top.vir", "Bit", "Word[2]");
    let error = run_command(&mut client, fix).unwrap_err();
    assert!(string(&error["message"]).contains("has changed"), "{error}");
    assert!(!has_received(&client, "workspace/applyEdit"));
}

#[test]
fn a_command_fails_if_its_edit_is_refused_or_its_argument_is_wrong() {
    let mut client = start_with_commands_only();
    let mut fix = actions(&mut client).remove(0);
    client.applies_edits = false;
    let error = run_command(&mut client, &fix).unwrap_err();
    assert_eq!(error["message"], "the editor did not apply the edit: it gave no reason");

    fix["arguments"] = json!([7]);
    assert_eq!(run_command(&mut client, &fix).unwrap_err()["code"], error_code::INVALID_PARAMS);
}

#[test]
fn a_client_that_cannot_be_told_to_pull_again_has_diagnostics_pushed() {
    let can_pull = json!({ "textDocument": { "diagnostic": {} } });
    let mut client = Client::start_with_capabilities(&two_files(), can_pull);
    assert_eq!(client.server_capabilities.get("diagnosticProvider"), None);
    client.open("top.vir");
    client.open("lib.vir");
    client.assert_no_diagnostics("top.vir");
    client.replace("lib.vir", "Pass", "Other");
    client.wait_for_codes("top.vir", &["unresolved-name"]);
}

#[test]
fn a_client_that_can_only_pull_is_offered_that() {
    let client = Client::start_with_only("", json!({ "textDocument": { "diagnostic": {} } }));
    assert!(client.server_capabilities["diagnosticProvider"].is_object());
}

#[test]
fn a_refresh_has_no_parameters_and_reaches_a_client_that_spells_it_as_helix_does() {
    let capabilities = json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostic": { "refreshSupport": true } },
    });
    let mut client = Client::start_with_capabilities(&two_files(), capabilities);
    assert!(client.server_capabilities["diagnosticProvider"].is_object());
    client.open("top.vir");
    client.open("lib.vir");
    client.replace("lib.vir", "Pass", "Other");
    let refresh = client.wait_for(|message| message["method"] == "workspace/diagnostic/refresh");
    assert_eq!(refresh.get("params"), None);
}
