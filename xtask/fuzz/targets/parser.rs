//! Any text gives a tree that spells it again, and formatting settles in one run.

#![no_main]

use virdant_syntax::{Edition, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for edition in [Edition::E2024, Edition::E2026] {
        let parsed = parse(text, edition);
        assert_eq!(parsed.root().to_string(), text);
        assert!(
            parsed
                .errors
                .iter()
                .all(|error| text.get(std::ops::Range::<usize>::from(error.range)).is_some())
        );
        if !parsed.has_errors() {
            let once = virdant_fmt::format(&parsed).expect("a file with no errors formats");
            assert_eq!(virdant_fmt::format(&parse(&once, edition)).ok().as_ref(), Some(&once));
        }
    }
});
