import * as vscode from "vscode";
import { isSource, setContext } from "./editors";
import type { Server, Status } from "./server";

const ICONS = { starting: "loading~spin", running: "check", stopped: "error" };
const LINKS = {
  "virdant.showLog": "$(output) Show log",
  "virdant.restartServer": "$(debug-restart) Restart server",
};

/** The server's state in the status bar, while a Virdant source is on screen. */
export function registerStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("virdant.status", vscode.StatusBarAlignment.Left);
  item.name = "Virdant";
  item.command = "virdant.showLog";

  const update = () => {
    const { state } = server.status;
    item.text = `$(${ICONS[state]}) Virdant`;
    item.tooltip = tooltip(server.status);
    item.accessibilityInformation = { label: `Virdant server: ${state}` };
    item.backgroundColor = state === "stopped" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    setContext("virdant.running", state !== "stopped");
    if (vscode.window.visibleTextEditors.some((editor) => isSource(editor.document))) item.show();
    else item.hide();
  };
  update();
  return vscode.Disposable.from(
    item,
    server.onDidChangeStatus(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    vscode.workspace.onDidOpenTextDocument(update), // Also fires when a buffer's language is changed.
  );
}

function tooltip(status: Status): vscode.MarkdownString {
  const text = new vscode.MarkdownString("", true);
  text.isTrusted = { enabledCommands: Object.keys(LINKS) };
  const links = Object.entries(LINKS).map(([name, title]) => `[${title}](command:${name})`);
  return text.appendText(describe(status)).appendMarkdown(`\n\n---\n\n${links.join(" &nbsp; ")}`);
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
