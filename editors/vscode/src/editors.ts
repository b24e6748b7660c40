// Small helpers over VS Code's editors and commands.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";

export const LANGUAGE = "virdant";

/** Other schemes, such as the old side of a Git diff, would show the server a second copy of a package. */
export const SOURCES = [
  { language: LANGUAGE, scheme: "file" },
  { language: LANGUAGE, scheme: "untitled" },
];

export function isSource(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SOURCES, document) > 0;
}

/** The source that a command is about: the one that a menu passed, or else the active one. */
export function chosenSource(argument?: vscode.Uri | string): vscode.Uri {
  if (argument) return typeof argument === "string" ? vscode.Uri.parse(argument) : argument;
  const document = vscode.window.activeTextEditor?.document;
  if (document && isSource(document)) return document.uri;
  throw new Error("Open a Virdant file first.");
}

export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter((editor) => editor.document.uri.toString() === uri.toString());
}

export function toRange({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function toLocation({ uri, range }: lsp.Location): vscode.Location {
  return new vscode.Location(vscode.Uri.parse(uri), toRange(range));
}

/** Shows a place where sources already are, so that it covers neither the preview nor the diagram. */
export async function goTo(location: lsp.Location, options: { preserveFocus?: boolean } = {}): Promise<void> {
  const { uri, range } = toLocation(location);
  const beside = editorsOf(uri)[0] ?? vscode.window.visibleTextEditors.find((editor) => isSource(editor.document));
  await vscode.window.showTextDocument(uri, {
    ...options,
    viewColumn: beside?.viewColumn ?? vscode.ViewColumn.One,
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
export function command(name: string, run: (...args: never[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (...args: never[]) => {
    try {
      await run(...args);
    } catch (error) {
      showError(error);
    }
  });
}

export function setContext(key: string, value: boolean): void {
  void vscode.commands.executeCommand("setContext", key, value);
}
