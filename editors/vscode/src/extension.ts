import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { registerDiagram } from "./diagram/panel";
import { command, setContext, toLocation } from "./editors";
import { exportVerilog } from "./export";
import { registerHierarchy } from "./hierarchy";
import { Previews } from "./preview/previews";
import { SHOW_INSTANCES_COMMAND } from "./protocol";
import { Server } from "./server";
import { registerStatus } from "./status";
import { registerTasks } from "./tasks";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  void server.restart();
  context.subscriptions.push(
    registerStatus(server),
    new Previews(server),
    registerHierarchy(server),
    registerDiagram(server, context.extensionUri),
    registerTasks(server),
    command("virdant.export", (uri?: vscode.Uri) => exportVerilog(server, uri)),
    command("virdant.restartServer", () => server.restart()),
    command("virdant.showLog", () => server.log.show(true)),
    command(SHOW_INSTANCES_COMMAND, showInstances),
  );
  setContext("virdant.active", true);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

async function showInstances(uri: string, { line, character }: lsp.Position, locations: lsp.Location[]): Promise<void> {
  await vscode.commands.executeCommand(
    "editor.action.showReferences",
    vscode.Uri.parse(uri),
    new vscode.Position(line, character),
    locations.map(toLocation),
  );
}
