//! Diagnostics that follow the client's buffers, whether they are pushed or pulled.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::{DiagnosticSeverity, DiagnosticTag};

use crate::{
    client::{Client, codes, elements, path_of, string},
    samples::{BROKEN, LIB, TOP, two_files},
};

/// A `Range` within one line.
fn range(line: u32, start: u32, end: u32) -> Value {
    json!({
        "start": { "line": line, "character": start },
        "end": { "line": line, "character": end },
    })
}

/// Pulls the diagnostics of `top.vir`, given the id of the last result if there was one.
fn pull_diagnostics(client: &mut Client, previous_id: &Value) -> Value {
    let params = client.document("top.vir", json!({ "previousResultId": previous_id }));
    client.request("textDocument/diagnostic", params)
}

#[test]
fn an_error_comes_and_goes_with_edits() {
    let mut client = Client::start(LIB);
    client.open("top.vir");
    client.assert_no_diagnostics("top.vir");
    client.replace("top.vir", "y := a", "y := a\n    y := !a");
    let diagnostics = client.diagnostics("top.vir");
    assert_eq!(codes(&diagnostics), ["multiple-drivers"]);
    assert_eq!(diagnostics[0]["severity"], json!(DiagnosticSeverity::ERROR));
    let first_driver = &diagnostics[0]["relatedInformation"][0]["location"];
    assert!(client.describe(first_driver).starts_with("top.vir:4:5 y"), "{first_driver}");
    client.replace("top.vir", "\n    y := !a", "");
    client.assert_no_diagnostics("top.vir");
}

#[test]
fn unsaved_edits_reach_closed_files_until_the_buffer_is_closed() {
    let mut client = Client::start(&two_files());
    client.open("lib.vir");
    client.replace("lib.vir", "Pass", "Other");
    client.wait_for_codes("top.vir", &["unresolved-name"]);
    client.close("lib.vir");
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn positions_are_in_the_negotiated_encoding() {
    // `column` is the length of `// é😀` in the chosen encoding.
    let cases = [("utf-8", "utf-8", 9), ("utf-32", "utf-32", 5), ("ebcdic", "utf-16", 6)];
    for (offered, chosen, column) in cases {
        let capabilities = json!({ "general": { "positionEncodings": [offered] } });
        let mut client = Client::start_with_capabilities("", capabilities);
        assert_eq!(client.server_capabilities["positionEncoding"], chosen);

        // From the client: these changes leave the line `import gone`, if they land where meant.
        client.open_with("top.vir", "// é😀 gone, and more\n");
        let change = json!({
            "textDocument": { "version": 2 },
            "contentChanges": [
                { "range": range(0, column, column), "text": "\nimport" },
                { "range": range(1, 11, 21), "text": "" },
            ],
        });
        client.notify("textDocument/didChange", client.document("top.vir", change));
        client.wait_for_codes("top.vir", &["unresolved-import"]);

        // From the server: the range of `Gone`.
        client.open_with("untitled:one", "mod Top {\n@a(\"é😀\") wire w : Gone\n}\n");
        let diagnostics = client.diagnostics("untitled:one");
        let unresolved = diagnostics.iter().find(|each| each["code"] == "unresolved-name").unwrap();
        assert_eq!(unresolved["range"], range(1, column + 13, column + 17));
    }
}

#[test]
fn unused_signals_are_tagged() {
    let mut client = Client::start("mod Top {\n    wire $0w : Bit\n    w := true\n}\n");
    let diagnostics = client.diagnostics("top.vir");
    assert_eq!(codes(&diagnostics), ["unused-signal"]);
    assert_eq!(diagnostics[0]["tags"], json!([DiagnosticTag::UNNECESSARY]));
}

#[test]
fn untitled_buffers_and_files_outside_the_workspace_are_checked() {
    let mut client = Client::start_with(&two_files(), json!({ "rootUri": null }));
    client.open_with("untitled:Untitled-1", BROKEN);
    client.open_with("untitled:Untitled-2", LIB);
    client.open("top.vir");
    assert_eq!(codes(&client.diagnostics("untitled:Untitled-1")), ["unresolved-name"]);
    client.wait_for_codes("untitled:Untitled-2", &[]);
    client.wait_for_codes("top.vir", &[]);
    client.close("untitled:Untitled-1");
    client.wait_for_codes("untitled:Untitled-1", &[]);
    fs::remove_file(client.folder.path("lib.vir")).unwrap();
    client.wait_for_codes("top.vir", &["unresolved-import"]);
}

#[test]
fn a_file_keeps_the_spelling_of_its_uri() {
    let mut client = Client::start(&format!("//- a+b é/lib.vir\n{LIB}//- a+b é/top.vir\n{TOP}"));
    // VS Code escapes characters that other clients leave alone.
    let uri = client.uri("a+b é/lib.vir").replace("a+b", "a%2Bb");
    client.open_with(&uri, &LIB.replace("Pass", "Other"));
    client.wait_for_codes(&uri, &[]);
    client.wait_for_codes("a+b é/top.vir", &["unresolved-name"]);
}

#[test]
fn a_client_that_pulls_is_told_when_to_pull_again() {
    let refresh = json!({ "refreshSupport": true });
    let capabilities = json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": refresh, "semanticTokens": refresh, "codeLens": refresh },
    });
    let mut client = Client::start_with_capabilities(&two_files(), capabilities);
    assert_eq!(client.server_capabilities["diagnosticProvider"]["interFileDependencies"], true);
    client.open("top.vir");
    client.open("lib.vir");

    let first = pull_diagnostics(&mut client, &Value::Null);
    assert_eq!(first["kind"], "full");
    assert_eq!(first["items"], json!([]));
    assert_eq!(pull_diagnostics(&mut client, &first["resultId"])["kind"], "unchanged");

    client.received.clear();
    client.replace("lib.vir", "Pass", "Other");
    for feature in ["diagnostic", "semanticTokens", "codeLens"] {
        client.expect(&format!("workspace/{feature}/refresh"));
    }
    let after_edit = pull_diagnostics(&mut client, &first["resultId"]);
    assert_eq!(codes(elements(&after_edit["items"])), ["unresolved-name"]);
    assert_eq!(client.published("top.vir"), None, "what is pulled is not pushed too");
}

#[test]
fn a_change_of_settings_refreshes_hints() {
    let capabilities = json!({
        "workspace": { "configuration": true, "inlayHint": { "refreshSupport": true } },
    });
    let mut client = Client::start_with_capabilities("", capabilities);
    let asked_for = client.expect("workspace/configuration");
    assert_eq!(asked_for, json!({ "items": [{ "section": "virdant" }] }));
    // Wait for the server to finish starting, so that only the change can cause the next refresh.
    client.open_with("untitled:one", LIB);
    client.diagnostics("untitled:one");
    client.received.clear();

    client.settings = json!({ "inlayHints": { "portTypes": false } });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.expect("workspace/inlayHint/refresh");
}

#[test]
fn a_built_in_package_is_a_read_only_file_without_diagnostics() {
    let mut client = Client::start("mod Top {\n    mod sync of $0Sync\n}\n");
    let definition = client.at("textDocument/definition", json!({}));
    let path = path_of(&definition[0]["uri"]);
    assert!(path.metadata().unwrap().permissions().readonly());

    // An editor may let the user type into it all the same. That must change nothing.
    let uri = string(&definition[0]["uri"]);
    client.open_with(uri, &fs::read_to_string(path).unwrap());
    client.replace(uri, "mod Sync", "mod {");
    client.assert_no_diagnostics(uri);
    assert_eq!(client.at("textDocument/definition", json!({})), definition);
}
