//! Verilog and manifests that an editor has open, and has not saved.

use serde_json::{Value, json};

use crate::{
    client::Client,
    samples::{CELL, CELL_USER, wide_cell},
};

fn start_with_cell() -> Client {
    let fixture = format!("//- top.vir\n$0{CELL_USER}//- ext/cell.v\n{CELL}");
    Client::start_with_capabilities(&fixture, json!({ "window": { "workDoneProgress": true } }))
}

#[test]
fn verilog_counts_until_it_is_closed() {
    let mut client = start_with_cell();
    client.assert_no_diagnostics("top.vir");
    client.open("ext/cell.v");
    client.replace("ext/cell.v", "input a", "input [3:0] a");
    client.wait_for_codes("top.vir", &["ext-mismatch"]);

    client.close("ext/cell.v");
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn verilog_counts_before_it_is_first_saved() {
    let mut client = Client::start(&format!("$0{CELL_USER}"));
    client.assert_no_diagnostics("top.vir");
    client.open_with("ext/new/cell.v", &wide_cell());
    client.wait_for_codes("top.vir", &["ext-mismatch"]);

    client.close("ext/new/cell.v");
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn a_manifest_counts_until_it_is_closed() {
    let mut client = Client::start(
        "//- Virdant.toml\n//- src/top.vir\n$0mod Top {\n    incoming _a : Bit;\n}\n",
    );
    client.assert_no_diagnostics("src/top.vir");
    client.open("Virdant.toml");
    client.change("Virdant.toml", "[project");
    client.wait_for_codes("Virdant.toml", &["bad-manifest"]);

    client.change("Virdant.toml", "[project]\nedition = \"2026\"\n");
    client.wait_for_codes("Virdant.toml", &[]);
    client.wait_until_codes("src/top.vir", |codes| codes.contains(&"wrong-edition"));

    client.close("Virdant.toml");
    client.wait_for_codes("src/top.vir", &[]);
}

#[test]
fn other_languages_get_no_features_and_no_diagnostics() {
    let mut client = start_with_cell();
    let names = ["ext/cell.v", "ext/macros.vh", "build/top.sv", "Cargo.toml", "Virdant.toml"];
    for name in names {
        client.open_with(name, "mod   Top {   oops }");
        let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
        for method in ["documentSymbol", "semanticTokens/full", "formatting"] {
            let params = client.document(name, options.clone());
            assert_eq!(client.request(&format!("textDocument/{method}"), params), Value::Null);
        }
        let pulled = client.request("textDocument/diagnostic", client.document(name, json!({})));
        assert_eq!(pulled["items"], json!([]), "{name}");
    }
    client.wait_until_idle();
    for name in names {
        assert_eq!(client.published(name), None, "{name}");
    }
}
