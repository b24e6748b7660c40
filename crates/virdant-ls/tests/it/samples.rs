//! Small sources that many tests start from.

/// A valid, formatted module.
pub(crate) const LIB: &str = "\
mod Pass {
    incoming a : Bit
    outgoing y : Bit
    y := a
}
";

/// A module with one error, `unresolved-name`.
pub(crate) const BROKEN: &str = "\
mod Pass {
    outgoing y : Bit
    y := nothing
}
";

/// Valid if [`LIB`] lies beside it as `lib.vir`.
pub(crate) const TOP: &str = "\
import lib

mod Top {
    incoming a : Bit
    outgoing y : Bit
    mod pass of lib::Pass
    pass.a := a
    y := pass.y
}
";

/// A fixture of [`LIB`] and [`TOP`].
pub(crate) fn two_files() -> String {
    format!("//- lib.vir\n{LIB}//- top.vir\n{TOP}")
}

/// `text` with the wrong indentation, for the formatter to put right.
pub(crate) fn misindented(text: &str) -> String {
    text.replace("    ", "  ")
}

/// Uses the Verilog module [`CELL`].
pub(crate) const CELL_USER: &str = "\
ext export mod pass_cell {
    incoming a : Bit
    outgoing y : Bit
}

export mod Top {
    incoming a : Bit
    outgoing y : Bit
    mod pass of pass_cell
    pass.a := a
    y := pass.y
}
";

pub(crate) const CELL: &str = "module pass_cell(input a, output y);\n  assign y = a;\nendmodule\n";

/// [`CELL`] with a port that is too wide for [`CELL_USER`], which gives one `ext-mismatch`.
pub(crate) fn wide_cell() -> String {
    CELL.replace("input a", "input [3:0] a")
}
