// Export to Verilog. The server writes the files, and asks the editor to open the main one.

import * as vscode from "vscode";
import { chosenSource, displayPath } from "./editors";
import { sourceOfPreview } from "./preview/uri";
import { EXPORT_COMMAND } from "./protocol";
import type { Server } from "./server";

const MESSAGE_MS = 8000;

export async function exportVerilog(server: Server, argument?: vscode.Uri | string): Promise<void> {
  const { file, files } = await server.request("workspace/executeCommand", {
    command: EXPORT_COMMAND,
    arguments: [sourceToExport(argument).toString()],
  });
  let message = `$(check) Exported ${displayPath(file)}`;
  if (files.length > 1) message += ` and ${files.length - 1} more`;
  vscode.window.setStatusBarMessage(message, MESSAGE_MS);
}

/** The command also works on a preview, where it exports the preview's source. */
function sourceToExport(argument?: vscode.Uri | string): vscode.Uri {
  const shown = argument ?? vscode.window.activeTextEditor?.document.uri;
  if (shown instanceof vscode.Uri) {
    const source = sourceOfPreview(shown);
    if (source) return source;
  }
  return chosenSource(argument);
}
