//! What the client can do, and what we offer it.

use line_index::WideEncoding;
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use crate::{
    handlers::{export, view},
    lines::Unit,
};

/// The client's capabilities.
#[derive(Default)]
pub(crate) struct Abilities {
    raw: Value,
    pub(super) unit: Unit,
    pub(super) pulls_diagnostics: bool,
}

impl Abilities {
    pub(super) fn new(params: &InitializeParams) -> Abilities {
        // The transport puts all capabilities here, as the client wrote them.
        let raw = params.capabilities.experimental.clone().unwrap_or_default();
        let mut abilities = Abilities { raw, ..Abilities::default() };
        let offered = abilities.get("/general/positionEncodings").as_array().into_iter().flatten();
        let units = offered.filter_map(|name| UNITS.iter().find(|(known, _)| name == known));
        abilities.unit = units.map(|(_, unit)| *unit).next().unwrap_or(Some(WideEncoding::Utf16));
        // Neovim pulls only for the buffer that was edited, so unless we can prompt it, the others would go stale.
        let goes_stale = params.client_info.as_ref().is_some_and(|client| client.name == "Neovim")
            && !abilities.has("/workspace/diagnostics/refreshSupport");
        abilities.pulls_diagnostics =
            abilities.get("/textDocument/diagnostic").is_object() && !goes_stale;
        abilities
    }

    /// The capability at a JSON pointer, or null.
    pub(crate) fn get(&self, pointer: &str) -> &Value {
        self.raw.pointer(pointer).unwrap_or(&Value::Null)
    }

    /// Whether a flag such as `/textDocument/completion/completionItem/snippetSupport` is set.
    pub(crate) fn has(&self, pointer: &str) -> bool {
        self.get(pointer) == true
    }

    /// Whether a list such as `/experimental/virdantCommands` holds `entry`.
    pub(crate) fn lists(&self, pointer: &str, entry: &str) -> bool {
        self.get(pointer).as_array().is_some_and(|list| list.iter().any(|listed| listed == entry))
    }
}

const UNITS: [(&str, Unit); 3] =
    [("utf-8", None), ("utf-16", Some(WideEncoding::Utf16)), ("utf-32", Some(WideEncoding::Utf32))];

pub(super) fn offer(client: &Abilities) -> ServerCapabilities {
    let sources = json!({ "scheme": "file", "pattern": { "glob": "**/*.vir", "matches": "file" } });
    let folders = json!({ "scheme": "file", "pattern": { "glob": "**", "matches": "folder" } });
    let sources_and_folders = json!({ "filters": [sources, folders] });
    let pull = json!({ "identifier": "virdant", "interFileDependencies": true, "workspaceDiagnostics": false });
    let offer = json!({
        "positionEncoding": UNITS.iter().find(|(_, unit)| *unit == client.unit).map(|(name, _)| name),
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true },
        "diagnosticProvider": client.pulls_diagnostics.then_some(pull),
        "definitionProvider": true,
        "typeDefinitionProvider": true,
        "implementationProvider": true,
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": [".", ">", ":", "#", "@", "\""] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "callHierarchyProvider": true,
        "renameProvider": { "prepareProvider": true },
        "codeLensProvider": { "resolveProvider": false },
        "semanticTokensProvider": { "legend": view::legend(), "full": true, "range": true },
        "inlayHintProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "documentFormattingProvider": true,
        "documentRangeFormattingProvider": true,
        "codeActionProvider": {
            "codeActionKinds": ["quickfix", "refactor.extract", "refactor.inline", "refactor.rewrite", export::KIND],
        },
        "executeCommandProvider": { "commands": [export::COMMAND] },
        "workspace": {
            "workspaceFolders": { "supported": true, "changeNotifications": true },
            "fileOperations": {
                "willRename": { "filters": [sources] },
                "didCreate": sources_and_folders,
                "didRename": sources_and_folders,
                "didDelete": sources_and_folders,
            },
        },
    });
    serde_json::from_value(offer).expect("the capabilities follow the protocol")
}
