// The URI of a preview. Its path names the Verilog file, for the tab's title, and its query is the
// URI of the source.

import * as vscode from "vscode";

export const SCHEME = "virdant-verilog";

export function previewUri(source: vscode.Uri, fileName: string): vscode.Uri {
  return vscode.Uri.from({
    scheme: SCHEME,
    path: `/${fileName} (preview)`,
    query: source.toString(),
  });
}

/** The source of a preview, or nothing for a URI that is not a preview's. */
export function sourceOfPreview(uri: vscode.Uri): vscode.Uri | undefined {
  return uri.scheme === SCHEME ? vscode.Uri.parse(uri.query) : undefined;
}
