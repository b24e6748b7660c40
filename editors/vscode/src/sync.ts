// Keeps the server told of the Verilog files and manifests that are open in the editor.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

/**
 * The files other than sources that a design depends on. They are matched by name, since their
 * languages have ids only if some other extension defines them.
 */
const VERILOG_AND_MANIFESTS = [
  { scheme: "file", pattern: "**/*.{v,sv,vh,svh}" },
  { scheme: "file", pattern: "**/[Vv]irdant.toml" },
];

export function isVerilogOrManifest(document: vscode.TextDocument): boolean {
  return vscode.languages.match(VERILOG_AND_MANIFESTS, document) > 0;
}

/**
 * Sends the text of Verilog files and manifests, so that their unsaved edits count. They are not in
 * the client's own selector, since that would also make us their formatter, outline and so on.
 */
export function syncVerilogAndManifests(client: lsp.LanguageClient): lsp.StaticFeature {
  const id = "virdant.verilogAndManifests";
  const registerOptions: lsp.TextDocumentChangeRegistrationOptions = {
    documentSelector: VERILOG_AND_MANIFESTS,
    syncKind: lsp.TextDocumentSyncKind.Incremental,
  };
  return {
    // This runs at each start of the server, including those after a crash.
    initialize() {
      client.getFeature("textDocument/didOpen").register({ id, registerOptions });
      client.getFeature("textDocument/didChange").register({ id, registerOptions });
      client.getFeature("textDocument/didSave").register({ id, registerOptions });
      client.getFeature("textDocument/didClose").register({ id, registerOptions });
    },
    fillClientCapabilities() {},
    getState: () => ({ kind: "static" }),
    clear() {},
  };
}

/**
 * The client sends an edit once for each selector that its document matches. A `.v` file whose
 * language is set to Virdant matches two, and the server would apply its edits twice.
 */
export function sendEachEditOnce(): NonNullable<lsp.Middleware["didChange"]> {
  const sent = new WeakSet<vscode.TextDocumentChangeEvent>();
  return async (event, send) => {
    if (sent.has(event)) return;
    sent.add(event);
    await send(event);
  };
}
