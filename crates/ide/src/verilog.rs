//! Editor features that look into hand-written Verilog.

pub mod import;
