//! The formatter's output on examples, and what must hold for any layout of the test data.

use std::{ops::Range, thread};

use expect_test::{Expect, expect};
use fastrand::Rng;
use virdant_fmt::{edits, format};
use virdant_syntax::{
    Edition, MAX_DEPTH, Parse, SyntaxKind, TextRange, TextSize, edit::TextEdit, parse_detecting,
    tokenize,
};

fn parse(text: &str) -> Parse {
    parse_detecting(text).unwrap_or_else(|| virdant_syntax::parse(text, Edition::E2026))
}

/// Formats `text`, and checks what must hold for every input.
fn formatted(text: &str) -> String {
    let result = match format(&parse(text)) {
        Ok(result) => result,
        Err(error) => panic!("{error} at {:?} in\n{text}", error.range),
    };
    assert_eq!(apply(text, &edits(&parse(text), None).unwrap()), result);
    assert_eq!(edits(&parse(&result), None), Ok(Vec::new()), "a second run changes\n{result}");
    assert_eq!(node_kinds(&result), node_kinds(text));
    result
}

fn node_kinds(text: &str) -> Vec<SyntaxKind> {
    parse(text).root().descendants().map(|node| node.kind()).collect()
}

/// Applies edits as an editor does, and checks that no two of them touch.
fn apply(text: &str, edits: &[TextEdit]) -> String {
    assert!(edits.windows(2).all(|pair| pair[0].range.end() < pair[1].range.start()));
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(Range::<usize>::from(edit.range), &edit.text);
    }
    text
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&formatted(text));
}

/// Formats the lines between two `$0`, or the line of a single one.
fn check_range(marked: &str, expected: &str) {
    let file = test_support::parse_fixture(marked).remove(0);
    let start = TextSize::new(*file.markers.first().unwrap() as u32);
    let end = TextSize::new(*file.markers.last().unwrap() as u32);
    let edits = edits(&parse(&file.text), Some(TextRange::new(start, end))).unwrap();
    assert_eq!(apply(&file.text, &edits), expected);
}

#[test]
fn braces_indent_and_parentheses_do_not() {
    check(
        "\n\n mod  M {\t\n\t\twire w : Word[2] {\nit := word(\n      a,\n b,\n)\n}\n\n \n\n\
         when { case a {\nunused b\n} }\n  }\n\n",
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
        "mod M {\na :=\nx\n+ y\n\nb <= // why\n// how\nx\n\nc :=\n\nx\n\
         d := when {\ncase x <=\ny =>\nx\nelse => y\n}\n}",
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
        "mod M {\nincoming a:Bit\nreg total    :   Bit {\n}\nmemory m[4]: Word[8]\n\
         // Apart.\nwire w  : Bit\n\nwire longer: Bit\n}",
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
        "mod M {\nabc:=x\nd<=x\nlongest<=x\ne:=x\n\nf<=x\ngh:=x\ni:=x\n\n\
         initial r<=0\nr<=x\n\nline#=x\nl#=x\nk#=#l\n}",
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
        "struct type S {\na:Bit;\n/* é */ bc:Bit;\n}\n\n\
         mod M {\ny:=if a<=b {\na\n} else {\nmatch a:S {\nelse =>\nb;\n}\n};\nzz:=y;\n}",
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
    let edits = edits(&parse(text), None).unwrap();
    let changes: Vec<_> = edits.iter().map(|edit| (&text[edit.range], &*edit.text)).collect();
    assert_eq!(changes, [("", "  "), (" ", "")]);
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

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let text = format!("mod M {{\ny := a{}\n}}", "\n+ a".repeat(MAX_DEPTH - 10));
    // Building and dropping the tree do recurse, so only the formatter gets the small stack.
    let result = with_stack_size(64 << 20, || {
        let parsed = parse(&text);
        with_stack_size(128 << 10, || format(&parsed))
    });
    assert!(result.unwrap().ends_with("\n    + a\n    + a\n}\n"));
}

fn with_stack_size<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(bytes);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// The files of the test data that have no syntax errors, with `\n` for line breaks.
fn valid_sources() -> Vec<String> {
    let mut texts = Vec::new();
    for source in test_support::sources_in(&test_support::test_data()) {
        let text = source.text.replace("\r\n", "\n");
        if !parse(&text).has_errors() {
            texts.push(text);
        }
    }
    assert!(texts.len() > 200);
    texts
}

fn replace_white_space(text: &str, mut replace: impl FnMut(&str) -> String) -> String {
    let mut result = String::new();
    for (kind, range) in tokenize(text) {
        if kind == SyntaxKind::Whitespace && text[range].is_ascii() {
            result += &replace(&text[range]);
        } else {
            result += &text[range];
        }
    }
    result
}

/// Up to five spaces and tabs.
fn blanks(random: &mut Rng) -> String {
    (0..random.usize(..6)).map(|_| if random.u8(..4) == 0 { '\t' } else { ' ' }).collect()
}

/// Changes only what the formatter sets: indentation, trailing blanks, and how many empty lines
/// are in a run.
fn scramble_margins(space: &str, random: &mut Rng) -> String {
    let line_count = match space.matches('\n').count() {
        0 => return space.to_owned(),
        1 => 2,
        _ => random.usize(3..6),
    };
    let lines: Vec<String> = (0..line_count).map(|_| blanks(random)).collect();
    lines.join("\n")
}

#[test]
fn indentation_and_trailing_blanks_make_no_difference() {
    let sources = valid_sources();
    for seed in test_support::seeds(1..2) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        for text in &sources {
            let expected = formatted(text);
            let scrambled = replace_white_space(text, |space| scramble_margins(space, &mut random));
            assert_eq!(formatted(&scrambled), expected);
            assert_eq!(formatted(&scrambled.replace('\n', "\r\n")), expected.replace('\n', "\r\n"));
        }
    }
}

/// Any white space that has a line break if `space` has. One time in six it gets more of them.
fn scramble_layout(space: &str, endings: &[&str], random: &mut Rng) -> String {
    let mut line_breaks = random.usize(..12).saturating_sub(9);
    if space.contains('\n') {
        line_breaks += 1;
    }
    let mut result = String::new();
    for _ in 0..line_breaks {
        result += &blanks(random);
        result += random.choice(endings).unwrap();
    }
    result + " " + &blanks(random)
}

#[test]
fn any_layout_is_stable_after_one_run() {
    let sources = valid_sources();
    for seed in test_support::seeds(2..3) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut valid = 0;
        for endings in [&["\n"][..], &["\r\n"], &["\n", "\r\n", "\r"]] {
            for text in &sources {
                let scrambled =
                    replace_white_space(text, |space| scramble_layout(space, endings, &mut random));
                // A new line break can change how a file parses.
                if !parse(&scrambled).has_errors() {
                    formatted(&scrambled);
                    valid += 1;
                }
            }
        }
        assert!(valid > 2 * sources.len(), "only {valid} scrambled files parse");
    }
}
