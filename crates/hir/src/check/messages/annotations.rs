//! Problems with `@cell` and `@parameter`.

use crate::{Code, ItemRange, diagnostic::Problem};

pub(in crate::check) fn cell_arguments(range: ItemRange) -> Problem {
    let message = "`@cell` has a meaning only with one string, the Verilog module's name";
    Problem::new(Code::Unsupported, range, message)
}

pub(in crate::check) fn parameter_arguments(range: ItemRange) -> Problem {
    let message = "`@parameter` has a meaning only with a name, or a name and a value";
    Problem::new(Code::Unsupported, range, message)
}

pub(in crate::check) fn parameter_value(range: ItemRange) -> Problem {
    let message =
        "a parameter's value can only be a number with no width, a string, `true` or `false`";
    Problem::new(Code::Unsupported, range, message)
}

pub(in crate::check) fn not_a_verilog_name(range: ItemRange) -> Problem {
    let message = "this must be a Verilog name in quotes, made of letters, digits and `_$.:#-`";
    Problem::new(Code::Unsupported, range, message)
}
