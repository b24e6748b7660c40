use expect_test::expect;

use super::*;
use crate::{
    Edition::{E2024, E2026},
    SyntaxKind::*,
    ast::{self, AstNode},
    parse,
};

fn make(text: &str, edition: Edition) -> Make {
    Make::new(&parse(text, edition), Vocabulary::Original)
}

/// The value of the driver `out := expr`, which must parse, and the text of its file.
fn parse_expr(expr: &str, edition: Edition) -> (ast::Expr, String) {
    let text = format!("mod M {{\n    out := {expr}{}\n}}", terminator(edition));
    let parse = parse(&text, edition);
    assert!(!parse.has_errors(), "{text}\n{:?}", parse.errors);
    let driver = parse.root().descendants().find_map(ast::Driver::cast).unwrap();
    (driver.value().unwrap(), text)
}

fn operands(expr: &ast::Expr) -> Vec<String> {
    let operands = expr.syntax().children().filter_map(ast::Expr::cast);
    let text = |operand: ast::Expr| match operand {
        ast::Expr::Paren(paren) => paren.inner().unwrap().syntax().to_string(),
        _ => operand.syntax().to_string(),
    };
    operands.map(text).collect()
}

/// Uses each expression in every kind of operand position, and lets the parser judge the result.
fn check_operands_stay_whole(edition: Edition, expressions: &[&str], operators: &[SyntaxKind]) {
    for &source in expressions {
        let (node, text) = parse_expr(source, edition);
        let make = make(&text, edition);
        let operand = make.copy(&node);
        let mut built = vec![
            make.prefix(Bang, &operand),
            make.index(&operand, 0),
            make.ascription(&operand, "Bit"),
        ];
        for &operator in operators {
            built.push(make.binary(&operand, operator, &operand));
        }
        for expr in built {
            let (reparsed, _) = parse_expr(&expr.to_text(&text), edition);
            let operands = operands(&reparsed);
            assert!(!operands.is_empty());
            assert!(operands.iter().all(|operand| operand == source), "{}", reparsed.syntax());
        }
    }
}

#[test]
fn operands_stay_whole_in_2026() {
    let expressions = [
        "a",
        "a[0]",
        "a : Bit",
        "!a",
        "-a",
        "a + b",
        "a | b",
        "a == b",
        "a && b",
        "a || b",
        "${ x = 1 }",
        "when { case a => b else => c }",
    ];
    check_operands_stay_whole(E2026, &expressions, &[Plus, Minus, Pipe, EqEq, AmpAmp, PipePipe]);
}

#[test]
fn operands_stay_whole_in_2024() {
    let expressions = [
        "a->inc()",
        "a[Bit]",
        "!a",
        "a == b",
        "a && b",
        "a || b",
        "$S { x = 1 }",
        "if a { b } else { c }",
    ];
    check_operands_stay_whole(E2024, &expressions, &[EqEq, Lt, AmpAmp, PipePipe]);
}

#[test]
fn only_a_chain_of_one_operator_goes_without_parentheses() {
    let make = make("", E2026);
    let chain = |first, second| {
        let left = make.binary(&make.atom("a"), first, &make.atom("b"));
        make.binary(&left, second, &make.atom("c")).to_text("")
    };
    assert_eq!(chain(Plus, Plus), "a + b + c");
    assert_eq!(chain(Pipe, Plus), "(a | b) + c");
    assert_eq!(chain(EqEq, EqEq), "(a == b) == c");
    assert_eq!(chain(Plus, EqEq), "a + b == c");
}

/// One of each form that depends on the edition or the spelling.
fn sample(text: &str, edition: Edition) -> String {
    let make = make(text, edition);
    let a = make.atom("a");
    let body = ArmBody::Value(a.clone());
    let choice = match edition {
        E2024 => {
            let branch = Branch { condition: a.clone(), value: "b".into() };
            make.if_chain(vec![branch], "c".into(), Lines::Many)
        }
        E2026 => make.when(vec![make.guard_arm(&a, &body), make.else_arm(&body)], Lines::Many),
    };
    let lines = [
        make.import("lib"),
        make.register("r", &ty("Word", &["8".to_owned()]), "clock"),
        make.driver("r", LtEq, &make.ascription(&a, "Bit")),
        make.link("s", "t"),
        Fragment::from(&make.struct_literal("S", &[("x", sized_number(1, 8))])),
        Fragment::from(&make.struct_literal("S", &[])),
        variant(edition, VariantKind::Enum, "Idle", &[]).into(),
        variant(edition, VariantKind::Union, "Invalid", &[]).into(),
        variant(edition, VariantKind::Union, "Valid", &["1".to_owned()]).into(),
        make.pattern_arm(&make.root, "#Idle".into(), &body),
        Fragment::from(&choice),
    ];
    Fragment::join(lines, "\n").then("\n").to_text(text)
}

#[test]
fn forms_follow_the_edition() {
    expect![[r#"
        import lib;
        reg r : Word[8] on clock;
        r <= a[Bit];
        s :=: t;
        $S { x = 1w8 }
        $S {}
        #Idle
        @Invalid()
        @Valid(1)
        #Idle => a;
        if a {
            b
        } else {
            c
        }
    "#]]
    .assert_eq(&sample("", E2024));
    expect![[r#"
        import lib
        reg r : Word[8] on clock
        r <= a : Bit
        s :=: t
        ${ x = 1w8 }
        ${}
        #Idle
        @Invalid
        @Valid(1)
        case #Idle => a
        when {
            case a => a
            else => a
        }
    "#]]
    .assert_eq(&sample("", E2026));
}

fn words(text: &str, edition: Edition, default: Vocabulary) -> String {
    let make = Make::new(&parse(text, edition), default);
    let Spelling { choice, guard_arm, match_arm, client, from_client, .. } = *make.spelling();
    [choice, guard_arm, match_arm, client, from_client].join(" ")
}

#[test]
fn a_file_without_evidence_takes_the_default_words() {
    assert_eq!(words("", E2026, Vocabulary::Original), "when case case client cosi");
    assert_eq!(words("", E2026, Vocabulary::Later), "if when with forward outgoing");
    assert!(words("", E2024, Vocabulary::Later).ends_with("master mosi"));
}

#[test]
fn unused_forms_follow_the_used_ones() {
    let later = "mod M { x := match y { with 0 => 1 else => 0 } }";
    assert_eq!(words(later, E2026, Vocabulary::Original), "if when with forward outgoing");
    let mixed = format!("socket S {{ cosi a : Bit }}\n{later}");
    assert_eq!(words(&mixed, E2026, Vocabulary::Original), "if when with forward cosi");
}
