//! How each edition spells variants and struct literals.

use crate::Edition;

/// The kind of type that a variant belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariantKind {
    Enum,
    Union,
}

/// What stands before the name of a variant that has this many values in its payload.
pub fn sigil(kind: VariantKind, payload_len: usize) -> &'static str {
    if kind == VariantKind::Enum && payload_len == 0 { "#" } else { "@" }
}

/// A variant as an expression or a pattern: `#Idle`, `@Invalid` or `@Valid(1)`.
///
/// The original compiler of edition 2024 needs parentheses after every `@`, as in `@Invalid()`.
pub fn variant(edition: Edition, kind: VariantKind, name: &str, payload: &[String]) -> String {
    let sigil = sigil(kind, payload.len());
    if payload.is_empty() && (sigil == "#" || edition == Edition::E2026) {
        format!("{sigil}{name}")
    } else {
        format!("{sigil}{name}({})", payload.join(", "))
    }
}

/// What stands before the `{` of a literal of the struct `name`. Only edition 2024 names it.
pub(super) fn struct_prefix(edition: Edition, name: &str) -> String {
    match edition {
        Edition::E2024 => format!("${name} "),
        Edition::E2026 => "$".to_owned(),
    }
}

/// `$name {` in edition 2024, and `${` in edition 2026.
pub fn struct_opening(edition: Edition, name: &str) -> String {
    struct_prefix(edition, name) + "{"
}

/// A struct literal on one line. Each of `fields` is a name and its value.
pub fn struct_literal(edition: Edition, name: &str, fields: &[(&str, String)]) -> String {
    let opening = struct_opening(edition, name);
    if fields.is_empty() {
        return opening + "}";
    }
    let fields: Vec<String> = fields.iter().map(|(name, value)| field_value(name, value)).collect();
    format!("{opening} {} }}", fields.join(", "))
}

/// One field of a struct literal.
pub fn field_value(name: &str, value: &str) -> String {
    format!("{name} = {value}")
}
