//! Seeded random edits of the test data, over stdio.
//!
//! No request may crash the server. And the results must depend only on the text as it is now, so
//! a server that has seen the edits must agree with one that starts afresh. [`disk`] does the same
//! for changes to files, folders and links.

mod disk;

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value, json};
use test_support::Design;

use crate::{
    client::{Client, error_code, position_after},
    folder::Folder,
};

const DOCUMENT_REQUESTS: [&str; 20] = [
    "textDocument/hover",
    "textDocument/definition",
    "textDocument/typeDefinition",
    "textDocument/implementation",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/documentSymbol",
    "textDocument/prepareCallHierarchy",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/codeLens",
    "textDocument/codeAction",
    "textDocument/semanticTokens/full",
    "textDocument/inlayHint",
    "textDocument/foldingRange",
    "textDocument/selectionRange",
    "textDocument/rangeFormatting",
    "virdant/moduleGraph",
];

/// Text that is half of some construct, or that is awkward to count columns in.
const KEYSTROKES: [&str; 16] =
    ["->", ".", "::", "{", "}", "(", "[", ";", "#", "@", " := ", "\n", "\r\n", "é", "😀", "\""];

fn random_offset(rng: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

/// The whole lines that `range` touches, with the last one's line break.
fn lines_around(text: &str, range: &Range<usize>) -> Range<usize> {
    let start = text[..range.start].rfind('\n').map_or(0, |index| index + 1);
    let end = text[range.end..].find('\n').map_or(text.len(), |index| range.end + index + 1);
    start..end
}

/// `text` after one random edit, which may also be a return to the `original`.
fn edited(rng: &mut Rng, text: &str, original: &str) -> String {
    let mut tokens = virdant_syntax::tokenize(text);
    tokens.retain(|(kind, _)| !kind.is_trivia());
    let Some(&(kind, range)) = rng.choice(&tokens) else { return original.to_owned() };
    let token = Range::<usize>::from(range);
    let line = lines_around(text, &token);

    let mut result = text.to_owned();
    match rng.u8(..10) {
        0 => result.truncate(random_offset(rng, text)),
        1 => result.replace_range(token, ""),
        2 => result.insert_str(token.end, KEYSTROKES[rng.usize(..KEYSTROKES.len())]),
        3 => result.replace_range(line, ""),
        4 => result.insert_str(line.start, &text[line]),
        // With another token of the same kind the text still parses, and so reaches the checker.
        5..=7 => {
            tokens.retain(|(other_kind, _)| *other_kind == kind);
            let (_, other_range) = tokens[rng.usize(..tokens.len())];
            result.replace_range(token, &text[other_range]);
        }
        _ => return original.to_owned(),
    }
    result
}

/// Sends every kind of request about a random range. The server may refuse one, but not fail.
fn send_every_request(client: &mut Client, rng: &mut Rng, name: &str) {
    let text = client.text(name);
    let mut offsets = [random_offset(rng, &text), random_offset(rng, &text)];
    offsets.sort_unstable();
    let [start, end] = offsets.map(|offset| position_after(&text[..offset]));
    // These are the parameters of all the requests together. Each ignores those of the others.
    let all_params = json!({
        "position": start,
        "positions": [start],
        "range": { "start": start, "end": end },
        "newName": "fresh",
        "context": {
            "includeDeclaration": true,
            "diagnostics": [],
            "triggerKind": 1,
            "isRetrigger": false,
        },
        "options": { "tabSize": 4, "insertSpaces": true },
    });
    let params = client.document(name, all_params);
    for method in DOCUMENT_REQUESTS {
        if let Err(error) = client.try_request(method, params.clone()) {
            let is_refusal = error["code"] == error_code::REQUEST_FAILED;
            assert!(is_refusal, "{method} at {start} gave {error} on:\n{text}");
        }
    }
    client.request("virdant/instanceTree", json!({}));
    client.request("workspace/symbol", json!({ "query": "a" }));
}

/// Each file's diagnostics and Verilog.
fn results(client: &mut Client, design: &Design) -> Value {
    let mut results = Vec::new();
    for file in &design.files {
        let params = client.document(file.name(), json!({}));
        results.push(client.request("textDocument/diagnostic", params.clone())["items"].take());
        results.push(client.request("virdant/verilog", params));
    }
    Value::Array(results)
}

/// Two servers have different folders, which show in the URIs of their results.
fn comparable_results(client: &mut Client, design: &Design) -> String {
    let results = results(client, design).to_string();
    results.replace(client.folder.root.to_str().unwrap(), "")
}

fn start_server(design: &Design) -> Client {
    let folder = Folder::empty();
    for file in &design.files {
        folder.write(file.name(), &file.text);
    }
    Client::start_in(folder, json!({}))
}

fn edit_and_compare(rng: &mut Rng, design: &Design) {
    let mut client = start_server(design);
    for file in &design.files {
        client.open(file.name());
    }
    for _ in 0..rng.usize(4..14) {
        let file = &design.files[rng.usize(..design.files.len())];
        let text = edited(rng, &client.text(file.name()), &file.text);
        let tree = virdant_syntax::parse(&text, Default::default()).root();
        assert_eq!(tree.to_string(), text, "the parser lost text");
        client.change(file.name(), &text);
        send_every_request(&mut client, rng, file.name());
        // This fills the server's caches, so that a result could go stale at the next edit.
        results(&mut client, design);
    }

    let mut edited_design = design.clone();
    for file in &mut edited_design.files {
        file.text = client.text(file.name());
    }
    let mut fresh_client = start_server(&edited_design);
    assert_eq!(
        comparable_results(&mut client, design),
        comparable_results(&mut fresh_client, design)
    );
}

#[test]
fn every_request_survives_edits_and_the_end_equals_a_fresh_start() {
    let all_designs = test_support::designs();
    let mut multi_file_designs = all_designs.clone();
    multi_file_designs.retain(|design| design.files.len() > 1);
    for seed in test_support::seeds(0..40) {
        // Few designs have several files, but they are where results go stale most easily.
        let candidates = if seed % 2 == 0 { &multi_file_designs } else { &all_designs };
        let mut rng = Rng::with_seed(seed);
        let design = &candidates[rng.usize(..candidates.len())];
        // The test harness shows this only after a failure.
        println!("VIRDANT_SEED={seed} edits {}", design.path.display());
        edit_and_compare(&mut rng, design);
    }
}
