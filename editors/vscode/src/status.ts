// Shows the server's state in the status bar, while a Virdant source is on screen.

import * as vscode from "vscode";
import { setContext, sourceEditors } from "./editors";
import type { Server, Status } from "./server";

const ERROR_BACKGROUND = new vscode.ThemeColor("statusBarItem.errorBackground");
const ICONS = { starting: "loading~spin", running: "check", stopped: "error" };
/** The links in the tooltip, by the commands that they run. */
const LINKS = {
  "virdant.showLog": "$(output) Show log",
  "virdant.restartServer": "$(debug-restart) Restart server",
};

export function registerStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("virdant.status", vscode.StatusBarAlignment.Left);
  item.name = "Virdant";
  item.command = "virdant.showLog";

  const update = () => showStatus(item, server.status);
  update();
  return vscode.Disposable.from(
    item,
    server.onDidChangeStatus(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    // This also fires when a buffer's language is changed.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}

function showStatus(item: vscode.StatusBarItem, status: Status): void {
  const isStopped = status.state === "stopped";
  item.text = `$(${ICONS[status.state]}) Virdant`;
  item.tooltip = tooltip(status);
  item.accessibilityInformation = { label: `Virdant server: ${status.state}` };
  item.backgroundColor = isStopped ? ERROR_BACKGROUND : undefined;
  setContext("virdant.running", !isStopped);
  if (sourceEditors().length > 0) item.show();
  else item.hide();
}

function tooltip(status: Status): vscode.MarkdownString {
  const text = new vscode.MarkdownString();
  text.supportThemeIcons = true;
  text.isTrusted = { enabledCommands: Object.keys(LINKS) };
  text.appendText(describe(status));
  const links = Object.entries(LINKS).map(([name, title]) => `[${title}](command:${name})`);
  text.appendMarkdown(`\n\n---\n\n${links.join(" &nbsp; ")}`);
  return text;
}

function describe(status: Status): string {
  switch (status.state) {
    case "starting":
      return "virdant-ls is starting.";
    case "running":
      return `virdant-ls ${status.version ?? ""}\n${status.binary}`;
    case "stopped":
      return status.reason;
  }
}
