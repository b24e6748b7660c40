use std::{fmt::Write, fs, path::Path};

use expect_test::{Expect, expect};
use virdant_syntax::{
    Edition, MAX_DEPTH, SyntaxErrorKind, SyntaxKind, SyntaxNode, parse, parse_detecting,
};

fn check_errors(edition: Edition, text: &str, expected: Expect) {
    let parsed = parse(text, edition);
    assert_eq!(parsed.root().to_string(), text);
    let mut actual = String::new();
    for error in &parsed.errors {
        let line = text[..error.range.start().into()].matches('\n').count() + 1;
        writeln!(actual, "{line} {:?} `{}`: {}", error.kind(), &text[error.range], error.message())
            .unwrap();
    }
    expected.assert_eq(&actual);
}

fn grouping(edition: Edition, expression: &str) -> String {
    fn show(node: &SyntaxNode) -> String {
        let parts = node
            .children_with_tokens()
            .map(|child| child.as_node().map_or_else(|| child.to_string(), show));
        let text: String = parts.collect();
        match node.kind() {
            SyntaxKind::Binary | SyntaxKind::Prefix | SyntaxKind::Ascription => format!("({text})"),
            _ => text,
        }
    }
    let end = if edition == Edition::E2024 { ";" } else { "" };
    let parsed = parse(&format!("mod M {{ y := {expression}{end} }}"), edition);
    assert_eq!(parsed.errors, []);
    let driver =
        parsed.root().descendants().find(|node| node.kind() == SyntaxKind::Driver).unwrap();
    show(&driver.last_child().unwrap())
}

fn sources(folder: &Path, found: &mut Vec<String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            sources(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "vir") {
            found.push(fs::read_to_string(path).unwrap());
        }
    }
}

fn cases(folder: &str) -> Vec<String> {
    let mut found = Vec::new();
    sources(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data/conformance").join(folder),
        &mut found,
    );
    assert!(!found.is_empty());
    found
}

const FOLDERS: [(&str, Edition); 3] =
    [("2024", Edition::E2024), ("2026", Edition::E2026), ("2026-additions", Edition::E2026)];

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
        for text in cases(folder) {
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
        for text in cases(folder).iter().step_by(4) {
            for (_, token) in
                virdant_syntax::tokenize(text).iter().filter(|(kind, _)| !kind.is_trivia())
            {
                let prefix = &text[..token.end().into()];
                assert_eq!(parse(prefix, edition).root().to_string(), prefix);
            }
        }
    }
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
        6 WrongEdition `if`: `if ... else` belongs to edition 2024, but this file is edition 2026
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
            let errors = parse(&format!("mod M {{ y := {expression} }}"), Edition::E2026).errors;
            assert_eq!(
                errors.iter().map(|error| error.kind()).collect::<Vec<_>>(),
                [SyntaxErrorKind::Limit]
            );
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(check).unwrap().join().unwrap();
}
