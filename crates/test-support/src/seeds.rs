//! The two environment variables that steer every seeded random test.
//!
//! `VIRDANT_LONG=20` makes each test twenty times as long. `VIRDANT_SEED=7` tries only that seed,
//! to repeat a failure.

use std::{env, ops::Range};

/// How many times longer than usual a seeded test should run.
pub fn length_factor() -> usize {
    number_in("VIRDANT_LONG").unwrap_or(1) as usize
}

/// The seeds to try, given those of an ordinary run.
///
/// For example, `seeds(3..5)` is `3..5` as a rule, `3..23` with `VIRDANT_LONG=10`, and `7..8` with
/// `VIRDANT_SEED=7`. A test should name the seed when it fails.
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    if let Some(seed) = number_in("VIRDANT_SEED") {
        return seed..seed + 1;
    }
    let count = (usual.end - usual.start) * length_factor() as u64;
    usual.start..usual.start + count
}

fn number_in(variable: &str) -> Option<u64> {
    let value = env::var(variable).ok()?;
    match value.parse() {
        Ok(number) => Some(number),
        Err(_) => panic!("{variable} must be a number, but is `{value}`"),
    }
}
