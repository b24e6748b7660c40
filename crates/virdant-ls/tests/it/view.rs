//! Tokens, hints, folding, selection and formatting, over stdio.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, apply_edits, elements, number, string, text_in};

/// Shows each token of `top.vir` on a line: its text, then its type and modifiers.
///
/// LSP sends five numbers for each token, and counts its place from the token before.
fn show_tokens(client: &Client, tokens: &Value) -> String {
    let text = client.text("top.vir");
    let legend = &client.server_capabilities["semanticTokensProvider"]["legend"];
    let numbers: Vec<usize> = elements(&tokens["data"]).iter().map(number).collect();
    let mut shown = String::new();
    let mut line = 0;
    let mut column = 0;
    for token in numbers.chunks(5) {
        let &[line_step, column_step, length, token_type, modifier_bits] = token else {
            panic!("a token is cut short: {token:?}");
        };
        line += line_step;
        column = if line_step == 0 { column + column_step } else { column_step };
        let range = json!({
            "start": { "line": line, "character": column },
            "end": { "line": line, "character": column + length },
        });
        let mut words = vec![string(&legend["tokenTypes"][token_type])];
        for bit in 0..32 {
            if modifier_bits & (1 << bit) != 0 {
                words.push(string(&legend["tokenModifiers"][bit]));
            }
        }
        shown += &format!("{} {}\n", text_in(&text, &range), words.join("."));
    }
    shown
}

/// The texts of the selection ranges at a column of the first line, from the innermost outwards.
fn selections(text: &str, column: u32) -> Vec<&str> {
    let mut client = Client::start(&format!("$0{text}"));
    let params = json!({ "positions": [{ "line": 0, "character": column }] });
    let answer = client.at("textDocument/selectionRange", params);
    let mut texts = Vec::new();
    let mut next = answer.get(0);
    while let Some(selection) = next {
        texts.push(text_in(text, &selection["range"]));
        next = selection.get("parent");
    }
    texts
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
    let tokens = client.at("textDocument/semanticTokens/full", json!({}));
    let in_file = show_tokens(&client, &tokens);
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
    .assert_eq(&in_file);

    let tokens = client.at("textDocument/semanticTokens/range", json!({}));
    let in_last_line = show_tokens(&client, &tokens);
    assert_eq!(in_last_line.lines().count(), 4);
    assert!(in_file.ends_with(&in_last_line));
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
    // Each line shows the hints that are left when one setting is off.
    let mut shown = String::new();
    for setting in ["literalWidths", "extensionWidths", "bindingTypes", "portTypes"] {
        let settings = json!({ "inlayHints": { setting: false } });
        let mut client = Client::start_with(design, json!({ "initializationOptions": settings }));
        let hints = client.at("textDocument/inlayHint", json!({}));
        let labels: Vec<&str> =
            elements(&hints).iter().map(|hint| string(&hint["label"])).collect();
        shown += &format!("{setting}: {labels:?}\n");
    }
    expect![[r#"
        literalWidths: [": Word[4]", ": Word[2]", ": Word[6]"]
        extensionWidths: [": Word[4]", ": Word[2]", "w2"]
        bindingTypes: [": Word[4]", "w2", ": Word[6]"]
        portTypes: [": Word[2]", "w2", ": Word[6]"]
    "#]]
    .assert_eq(&shown);
}

#[test]
fn a_fold_leaves_its_closing_bracket_in_sight() {
    let mut client = Client::start(
        "
$0// a
// b
mod Top {
    wire w : Bit {
        it := true
    }
}
mod Empty {
}
",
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
    assert_eq!(selections(text, 15), ["a", "a + b", "y := a + b", "{ y := a + b }", text]);
}

#[test]
fn a_selection_in_a_very_deep_expression_is_cut_short() {
    let text = format!("mod Top {{ y := a{} }}", " + a".repeat(5_000));
    assert_eq!(selections(&text, 15).len(), 64);
}

fn formatting_options() -> Value {
    json!({ "options": { "tabSize": 4, "insertSpaces": true } })
}

#[test]
fn formats_a_file_or_a_range() {
    let mut client = Client::start("mod Top {\r\n$0wire a : Bit$0\r\n\r\na := true\r\n}\r\n");
    let text = client.text("top.vir");

    let edits = client.at("textDocument/formatting", formatting_options());
    let whole_file = "mod Top {\r\n    wire a : Bit\r\n\r\n    a := true\r\n}\r\n";
    assert_eq!(apply_edits(&text, &edits), whole_file);

    let edits = client.at("textDocument/rangeFormatting", formatting_options());
    let one_line = "mod Top {\r\n    wire a : Bit\r\n\r\na := true\r\n}\r\n";
    assert_eq!(apply_edits(&text, &edits), one_line);
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_with_a_message() {
    let mut client = Client::start("$0mod Top {\nwire a :\n}\n");
    assert_eq!(client.at("textDocument/formatting", formatting_options()), Value::Null);
    expect!["top.vir:3:1: cannot format a file with a syntax error: expected a type, found `}`"]
        .assert_eq(string(&client.expect("window/showMessage")["message"]));
}
