// The HTML of the diagram's page. Its script is webview/main.ts.

import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/** The page holds none of the user's text, and may load only its own script and style sheet. */
export function pageHtml(webview: vscode.Webview, extension: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
  ];
  const styleSheet = webview.asWebviewUri(vscode.Uri.joinPath(extension, "media/diagram.css"));
  const script = webview.asWebviewUri(vscode.Uri.joinPath(extension, "dist/webview.js"));
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="UTF-8">
  <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
  <link rel="stylesheet" href="${styleSheet.toString()}">
  <title>Block diagram</title>
</head>
<body>
  <header>
    <span id="notice" role="status"></span>
    <button id="wires" aria-pressed="false"
            title="Draw clocks and widely used signals as wires instead of names">All wires</button>
    <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">−</button>
    <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
    <button id="fit" title="Fit to the window (0)">Fit</button>
    <button id="save">Save SVG</button>
  </header>
  <main id="viewport"><div id="sheet"></div></main>
  <script nonce="${nonce}" src="${script.toString()}"></script>
</body>
</html>`;
}
