//! Colours for names, by what they mean.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Access, Direction, File, ItemKind};
use virdant_ide::semantic_tokens::{Role, Token, semantic_tokens};
use virdant_syntax::{TextRange, TextSize};

use crate::server::snapshot::Snapshot;

/// Only the protocol's own types, so that every theme colours them. The modifiers say the rest.
const TYPES: [&str; 13] = [
    "namespace",
    "class",
    "interface",
    "struct",
    "enum",
    "type",
    "typeParameter",
    "function",
    "method",
    "parameter",
    "property",
    "variable",
    "enumMember",
];

const MODIFIERS: [&str; 12] = [
    "declaration",
    "modification",
    "defaultLibrary",
    "readonly",
    "input",
    "output",
    "inout",
    "register",
    "wire",
    "memory",
    "instance",
    "socket",
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(SemanticTokenType::new).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

fn type_and_modifiers(role: Role) -> (&'static str, &'static [&'static str]) {
    match role {
        Role::Package => ("namespace", &[]),
        Role::Item(ItemKind::Module) => ("class", &[]),
        Role::Item(ItemKind::Platform | ItemKind::Socket) => ("interface", &[]),
        Role::Item(ItemKind::Struct) => ("struct", &[]),
        Role::Item(ItemKind::Union | ItemKind::Enum) => ("enum", &[]),
        Role::Item(ItemKind::BuiltinType) => ("type", &[]),
        Role::Item(ItemKind::Function) => ("function", &[]),
        Role::Generic => ("typeParameter", &[]),
        Role::Port(Direction::In) => ("parameter", &["input"]),
        Role::Port(Direction::Out) => ("property", &["output"]),
        Role::Port(Direction::InOut) => ("property", &["inout"]),
        Role::OutputRegister => ("property", &["output", "register"]),
        Role::Register => ("variable", &["register"]),
        Role::Wire => ("variable", &["wire"]),
        Role::Memory => ("variable", &["memory"]),
        Role::Instance => ("namespace", &["instance"]),
        Role::Socket => ("namespace", &["socket"]),
        Role::Channel | Role::Field => ("property", &[]),
        Role::Variant => ("enumMember", &[]),
        Role::Parameter => ("parameter", &[]),
        Role::Binding => ("variable", &["readonly"]),
        Role::Method => ("method", &[]),
    }
}

/// The protocol gives a type or a modifier by its place in the legend.
fn index_in(legend: &[&str], name: &str) -> u32 {
    legend.iter().position(|entry| *entry == name).expect("it is in the legend") as u32
}

fn modifier_bit(name: &str) -> u32 {
    1 << index_in(&MODIFIERS, name)
}

/// The protocol gives a token's start relative to the start of the token before.
fn encode(token: &Token, start: Position, previous_start: Position) -> SemanticToken {
    let (type_name, modifiers) = type_and_modifiers(token.role);
    let mut modifier_bits = match token.access {
        Access::Declare => modifier_bit("declaration"),
        Access::Write => modifier_bit("modification"),
        Access::Read => 0,
    };
    for modifier in modifiers {
        modifier_bits |= modifier_bit(modifier);
    }
    if token.is_library {
        modifier_bits |= modifier_bit("defaultLibrary");
    }

    let delta_line = start.line - previous_start.line;
    let delta_start =
        if delta_line == 0 { start.character - previous_start.character } else { start.character };
    SemanticToken {
        delta_line,
        delta_start,
        // Names are ASCII, so they are as long in every encoding.
        length: token.range.len().into(),
        token_type: index_in(&TYPES, type_name),
        token_modifiers_bitset: modifier_bits,
    }
}

fn tokens(snapshot: &Snapshot, file: File, range: TextRange) -> SemanticTokens {
    let positions = snapshot.positions(file);
    let mut data = Vec::new();
    let mut previous_start = Position::default();
    for token in semantic_tokens(snapshot.db(), file, range) {
        let start = positions.position(token.range.start());
        data.push(encode(&token, start, previous_start));
        previous_start = start;
    }
    SemanticTokens { result_id: None, data }
}

pub(crate) fn in_document(
    snapshot: &Snapshot,
    params: &SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let whole = TextRange::up_to(TextSize::of(file.text(snapshot.db())));
    Ok(Some(tokens(snapshot, file, whole).into()))
}

pub(crate) fn in_range(
    snapshot: &Snapshot,
    params: &SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let range = snapshot.positions(file).text_range(params.range);
    Ok(Some(tokens(snapshot, file, range).into()))
}
