import * as vscode from "vscode";
import { chosenSource } from "./editors";
import { sourceOfPreview } from "./preview/uri";
import { EXPORT_COMMAND } from "./protocol";
import type { Server } from "./server";

const MESSAGE_MS = 8000;

/** Exports a source, or the source of a preview. The server writes the files and has the main one opened. */
export async function exportVerilog(server: Server, argument?: vscode.Uri | string): Promise<void> {
  const shown = argument ?? vscode.window.activeTextEditor?.document.uri;
  const source = (shown instanceof vscode.Uri ? sourceOfPreview(shown) : undefined) ?? chosenSource(argument);
  const { file, files } = await server.request("workspace/executeCommand", {
    command: EXPORT_COMMAND,
    arguments: [source.toString()],
  });
  const others = files.length > 1 ? ` and ${files.length - 1} more` : "";
  const name = vscode.workspace.asRelativePath(vscode.Uri.parse(file));
  vscode.window.setStatusBarMessage(`$(check) Exported ${name}${others}`, MESSAGE_MS);
}
