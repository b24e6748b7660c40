use std::{fs, path::Path};

use expect_test::{Expect, expect};
use virdant_fmt::{Edit, edits, format};
use virdant_syntax::{
    Edition, MAX_DEPTH, Parse, SyntaxKind, TextRange, TextSize, parse_detecting, tokenize,
};

fn parse(text: &str) -> Parse {
    parse_detecting(text).unwrap_or_else(|| virdant_syntax::parse(text, Edition::E2026))
}

/// Formats `text`, and checks what must hold for every input.
fn formatted(text: &str) -> String {
    let result = format(&parse(text))
        .unwrap_or_else(|error| panic!("{error} at {:?} in\n{text}", error.range));
    assert_eq!(apply(text, &edits(&parse(text), None).unwrap()), result);
    assert_eq!(edits(&parse(&result), None), Ok(Vec::new()), "a second run changes\n{result}");
    assert_eq!(nodes(&result), nodes(text));
    result
}

fn nodes(text: &str) -> Vec<SyntaxKind> {
    parse(text).root().descendants().map(|node| node.kind()).collect()
}

fn apply(text: &str, edits: &[Edit]) -> String {
    assert!(edits.windows(2).all(|pair| pair[0].range.end() < pair[1].range.start()));
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    text
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&formatted(text));
}

/// Formats the lines between two `$0`, or the line of a single one.
fn check_range(marked: &str, expected: &str) {
    let text = marked.replace("$0", "");
    let start = marked.find("$0").unwrap();
    let end = marked.replacen("$0", "", 1).find("$0").unwrap_or(start);
    let range = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
    assert_eq!(apply(&text, &edits(&parse(&text), Some(range)).unwrap()), expected);
}

#[test]
fn braces_indent_and_parentheses_do_not() {
    check(
        "\n\n mod  M {\t\n\t\twire w : Word[2] {\nit := word(\n      a,\n b,\n)\n}\n\n \n\nwhen { case a {\nunused b\n} }\n  }\n\n",
        expect![[r#"
            mod  M {
                wire w : Word[2] {
                    it := word(
                    a,
                    b,
                    )
                }

                when { case a {
                        unused b
                    } }
            }
        "#]],
    );
}

#[test]
fn a_value_on_the_next_line_is_indented() {
    check(
        "mod M {\na :=\nx\n+ y\n\nb <= // why\n// how\nx\n\nc :=\n\nx\nd := when {\ncase x <=\ny =>\nx\nelse => y\n}\n}",
        expect![[r#"
            mod M {
                a :=
                    x
                + y

                b <= // why
                    // how
                    x

                c :=

                x
                d := when {
                    case x <=
                    y =>
                        x
                    else => y
                }
            }
        "#]],
    );
}

#[test]
fn colons_line_up_within_a_group() {
    check(
        "mod M {\nincoming a:Bit\nreg total    :   Bit {\n}\nmemory m[4]: Word[8]\n// Apart.\nwire w  : Bit\n\nwire longer: Bit\n}",
        expect![[r#"
            mod M {
                incoming a  : Bit
                reg total   : Bit {
                }
                memory m[4] : Word[8]
                // Apart.
                wire w : Bit

                wire longer : Bit
            }
        "#]],
    );
}

#[test]
fn the_first_driver_of_a_group_picks_the_width() {
    check(
        "mod M {\nabc:=x\nd<=x\nlongest<=x\ne:=x\n\nf<=x\ngh:=x\ni:=x\n\ninitial r<=0\nr<=x\n\nline#=x\nl#=x\nk#=#l\n}",
        expect![[r#"
            mod M {
                abc := x
                d   <= x
                longest <= x
                e   := x

                f <= x
                gh := x
                i := x

                initial r <= 0
                r         <= x

                line #= x
                l    #= x
                k    #=# l
            }
        "#]],
    );
}

#[test]
fn only_drivers_and_declarations_have_pivots() {
    check(
        r#"mod M[T:Type] {
incoming a : T // b:=c {
@note("d:e {")
outgoing long : Bit
long := when {
case a<=b => 1:Bit
else => p::f(a)
}
r<=a<=b
}"#,
        expect![[r#"
            mod M[T:Type] {
                incoming a    : T // b:=c {
                @note("d:e {")
                outgoing long : Bit
                long := when {
                    case a<=b => 1:Bit
                    else => p::f(a)
                }
                r <= a<=b
            }
        "#]],
    );
}

#[test]
fn edition_2024_gets_the_same_style() {
    check(
        "struct type S {\na:Bit;\n/* é */ bc:Bit;\n}\n\nmod M {\ny:=if a<=b {\na\n} else {\nmatch a:S {\nelse =>\nb;\n}\n};\nzz:=y;\n}",
        expect![[r#"
            struct type S {
                a          : Bit;
                /* é */ bc : Bit;
            }

            mod M {
                y  := if a<=b {
                    a
                } else {
                    match a:S {
                        else =>
                            b;
                    }
                };
                zz := y;
            }
        "#]],
    );
}

#[test]
fn tokens_of_several_lines_are_untouched() {
    assert_eq!(
        formatted("mod M {\n/* {  \n\n\n a:b */ x:=y;\n}"),
        "mod M {\n    /* {  \n\n\n a:b */ x:=y;\n}\n"
    );
    assert_eq!(formatted("  @a(\"{ \n\n\n  :\")\n mod M {}"), "@a(\"{ \n\n\n  :\")\nmod M {}\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    assert_eq!(
        formatted("\u{feff}\r\n mod M { // a \r\n\r\n\r\n}"),
        "\u{feff}mod M { // a\r\n\r\n}\r\n"
    );
    assert_eq!(
        formatted("mod M {\r\na:=b\nc:=d\r}\r\n\n"),
        "mod M {\r\n    a := b\n    c := d\r}\r\n"
    );
    assert_eq!(formatted("mod M {\ra:=b\r \ncd:=e\r}"), "mod M {\r    a := b\r\r    cd := e\r}\r");
    assert_eq!(formatted("// only this "), "// only this\n");
    assert_eq!(formatted(" \n\t\n "), "");
    assert_eq!(formatted(""), "");
}

#[test]
fn a_syntax_error_stops_it_and_a_warning_does_not() {
    let text = "//>cramped\nmod M {\na := )\n}";
    let error = format(&parse(text)).unwrap_err();
    assert_eq!(&text[error.range], ")");
    assert!(
        error.to_string().starts_with("cannot format a file with a syntax error: expected"),
        "{error}"
    );
    assert_eq!(edits(&parse(text), None), Err(error));
    assert_eq!(formatted(" //>cramped\nmod M {}"), "//>cramped\nmod M {}\n");
}

#[test]
fn edits_are_minimal() {
    let text = "mod M {\n  a  := b\n    c := d\n}\n";
    let found = edits(&parse(text), None).unwrap();
    let found: Vec<_> = found.iter().map(|edit| (&text[edit.range], edit.text.as_str())).collect();
    assert_eq!(found, [("", "  "), (" ", "")]);
}

#[test]
fn a_range_formats_only_its_lines() {
    check_range("mod M {\nabc:=x\n$0d:=x\n$0e:=x\n}", "mod M {\nabc:=x\n    d   := x\ne:=x\n}");
    check_range(
        "mod M {\nabc:=x$0\nd$0:=x\ne:=x\n}",
        "mod M {\n    abc := x\n    d   := x\ne:=x\n}",
    );
    check_range("mod M {\nabc:=x\n$0d:=x\n }", "mod M {\nabc:=x\n    d   := x\n }");
    check_range("mod M {\nabc:=x\n }$0", "mod M {\nabc:=x\n}\n");
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let text = format!("mod M {{\ny := a{}\n}}", "\n+ a".repeat(MAX_DEPTH - 10));
    let on_stack = |size| std::thread::Builder::new().stack_size(size);
    let test = move || {
        let parsed = parse(&text);
        let result = std::thread::scope(|scope| {
            on_stack(128 << 10).spawn_scoped(scope, || format(&parsed)).unwrap().join()
        });
        assert!(result.unwrap().unwrap().ends_with("\n    + a\n    + a\n}\n"));
    };
    on_stack(64 << 20).spawn(test).unwrap().join().unwrap();
}

fn collect_sources(folder: &Path, found: &mut Vec<String>) {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        if path.is_dir() {
            collect_sources(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "vir") {
            found.push(String::from_utf8_lossy(&fs::read(path).unwrap()).replace("\r\n", "\n"));
        }
    }
}

fn sound_sources() -> Vec<String> {
    let mut found = Vec::new();
    collect_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data"), &mut found);
    found.retain(|text| !parse(text).has_errors());
    assert!(found.len() > 200);
    found
}

fn replace_white_space(text: &str, mut replace: impl FnMut(&str) -> String) -> String {
    let piece = |(kind, range): (SyntaxKind, TextRange)| match kind {
        SyntaxKind::Whitespace if text[range].is_ascii() => replace(&text[range]),
        _ => text[range].to_owned(),
    };
    tokenize(text).into_iter().map(piece).collect()
}

fn blanks(random: &mut fastrand::Rng) -> String {
    (0..random.usize(..6)).map(|_| if random.u8(..4) == 0 { '\t' } else { ' ' }).collect()
}

#[test]
fn indentation_and_trailing_blanks_make_no_difference() {
    let mut random = fastrand::Rng::with_seed(1);
    for text in sound_sources() {
        let expected = formatted(&text);
        let scrambled = replace_white_space(&text, |space| match space.matches('\n').count() {
            0 => space.to_owned(),
            1 => blanks(&mut random) + "\n" + &blanks(&mut random),
            _ => {
                (0..random.usize(3..6)).map(|_| blanks(&mut random)).collect::<Vec<_>>().join("\n")
            }
        });
        assert_eq!(formatted(&scrambled), expected);
        assert_eq!(formatted(&scrambled.replace('\n', "\r\n")), expected.replace('\n', "\r\n"));
    }
}

#[test]
fn any_layout_settles_in_one_run() {
    let mut random = fastrand::Rng::with_seed(2);
    let sources = sound_sources();
    let mut sound = 0;
    for endings in [&["\n"][..], &["\r\n"], &["\n", "\r\n", "\r"]] {
        for text in &sources {
            let scrambled = replace_white_space(text, |space| {
                let breaks =
                    usize::from(space.contains('\n')) + random.usize(..12).saturating_sub(9);
                let lines: String = (0..breaks)
                    .map(|_| blanks(&mut random) + random.choice(endings).unwrap())
                    .collect();
                lines + " " + &blanks(&mut random)
            });
            if !parse(&scrambled).has_errors() {
                formatted(&scrambled);
                sound += 1;
            }
        }
    }
    assert!(sound > 2 * sources.len(), "only {sound} scrambled files parse");
}

#[test]
fn in_2024_a_continued_block_keeps_its_level_and_parameters_are_not_aligned() {
    let text = "union type State {
    Idle(since : Word[8]);
    Counting(left : Word[4]);
}

mod M {
    y :=
        match state {
            @Idle(since) =>
                if since->any() {
                    1
                } else {
                    2
                };
            else => 3;
        };

    z := y;
}
";
    assert_eq!(formatted(&text.replace("    ", "")), text);
}
