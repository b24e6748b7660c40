//! Trees, errors and the detection of editions.

use std::fmt::Write;

use expect_test::{Expect, expect};
use virdant_syntax::{
    Edition, Form, MAX_DEPTH, NameError, NodeOrToken, Reason, SyntaxErrorKind, SyntaxKind,
    SyntaxNode, check_name, parse, parse_detecting, tokenize,
};

/// The folders of conformance cases, and the edition of each.
const FOLDERS: [(&str, Edition); 3] =
    [("2024", Edition::E2024), ("2026", Edition::E2026), ("2026-additions", Edition::E2026)];

fn conformance_cases(folder: &str) -> Vec<String> {
    let folder = test_support::test_data().join("conformance").join(folder);
    test_support::sources_in(&folder).into_iter().map(|source| source.text).collect()
}

/// Shows each error as its line, its kind, the text that it is on, and its message.
pub(crate) fn check_errors(edition: Edition, text: &str, expected: Expect) {
    let parsed = parse(text, edition);
    assert_eq!(parsed.root().to_string(), text);
    let mut actual = String::new();
    for error in &parsed.errors {
        let line = text[..error.range.start().into()].matches('\n').count() + 1;
        let marked = &text[error.range];
        writeln!(actual, "{line} {:?} `{marked}`: {}", error.kind(), error.message()).unwrap();
    }
    expected.assert_eq(&actual);
}

/// `expression`, with parentheses that show how it is parsed.
fn grouping(edition: Edition, expression: &str) -> String {
    let terminator = if edition == Edition::E2024 { ";" } else { "" };
    let parsed = parse(&format!("mod M {{ y := {expression}{terminator} }}"), edition);
    assert_eq!(parsed.errors, []);
    let driver = parsed.root().descendants().find(|node| node.kind() == SyntaxKind::Driver);
    parenthesize(&driver.unwrap().last_child().unwrap())
}

fn parenthesize(node: &SyntaxNode) -> String {
    let mut text = String::new();
    for child in node.children_with_tokens() {
        match child {
            NodeOrToken::Node(node) => text += &parenthesize(&node),
            NodeOrToken::Token(token) => text += token.text(),
        }
    }
    match node.kind() {
        SyntaxKind::Binary | SyntaxKind::Prefix | SyntaxKind::Ascription => format!("({text})"),
        _ => text,
    }
}

#[test]
fn precedence_differs_between_editions() {
    assert_eq!(grouping(Edition::E2024, "p || q && r"), "(p || (q && r))");
    assert_eq!(grouping(Edition::E2024, "!a == b && q"), "((!(a == b)) && q)");
    assert_eq!(grouping(Edition::E2026, "p || q && r"), "((p || q) && r)");
    assert_eq!(grouping(Edition::E2026, "a | b & c == 0"), "(((a | b) & c) == 0)");
    assert_eq!(grouping(Edition::E2026, "-zext(a) : Word[8] + b"), "((-(zext(a) : Word[8])) + b)");
}

#[test]
fn cases_are_in_their_edition_and_have_just_the_errors_they_name() {
    for (folder, edition) in FOLDERS {
        for text in conformance_cases(folder) {
            let parsed = parse_detecting(&text).unwrap_or_else(|| parse(&text, edition));
            assert_eq!(parsed.edition, edition, "{text}");
            let named = text.matches("error syntax-error").count()
                + text.matches("error wrong-edition").count();
            let errors = parsed.errors.iter().filter(|error| {
                matches!(error.kind(), SyntaxErrorKind::Syntax | SyntaxErrorKind::WrongEdition)
            });
            assert_eq!(errors.count(), named, "{text}\n{:#?}", parsed.errors);
        }
    }
}

#[test]
fn every_prefix_gives_its_text_back() {
    for (folder, edition) in FOLDERS {
        for text in conformance_cases(folder).iter().step_by(4) {
            for (kind, range) in tokenize(text) {
                if !kind.is_trivia() {
                    let prefix = &text[..range.end().into()];
                    assert_eq!(parse(prefix, edition).root().to_string(), prefix);
                }
            }
        }
    }
}

#[test]
fn each_edition_reserves_its_own_words() {
    assert_eq!(check_name("if", Edition::E2024), Err(NameError::Keyword));
    assert_eq!(check_name("if", Edition::E2026), Ok(()));
    assert_eq!(check_name("when", Edition::E2024), Ok(()));
    assert_eq!(check_name("when", Edition::E2026), Err(NameError::Keyword));
    assert_eq!(check_name("let", Edition::E2026), Ok(()));
    for text in ["", "1a", "a b", "a.b", "mod ", "é"] {
        assert_eq!(check_name(text, Edition::E2026), Err(NameError::NotAWord), "{text}");
    }
}

#[test]
fn an_error_has_its_reason_as_data() {
    let parsed = parse("mod M {\n a := b\n c := d + e;\n f := g * h;\n}", Edition::E2024);
    let [semicolon, operator, unexpected] = &parsed.errors[..] else {
        panic!("{:#?}", parsed.errors)
    };
    assert_eq!(semicolon.reason, Reason::MissingSemicolon);
    assert_eq!(semicolon.help(), None);
    assert_eq!(operator.reason, Reason::WrongEdition(Form::BinaryOperator(SyntaxKind::Plus)));
    assert_eq!(operator.help().unwrap(), "write `a->add(b)`");
    expect![
        "Expected { expected: Token(Semicolon), actual: Symbol(Star), hint: Some(Multiplication) }"
    ]
    .assert_eq(&format!("{:?}", unexpected.reason));
}

#[test]
fn one_semicolon_never_flips_the_edition() {
    let edition = |text| parse_detecting(text).map(|parsed| parsed.edition);
    assert_eq!(
        edition("mod M { incoming a : Bit;\n outgoing y : Bit\n y := a; }"),
        Some(Edition::E2024)
    );
    assert_eq!(
        edition("mod M { incoming a : Bit;\n outgoing y : Bit\n y := a }"),
        Some(Edition::E2026)
    );
    assert_eq!(edition("fn one() -> Bit { true }"), Some(Edition::E2024));
    assert_eq!(edition("enum type E width 2 {}"), Some(Edition::E2024));
    assert_eq!(edition("enum type E width 2 { A = 1 }"), Some(Edition::E2026));
    assert_eq!(edition("export mod M {}"), Some(Edition::E2026));
    assert_eq!(edition("mod M {}"), None);
    assert_eq!(edition("//>Cramped.\nmod M {}"), None);
    assert_eq!(edition("mod M { incoming a"), None);
}

#[test]
fn a_typo_costs_one_error_in_2024() {
    let text = "mod M {
    incoming a Bit;
    wire b : Bit
    b := a->;
    c := if a { b * b } else { a };
    d := match a { #x => ; #y => a; };
    e := inst.
    f := (a;
    wrie g : Bit;
mod N {}";
    check_errors(
        Edition::E2024,
        text,
        expect![[r#"
        2 Syntax `Bit`: expected `:`, found `Bit`
        3 Syntax `Bit`: expected `;` after this
        4 Syntax `;`: expected a method or field, found `;`
        5 Syntax `*`: expected `}`, found `*`
        6 Syntax `;`: expected an expression, found `;`
        7 Syntax `.`: expected a name right after `.`
        8 Syntax `;`: expected `)`, found `;`
        9 Syntax `g`: expected `:=`, `<=` or `:=:`, found `g`
    "#]],
    );
}

#[test]
fn a_typo_costs_one_error_in_2026() {
    let text = "mod M {
    incoming a Bit
    b := a +
    c := a[i]
    when { case a { d := } else { d := a } }
    e := match a {
        case 0 => a * a
        case 1 => a
    }
    f = a
    //> stray
    //> doc
    g := \u{a0}a
    h := \u{201c}a
}
mod N {}
}";
    check_errors(
        Edition::E2026,
        text,
        expect![[r#"
        2 Syntax `Bit`: expected `:`, found `Bit`
        4 Syntax `c`: expected an expression, found `c`
        4 Syntax `i`: expected a number, found `i`
        5 Syntax `}`: expected an expression, found `}`
        7 Syntax `*`: expected `case` or `else`, found `*`
        11 Syntax `//> stray`: this doc comment has no declaration to attach to
        13 Syntax ` `: this is a no-break space (U+00A0), not a plain space
        14 Syntax `“`: expected an expression, found a curly quote (U+201C)
        17 Syntax `}`: expected an item, such as `mod` or `struct type`, found `}`
    "#]],
    );
}

#[test]
fn constructs_of_the_other_edition_are_named() {
    let text = "export mod M {
    client socket s of S;
    wire a : Bit { it := ~b }
    when { case a { y := ? } }
    z := match a { case #x => a[dyn i] else => ${ f = 1 } };
}";
    check_errors(
        Edition::E2024,
        text,
        expect![[r#"
        1 WrongEdition `export`: `export` belongs to edition 2026, but this file is edition 2024
        2 WrongEdition `client`: a `client` or `server` socket belongs to edition 2026, but this file is edition 2024
        3 WrongEdition `{`: a block after a declaration belongs to edition 2026, but this file is edition 2024
        3 WrongEdition `~`: the operator `~` belongs to edition 2026, but this file is edition 2024
        4 WrongEdition `when`: `when` belongs to edition 2026, but this file is edition 2024
        4 WrongEdition `?`: the hole `?` belongs to edition 2026, but this file is edition 2024
        5 WrongEdition `case`: a `case` arm belongs to edition 2026, but this file is edition 2024
        5 WrongEdition `dyn`: `[dyn i]` belongs to edition 2026, but this file is edition 2024
        5 WrongEdition `$`: a struct literal without a name belongs to edition 2026, but this file is edition 2024
    "#]],
    );
    let text = "fn f(a : Bit) -> Bit { a }
socket S { mosi a : Bit }
mod M {
    implicit clock : Clock
    master socket s of S
    y := if a { b } else if c { d } else { e->inc() }
}";
    check_errors(
        Edition::E2026,
        text,
        expect![[r#"
        1 WrongEdition `fn`: a `fn` item belongs to edition 2024, but this file is edition 2026
        2 WrongEdition `mosi`: a `mosi` or `miso` channel belongs to edition 2024, but this file is edition 2026
        4 WrongEdition `implicit`: `implicit` belongs to edition 2024, but this file is edition 2026
        5 WrongEdition `master`: a `master` or `slave` socket belongs to edition 2024, but this file is edition 2026
        6 OldSyntax `if`: `if c { ... }` is an old spelling
        6 WrongEdition `inc`: a method call belongs to edition 2024, but this file is edition 2026
    "#]],
    );
}

#[test]
fn depth_past_the_limit_is_one_error() {
    let deep = MAX_DEPTH * 4;
    let expressions = [
        format!("{}a{}", "(".repeat(deep), ")".repeat(deep)),
        format!("a{}", " + a".repeat(deep)),
        format!("a{}", "->f".repeat(deep)),
        format!("{}a", "!".repeat(deep)),
        format!("a : {}Bit{}", "Valid[".repeat(deep), "]".repeat(deep)),
        format!("{}=> a{}", "when { else ".repeat(deep), "}".repeat(deep)),
    ];
    let check = move || {
        for expression in expressions {
            let parsed = parse(&format!("mod M {{ y := {expression} }}"), Edition::E2026);
            let kinds: Vec<_> = parsed.errors.iter().map(|error| error.kind()).collect();
            assert_eq!(kinds, [SyntaxErrorKind::Limit]);
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(check).unwrap().join().unwrap();
}

/// The parser returns from thousands of rules at the end of such a file, without taking a token.
/// That must not look like a stuck loop.
#[test]
fn deep_constructs_that_never_close_are_parsed() {
    let openings = ["(", "f(", "${ a = ", "when { else ", "when { else { ", "match a { @V(", "if "];
    let check = move || {
        for opening in openings {
            let text = format!("mod M {{ y := {}", opening.repeat(MAX_DEPTH));
            for edition in [Edition::E2024, Edition::E2026] {
                assert!(parse(&text, edition).has_errors());
            }
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(check).unwrap().join().unwrap();
}
