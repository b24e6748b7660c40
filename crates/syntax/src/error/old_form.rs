//! The spellings of the original compiler's 0.3, which edition 2026 accepts with a warning.

/// An old spelling. It parses to the same nodes as its successor, so later passes do not tell the
/// two apart. Each is reported on the one token that marks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OldForm {
    /// `if a { x } else { y }`, as a value or a statement. Only the first `if` of a chain counts.
    IfElse,
    /// The `=>` of `case p => { statements }`.
    ArrowBeforeBlock,
    /// `enum type E width 2`
    EnumWidth,
    /// `ciso` for `soci`.
    Ciso,
    /// `drop a` for `unused a`.
    Drop,
}
