//! The two ways in which a package is spelled in Verilog. Existing testbenches rely on both.

use smol_str::SmolStr;
use virdant_hir::{Db, File, foreign::verilog_port_name, queries::rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Edition 2024: `M` and `inst__port`, in `p.v`. Ports of no bits are left out.
    Plain,
    /// Edition 2026: `\p::M ` and `\inst.port `, in `p.sv`. Ports of no bits stay, and only a
    /// register's port is a `reg`.
    Escaped,
}

impl Style {
    pub(crate) fn of(db: &dyn Db, file: File) -> Style {
        if rules(db, file).has_plain_names { Style::Plain } else { Style::Escaped }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Style::Plain => "v",
            Style::Escaped => "sv",
        }
    }

    /// The name, not yet escaped, of a path such as `socket.channel`.
    pub(crate) fn path_name(self, path: &str) -> SmolStr {
        verilog_port_name(path, self == Style::Plain)
    }
}
