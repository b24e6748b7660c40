//! Tests of the parser through its public interface. They are one binary, which links faster.

mod old_forms;
mod parse;
mod reparse;
