// A preview's address names the Verilog file in its path, for the tab, and the source in its query.

import * as vscode from "vscode";

export const SCHEME = "virdant-verilog";

export function previewUri(source: vscode.Uri, fileName: string): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `/${fileName} (preview)`, query: source.toString() });
}

export function sourceOfPreview(uri: vscode.Uri): vscode.Uri | undefined {
  return uri.scheme === SCHEME ? vscode.Uri.parse(uri.query) : undefined;
}
