//! Which forms and keywords a file may use, so that completion offers no others.
//!
//! The parser reads the forms of both editions everywhere, and reports those that are out of place.
//! So the tree does not say what is allowed, and this table does.

use super::Semantics;
use crate::{Dialect, Edition, File};

/// A way of writing something that only some files have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `@cell("name")` before a declaration.
    Annotation,
    /// An arm starts with `case`, `with` or `when`, and not with its pattern.
    ArmKeyword,
    /// `when`, `match` and `let` around statements, and not just around values.
    ChoiceStatement,
    /// `e : T`, and not `e[T]`.
    ColonAscription,
    /// `if c { a } else if d { b } else { e }`, and not a block of guarded arms.
    IfChain,
    /// `true` or `3` as a pattern.
    LiteralPattern,
    /// Drivers, wires and instances in an `ext mod`.
    LogicInExtModule,
    /// `$Point { x = 0 }`, and not `${ x = 0 }`.
    NamedStructLiteral,
    /// `on` or `async` after a port or a channel.
    PortDomain,
    /// `outgoing wire` and `outgoing reg`.
    ReadableOutput,
}

/// The forms and keywords of one file.
#[derive(Clone, Copy)]
pub struct Forms(Dialect);

const KEYWORDS_OF_2024_ONLY: &[&str] = &["fn", "width"];
const KEYWORDS_OF_2026_ONLY: &[&str] = &[
    "async",
    "bus",
    "dependson",
    "dontcare",
    "dyn",
    "export",
    "for",
    "initial",
    "it",
    "let",
    "memory",
    "net",
    "platform",
    "pub",
    "unused",
    "where",
];

impl Semantics<'_> {
    pub fn forms(self, file: File) -> Forms {
        Forms(crate::dialect(self.db, file))
    }
}

impl Forms {
    pub fn has(self, form: Form) -> bool {
        let Forms(dialect) = self;
        match form {
            Form::IfChain | Form::NamedStructLiteral => dialect.edition == Edition::E2024,
            Form::Annotation
            | Form::ArmKeyword
            | Form::ChoiceStatement
            | Form::ColonAscription
            | Form::LiteralPattern
            | Form::ReadableOutput => dialect.edition == Edition::E2026,
            Form::LogicInExtModule => !dialect.rules().ext_holds_only_ports,
            Form::PortDomain => dialect.rules().ports_take_clocks,
        }
    }

    /// Whether the construct that this keyword starts exists here. Words that merely respell a
    /// construct, such as `master` for `client`, are left to the file's spelling.
    pub fn has_keyword(self, keyword: &str) -> bool {
        let absent = match self.0.edition {
            Edition::E2024 => KEYWORDS_OF_2026_ONLY,
            Edition::E2026 => KEYWORDS_OF_2024_ONLY,
        };
        !absent.contains(&keyword)
    }
}
