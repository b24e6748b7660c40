// The live Verilog preview: read-only documents that follow their sources, with nothing written to disk.

import * as vscode from "vscode";
import { chosenSource, command, editorsOf, isSource, messageOf, toRange } from "../editors";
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
      command("virdant.showPreview", (source?: vscode.Uri) => this.show(chosenSource(source))),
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
    const uri = previewUri(source, await this.fetch(source.toString()));
    const viewColumn = column ?? previewEditors()[0]?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus: true, preview: false });
  }

  /** A preview on screen turns to the source that the user turns to. */
  private async followActiveSource(): Promise<void> {
    const active = vscode.window.activeTextEditor;
    const shown = previewEditors();
    const [old] = shown;
    if (!old || !active || !isSource(active.document)) return;
    if (shown.some(({ document }) => document.uri.query === active.document.uri.toString())) return;
    await this.show(active.document.uri, old.viewColumn);
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    const isOld = ({ input }: vscode.Tab) =>
      input instanceof vscode.TabInputText && input.uri.toString() === old.document.uri.toString();
    await vscode.window.tabGroups.close(tabs.filter(isOld), true);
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
    this.previews.set(source, { text: this.previews.get(source)?.text ?? NOTHING_YET, mappings: [], error });
  }

  private async refresh(): Promise<void> {
    for (const { document } of previewEditors()) {
      const source = document.uri.query;
      if (document.languageId !== LANGUAGE) await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
      await this.fetch(source).catch((error: unknown) => this.setStale(source, messageOf(error)));
      if (this.provideTextDocumentContent(document.uri) !== document.getText()) this.changed.fire(document.uri);
    }
    this.markStale();
    this.markMatches();
  }

  private markStale(): void {
    for (const editor of previewEditors())
      this.marks.showStale(editor, this.previews.get(editor.document.uri.query)?.error);
  }

  /** Marks, on the other side, the lines that match the cursor of the active editor. */
  private markMatches(): void {
    if (this.previews.size === 0) return;
    this.marks.clearMatches();
    const active = vscode.window.activeTextEditor;
    if (!active) return;
    const { uri } = active.document;
    const { line, character } = active.selection.active;
    const source = sourceOfPreview(uri);
    const mappings = this.previews.get((source ?? uri).toString())?.mappings ?? [];
    if (source) {
      const ranges = atVerilog(mappings, line).map((mapping) => toRange(mapping.source));
      for (const editor of editorsOf(source)) this.marks.showMatches(editor, ranges);
      return;
    }
    const column = columnInCode(active.document.lineAt(line).text, character);
    const matches = column === undefined ? [] : atSource(mappings, { line, character: column });
    const ranges = matches.map(({ startLine, endLine }) => new vscode.Range(startLine, 0, endLine, 0));
    for (const editor of previewEditors()) {
      if (editor.document.uri.query === uri.toString()) this.marks.showMatches(editor, ranges);
    }
  }
}
