//! The frame reader gets to the end of any input.

#![no_main]

// Taking the one file spares the fuzzer from instrumenting the whole server.
#[allow(dead_code)]
#[path = "../../../crates/virdant-ls/src/server/framing.rs"]
mod framing;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = bytes;
    let frames = std::iter::from_fn(|| framing::read_message(&mut input));
    assert!(frames.take(bytes.len() + 1).count() <= bytes.len());
});
