//! Any text can be checked, and one with no errors becomes Verilog.
//!
//! A form feed in the input starts a second package, so that imports are fuzzed too.

#![no_main]

use std::ops::Range;

use virdant_hir::{Database, File, Semantics};
use virdant_verilog::{Design, emit_file};

const PACKAGES: [&str; 2] = ["top", "parts"];
const FORM_FEED: char = '\u{c}';

libfuzzer_sys::fuzz_target!(|text: &str| {
    let texts = text.splitn(PACKAGES.len(), FORM_FEED);
    let sources: Vec<_> = PACKAGES.into_iter().zip(texts).collect();
    let (db, files) = Database::with_sources(&sources);

    let sema = Semantics::new(&db);
    let mut has_errors = false;
    for &file in &files {
        for diagnostic in virdant_hir::queries::diagnostics(&db, file) {
            let covered = file.text(&db).get(Range::<usize>::from(diagnostic.range));
            assert!(covered.is_some(), "a diagnostic must cover whole characters of its file");
            has_errors |= diagnostic.blocks_build();
        }
        list_occurrences(sema, file);
    }
    if has_errors {
        return;
    }

    let design = Design { files, entry: None, top: None };
    for &file in &design.files {
        emit_file(&db, &design, file);
    }
});

/// Runs the analysis that only the editor asks for.
fn list_occurrences(sema: Semantics, file: File) {
    for &item in sema.items(file) {
        std::hint::black_box(sema.checked(item).occurrences().count());
    }
}
