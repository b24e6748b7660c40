//! From a name to its definition, and to its other occurrences.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Access, File, foreign::VerilogLocation};
use virdant_ide::{self as ide, definition::Navigation};

use crate::server::snapshot::Snapshot;

pub(crate) fn definition(
    snapshot: &Snapshot,
    params: &GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    if let Some(targets) = ide::verilog::navigation::definition(snapshot.db(), cursor) {
        return Ok(Some(as_verilog_locations(snapshot, &targets)));
    }
    let Some(navigation) = ide::definition::definition(snapshot.db(), cursor) else {
        return Ok(None);
    };
    if snapshot.client.definition_links {
        Ok(Some(as_links(snapshot, cursor.file, &navigation)))
    } else {
        Ok(Some(as_locations(snapshot, &navigation)))
    }
}

pub(crate) fn type_definition(
    snapshot: &Snapshot,
    params: &GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let Some(navigation) = ide::definition::type_definition(snapshot.db(), cursor) else {
        return Ok(None);
    };
    if snapshot.client.type_definition_links {
        Ok(Some(as_links(snapshot, cursor.file, &navigation)))
    } else {
        Ok(Some(as_locations(snapshot, &navigation)))
    }
}

/// The implementation of an `ext mod` is its hand-written Verilog.
pub(crate) fn implementation(
    snapshot: &Snapshot,
    params: &GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let targets = ide::verilog::navigation::implementation(snapshot.db(), cursor);
    Ok(targets.map(|targets| as_verilog_locations(snapshot, &targets)))
}

fn as_verilog_locations(
    snapshot: &Snapshot,
    targets: &[VerilogLocation],
) -> GotoDefinitionResponse {
    let locations = targets.iter().map(|target| snapshot.verilog_location(*target));
    GotoDefinitionResponse::Array(locations.collect())
}

fn as_locations(snapshot: &Snapshot, navigation: &Navigation) -> GotoDefinitionResponse {
    let locations = navigation.targets.iter().map(|target| snapshot.location(target.name));
    GotoDefinitionResponse::Array(locations.collect())
}

/// A link also tells the editor what to underline, and how much of the target to preview.
fn as_links(snapshot: &Snapshot, from: File, navigation: &Navigation) -> GotoDefinitionResponse {
    let mut links = Vec::new();
    for target in &navigation.targets {
        let file = target.name.file;
        links.push(LocationLink {
            origin_selection_range: Some(snapshot.range(from, navigation.origin)),
            target_uri: snapshot.url(file),
            target_range: snapshot.range(file, target.extent),
            target_selection_range: snapshot.range(file, target.name.range),
        });
    }
    GotoDefinitionResponse::Link(links)
}

pub(crate) fn references(
    snapshot: &Snapshot,
    params: &ReferenceParams,
) -> Result<Option<Vec<Location>>> {
    let cursor = snapshot.cursor(&params.text_document_position)?;
    let mut references = ide::references::references(snapshot.db(), cursor, || snapshot.files());
    if !params.context.include_declaration {
        references.retain(|reference| reference.access != Access::Declare);
    }
    Ok(Some(references.iter().map(|reference| snapshot.location(reference.location)).collect()))
}

pub(crate) fn highlights(
    snapshot: &Snapshot,
    params: &DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let positions = snapshot.positions(cursor.file);
    let mut highlights = Vec::new();
    for reference in ide::references::highlights(snapshot.db(), cursor) {
        let kind = match reference.access {
            Access::Declare => DocumentHighlightKind::TEXT,
            Access::Read => DocumentHighlightKind::READ,
            Access::Write => DocumentHighlightKind::WRITE,
        };
        let range = positions.range(reference.location.range);
        highlights.push(DocumentHighlight { range, kind: Some(kind) });
    }
    Ok(Some(highlights))
}
