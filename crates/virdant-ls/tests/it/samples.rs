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
