// The live Verilog preview: read-only documents that follow their sources. Nothing goes to disk.

import * as vscode from "vscode";
import { chosenSource, editorsOf, isSource, messageOf, registerCommand, toRange } from "../editors";
import type { Mapping } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server";
import { Marks } from "./marks";
import { atSource, atVerilog, columnInCode } from "./source-map";
import { SCHEME, previewUri, sourceOfPreview } from "./uri";

const LANGUAGE = "virdant-verilog";
const REFRESH_MS = 50;
const NOTHING_YET = "\n// The Verilog appears here once the source has no errors.\n";

interface Preview {
  /** The last good Verilog. */
  text: string;
  /** Empty while the text is stale, since the source has moved. */
  mappings: Mapping[];
  /** Why the text is stale. */
  error?: string;
}

function previewEditors(): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter((editor) => editor.document.uri.scheme === SCHEME);
}

/** The previews on screen that show the Verilog of one source. */
function previewEditorsOf(source: vscode.Uri): vscode.TextEditor[] {
  return previewEditors().filter((editor) => editor.document.uri.query === source.toString());
}

async function closeTabsOf(uri: vscode.Uri): Promise<void> {
  const tabs = [];
  for (const tab of vscode.window.tabGroups.all.flatMap((group) => group.tabs)) {
    const { input } = tab;
    if (input instanceof vscode.TabInputText && input.uri.toString() === uri.toString()) {
      tabs.push(tab);
    }
  }
  await vscode.window.tabGroups.close(tabs, /* preserveFocus: */ true);
}

export class Previews implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  /** By the source's URI, which is a preview's query. */
  private readonly previews = new Map<string, Preview>();
  private readonly marks = new Marks();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    const refresher = new Refresher(REFRESH_MS, () => this.refresh(), server.logError);
    const follower = new Refresher(REFRESH_MS, () => this.followActiveSource(), server.logError);
    this.subscriptions = vscode.Disposable.from(
      refresher,
      follower,
      this.marks,
      registerCommand("virdant.showPreview", (source?: vscode.Uri) =>
        this.show(chosenSource(source)),
      ),
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      server.onDidChangeDesign(refresher.schedule),
      vscode.window.onDidChangeVisibleTextEditors(refresher.schedule),
      vscode.window.onDidChangeActiveTextEditor(follower.schedule),
      vscode.window.onDidChangeTextEditorSelection(() => this.markMatches()),
      vscode.window.onDidChangeTextEditorVisibleRanges(() => this.markStale()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === SCHEME) this.markMatches();
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.previews.get(uri.query)?.text ?? NOTHING_YET;
  }

  private async show(source: vscode.Uri, column?: vscode.ViewColumn): Promise<void> {
    const fileName = await this.fetch(source.toString());
    const uri = previewUri(source, fileName);
    const viewColumn = column ?? previewEditors()[0]?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus: true, preview: false });
  }

  /** When the user turns to another source, its preview takes the place of the one on screen. */
  private async followActiveSource(): Promise<void> {
    const active = vscode.window.activeTextEditor?.document;
    if (!active || !isSource(active)) return;
    const [old] = previewEditors();
    if (!old || previewEditorsOf(active.uri).length > 0) return;

    await this.show(active.uri, old.viewColumn);
    await closeTabsOf(old.document.uri);
    this.previews.delete(old.document.uri.query);
  }

  /** Updates what is known of a source's Verilog, and returns the Verilog file's name. */
  private async fetch(source: string): Promise<string> {
    const { fileName, text, error, mappings } = await this.server.request("virdant/verilog", {
      textDocument: { uri: source },
    });
    if (text === null) this.setStale(source, error ?? "the source has errors");
    else this.previews.set(source, { text, mappings });
    return fileName;
  }

  private setStale(source: string, error: string): void {
    const text = this.previews.get(source)?.text ?? NOTHING_YET;
    this.previews.set(source, { text, mappings: [], error });
  }

  private async refresh(): Promise<void> {
    for (const { document } of previewEditors()) await this.refreshDocument(document);
    this.markStale();
    this.markMatches();
  }

  private async refreshDocument(document: vscode.TextDocument): Promise<void> {
    if (document.languageId !== LANGUAGE) {
      await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    }
    const source = document.uri.query;
    try {
      await this.fetch(source);
    } catch (error) {
      this.setStale(source, messageOf(error));
    }
    if (this.provideTextDocumentContent(document.uri) !== document.getText()) {
      this.changed.fire(document.uri);
    }
  }

  private markStale(): void {
    for (const editor of previewEditors()) {
      const error = this.previews.get(editor.document.uri.query)?.error;
      if (error === undefined) this.marks.clearStale(editor);
      else this.marks.showStale(editor, error);
    }
  }

  /** Marks, on the other side, the lines that match the cursor of the active editor. */
  private markMatches(): void {
    if (this.previews.size === 0) return;
    this.marks.clearMatches();
    const active = vscode.window.activeTextEditor;
    if (!active) return;
    const cursor = active.selection.active;
    const source = sourceOfPreview(active.document.uri);
    if (source) this.markInSource(source, cursor.line);
    else this.markInVerilog(active.document, cursor);
  }

  private markInSource(source: vscode.Uri, verilogLine: number): void {
    const matches = atVerilog(this.mappingsOf(source), verilogLine);
    const ranges = matches.map((mapping) => toRange(mapping.source));
    for (const editor of editorsOf(source)) this.marks.showMatches(editor, ranges);
  }

  private markInVerilog(source: vscode.TextDocument, cursor: vscode.Position): void {
    const character = columnInCode(source.lineAt(cursor.line).text, cursor.character);
    if (character === undefined) return;
    const matches = atSource(this.mappingsOf(source.uri), { line: cursor.line, character });
    const ranges = matches.map(
      ({ startLine, endLine }) => new vscode.Range(startLine, 0, endLine, 0),
    );
    for (const editor of previewEditorsOf(source.uri)) this.marks.showMatches(editor, ranges);
  }

  private mappingsOf(source: vscode.Uri): Mapping[] {
    return this.previews.get(source.toString())?.mappings ?? [];
  }
}
