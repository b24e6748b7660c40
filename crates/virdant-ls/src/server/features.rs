//! What the client can do, read once from `initialize`.
//!
//! This reads the JSON, and not lsp-types' `ClientCapabilities`. That type refuses all of them over
//! one value that it does not know, and looks for `workspace.diagnostics` under a wrong name.

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{DiagnosticTag, MarkupKind, PositionEncodingKind};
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
    /// A diagnostic may point to other places.
    pub(super) related_information: bool,
    /// A diagnostic may mark its code as having no effect.
    pub(super) unnecessary_tag: bool,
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
    /// A code action may say that it is the best of several.
    pub(super) preferred_actions: bool,
    /// It answers `workspace/applyEdit`.
    pub(super) applies_edits: bool,
    /// It asks what would be renamed before it asks the user for the new name.
    pub(super) prepares_renames: bool,
    pub(super) definition_links: bool,
    pub(super) type_definition_links: bool,
    pub(super) nested_symbols: bool,
    pub(super) document_symbol_kinds: KnownKinds,
    pub(super) workspace_symbol_kinds: KnownKinds,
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
    /// An item may say whether the editor should indent its lines.
    pub(super) insert_text_modes: bool,
    pub(super) docs_format: MarkupKind,
    pub(super) kinds: KnownKinds,
}

/// Which kinds of symbol, or of completion, the client may be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KnownKinds {
    /// Those of the protocol's first version, numbered 1 to 18. `Struct`, for example, came later.
    Basic,
    /// A client that lists its kinds thereby promises to accept those that it does not list.
    All,
}

impl KnownKinds {
    fn read(capability: &Value) -> KnownKinds {
        if capability["valueSet"].is_array() { KnownKinds::All } else { KnownKinds::Basic }
    }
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
            // Clients that are built on lsp-types, such as Helix, send its wrong name for the key.
            diagnostics: is_set(&workspace["diagnostics"]["refreshSupport"])
                || is_set(&workspace["diagnostic"]["refreshSupport"]),
        };
        // A client pulls when a file is edited, but the file's diagnostics also change with other
        // files. Eglot and Neovim 0.11 cannot be told to pull again, and would show stale ones. So
        // such a client is not offered pulling, unless that is the only way that it knows.
        let pushed = &document["publishDiagnostics"];
        let pulled = &document["diagnostic"];
        let pulls_diagnostics = pulled.is_object() && (refresh.diagnostics || !pushed.is_object());

        ClientFeatures {
            column_unit: choose_column_unit(&capabilities["general"]["positionEncodings"]),
            pulls_diagnostics,
            related_information: is_set(&pushed["relatedInformation"])
                || is_set(&pulled["relatedInformation"]),
            unnecessary_tag: lists(&pushed["tagSupport"]["valueSet"], DiagnosticTag::UNNECESSARY)
                || lists(&pulled["tagSupport"]["valueSet"], DiagnosticTag::UNNECESSARY),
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
            preferred_actions: is_set(&document["codeAction"]["isPreferredSupport"]),
            applies_edits: is_set(&workspace["applyEdit"]),
            prepares_renames: is_set(&document["rename"]["prepareSupport"]),
            definition_links: is_set(&document["definition"]["linkSupport"]),
            type_definition_links: is_set(&document["typeDefinition"]["linkSupport"]),
            nested_symbols: is_set(
                &document["documentSymbol"]["hierarchicalDocumentSymbolSupport"],
            ),
            document_symbol_kinds: KnownKinds::read(&document["documentSymbol"]["symbolKind"]),
            workspace_symbol_kinds: KnownKinds::read(&workspace["symbol"]["symbolKind"]),
            hover_format: preferred_format(&document["hover"]["contentFormat"]),
            completion: CompletionFeatures {
                snippets: is_set(&completion["snippetSupport"]),
                label_details: is_set(&completion["labelDetailsSupport"]),
                insert_replace: is_set(&completion["insertReplaceSupport"]),
                insert_text_modes: completion["insertTextModeSupport"].is_object(),
                docs_format: preferred_format(&completion["documentationFormat"]),
                kinds: KnownKinds::read(&document["completion"]["completionItemKind"]),
            },
            signature_docs_format: preferred_format(&signature["documentationFormat"]),
            parameter_offsets: is_set(&signature["parameterInformation"]["labelOffsetSupport"]),

            runs_show_instances: lists(commands, SHOW_INSTANCES_COMMAND),
            runs_simulate: lists(commands, SIMULATE_COMMAND),
        }
    }

    /// Whether a fix or a refactor has to be offered as a command that asks for its edit.
    pub(super) fn edits_through_commands(&self) -> bool {
        !self.code_action_literals && self.applies_edits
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

fn lists(list: &Value, wanted: impl Serialize) -> bool {
    list.as_array().is_some_and(|entries| entries.contains(&json!(wanted)))
}

/// A client lists the format that it prefers first.
fn preferred_format(formats: &Value) -> MarkupKind {
    if formats[0] == "markdown" { MarkupKind::Markdown } else { MarkupKind::PlainText }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::ClientCapabilities;

    use super::*;

    /// A misspelled key would silently turn a feature off. So the capabilities pass through
    /// lsp-types here, which drops every key that the protocol does not have.
    #[test]
    fn a_client_that_offers_everything_has_every_feature() {
        let refreshes = json!({ "refreshSupport": true });
        let first_two = json!({ "valueSet": [1, 2] });
        let offered = json!({
            "general": { "positionEncodings": ["utf-7", "utf-8", "utf-16"] },
            "window": { "showDocument": { "support": true }, "workDoneProgress": true },
            "workspace": {
                "applyEdit": true,
                "symbol": { "symbolKind": first_two },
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
                "publishDiagnostics": { "relatedInformation": true, "tagSupport": first_two },
                "rename": { "prepareSupport": true },
                "codeAction": {
                    "isPreferredSupport": true,
                    "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
                },
                "definition": { "linkSupport": true },
                "typeDefinition": { "linkSupport": true },
                "documentSymbol": {
                    "hierarchicalDocumentSymbolSupport": true,
                    "symbolKind": first_two,
                },
                "hover": { "contentFormat": ["markdown"] },
                "completion": { "completionItemKind": first_two, "completionItem": {
                    "insertTextModeSupport": first_two,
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
        for lack in ["false", "PlainText", "Basic"] {
            assert!(!all.contains(lack), "{all}");
        }
    }

    #[test]
    fn malformed_capabilities_give_no_feature() {
        for capabilities in [Value::Null, json!(7), json!({ "workspace": [], "window": "yes" })] {
            let features = ClientFeatures::read(&json!({ "capabilities": capabilities }));
            assert_eq!(features.column_unit, ColumnUnit::Utf16);
            let all = format!("{features:#?}");
            for feature in ["true", "Markdown", "All"] {
                assert!(!all.contains(feature), "{all}");
            }
        }
    }
}
