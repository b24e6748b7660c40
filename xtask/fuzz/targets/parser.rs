//! Any text gives a tree that spells it again, and formatting twice changes nothing more.

#![no_main]

use std::ops::Range;

use virdant_syntax::{Edition, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    check(text, Edition::E2024);
    check(text, Edition::E2026);
});

fn check(text: &str, edition: Edition) {
    let parsed = parse(text, edition);
    assert_eq!(parsed.root().to_string(), text);
    for error in parsed.errors.iter() {
        let covered = text.get(Range::<usize>::from(error.range));
        assert!(covered.is_some(), "an error must cover whole characters of the text");
    }
    if parsed.has_errors() {
        return;
    }

    let once = virdant_fmt::format(&parsed).expect("a file with no errors formats");
    let twice = virdant_fmt::format(&parse(&once, edition)).expect("formatted text formats");
    assert_eq!(twice, once);
}
