// Small helpers over VS Code's editors and commands.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";

const LANGUAGE = "virdant";

/**
 * The documents that the server is told about. Other schemes are left out: the old side of a Git
 * diff, for example, would look like a second copy of a package.
 */
export const SOURCES = [
  { language: LANGUAGE, scheme: "file" },
  { language: LANGUAGE, scheme: "untitled" },
];

export function isSource(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SOURCES, document) > 0;
}

/**
 * The source that a command is about. A menu passes it as a `Uri`, and a lens as a string. The
 * palette passes nothing, which stands for the active editor.
 */
export function chosenSource(argument?: vscode.Uri | string): vscode.Uri {
  if (argument) return typeof argument === "string" ? vscode.Uri.parse(argument) : argument;
  const document = vscode.window.activeTextEditor?.document;
  if (document && isSource(document)) return document.uri;
  throw new Error("Open a Virdant file first.");
}

/** The editors on screen that show a document. */
export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  const wanted = uri.toString();
  return vscode.window.visibleTextEditors.filter(
    ({ document }) => document.uri.toString() === wanted,
  );
}

/** The editors on screen that show any Virdant source. */
export function sourceEditors(): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(({ document }) => isSource(document));
}

/** A file's path as the user knows it, which is relative to the workspace if it lies inside. */
export function displayPath(uri: string): string {
  return vscode.workspace.asRelativePath(vscode.Uri.parse(uri));
}

export function toRange({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function toLocation({ uri, range }: lsp.Location): vscode.Location {
  return new vscode.Location(vscode.Uri.parse(uri), toRange(range));
}

/** Shows a place. It opens where sources already are, to cover neither preview nor diagram. */
export async function goTo(
  location: lsp.Location,
  options: { preserveFocus?: boolean } = {},
): Promise<void> {
  const { uri, range } = toLocation(location);
  const editor = editorsOf(uri)[0] ?? sourceEditors()[0];
  await vscode.window.showTextDocument(uri, {
    ...options,
    viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(range.start, range.start),
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function showError(error: unknown): void {
  // A notification turns `[text](command:...)` into a link, and messages may quote file names.
  void vscode.window.showErrorMessage(messageOf(error).replaceAll("](", "] ("));
}

/** Registers a command whose failure is shown as one plain message. */
export function registerCommand(
  name: string,
  run: (...args: never[]) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (...args: never[]) => {
    try {
      await run(...args);
    } catch (error) {
      showError(error);
    }
  });
}

/** Sets a key that the `when` clauses in package.json read. */
export function setContext(key: string, value: boolean): void {
  void vscode.commands.executeCommand("setContext", key, value);
}
