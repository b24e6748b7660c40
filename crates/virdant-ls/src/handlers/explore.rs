//! Finding and renaming across files, and the structure of a design.

mod rename;
mod structure;

pub(crate) use rename::{prepare_rename, rename, will_rename_files};
pub(crate) use structure::{
    code_lens, incoming_calls, instance_tree, module_graph, outgoing_calls, prepare_call_hierarchy,
};
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Access, ItemKind};
use virdant_ide::{
    outline::{self, Entry, Kind, Match},
    references::{self, Reference},
};

use crate::{lines::Lines, server::Snapshot};

pub(crate) fn references(
    snapshot: &Snapshot,
    params: ReferenceParams,
) -> Result<Option<Vec<Location>>> {
    let position = snapshot.cursor(&params.text_document_position)?;
    let found = references::references(&snapshot.db, position, || snapshot.files()).into_iter();
    let wanted =
        found.filter(|found| params.context.include_declaration || found.access != Access::Declare);
    Ok(Some(wanted.map(|found| snapshot.location(found.location)).collect()))
}

pub(crate) fn document_highlight(
    snapshot: &Snapshot,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let position = snapshot.cursor(&params.text_document_position_params)?;
    let lines = snapshot.lines(position.file);
    let highlight = |found: Reference| DocumentHighlight {
        range: lines.range(found.location.range),
        kind: Some(match found.access {
            Access::Declare => DocumentHighlightKind::TEXT,
            Access::Read => DocumentHighlightKind::READ,
            Access::Write => DocumentHighlightKind::WRITE,
        }),
    };
    Ok(Some(references::highlights(&snapshot.db, position).into_iter().map(highlight).collect()))
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Item(ItemKind::Module) => SymbolKind::MODULE,
        Kind::Item(ItemKind::Platform | ItemKind::Socket) | Kind::Socket => SymbolKind::INTERFACE,
        Kind::Item(ItemKind::Struct | ItemKind::BuiltinType) => SymbolKind::STRUCT,
        Kind::Item(ItemKind::Union | ItemKind::Enum) => SymbolKind::ENUM,
        Kind::Item(ItemKind::Function) => SymbolKind::FUNCTION,
        Kind::Port | Kind::Channel => SymbolKind::PROPERTY,
        Kind::Signal => SymbolKind::VARIABLE,
        Kind::Memory => SymbolKind::ARRAY,
        Kind::Instance => SymbolKind::OBJECT,
        Kind::Field => SymbolKind::FIELD,
        Kind::Variant => SymbolKind::ENUM_MEMBER,
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn nested_symbol(lines: Lines, entry: &Entry) -> DocumentSymbol {
    let children: Vec<_> = entry.children.iter().map(|child| nested_symbol(lines, child)).collect();
    DocumentSymbol {
        name: entry.name.to_string(),
        detail: Some(entry.detail.clone()).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        range: lines.range(entry.range),
        selection_range: lines.range(entry.name_range),
        children: Some(children).filter(|children| !children.is_empty()),
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn flat_symbol(snapshot: &Snapshot, Match { file, owner, entry }: Match) -> SymbolInformation {
    SymbolInformation {
        name: entry.name.to_string(),
        kind: symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        location: snapshot.location(virdant_hir::Location { file, range: entry.name_range }),
        container_name: Some(
            owner.map_or(file.name(&snapshot.db), |owner| &owner.name).to_string(),
        ),
    }
}

pub(crate) fn document_symbol(
    snapshot: &Snapshot,
    params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let (items, lines) = (outline::outline(&snapshot.db, file).iter(), snapshot.lines(file));
    Ok(Some(
        match snapshot.client.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
        {
            true => DocumentSymbolResponse::Nested(
                items.map(|item| nested_symbol(lines, item)).collect(),
            ),
            false => DocumentSymbolResponse::Flat(
                outline::flattened(&snapshot.db, file)
                    .map(|found| flat_symbol(snapshot, found))
                    .collect(),
            ),
        },
    ))
}

pub(crate) fn workspace_symbol(
    snapshot: &Snapshot,
    params: WorkspaceSymbolParams,
) -> Result<Option<Vec<SymbolInformation>>> {
    let found = outline::search(&snapshot.db, &snapshot.files(), &params.query);
    Ok(Some(found.into_iter().map(|found| flat_symbol(snapshot, found)).collect()))
}
