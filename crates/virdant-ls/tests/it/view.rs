//! Tokens, hints, folding, selection and formatting, over stdio.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, apply_edits, span};

/// Each token's text, type and modifiers.
fn decode(client: &Client, tokens: &Value) -> String {
    let (text, legend) =
        (client.text("top.vir"), &client.capabilities["semanticTokensProvider"]["legend"]);
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let describe = |token: &[usize]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] =
            [0, token[2]].map(|length| json!({ "line": line, "character": column + length }));
        let modifiers = (0..32)
            .filter(|bit| token[4] >> bit & 1 == 1)
            .map(|bit| &legend["tokenModifiers"][bit]);
        let words = [&legend["tokenTypes"][token[3]]]
            .into_iter()
            .chain(modifiers)
            .map(|word| word.as_str().unwrap());
        format!(
            "{} {}\n",
            &text[span(&text, &json!({ "start": start, "end": end }))],
            Vec::from_iter(words).join(".")
        )
    };
    numbers.chunks(5).map(describe).collect()
}

#[test]
fn semantic_tokens_tell_signals_apart() {
    let mut client = Client::start(
        "
mod Leaf {}
mod Top {
    incoming clock : Clock; outgoing y : Bit;
    reg r : Bit on clock; wire w : Bit; mod leaf of Leaf;
    $0/* 😀 */ y := r; r <= w;$0
}
",
    );
    let [full, range] = ["full", "range"]
        .map(|part| client.at(&format!("textDocument/semanticTokens/{part}"), json!({})));
    let [full, range] = [full, range].map(|tokens| decode(&client, &tokens));
    expect![[r#"
        Leaf class.declaration
        Top class.declaration
        clock parameter.declaration.input
        Clock type.defaultLibrary
        y property.declaration.output
        Bit type.defaultLibrary
        r variable.declaration.register
        Bit type.defaultLibrary
        clock parameter.input
        w variable.declaration.wire
        Bit type.defaultLibrary
        leaf namespace.declaration.instance
        Leaf class
        y property.modification.output
        r variable.register
        r variable.modification.register
        w variable.wire
    "#]]
    .assert_eq(&full);
    assert!(full.ends_with(&range) && range.lines().count() == 4);
}

#[test]
fn each_kind_of_hint_has_a_setting() {
    let design = "
ext mod Leaf { incoming a : Word[4] }
$0mod Top {
    mod leaf of Leaf
    leaf.a := let x = 1w2 => word(x, x + 1)
    wire w : Word[6]
    w := zext(1w1)
}$0
";
    let labels = |setting: &str| {
        let mut client = Client::start_with(
            design,
            json!({ "initializationOptions": { "inlayHints": { setting: false } } }),
        );
        let hints = client.at("textDocument/inlayHint", json!({}));
        let labels = hints.as_array().unwrap().iter().map(|hint| hint["label"].as_str().unwrap());
        format!("{setting}: {:?}\n", Vec::from_iter(labels))
    };
    expect![[r#"
        literalWidths: [": Word[4]", ": Word[2]", ": Word[6]"]
        extensionWidths: [": Word[4]", ": Word[2]", "w2"]
        bindingTypes: [": Word[4]", "w2", ": Word[6]"]
        portTypes: [": Word[2]", "w2", ": Word[6]"]
    "#]]
    .assert_eq(
        &["literalWidths", "extensionWidths", "bindingTypes", "portTypes"].map(labels).concat(),
    );
}

#[test]
fn a_fold_leaves_its_closing_bracket_in_sight() {
    let mut client = Client::start(
        "$0// a\n// b\nmod Top {\n    wire w : Bit {\n        it := true\n    }\n}\nmod Empty {\n}\n",
    );
    let folds = json!([
        { "startLine": 0, "endLine": 1, "kind": "comment" },
        { "startLine": 2, "endLine": 5 },
        { "startLine": 3, "endLine": 4 },
    ]);
    assert_eq!(client.at("textDocument/foldingRange", json!({})), folds);
}

#[test]
fn selection_ranges_nest() {
    let text = "mod Top { y := a + b }";
    let mut client = Client::start(&format!("$0{text}"));
    let found = client.at(
        "textDocument/selectionRange",
        json!({ "positions": [{ "line": 0, "character": 15 }] }),
    );
    let chain = std::iter::successors(Some(&found[0]), |inner| inner.get("parent"));
    let texts: Vec<&str> = chain.map(|step| &text[span(text, &step["range"])]).collect();
    assert_eq!(texts, ["a", "a + b", "y := a + b", "{ y := a + b }", text]);
}

#[test]
fn a_selection_in_a_very_deep_expression_is_cut_short() {
    let mut client = Client::start(&format!("$0mod Top {{ y := a{} }}", " + a".repeat(5_000)));
    let found = client.at(
        "textDocument/selectionRange",
        json!({ "positions": [{ "line": 0, "character": 15 }] }),
    );
    assert_eq!(std::iter::successors(Some(&found[0]), |inner| inner.get("parent")).count(), 64);
}

fn options() -> Value {
    json!({ "options": { "tabSize": 4, "insertSpaces": true } })
}

#[test]
fn formats_a_file_or_a_range() {
    let mut client = Client::start("mod Top {\r\n$0wire a : Bit$0\r\n\r\na := true\r\n}\r\n");
    let mut format = |method| apply_edits(&client.text("top.vir"), &client.at(method, options()));
    assert_eq!(
        format("textDocument/formatting"),
        "mod Top {\r\n    wire a : Bit\r\n\r\n    a := true\r\n}\r\n"
    );
    assert_eq!(
        format("textDocument/rangeFormatting"),
        "mod Top {\r\n    wire a : Bit\r\n\r\na := true\r\n}\r\n"
    );
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_with_a_message() {
    let mut client = Client::start("$0mod Top {\nwire a :\n}\n");
    assert_eq!(client.at("textDocument/formatting", options()), Value::Null);
    expect!["top.vir:3:1: cannot format a file with a syntax error: expected a type, found `}`"]
        .assert_eq(client.expect("window/showMessage")["message"].as_str().unwrap());
}
