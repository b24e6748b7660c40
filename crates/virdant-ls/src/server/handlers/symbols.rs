//! A document's outline, and the search for symbols in the workspace.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::ItemKind;
use virdant_ide::outline::{self, Entry, Kind, Match};

use crate::server::{features::KnownKinds, positions::Positions, snapshot::Snapshot};

pub(crate) fn in_document(
    snapshot: &Snapshot,
    params: &DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let known = snapshot.client.document_symbol_kinds;
    if snapshot.client.nested_symbols {
        let positions = snapshot.positions(file);
        let entries = outline::outline(snapshot.db(), file).iter();
        let symbols = entries.map(|entry| nested_symbol(positions, entry, known));
        Ok(Some(DocumentSymbolResponse::Nested(symbols.collect())))
    } else {
        let symbols = outline::flattened(snapshot.db(), file);
        let symbols = symbols.map(|symbol| flat_symbol(snapshot, symbol, known));
        Ok(Some(DocumentSymbolResponse::Flat(symbols.collect())))
    }
}

pub(crate) fn in_workspace(
    snapshot: &Snapshot,
    params: &WorkspaceSymbolParams,
) -> Result<Option<Vec<SymbolInformation>>> {
    let known = snapshot.client.workspace_symbol_kinds;
    let matches = outline::search(snapshot.db(), &snapshot.files(), &params.query);
    Ok(Some(matches.into_iter().map(|symbol| flat_symbol(snapshot, symbol, known)).collect()))
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn nested_symbol(positions: Positions, entry: &Entry, known: KnownKinds) -> DocumentSymbol {
    let children: Vec<DocumentSymbol> =
        entry.children.iter().map(|child| nested_symbol(positions, child, known)).collect();
    DocumentSymbol {
        name: entry.name.to_string(),
        detail: if entry.detail.is_empty() { None } else { Some(entry.detail.clone()) },
        kind: symbol_kind(entry.kind, known),
        tags: None,
        deprecated: None,
        range: positions.range(entry.range),
        selection_range: positions.range(entry.name_range),
        children: if children.is_empty() { None } else { Some(children) },
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn flat_symbol(
    snapshot: &Snapshot,
    Match { file, owner, entry }: Match,
    known: KnownKinds,
) -> SymbolInformation {
    let container = match owner {
        Some(item) => &item.name,
        None => file.name(snapshot.db()),
    };
    SymbolInformation {
        name: entry.name.to_string(),
        kind: symbol_kind(entry.kind, known),
        tags: None,
        deprecated: None,
        location: snapshot.location(virdant_hir::Location { file, range: entry.name_range }),
        container_name: Some(container.to_string()),
    }
}

fn symbol_kind(kind: Kind, known: KnownKinds) -> SymbolKind {
    let is_basic = known == KnownKinds::Basic;
    match kind {
        Kind::Item(ItemKind::Struct | ItemKind::BuiltinType) if is_basic => SymbolKind::CLASS,
        Kind::Instance if is_basic => SymbolKind::VARIABLE,
        Kind::Variant if is_basic => SymbolKind::CONSTANT,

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
