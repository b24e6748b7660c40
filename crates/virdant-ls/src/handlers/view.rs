//! How a whole file is shown and laid out.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Access, Direction, ItemKind, parse};
use virdant_ide::{
    folding::{Fold, FoldKind, folds},
    inlay_hints::{Hint, HintKind, inlay_hints},
    selection::selection_ranges,
    semantic_tokens::{Role, Token, semantic_tokens},
};
use virdant_syntax::{TextRange, TextSize};

use crate::{
    lines,
    server::{Snapshot, notify},
};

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

/// The position of the token's type in the legend, and the bits of its modifiers.
fn encode(token: &Token) -> (u32, u32) {
    let position = |list: &[&str], name: &str| {
        list.iter().position(|entry| *entry == name).expect("it is in the legend")
    };
    let (ty, modifiers) = type_and_modifiers(token.role);
    let access = match token.access {
        Access::Declare => Some("declaration"),
        Access::Write => Some("modification"),
        Access::Read => None,
    };
    let all =
        modifiers.iter().copied().chain(access).chain(token.is_library.then_some("defaultLibrary"));
    (position(&TYPES, ty) as u32, all.fold(0, |bits, name| bits | 1 << position(&MODIFIERS, name)))
}

fn tokens(snapshot: &Snapshot, url: &Url, range: Option<Range>) -> Result<SemanticTokens> {
    let file = snapshot.file(url)?;
    let lines = snapshot.lines(file);
    let whole = TextRange::up_to(TextSize::of(file.text(&snapshot.db)));
    let mut last = Position::default();
    let relative = |token: &Token| {
        let (start, (token_type, token_modifiers_bitset)) =
            (lines.position(token.range.start()), encode(token));
        let before = std::mem::replace(&mut last, start);
        let delta_start =
            start.character - if start.line == before.line { before.character } else { 0 };
        // Names are ASCII, so they are as long in every encoding.
        let length = token.range.len().into();
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start,
            length,
            token_type,
            token_modifiers_bitset,
        }
    };
    let found =
        semantic_tokens(&snapshot.db, file, range.map_or(whole, |range| lines.text_range(range)));
    Ok(SemanticTokens { result_id: None, data: found.iter().map(relative).collect() })
}

pub(crate) fn semantic_tokens_full(
    snapshot: &Snapshot,
    params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    Ok(Some(tokens(snapshot, &params.text_document.uri, None)?.into()))
}

pub(crate) fn semantic_tokens_range(
    snapshot: &Snapshot,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(Some(tokens(snapshot, &params.text_document.uri, Some(params.range))?.into()))
}

pub(crate) fn inlay_hint(
    snapshot: &Snapshot,
    params: InlayHintParams,
) -> Result<Option<Vec<InlayHint>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let (lines, settings) = (snapshot.lines(file), snapshot.settings.inlay_hints);
    let is_wanted = |hint: &Hint| match hint.kind {
        HintKind::LiteralWidth => settings.literal_widths,
        HintKind::ExtensionWidth => settings.extension_widths,
        HintKind::BindingType => settings.binding_types,
        HintKind::PortType => settings.port_types,
    };
    let convert = |hint: Hint| InlayHint {
        position: lines.position(hint.offset),
        padding_left: Some(hint.label.starts_with(':')),
        label: hint.label.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_right: None,
        data: None,
    };
    let hints = inlay_hints(&snapshot.db, file, lines.text_range(params.range));
    Ok(Some(hints.into_iter().filter(is_wanted).map(convert).collect()))
}

pub(crate) fn folding_range(
    snapshot: &Snapshot,
    params: FoldingRangeParams,
) -> Result<Option<Vec<FoldingRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let lines = snapshot.lines(file);
    let convert = |fold: Fold| {
        let Range { start, end } = lines.range(fold.range);
        let (end_line, kind) = match fold.kind {
            // The closing bracket stays in sight, since its line may open the next fold.
            FoldKind::Brackets => (end.line.saturating_sub(1), None),
            FoldKind::Comment => (end.line, Some(FoldingRangeKind::Comment)),
            FoldKind::Imports => (end.line, Some(FoldingRangeKind::Imports)),
        };
        (start.line < end_line).then(|| FoldingRange {
            start_line: start.line,
            end_line,
            kind,
            ..Default::default()
        })
    };
    let mut ranges: Vec<FoldingRange> =
        folds(&snapshot.db, file).into_iter().filter_map(convert).collect();
    ranges.dedup_by_key(|range| range.start_line);
    Ok(Some(ranges))
}

pub(crate) fn selection_range(
    snapshot: &Snapshot,
    params: SelectionRangeParams,
) -> Result<Option<Vec<SelectionRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let lines = snapshot.lines(file);
    let nest = |parent: Option<SelectionRange>, range| {
        Some(SelectionRange { range: lines.range(range), parent: parent.map(Box::new) })
    };
    let chain = |position| {
        let position = virdant_ide::Position { file, offset: lines.offset(position) };
        selection_ranges(&snapshot.db, position).into_iter().rev().fold(None, nest)
    };
    Ok(params.positions.into_iter().map(chain).collect())
}

/// A refusal is a message and no failure, because editors format on every save.
fn format(snapshot: &Snapshot, url: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
    let (db, file) = (&snapshot.db, snapshot.file(url)?);
    let lines = snapshot.lines(file);
    match virdant_fmt::edits(parse(db, file), range.map(|range| lines.text_range(range))) {
        Ok(edits) => Ok(Some(
            edits
                .into_iter()
                .map(|edit| TextEdit::new(lines.range(edit.range), edit.text))
                .collect(),
        )),
        Err(error) => {
            let place =
                lines::for_people(lines::Lines::of(db, file, lines::CHARACTERS), error.range);
            let message = format!("{}.vir:{place}: {error}", file.name(db));
            notify::<notification::ShowMessage>(ShowMessageParams {
                typ: MessageType::WARNING,
                message,
            });
            Ok(None)
        }
    }
}

pub(crate) fn formatting(
    snapshot: &Snapshot,
    params: DocumentFormattingParams,
) -> Result<Option<Vec<TextEdit>>> {
    format(snapshot, &params.text_document.uri, None)
}

pub(crate) fn range_formatting(
    snapshot: &Snapshot,
    params: DocumentRangeFormattingParams,
) -> Result<Option<Vec<TextEdit>>> {
    format(snapshot, &params.text_document.uri, Some(params.range))
}
