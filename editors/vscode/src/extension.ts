// The extension's entry point: starts the server, and registers each feature.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { registerDiagram } from "./diagram/panel";
import { registerCommand, setContext, toLocation } from "./editors";
import { exportVerilog } from "./export";
import { registerHierarchy } from "./hierarchy";
import { Previews } from "./preview/previews";
import { SHOW_INSTANCES_COMMAND } from "./protocol";
import { Server } from "./server";
import { registerStatus } from "./status";
import { registerTasks } from "./tasks";

/** Kept for `deactivate`, which VS Code waits for. It does not wait for subscriptions. */
let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  running = server;
  void server.restart();
  context.subscriptions.push(
    registerStatus(server),
    new Previews(server),
    registerHierarchy(server),
    registerDiagram(server, context.extensionUri),
    registerTasks(server),
    registerCommand("virdant.export", (uri?: vscode.Uri) => exportVerilog(server, uri)),
    registerCommand("virdant.restartServer", () => server.restart()),
    registerCommand("virdant.showLog", () => server.log.show(/* preserveFocus: */ true)),
    registerCommand(SHOW_INSTANCES_COMMAND, showInstances),
  );
  setContext("virdant.active", true);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** The lens's arguments are plain JSON, and VS Code's own command takes only its own types. */
async function showInstances(
  uri: string,
  { line, character }: lsp.Position,
  locations: lsp.Location[],
): Promise<void> {
  await vscode.commands.executeCommand(
    "editor.action.showReferences",
    vscode.Uri.parse(uri),
    new vscode.Position(line, character),
    locations.map(toLocation),
  );
}
