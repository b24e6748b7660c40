//! Diagnostics that follow edits, the disk and the client's workspace.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::{
    client::{Client, codes},
    folder::Folder,
};

pub(crate) const LIB: &str =
    "mod Pass {\n    incoming a : Bit\n    outgoing y : Bit\n    y := a\n}\n";
pub(crate) const BROKEN: &str = "mod Pass {\n    outgoing y : Bit\n    y := nothing\n}\n";
pub(crate) const TOP: &str = "import lib

mod Top {
    incoming a : Bit
    outgoing y : Bit
    mod pass of lib::Pass
    pass.a := a
    y := pass.y
}
";

pub(crate) fn two_files() -> String {
    format!("//- lib.vir\n{LIB}//- top.vir\n{TOP}")
}

fn watching() -> Value {
    json!({ "capabilities": { "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } } })
}

fn report_change(client: &mut Client, name: &str) {
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri(name), "type": 2 }] }),
    );
}

#[test]
fn an_error_comes_and_goes_with_edits() {
    let mut client = Client::start(LIB);
    client.open("top.vir");
    assert_eq!(client.diagnostics("top.vir"), [] as [Value; 0]);
    client.replace("top.vir", "y := a", "y := a\n    y := !a");
    let found = client.diagnostics("top.vir");
    assert_eq!(codes(&found), ["multiple-drivers"]);
    assert_eq!(found[0]["severity"], 1);
    let first = &found[0]["relatedInformation"][0]["location"];
    assert!(client.describe(first).starts_with("top.vir:4:5 y"), "{first}");
    client.replace("top.vir", "\n    y := !a", "");
    assert_eq!(client.diagnostics("top.vir"), [] as [Value; 0]);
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
    for (offered, chosen, column) in
        [("utf-8", "utf-8", 9), ("utf-32", "utf-32", 5), ("ebcdic", "utf-16", 6)]
    {
        let general = json!({ "capabilities": { "general": { "positionEncodings": [offered] } } });
        let mut client = Client::start_with("", general);
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        client.open_with("top.vir", "// é😀 gone, and more\n");
        let range = |line, start, end| json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } });
        let changes = json!([{ "range": range(0, column, column), "text": "\nimport" }, { "range": range(1, 11, 21), "text": "" }]);
        let more = json!({ "textDocument": { "version": 2 }, "contentChanges": changes });
        client.notify("textDocument/didChange", client.document("top.vir", more));
        client.wait_for_codes("top.vir", &["unresolved-import"]);

        client.open_with("untitled:one", "mod Top {\n@a(\"é😀\") wire w : Gone\n}\n");
        let found = client.diagnostics("untitled:one");
        let unresolved =
            found.iter().find(|diagnostic| diagnostic["code"] == "unresolved-name").unwrap();
        assert_eq!(unresolved["range"], range(1, column + 13, column + 17));
    }
}

#[test]
fn unused_signals_are_tagged() {
    let mut client = Client::start("mod Top {\n    wire $0w : Bit\n    w := true\n}\n");
    let found = client.diagnostics("top.vir");
    assert_eq!((codes(&found), &found[0]["tags"]), (vec!["unused-signal"], &json!([1])));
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
    let uri = client.uri("a+b é/lib.vir").replace("a+b", "a%2Bb");
    client.open_with(&uri, &LIB.replace("Pass", "Other"));
    client.wait_for_codes(&uri, &[]);
    client.wait_for_codes("a+b é/top.vir", &["unresolved-name"]);
}

/// Runs with a client that reports changes on disk, and with one that leaves them to the server.
fn with_and_without_watchers(
    fixture: &str,
    test: impl Fn(&mut Client, &dyn Fn(&mut Client, &str)),
) {
    test(&mut Client::start_with(fixture, watching()), &report_change);
    test(&mut Client::start(fixture), &|_, _| {});
}

#[test]
fn files_are_followed_on_disk() {
    with_and_without_watchers(TOP, |client, changed| {
        client.wait_for_codes("top.vir", &["unresolved-import"]);
        client.folder.write("lib.vir", LIB);
        changed(client, "lib.vir");
        client.wait_for_codes("top.vir", &[]);
        client.folder.write("lib.vir", LIB.replace(":= a", ":= a && b"));
        changed(client, "lib.vir");
        client.wait_for_codes("lib.vir", &["unresolved-name"]);
        fs::rename(client.folder.path("lib.vir"), client.folder.path("moved.vir")).unwrap();
        changed(client, "lib.vir");
        changed(client, "moved.vir");
        client.wait_for_codes("lib.vir", &[]);
        client.wait_for_codes("moved.vir", &["unresolved-name"]);
        client.wait_for_codes("top.vir", &["unresolved-import"]);
    });
}

#[test]
fn folders_are_followed_on_disk() {
    with_and_without_watchers(&format!("//- old/src/lib.vir\n{BROKEN}"), |client, changed| {
        for (from, to) in [("old", "new"), ("new", "old")] {
            client.wait_for_codes(&format!("{from}/src/lib.vir"), &["unresolved-name"]);
            fs::rename(client.folder.path(from), client.folder.path(to)).unwrap();
            changed(client, from);
            changed(client, to);
            client.wait_for_codes(&format!("{from}/src/lib.vir"), &[]);
        }
        client.wait_for_codes("old/src/lib.vir", &["unresolved-name"]);
        client.folder.write("old/src/lib.vir", LIB);
        changed(client, "old/src/lib.vir");
        client.wait_for_codes("old/src/lib.vir", &[]);
    });
}

#[test]
fn the_manifest_is_followed_on_disk() {
    with_and_without_watchers(
        "//- Virdant.toml\n[project\n//- src/top.vir\nmod Top {\n    incoming _a : Bit;\n}\n",
        |client, changed| {
            client.wait_for_codes("Virdant.toml", &["bad-manifest"]);
            client.folder.write("Virdant.toml", "[project]\nedition = \"2026\"\n");
            changed(client, "Virdant.toml");
            client.wait_for_codes("Virdant.toml", &[]);
            let has_error = |sent: &Value| {
                sent["diagnostics"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .any(|one| one["code"] == "wrong-edition")
            };
            while !client.published("src/top.vir").is_some_and(has_error) {
                client.wait_for(|_| true);
            }
            fs::remove_file(client.folder.path("Virdant.toml")).unwrap();
            changed(client, "Virdant.toml");
            client.wait_for_codes("src/top.vir", &[]);
        },
    );
}

#[test]
fn a_memory_image_is_followed_on_disk() {
    let rom = "mod Rom {\n    outgoing y : Word[8]\n    @image_hex(\"./data/rom.hex\")\n    memory rom[2] : Word[8]\n    y := rom[0]\n}\n";
    with_and_without_watchers(rom, |client, _| {
        client.wait_for_codes("top.vir", &["missing-image"]);
        client.folder.write("data/rom.hex", "01\n02\n");
        client.wait_for_codes("top.vir", &[]);
        client.folder.write("data/rom.hex", "01\nnonsense\n");
        client.wait_for_codes("top.vir", &["bad-image"]);
    });
}

#[test]
fn saving_picks_up_what_no_watcher_reported() {
    let mut client = Client::start_with(TOP, watching());
    let registered = client.expect("client/registerCapability");
    assert_eq!(
        registered["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"],
        "**/*.vir"
    );
    client.open("top.vir");
    client.wait_for_codes("top.vir", &["unresolved-import"]);
    client.folder.write("lib.vir", LIB);
    client.notify("textDocument/didSave", client.document("top.vir", json!({})));
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn workspace_folders_come_and_go() {
    let folder = Folder::new(&format!("//- a/lib.vir\n{BROKEN}//- b/lib.vir\n{BROKEN}"));
    let [a, b] = ["a", "b"].map(|name| json!({ "name": name, "uri": folder.uri(name) }));
    let mut client = Client::start_in(folder, json!({ "workspaceFolders": [a] }));
    client.wait_for_codes("a/lib.vir", &["unresolved-name"]);
    assert_eq!(client.published("b/lib.vir"), None);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [b], "removed": [a] } }),
    );
    client.wait_for_codes("a/lib.vir", &[]);
    client.wait_for_codes("b/lib.vir", &["unresolved-name"]);
}

#[test]
fn loading_shows_progress_and_skips_what_is_ignored() {
    let skipped =
        ["ignored/x.vir", ".hidden/x.vir", "build/x.vir", "node_modules/x.vir", "._x.vir"];
    let files: String =
        skipped.iter().chain(&["x.vir"]).map(|name| format!("//- {name}\n{BROKEN}")).collect();
    let progress = json!({ "capabilities": { "window": { "workDoneProgress": true } } });
    let mut client = Client::start_with(
        &format!("//- .gitignore\nignored/\n//- Virdant.toml\n{files}"),
        progress,
    );
    let token = client.expect("window/workDoneProgress/create")["token"].take();
    for kind in ["begin", "end"] {
        let step = client.expect("$/progress");
        assert_eq!((&step["token"], &step["value"]["kind"]), (&token, &json!(kind)));
    }
    assert!(client.published("x.vir").is_some());
    assert_eq!(skipped.map(|name| client.published(name)), [None; 5]);
}

#[test]
fn a_client_that_pulls_is_told_when_to_pull_again() {
    let refresh = json!({ "refreshSupport": true });
    let workspace =
        json!({ "diagnostics": refresh, "semanticTokens": refresh, "codeLens": refresh });
    let capabilities = json!({ "textDocument": { "diagnostic": {} }, "workspace": workspace });
    let mut client = Client::start_with(&two_files(), json!({ "capabilities": capabilities }));
    assert_eq!(client.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    client.open("top.vir");
    client.open("lib.vir");
    let pull = |client: &mut Client, previous: &Value| {
        client.request(
            "textDocument/diagnostic",
            client.document("top.vir", json!({ "previousResultId": previous })),
        )
    };
    let first = pull(&mut client, &Value::Null);
    assert_eq!((&first["kind"], &first["items"]), (&json!("full"), &json!([])));
    assert_eq!(pull(&mut client, &first["resultId"])["kind"], "unchanged");
    client.received.clear();
    client.replace("lib.vir", "Pass", "Other");
    for feature in ["diagnostic", "semanticTokens", "codeLens"] {
        client.expect(&format!("workspace/{feature}/refresh"));
    }
    assert_eq!(
        codes(pull(&mut client, &first["resultId"])["items"].as_array().unwrap()),
        ["unresolved-name"]
    );
    assert_eq!(client.published("top.vir"), None);
}

#[test]
fn a_change_of_settings_refreshes_hints() {
    let workspace = json!({ "configuration": true, "inlayHint": { "refreshSupport": true } });
    let mut client = Client::start_with("", json!({ "capabilities": { "workspace": workspace } }));
    expect![[r#"{"items":[{"section":"virdant"}]}"#]]
        .assert_eq(&client.expect("workspace/configuration").to_string());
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
    let found = client.at("textDocument/definition", json!({}));
    let uri = found.get(0).unwrap_or(&found)["uri"].as_str().unwrap();
    let path = tower_lsp::lsp_types::Url::parse(uri).unwrap().to_file_path().unwrap();
    assert!(path.metadata().unwrap().permissions().readonly());
    client.open_with(uri, &fs::read_to_string(path).unwrap());
    client.replace(uri, "mod Sync", "mod {");
    assert_eq!(client.diagnostics(uri), [] as [Value; 0]);
    assert_eq!(client.at("textDocument/definition", json!({})), found);
}
