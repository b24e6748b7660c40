//! The frame reader gets to the end of any input.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = bytes;
    let frames = std::iter::from_fn(|| virdant_ls::framing::read_message(&mut input));
    assert!(frames.take(bytes.len() + 1).count() <= bytes.len());
});
