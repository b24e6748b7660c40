//! What the server offers the client.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{ServerCapabilities, TextDocumentSyncKind};

use super::{
    features::{ClientFeatures, position_encoding},
    handlers::{actions, semantic_tokens, verilog},
};

/// This is written as JSON, which is shorter than the nested types and is how the protocol's
/// specification shows it.
pub(super) fn offer(client: &ClientFeatures) -> ServerCapabilities {
    let sources = json!({
        "scheme": "file",
        "pattern": { "glob": "**/*.vir", "matches": "file", "options": { "ignoreCase": true } },
    });
    let folders = json!({ "scheme": "file", "pattern": { "glob": "**", "matches": "folder" } });
    let sources_and_folders = json!({ "filters": [sources, folders] });
    let diagnostic_provider = if client.pulls_diagnostics {
        json!({
            "identifier": "virdant",
            "interFileDependencies": true,
            "workspaceDiagnostics": false,
        })
    } else {
        Value::Null
    };
    let offer = json!({
        "positionEncoding": position_encoding(client.column_unit),
        "textDocumentSync": {
            "openClose": true,
            "change": TextDocumentSyncKind::INCREMENTAL,
            "save": true,
        },
        "diagnosticProvider": diagnostic_provider,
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
        "renameProvider": rename_provider(client),
        "codeLensProvider": { "resolveProvider": false },
        "semanticTokensProvider": {
            "legend": semantic_tokens::legend(),
            "full": true,
            "range": true,
        },
        "inlayHintProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "documentFormattingProvider": true,
        "documentRangeFormattingProvider": true,
        "codeActionProvider": code_action_provider(client),
        "executeCommandProvider": { "commands": commands(client) },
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

/// The protocol allows these options only for a client that prepares renames.
fn rename_provider(client: &ClientFeatures) -> Value {
    if client.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) }
}

/// The protocol allows these options only for a client that takes `CodeAction` objects.
fn code_action_provider(client: &ClientFeatures) -> Value {
    if !client.code_action_literals {
        return json!(true);
    }
    json!({
        "codeActionKinds": [
            "quickfix",
            "refactor.extract",
            "refactor.inline",
            "refactor.rewrite",
            "source.fixAll",
            verilog::EXPORT_ACTION_KIND,
        ],
    })
}

fn commands(client: &ClientFeatures) -> Vec<&'static str> {
    let mut commands = vec![verilog::EXPORT_COMMAND];
    if client.edits_through_commands() {
        commands.push(actions::APPLY_COMMAND);
    }
    commands
}
