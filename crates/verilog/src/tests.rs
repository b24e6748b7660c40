//! Tests of the generated text. What it does when simulated is tested in `virdant-ls`.

mod cancellation;
mod designs_with_errors;
mod snapshots;
