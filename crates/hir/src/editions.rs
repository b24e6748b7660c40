//! Where the editions differ in meaning.
//!
//! The passes read this table to decide a rule. They ask for the edition only to word a message.
//! [`crate::later`] says which 2026 files are allowed a little more.

use crate::{Db, Edition, File, Severity, parse};

/// A query of its own, so that what reads it does not depend on the file's whole tree.
#[salsa::tracked(returns(copy))]
pub fn edition(db: &dyn Db, file: File) -> Edition {
    parse(db, file).edition
}

pub fn rules(db: &dyn Db, file: File) -> &'static Rules {
    Rules::of(edition(db, file))
}

impl Rules {
    pub(crate) fn of(edition: Edition) -> &'static Rules {
        match edition {
            Edition::E2024 => &RULES_2024,
            Edition::E2026 => &RULES_2026,
        }
    }
}

pub struct Rules {
    // Names
    /// The builtin items that a bare name finds before the package's own.
    pub builtins_first: &'static [&'static str],
    /// The builtin items that a bare name finds only if the package has none of that name.
    pub builtins_last: &'static [&'static str],
    /// `ice40` and the other library packages can be imported.
    pub has_library: bool,
    /// Without an import, `p::X` finds any package of the folder, and not just one of the design.
    pub(crate) finds_unimported: bool,
    pub(crate) rejects_keyword_packages: bool,
    /// A user's `builtin type` is a type of no bits, and not an error to use.
    pub(crate) has_opaque_types: bool,
    pub(crate) repeated_payload_name: Severity,
    /// A recursive definition is reported at every step, and not just the first.
    pub(crate) reports_whole_cycle: bool,

    // Expressions
    pub has_methods: bool,
    /// `zext`, `sext` and `trunc` take a `Bit` or `Clock` as one bit.
    pub(crate) resizes_bits: bool,
    /// `!e` checks `e` against `Bit`, and does not infer it.
    pub(crate) checks_negated: bool,
    /// `#` on a union, or `@` on an enum, is an unknown member and not a type mismatch.
    pub(crate) wrong_sigil_is_unknown: bool,
    /// `@Valid` and `@Invalid` are the builtin's constructors whatever is expected, unless the file
    /// is later.
    pub(crate) reserves_valid: bool,
    pub(crate) else_must_be_last: bool,
    /// A catch-all after arms that cover everything is no warning. It takes the bit patterns that
    /// are no value of the type.
    pub(crate) allows_redundant_catch_all: bool,

    // Modules
    /// How bad it is to read a plain output, or an instance's input.
    pub(crate) reading_a_sink: Severity,
    pub(crate) registers_need_drivers: bool,
    /// A register with no `on` clause takes the module's only clock.
    pub(crate) has_implicit_clocks: bool,
    /// A port or wire may state its clock domain with `on`.
    pub(crate) has_domain_clauses: bool,
    pub(crate) ext_holds_only_ports: bool,
    /// `:=:` pairs channels by name. Otherwise it needs a left and a right end of one definition.
    pub(crate) links_by_name: bool,
    /// An unread signal is marked with `unused`, and not by a name that starts with `_`. Unread
    /// channels and instance outputs are then reported too.
    pub has_unused_statement: bool,
    /// A signal that is computed from slices of itself gets a warning, and not an error.
    pub(crate) allows_bit_feedback: bool,
    pub(crate) warns_of_self_driver: bool,
    pub(crate) warns_of_implicit_hold: bool,
    /// `@cell` and `@parameter` have a meaning. Elsewhere they are ignored.
    pub(crate) has_verilog_annotations: bool,
    /// A `Clock` output with no driver and no `dependson` is a new clock, and only gets a warning.
    pub(crate) allows_undriven_clocks: bool,
    /// Verilog names are plain: `M` for a module and `s__c` for a channel. Otherwise they are
    /// escaped: `p::M` and `s.c`.
    pub has_plain_names: bool,

    // Bits
    /// A union's tag has one bit for each variant, and the last argument is the lowest. Otherwise
    /// the tag counts in binary, and the first argument is the lowest.
    pub(crate) one_hot_unions: bool,
    pub equality_ignores_padding: bool,
    /// What a register with no `initial` value holds at first.
    pub power_up_value: u8,
    pub max_width: u32,
}

const RULES_2024: Rules = Rules {
    builtins_first: &[],
    builtins_last: &["Bit", "Clock", "Word"],
    has_library: false,
    finds_unimported: false,
    rejects_keyword_packages: false,
    has_opaque_types: false,
    repeated_payload_name: Severity::Error,
    reports_whole_cycle: false,
    has_methods: true,
    resizes_bits: false,
    checks_negated: true,
    wrong_sigil_is_unknown: false,
    reserves_valid: false,
    else_must_be_last: false,
    allows_redundant_catch_all: true,
    reading_a_sink: Severity::Error,
    registers_need_drivers: true,
    has_implicit_clocks: false,
    has_domain_clauses: false,
    ext_holds_only_ports: true,
    links_by_name: false,
    has_unused_statement: false,
    allows_bit_feedback: false,
    warns_of_self_driver: false,
    warns_of_implicit_hold: false,
    has_verilog_annotations: false,
    allows_undriven_clocks: false,
    has_plain_names: true,
    one_hot_unions: false,
    equality_ignores_padding: true,
    power_up_value: 1,
    max_width: 1 << 20,
};

const RULES_2026: Rules = Rules {
    builtins_first: &["Bit", "Clock", "Reset", "Word", "Valid", "Sync"],
    builtins_last: &["Pipe"],
    has_library: true,
    finds_unimported: true,
    rejects_keyword_packages: true,
    has_opaque_types: true,
    repeated_payload_name: Severity::Warning,
    reports_whole_cycle: true,
    has_methods: false,
    resizes_bits: true,
    checks_negated: false,
    wrong_sigil_is_unknown: true,
    reserves_valid: true,
    else_must_be_last: true,
    allows_redundant_catch_all: false,
    reading_a_sink: Severity::Warning,
    registers_need_drivers: false,
    has_implicit_clocks: true,
    has_domain_clauses: true,
    ext_holds_only_ports: false,
    links_by_name: true,
    has_unused_statement: true,
    allows_bit_feedback: true,
    warns_of_self_driver: true,
    warns_of_implicit_hold: true,
    has_plain_names: false,
    one_hot_unions: true,
    equality_ignores_padding: false,
    power_up_value: 0,
    max_width: 65_535,
    has_verilog_annotations: true,
    allows_undriven_clocks: true,
};
