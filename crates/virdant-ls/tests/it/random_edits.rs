//! Seeded random edits of the test data, over stdio. No request may fail, and nothing may depend on how the text came
//! to be what it is.

use std::{fs, path::Path};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{
    client::{Client, end_of},
    folder::Folder,
    tools,
};

const REQUEST_FAILED: i64 = -32803;

const AT_A_PLACE: [&str; 20] = [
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

/// The sources of each design, by file name.
fn designs(folder: &Path, found: &mut Vec<Vec<(String, String)>>) {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().filter(|path| path.is_dir()).for_each(|path| designs(path, found));
    let sources =
        paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "vir"));
    let sources = sources.map(|path| {
        (path.file_name().unwrap().display().to_string(), fs::read_to_string(path).unwrap())
    });
    if folder.join("top.vir").exists() {
        found.push(sources.collect())
    } else {
        found.extend(sources.map(|source| vec![source]))
    }
}

fn boundary(random: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(random.usize(..=text.len()))
}

/// Half-typed text, or a slip of the kind that still parses.
fn edited(random: &mut Rng, text: &str, original: &str) -> String {
    const TYPED: [&str; 16] = [
        "->",
        ".",
        "::",
        "{",
        "}",
        "(",
        "[",
        ";",
        "#",
        "@",
        " := ",
        "\n",
        "\r\n",
        "é",
        "\u{1f600}",
        "\"",
    ];
    let tokens: Vec<_> =
        virdant_syntax::tokenize(text).into_iter().filter(|(kind, _)| !kind.is_trivia()).collect();
    let Some(&(kind, token)) = random.choice(&tokens) else { return original.to_owned() };
    let (start, end) = (usize::from(token.start()), usize::from(token.end()));
    let line = text[..start].rfind('\n').map_or(0, |at| at + 1)
        ..text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
    let alike: Vec<&str> =
        tokens.iter().filter(|(other, _)| *other == kind).map(|(_, range)| &text[*range]).collect();
    let (range, new) = match random.u8(..10) {
        0 => (boundary(random, text)..text.len(), ""),
        1 => (start..end, ""),
        2 => (end..end, TYPED[random.usize(..TYPED.len())]),
        3 => (line, ""),
        4 => (line.start..line.start, &text[line]),
        5..=7 => (start..end, alike[random.usize(..alike.len())]),
        _ => return original.to_owned(),
    };
    format!("{}{new}{}", &text[..range.start], &text[range.end..])
}

fn ask_everything(client: &mut Client, random: &mut Rng, name: &str) {
    let text = client.text(name);
    let mut ends = [boundary(random, &text), boundary(random, &text)];
    ends.sort_unstable();
    let [start, end] = ends.map(|offset| end_of(&text[..offset]));
    let more = json!({
        "position": start, "positions": [start], "range": { "start": start, "end": end }, "newName": "fresh",
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
        "options": { "tabSize": 4, "insertSpaces": true },
    });
    let params = client.document(name, more);
    for method in AT_A_PLACE {
        if let Err(error) = client.try_request(method, params.clone()) {
            assert_eq!(
                error["code"], REQUEST_FAILED,
                "{method} at {start} gave {error} on:\n{text}"
            );
        }
    }
    client.request("virdant/instanceTree", json!({}));
    client.request("workspace/symbol", json!({ "query": "a" }));
}

/// Each file's diagnostics and Verilog, without the folder's name.
fn results(client: &mut Client, names: &[&String]) -> Value {
    let mut ask = |name: &str, method| client.request(method, client.document(name, json!({})));
    let all: Vec<Value> = names
        .iter()
        .map(|name| {
            json!([ask(name, "textDocument/diagnostic")["items"], ask(name, "virdant/verilog")])
        })
        .collect();
    serde_json::from_str(&json!(all).to_string().replace(client.folder.root.to_str().unwrap(), ""))
        .unwrap()
}

fn start(sources: impl Iterator<Item = (String, String)>) -> Client {
    let folder = Folder::new("");
    sources.for_each(|(name, text)| folder.write(&name, text));
    Client::start_in(folder, json!({}))
}

#[test]
fn every_request_survives_edits_and_the_end_equals_a_fresh_start() {
    let mut all = Vec::new();
    designs(&tools::test_data(), &mut all);
    let several: Vec<_> = all.iter().filter(|design| design.len() > 1).collect();
    for seed in 0..40 * tools::length_factor() {
        let mut random = Rng::with_seed(seed);
        let design = if seed % 2 == 0 {
            several[random.usize(..several.len())]
        } else {
            &all[random.usize(..all.len())]
        };
        let names: Vec<&String> = design.iter().map(|(name, _)| name).collect();
        let mut client = start(design.iter().cloned());
        names.iter().for_each(|name| client.open(name));
        for _ in 0..random.usize(4..14) {
            let (name, original) = &design[random.usize(..design.len())];
            let text = edited(&mut random, &client.text(name), original);
            assert_eq!(virdant_syntax::parse(&text, Default::default()).root().to_string(), text);
            client.change(name, &text);
            ask_everything(&mut client, &mut random, name);
            results(&mut client, &names);
        }
        let mut fresh = start(names.iter().map(|name| (name.to_string(), client.text(name))));
        assert_eq!(results(&mut client, &names), results(&mut fresh, &names), "seed {seed}");
    }
}
