//! What the editor shows in and around the text: hints, lenses, folds and selections.

use serde_json::json;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_ide::{
    self as ide,
    folding::FoldKind,
    inlay_hints::HintKind,
    lenses::{LensKind, WantedLenses},
};

use super::verilog::export_command;
use crate::server::{
    features::{SHOW_INSTANCES_COMMAND, SIMULATE_COMMAND},
    settings::InlayHintSettings,
    snapshot::Snapshot,
};

pub(crate) fn inlay_hints(
    snapshot: &Snapshot,
    params: &InlayHintParams,
) -> Result<Option<Vec<InlayHint>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let positions = snapshot.positions(file);
    let range = positions.text_range(params.range);
    let mut hints = Vec::new();
    for hint in ide::inlay_hints::inlay_hints(snapshot.db(), file, range) {
        if !is_turned_on(hint.kind, snapshot.settings.inlay_hints) {
            continue;
        }
        hints.push(InlayHint {
            position: positions.position(hint.offset),
            // Virdant writes a type as `name : Type`, with a space before the colon.
            padding_left: Some(hint.label.starts_with(':')),
            label: hint.label.into(),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_right: None,
            data: None,
        });
    }
    Ok(Some(hints))
}

fn is_turned_on(kind: HintKind, settings: InlayHintSettings) -> bool {
    match kind {
        HintKind::LiteralWidth => settings.literal_widths,
        HintKind::ExtensionWidth => settings.extension_widths,
        HintKind::BindingType => settings.binding_types,
        HintKind::PortType => settings.port_types,
    }
}

pub(crate) fn code_lenses(
    snapshot: &Snapshot,
    params: &CodeLensParams,
) -> Result<Option<Vec<CodeLens>>> {
    let url = &params.text_document.uri;
    let file = snapshot.file(url)?;
    let wanted = WantedLenses {
        instances: snapshot.client.runs_show_instances,
        simulate: snapshot.client.runs_simulate,
    };
    let mut lenses = Vec::new();
    for lens in ide::lenses::lenses(snapshot.db(), file, wanted, || snapshot.files()) {
        let range = snapshot.range(file, lens.range);
        let title = lens.kind.title();
        let command = match lens.kind {
            LensKind::Export => export_command(url),
            LensKind::Instances(places) => {
                let locations: Vec<Location> =
                    places.into_iter().map(|place| snapshot.location(place)).collect();
                let arguments = vec![json!(url), json!(range.start), json!(locations)];
                Command::new(title, SHOW_INSTANCES_COMMAND.into(), Some(arguments))
            }
            LensKind::Simulate { module } => {
                let mut arguments = vec![json!(url), json!(module.as_str())];
                if virdant_project::is_named_as_top(snapshot.db(), file, &module) {
                    arguments.push(json!({ "isTop": true }));
                }
                Command::new(title, SIMULATE_COMMAND.into(), Some(arguments))
            }
        };
        lenses.push(CodeLens { range, command: Some(command), data: None });
    }
    Ok(Some(lenses))
}

pub(crate) fn folding_ranges(
    snapshot: &Snapshot,
    params: &FoldingRangeParams,
) -> Result<Option<Vec<FoldingRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let positions = snapshot.positions(file);
    let mut ranges = Vec::new();
    for fold in ide::folding::folds(snapshot.db(), file) {
        let Range { start, end } = positions.range(fold.range);
        let (end_line, kind) = match fold.kind {
            // The closing bracket stays in sight, since its line may open the next fold.
            FoldKind::Brackets => (end.line.saturating_sub(1), None),
            FoldKind::Comment => (end.line, Some(FoldingRangeKind::Comment)),
            FoldKind::Imports => (end.line, Some(FoldingRangeKind::Imports)),
        };
        let start_line = start.line;
        if start_line < end_line {
            ranges.push(FoldingRange { start_line, end_line, kind, ..Default::default() });
        }
    }
    // An editor has room for one fold marker on a line.
    ranges.dedup_by_key(|range| range.start_line);
    Ok(Some(ranges))
}

pub(crate) fn selection_ranges(
    snapshot: &Snapshot,
    params: &SelectionRangeParams,
) -> Result<Option<Vec<SelectionRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let positions = snapshot.positions(file);
    let mut selections = Vec::new();
    for position in &params.positions {
        let cursor = ide::Position { file, offset: positions.offset(*position) };
        // Each range points to the one around it, so the chain is built from the outermost in.
        let mut chain: Option<SelectionRange> = None;
        for range in ide::selection::selection_ranges(snapshot.db(), cursor).into_iter().rev() {
            let parent = chain.map(Box::new);
            chain = Some(SelectionRange { range: positions.range(range), parent });
        }
        // The protocol wants an answer for every position, or for none.
        let Some(chain) = chain else { return Ok(None) };
        selections.push(chain);
    }
    Ok(Some(selections))
}
