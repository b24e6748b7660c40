//! Netlists as Verilog-2005 text, with source maps.
//!
//! A module takes three steps:
//!
//! 1. `lower` turns its netlist into a small Verilog `tree`. This step chooses between `assign`,
//!    `if` and `case`, adds temporaries, and works around the faults of Verilog tools.
//! 2. `names` gives everything in the tree an identifier of its own.
//! 3. `print` writes the tree as text, and notes where each line came from.
//!
//! Around that, `design` decides which modules go in which file, and `module_names` what they are
//! called.

mod design;
mod emit;
mod identifiers;
mod keywords;
mod lower;
mod module_names;
mod names;
mod print;
mod style;
mod testbench;
#[cfg(test)]
mod tests;
mod tree;

pub use crate::{
    design::Design,
    emit::{HEADER, Mapping, Output, emit, emit_file, emit_part, file_name},
    identifiers::identifier,
    testbench::testbench,
};
