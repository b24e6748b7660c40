//! The spellings of the original compiler's 0.3, and the names that look like them.

use expect_test::expect;
use virdant_syntax::{Edition, OldForm, Parse, Reason, parse};

use crate::parse::check_errors;

fn parse_module(body: &str) -> Parse {
    parse(&format!("mod M {{\n    {body}\n}}\n"), Edition::E2026)
}

fn reasons(parsed: &Parse) -> Vec<Reason> {
    parsed.errors.iter().map(|error| error.reason.clone()).collect()
}

const ALL_FORMS: &str = "enum type E width 2 { A = 1 }
socket S { ciso a : Bit }
mod M {
    y := if a { 1 } else if b { 2 } else { 3 }
    if a { drop b } else if c { } else { }
    match a { case 0 => { } else => { } }
    when { case a => { } }
}";

#[test]
fn each_form_gets_one_warning_and_is_not_later() {
    let parsed = parse(ALL_FORMS, Edition::E2026);
    assert!(!parsed.has_errors() && !parsed.uses_later_forms);
    check_errors(
        Edition::E2026,
        ALL_FORMS,
        expect![[r#"
        1 OldSyntax `width`: `width` on an enum is an old spelling
        2 OldSyntax `ciso`: `ciso` is an old spelling
        4 OldSyntax `if`: `if c { ... }` is an old spelling
        5 OldSyntax `if`: `if c { ... }` is an old spelling
        5 OldSyntax `drop`: `drop` is an old spelling
        6 OldSyntax `=>`: `=>` before a block is an old spelling
        6 OldSyntax `=>`: `=>` before a block is an old spelling
        7 OldSyntax `=>`: `=>` before a block is an old spelling
    "#]],
    );
}

#[test]
fn edition_2024_has_no_old_spellings() {
    let text = "enum type E width 2 { A = 1; }
socket S { ciso a : Bit; }
mod M {
    y := if a { drop } else { ciso };
    drop a;
}";
    check_errors(
        Edition::E2024,
        text,
        expect![[r#"
        2 Syntax `ciso`: expected `mosi` or `miso`, found `ciso`
        5 Syntax `a`: expected `:=`, `<=` or `:=:`, found `a`
    "#]],
    );
}

#[test]
fn any_expression_may_be_a_condition() {
    let long = format!("a{}", " && a".repeat(300));
    let conditions = [
        "a",
        "it.a",
        "bus",
        "a[0]",
        "a[dyn i]",
        "a <= b",
        "\n a <= b",
        "-a == b",
        "!a",
        "?",
        "(a)",
        "#A == e",
        "@A() == u",
        "any(a)",
        "a->f",
        "a : Bit",
        "a <= (match b { else => 1 })",
        "match a { case 0 => true else => false }",
        &long,
    ];
    for condition in conditions {
        for body in [
            format!("y := if {condition} {{ 1 }} else if {condition} {{ 2 }} else {{ 3 }}"),
            format!("if {condition} {{ y := 1 }} else if {condition} {{ y := 2 }}"),
        ] {
            assert_eq!(
                reasons(&parse_module(&body)),
                [Reason::OldSyntax(OldForm::IfElse)],
                "{body}"
            );
        }
    }
}

#[test]
fn an_if_may_be_the_choice_in_the_braces_of_a_value() {
    let parsed = parse_module("y := match a { else { if b { 1 } else { 2 } } }");
    assert_eq!(reasons(&parsed), [Reason::OldSyntax(OldForm::IfElse)]);
}

/// Nothing would say which choice the `else` belongs to.
#[test]
fn an_if_cannot_follow_a_pattern_directly() {
    assert!(parse_module("match a { case 0 if b { } else { } }").has_errors());
}

#[test]
fn the_old_words_are_still_names() {
    let bodies = [
        "drop := ciso  ciso <= drop  drop.a :=: ciso.a  drop dependson ciso  drop[dyn i] <= 0",
        "y := drop  z := tap drop  a := b",
        "if := a  if.a <= b  if dependson a  if[dyn i] <= 0",
        "y := if  z := a",
        "y := if  it <= a  when { else { } }",
        "y := if\n r <= (match a { else => 1 })\n if { when a { } }",
        "y := if  words[dyn match a { else => 1 }] <= b",
        "y := if  match a { else { } }",
        "y := if  match match a { else => 1 } { else { } }",
        "y := if  let a = b { }",
        "y := if  @keep wire w : Bit { }",
        "y := if - a  z := if->f",
        "when { case if - a { } case if { } }",
        "match if - a { else { } }",
        "y := match a { with 0 => if  with b { match b { else => 1 } } }",
        "reg r : Bit on if { it <= a }",
        "if { when a { } else { } }",
    ];
    for body in bodies {
        assert_eq!(reasons(&parse_module(body)), [], "{body}");
    }
}

#[test]
fn a_half_typed_form_costs_one_error_and_leaves_the_next_statement_whole() {
    let bodies = [
        "if",
        "if a",
        "if a &&",
        "if a + { y := 1 } else { y := 2 }",
        "if a b { y := 1 }",
        "if a { y := }",
        "if a { } else",
        "if a { } else if",
        "if a { } else if b",
        "y := if a",
        "y := if a { }",
        "y := if a { 1 }",
        "y := if a { 1 } else",
        "y := if a { 1 } else if b",
        "y := when { case a => if b { 1 } else => 2 }",
        "match a { case 0 => { y := } else => { y := 1 } }",
        "y := match a { else => { 1 } }",
        "drop",
        "drop a.",
    ];
    for body in bodies {
        let parsed = parse_module(&format!("{body}\n    next := 1"));
        let errors: Vec<_> = parsed.errors.iter().filter(|error| !error.is_warning()).collect();
        assert_eq!(errors.len(), 1, "{body}: {errors:#?}");
        let has_next = parsed.root().descendants().any(|node| node.text() == "next := 1");
        assert!(has_next, "{body}");
    }
}

#[test]
fn a_warning_never_hides_that_the_file_is_cut_short() {
    for end in 1..ALL_FORMS.len() {
        let prefix = &ALL_FORMS[..end];
        let is_unfinished = prefix.matches('{').count() > prefix.matches('}').count();
        if is_unfinished || prefix.ends_with("width") {
            assert!(parse(prefix, Edition::E2026).has_errors(), "{prefix}");
        }
    }
}
