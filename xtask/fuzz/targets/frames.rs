//! The frame reader gets to the end of any input.

#![no_main]

// Taking just this file saves the fuzzer from instrumenting the whole server.
#[allow(dead_code)]
#[path = "../../../crates/virdant-ls/src/server/framing.rs"]
mod framing;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = bytes;
    let mut frames = 0;
    while framing::read_message(&mut input).is_some() {
        frames += 1;
        // Each frame takes at least one byte, even a bad one.
        assert!(frames <= bytes.len(), "the reader is stuck");
    }
});
