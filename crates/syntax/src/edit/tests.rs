use expect_test::{Expect, expect};

use super::*;
use crate::{
    Edition,
    make::{Make, Vocabulary},
    parse,
};

struct File {
    text: String,
    root: SyntaxNode,
    make: Make,
}

impl File {
    fn new(text: &str) -> File {
        let parse = parse(text, Edition::E2026);
        let make = Make::new(&parse, Vocabulary::Original);
        File { text: text.to_owned(), root: parse.root(), make }
    }

    /// The first node whose text starts with `start` and that is of this sort.
    fn find<N: AstNode>(&self, start: &str) -> N {
        let mut nodes = self.root.descendants().filter_map(N::cast);
        nodes.find(|node| node.syntax().to_string().starts_with(start)).expect(start)
    }

    fn statement(&self, start: &str) -> SyntaxNode {
        self.find::<ast::Statement>(start).syntax().clone()
    }

    /// The expression with exactly this text.
    fn expr(&self, text: &str) -> ast::Expr {
        let mut expressions = self.root.descendants().filter_map(ast::Expr::cast);
        expressions.find(|expr| expr.syntax().text() == text).expect(text)
    }

    /// Turns the call `left->method(right)` into a binary expression, as an edition fix does.
    fn to_operator(&self, call: &ast::Member, operator: SyntaxKind) -> Editor {
        let left = self.make.copy(&call.receiver().unwrap());
        let right = self.make.copy(&call.arg_list().unwrap().args().next().unwrap());
        edit(|editor| {
            editor.replace_expr(call.syntax(), &self.make.binary(&left, operator, &right))
        })
    }

    /// One editor for each call of `add` or `sub`.
    fn to_operators(&self) -> Vec<Editor> {
        let mut editors = Vec::new();
        for call in self.root.descendants().filter_map(ast::Member::cast) {
            let is_add = call.name().unwrap().text() == "add";
            let operator = if is_add { SyntaxKind::Plus } else { SyntaxKind::Minus };
            editors.push(self.to_operator(&call, operator));
        }
        editors
    }
}

fn edit(record: impl FnOnce(&mut Editor)) -> Editor {
    let mut editor = Editor::new();
    record(&mut editor);
    editor
}

fn merge_all(file: &File, editors: &[Editor]) -> String {
    let mut all = Editor::new();
    for editor in editors {
        all.merge(editor, &file.text).unwrap();
    }
    all.apply(&file.text).unwrap()
}

/// Merges the editors and applies them, with both kinds of line ending.
#[track_caller]
fn check(text: &str, editors: impl Fn(&File) -> Vec<Editor>, expect: Expect) {
    let text = text.trim_start();
    let file = File::new(text);
    let result = merge_all(&file, &editors(&file));
    expect.assert_eq(&result);

    let file = File::new(&text.replace('\n', "\r\n"));
    assert_eq!(merge_all(&file, &editors(&file)), result.replace('\n', "\r\n"));
}

/// Each editor works alone. Together they conflict in either order, and the second is left out.
#[track_caller]
fn check_conflict(text: &str, editors: impl Fn(&File) -> [Editor; 2]) {
    let file = File::new(text);
    let [one, other] = editors(&file);
    for (first, second) in [(&one, &other), (&other, &one)] {
        let mut merged = first.clone();
        assert!(merged.merge(second, text).is_err());
        assert_eq!(merged.apply(text).unwrap(), first.apply(text).unwrap());
        merged.extend(second);
        assert!(merged.finish(text).is_err());
    }
}

#[test]
fn insertions_follow_the_layout_around_them() {
    check(
        "
mod A {
  a := 1 // one
  mod m of M { // empty
  }
}
mod B { b := 2 }
",
        |file| {
            vec![edit(|editor| {
                editor.insert_before(&file.statement("a :="), vec!["w := 0".into()]);
                editor.insert_after(&file.statement("a :="), vec!["x := 0".into()]);
                editor.insert_after(&file.statement("b :="), vec!["y := 0".into()]);
                let block = file.find::<ast::Block>("{ // empty");
                editor.append(block.syntax(), vec!["it.z := 0".into()]).unwrap();
            })]
        },
        expect![[r#"
            mod A {
              w := 0
              a := 1 // one
              x := 0
              mod m of M {
                // empty
                it.z := 0
              }
            }
            mod B { b := 2 y := 0 }
        "#]],
    );
}

#[test]
fn insertions_at_one_place_keep_their_order_and_count_once() {
    check(
        "
//! The package.
// The module.
mod A {}
",
        |file| {
            let block = file.find::<ast::Block>("{");
            let fix = |package, statement: &str| {
                edit(|editor| {
                    editor.insert_import(&file.root, file.make.import(package)).unwrap();
                    editor.append(block.syntax(), vec![statement.into()]).unwrap();
                })
            };
            vec![fix("p", "a := 1"), fix("q", "b := 2"), fix("p", "c := 3")]
        },
        expect![[r#"
            //! The package.
            import p
            import q

            // The module.
            mod A {
                a := 1
                b := 2
                c := 3
            }
        "#]],
    );
}

#[test]
fn attached_text_stays_next_to_its_anchor() {
    check(
        "mod A {\n    reg r : Bit\n}\n",
        |file| {
            let register = file.statement("reg");
            vec![
                edit(|editor| editor.insert_after(&register, vec!["r <= r".into()])),
                edit(|editor| editor.attach_after(&register, " on clock")),
                edit(|editor| editor.attach_before(&register, "outgoing ")),
                edit(|editor| editor.insert_before(&register, vec!["wire w : Bit".into()])),
            ]
        },
        expect![[r#"
            mod A {
                wire w : Bit
                outgoing reg r : Bit on clock
                r <= r
            }
        "#]],
    );
}

#[test]
fn deletions_leave_no_surplus_space() {
    check(
        "
mod A {
    a := 1

    b := 2

    c := 3
    mod m of M {
        it.d := 4
    }
    mod n of M {
        // Stays.
        it.e := 5
    }
}
",
        |file| {
            let delete = |start| edit(|editor| editor.delete_statements(&[file.statement(start)]));
            ["a :=", "b :=", "it.d", "it.e"].map(delete).into()
        },
        expect![[r#"
            mod A {
                c := 3
                mod m of M
                mod n of M {
                    // Stays.
                }
            }
        "#]],
    );
}

#[test]
fn an_insertion_beside_a_deleted_statement_takes_its_place() {
    check(
        "mod A {\n    a := 1\n}\n",
        |file| {
            let old = file.statement("a :=");
            vec![
                edit(|editor| editor.delete(&old)),
                edit(|editor| editor.insert_after(&old, vec!["c := 3".into()])),
                edit(|editor| editor.insert_before(&old, vec!["b := 2".into()])),
            ]
        },
        expect![[r#"
            mod A {
                b := 2
                c := 3
            }
        "#]],
    );
}

#[test]
fn each_comment_is_kept_once_even_if_another_has_the_same_text() {
    check(
        "
mod A {
    x := a->add( // carry
        f(b // carry
        ))
}
",
        File::to_operators,
        expect![[r#"
            mod A {
                x := // carry
                a + f(b // carry
                )
            }
        "#]],
    );
}

#[test]
fn nested_replacements_get_the_parentheses_of_their_new_place() {
    check(
        "
mod A {
    x := a->sub(b->add(c))
    y := a->add(b)->add(c)
    z := a->add(b)->sub(c->sub(d))[0]
}
",
        File::to_operators,
        expect![[r#"
            mod A {
                x := a - (b + c)
                y := a + b + c
                z := ((a + b) - (c - d))[0]
            }
        "#]],
    );
}

#[test]
fn an_edit_follows_a_statement_that_moves() {
    check(
        "
mod A {
    mod m of M {
        x := f(
            a->add(b),
        )
    }
}
",
        |file| {
            let moved = file.statement("x :=");
            let mut editors = file.to_operators();
            editors.push(edit(|editor| {
                editor.delete_statements(std::slice::from_ref(&moved));
                editor.insert_after(&file.statement("mod m"), vec![Fragment::copy(&moved)]);
            }));
            editors
        },
        expect![[r#"
            mod A {
                mod m of M
                x := f(
                    a + b,
                )
            }
        "#]],
    );
}

#[test]
fn an_edit_follows_an_expression_that_is_extracted_or_wrapped() {
    check(
        "mod A {\n    x := (f(a->add(b)))[0]\n    y := g(c->sub(d))\n}\n",
        |file| {
            let File { make, .. } = file;
            let mut editors = file.to_operators();
            editors.push(edit(|editor| {
                let extracted = file.expr("f(a->add(b))");
                let driver = make.driver("w", SyntaxKind::ColonEq, &make.copy(&extracted));
                editor.insert_before(&file.statement("x :="), vec![driver]);
                editor.replace_moved_expr(extracted.syntax(), &make.atom("w"));
            }));
            editors.push(edit(|editor| {
                let wrapped = file.expr("g(c->sub(d))");
                editor.replace_expr(wrapped.syntax(), &make.call("zext", &[&make.copy(&wrapped)]));
            }));
            editors
        },
        expect![[r#"
            mod A {
                w := f(a + b)
                x := w[0]
                y := zext(g(c - d))
            }
        "#]],
    );
}

#[test]
fn two_replacements_of_one_node_conflict() {
    check_conflict("mod A { x := a }", |file| {
        ["b", "c"].map(|new| edit(|editor| editor.replace(&file.expr("a"), new)))
    });
}

#[test]
fn replacements_that_partly_overlap_conflict() {
    check_conflict("mod A { x := f(a, b, c) }", |file| {
        let b = file.expr("b").range();
        ["a", "c"].map(|end| edit(|editor| editor.replace(file.expr(end).range().cover(b), "d")))
    });
}

#[test]
fn an_edit_in_discarded_text_conflicts() {
    let text = "mod A { x := f(a) }";
    let rename = |file: &File| edit(|editor| editor.replace(&file.expr("a"), "b"));
    let delete = |file: &File| edit(|editor| editor.delete(&file.statement("x :=")));
    check_conflict(text, |file| [rename(file), delete(file)]);
    check_conflict(text, |file| {
        [rename(file), edit(|editor| editor.replace(&file.expr("f(a)"), "0"))]
    });
    check_conflict(text, |file| {
        [delete(file), edit(|editor| editor.attach_after(&file.statement("x :="), ";"))]
    });
}

#[test]
fn an_edit_of_kept_text_conflicts() {
    let text = "mod A { x := f(a) }";
    let keep = |file: &File| edit(|editor| editor.keep(&file.expr("a")));
    check_conflict(text, |file| [keep(file), edit(|editor| editor.replace(&file.expr("a"), "b"))]);
    check_conflict(text, |file| [keep(file), edit(|editor| editor.delete(&file.statement("x")))]);
    assert_eq!(keep(&File::new(text)).finish(text), Ok(Vec::new()));
}

#[test]
fn an_edit_in_a_changed_copy_conflicts() {
    check_conflict("mod A { x := f(a, b) }", |file| {
        let call = file.expr("f(a, b)");
        let changes = edit(|editor| editor.replace(&file.expr("a"), "c"));
        let copy = changes.copy(&call, &file.text).unwrap();
        assert_eq!(copy.to_text(&file.text), "f(c, b)");
        [
            edit(|editor| editor.replace(&call, copy)),
            edit(|editor| editor.replace(&file.expr("b"), "d")),
        ]
    });
}

#[test]
fn edits_that_copy_each_other_conflict() {
    check_conflict("mod A { x := f(y) y := g(x) }", |file| {
        [("f(y)", "g(x)"), ("g(x)", "f(y)")].map(|(old, new)| {
            let new = file.make.copy(&file.expr(new));
            edit(|editor| editor.replace_expr(file.expr(old).syntax(), &new))
        })
    });
}

#[test]
fn text_edits_leave_out_the_tokens_that_stay() {
    let file = File::new("mod A { x := f(left, c) + g(d) }");
    let editor = edit(|editor| {
        editor.replace(&file.expr("f(left, c)"), "f(lent, c)");
        editor.replace(&file.expr("g(d)"), "g(d)");
    });
    let range = file.expr("left").range();
    assert_eq!(editor.finish(&file.text), Ok(vec![TextEdit { range, text: "lent".to_owned() }]));
}

#[test]
#[should_panic(expected = "overlaps")]
fn overlapping_text_edits_are_refused() {
    let range = TextRange::up_to(2.into());
    apply("abc", [(range, "x"), (range, "y")]);
}
