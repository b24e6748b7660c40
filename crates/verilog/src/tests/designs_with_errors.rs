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
