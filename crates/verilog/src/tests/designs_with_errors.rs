//! A preview shows one file while other files of its design have errors.

use virdant_hir::Database;

use crate::{Design, emit_file};

#[test]
fn a_generic_module_is_left_out_under_a_type_that_has_an_error() {
    let (db, files) = Database::with_sources(&[
        ("sink", "mod Sink[T : Type] { incoming a : T }"),
        ("types", "struct type Broken { field : Missing }"),
        (
            "top",
            "import sink  import types
            mod Top {
                mod good of sink::Sink[Bit] { it.a := true }
                mod bad of sink::Sink[types::Broken] { it.a := dontcare }
            }",
        ),
    ]);
    let sink = files[0];
    let text = emit_file(&db, &Design { files, entry: None, top: None }, sink).text;
    let headers: Vec<&str> = text.lines().filter(|line| line.starts_with("module")).collect();
    assert_eq!(headers, ["module \\sink::Sink#Bit ("]);
}

#[test]
fn arguments_from_a_generic_module_with_errors_are_left_out() {
    let passes_a_bad_argument = "mod low of lib::Low[4] { it.a := 0 }";
    let never_ends = "mod low of lib::Low[n] { it.a := 0 }\n mod next of Middle[n + 1]";
    for body in [passes_a_bad_argument, never_ends] {
        let middle = format!("import lib\n mod Middle[n : Nat] {{\n {body}\n }}");
        let (db, files) = Database::with_sources(&[
            ("lib", "mod Low[n : Nat] { incoming a : Word[n]  outgoing y : Bit  y := a[7] }"),
            ("middle", &middle),
            (
                "top",
                "import lib  import middle
                mod Top {
                    mod good of lib::Low[8] { it.a := 0 }
                    mod bad of middle::Middle[4]
                }",
            ),
        ]);
        let lib = files[0];
        let text = emit_file(&db, &Design { files, entry: None, top: None }, lib).text;
        let headers: Vec<&str> = text.lines().filter(|line| line.starts_with("module")).collect();
        assert_eq!(headers, ["module \\lib::Low#8 ("]);
    }
}
