//! Any text checks, and one with no errors becomes Verilog. A form feed starts a second package.

#![no_main]

use virdant_hir::{Database, diagnostics, index, items};
use virdant_verilog::{Design, emit_file};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let sources: Vec<_> = ["top", "parts"].into_iter().zip(text.splitn(2, '\u{c}')).collect();
    let (db, files) = Database::with_sources(&sources);
    let mut is_sound = true;
    for &file in &files {
        for found in diagnostics(&db, file) {
            assert!(file.text(&db).get(std::ops::Range::<usize>::from(found.range)).is_some());
            is_sound &= !found.blocks_build();
        }
        items(&db, file).iter().for_each(|&item| _ = index(&db, item));
    }
    if is_sound {
        let design = Design { files: files.clone(), entry: None, top: None };
        files.iter().for_each(|&file| _ = emit_file(&db, &design, file));
    }
});
