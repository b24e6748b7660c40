//! What the client can do, read once from `initialize`.
//!
//! This reads the JSON, and not lsp-types' `ClientCapabilities`. That type refuses all of them over
//! one value that it does not know, and looks for `workspace.diagnostics` under a wrong name.

use serde_json::Value;
use tower_lsp::lsp_types::{MarkupKind, PositionEncodingKind};
use virdant_project::lines::ColumnUnit;

/// The client's commands that a code lens may carry. See `docs/protocol.md`.
pub(super) const SHOW_INSTANCES_COMMAND: &str = "virdant.showInstances";
pub(super) const SIMULATE_COMMAND: &str = "virdant.simulate";

#[derive(Debug)]
pub(super) struct ClientFeatures {
    /// What the `character` of a position counts.
    pub(super) column_unit: ColumnUnit,
    /// The client asks for the diagnostics of its open files, so those are not pushed.
    pub(super) pulls_diagnostics: bool,
    /// We can register patterns of files for the client to watch.
    pub(super) watches_files: bool,
    /// It answers `workspace/configuration`.
    pub(super) gives_settings: bool,
    /// We can register for changes to the settings.
    pub(super) registers_for_settings: bool,
    pub(super) shows_documents: bool,
    pub(super) shows_progress: bool,
    pub(super) refresh: RefreshFeatures,

    /// A workspace edit may state the versions of its documents.
    pub(super) versioned_edits: bool,
    /// A workspace edit may rename a file.
    pub(super) renames_files: bool,
    /// A code action may be more than a bare command.
    pub(super) code_action_literals: bool,
    pub(super) definition_links: bool,
    pub(super) type_definition_links: bool,
    pub(super) nested_symbols: bool,
    pub(super) hover_format: MarkupKind,
    pub(super) completion: CompletionFeatures,
    pub(super) signature_docs_format: MarkupKind,
    /// A parameter of a signature may be given by its offsets in the label.
    pub(super) parameter_offsets: bool,

    pub(super) runs_show_instances: bool,
    pub(super) runs_simulate: bool,
}

/// What we can tell the client to ask for again.
#[derive(Debug)]
pub(super) struct RefreshFeatures {
    pub(super) semantic_tokens: bool,
    pub(super) inlay_hints: bool,
    pub(super) code_lenses: bool,
    pub(super) diagnostics: bool,
}

#[derive(Debug)]
pub(super) struct CompletionFeatures {
    pub(super) snippets: bool,
    pub(super) label_details: bool,
    /// An item may have one range for inserting and another for replacing.
    pub(super) insert_replace: bool,
    pub(super) docs_format: MarkupKind,
}

impl ClientFeatures {
    /// `params` are those of `initialize`. Whatever is missing or malformed counts as unsupported.
    pub(super) fn read(params: &Value) -> ClientFeatures {
        let capabilities = &params["capabilities"];
        let workspace = &capabilities["workspace"];
        let document = &capabilities["textDocument"];
        let window = &capabilities["window"];
        let commands = &capabilities["experimental"]["virdantCommands"];
        let completion = &document["completion"]["completionItem"];
        let signature = &document["signatureHelp"]["signatureInformation"];

        let refresh = RefreshFeatures {
            semantic_tokens: is_set(&workspace["semanticTokens"]["refreshSupport"]),
            inlay_hints: is_set(&workspace["inlayHint"]["refreshSupport"]),
            code_lenses: is_set(&workspace["codeLens"]["refreshSupport"]),
            diagnostics: is_set(&workspace["diagnostics"]["refreshSupport"]),
        };
        // Neovim pulls diagnostics only for the buffer that was edited. Unless we can tell it to
        // pull again, those of its other buffers would go stale, so then we push them all.
        let pulls_would_go_stale = params["clientInfo"]["name"] == "Neovim" && !refresh.diagnostics;

        ClientFeatures {
            column_unit: choose_column_unit(&capabilities["general"]["positionEncodings"]),
            pulls_diagnostics: document["diagnostic"].is_object() && !pulls_would_go_stale,
            watches_files: is_set(&workspace["didChangeWatchedFiles"]["dynamicRegistration"]),
            gives_settings: is_set(&workspace["configuration"]),
            registers_for_settings: is_set(
                &workspace["didChangeConfiguration"]["dynamicRegistration"],
            ),
            shows_documents: is_set(&window["showDocument"]["support"]),
            shows_progress: is_set(&window["workDoneProgress"]),
            refresh,

            versioned_edits: is_set(&workspace["workspaceEdit"]["documentChanges"]),
            renames_files: lists(&workspace["workspaceEdit"]["resourceOperations"], "rename"),
            code_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            definition_links: is_set(&document["definition"]["linkSupport"]),
            type_definition_links: is_set(&document["typeDefinition"]["linkSupport"]),
            nested_symbols: is_set(
                &document["documentSymbol"]["hierarchicalDocumentSymbolSupport"],
            ),
            hover_format: preferred_format(&document["hover"]["contentFormat"]),
            completion: CompletionFeatures {
                snippets: is_set(&completion["snippetSupport"]),
                label_details: is_set(&completion["labelDetailsSupport"]),
                insert_replace: is_set(&completion["insertReplaceSupport"]),
                docs_format: preferred_format(&completion["documentationFormat"]),
            },
            signature_docs_format: preferred_format(&signature["documentationFormat"]),
            parameter_offsets: is_set(&signature["parameterInformation"]["labelOffsetSupport"]),

            runs_show_instances: lists(commands, SHOW_INSTANCES_COMMAND),
            runs_simulate: lists(commands, SIMULATE_COMMAND),
        }
    }
}

/// The protocol's name for a unit.
pub(super) fn position_encoding(unit: ColumnUnit) -> PositionEncodingKind {
    match unit {
        ColumnUnit::Bytes => PositionEncodingKind::UTF8,
        ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
        ColumnUnit::Characters => PositionEncodingKind::UTF32,
    }
}

/// The first of the offered encodings that we know. Every client must take UTF-16.
fn choose_column_unit(offered: &Value) -> ColumnUnit {
    for name in offered.as_array().into_iter().flatten() {
        for unit in [ColumnUnit::Bytes, ColumnUnit::Utf16, ColumnUnit::Characters] {
            if name == position_encoding(unit).as_str() {
                return unit;
            }
        }
    }
    ColumnUnit::Utf16
}

fn is_set(flag: &Value) -> bool {
    flag.as_bool().unwrap_or(false)
}

fn lists(list: &Value, wanted: &str) -> bool {
    list.as_array().is_some_and(|entries| entries.iter().any(|entry| entry == wanted))
}

/// A client lists the format that it prefers first.
fn preferred_format(formats: &Value) -> MarkupKind {
    if formats[0] == "markdown" { MarkupKind::Markdown } else { MarkupKind::PlainText }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::lsp_types::ClientCapabilities;

    use super::*;

    /// A misspelled key would silently turn a feature off. So the capabilities pass through
    /// lsp-types here, which drops every key that the protocol does not have.
    #[test]
    fn a_client_that_offers_everything_has_every_feature() {
        let refreshes = json!({ "refreshSupport": true });
        let offered = json!({
            "general": { "positionEncodings": ["utf-7", "utf-8", "utf-16"] },
            "window": { "showDocument": { "support": true }, "workDoneProgress": true },
            "workspace": {
                "configuration": true,
                "didChangeConfiguration": { "dynamicRegistration": true },
                "didChangeWatchedFiles": { "dynamicRegistration": true },
                "workspaceEdit": { "documentChanges": true, "resourceOperations": ["rename"] },
                "semanticTokens": refreshes,
                "inlayHint": refreshes,
                "codeLens": refreshes,
            },
            "textDocument": {
                "diagnostic": {},
                "codeAction": {
                    "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
                },
                "definition": { "linkSupport": true },
                "typeDefinition": { "linkSupport": true },
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                "hover": { "contentFormat": ["markdown"] },
                "completion": { "completionItem": {
                    "snippetSupport": true,
                    "labelDetailsSupport": true,
                    "insertReplaceSupport": true,
                    "documentationFormat": ["markdown"],
                } },
                "signatureHelp": { "signatureInformation": {
                    "documentationFormat": ["markdown"],
                    "parameterInformation": { "labelOffsetSupport": true },
                } },
            },
            "experimental": { "virdantCommands": [SHOW_INSTANCES_COMMAND, SIMULATE_COMMAND] },
        });
        let typed: ClientCapabilities = serde_json::from_value(offered).unwrap();
        let mut params = json!({ "capabilities": typed });
        // This is the key that lsp-types misnames.
        params["capabilities"]["workspace"]["diagnostics"] = refreshes;

        let features = ClientFeatures::read(&params);
        assert_eq!(features.column_unit, ColumnUnit::Bytes);
        let all = format!("{features:#?}");
        assert!(!all.contains("false") && !all.contains("PlainText"), "{all}");
    }

    #[test]
    fn malformed_capabilities_give_no_feature() {
        for capabilities in [Value::Null, json!(7), json!({ "workspace": [], "window": "yes" })] {
            let features = ClientFeatures::read(&json!({ "capabilities": capabilities }));
            assert_eq!(features.column_unit, ColumnUnit::Utf16);
            let all = format!("{features:#?}");
            assert!(!all.contains("true") && !all.contains("Markdown"), "{all}");
        }
    }
}
