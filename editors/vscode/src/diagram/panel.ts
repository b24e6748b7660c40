// The block diagram of the module around the cursor.

import * as vscode from "vscode";
import { chosenSource, command, editorsOf, goTo, isSource, messageOf, setContext, showError } from "../editors";
import type { ModuleGraph } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server";
import type { FromPage, ToPage } from "./messages";
import { page } from "./page";
import { Renderer } from "./renderer";

const REFRESH_MS = 200;

class Diagram {
  private position = new vscode.Position(0, 0);
  private routeAll = false;
  /** The newest graph, and the one on screen. Clicks refer to the latter. */
  private latest: ModuleGraph | undefined;
  private drawn: ModuleGraph | undefined;
  /** What `latest` looks like. Text that only moves needs no new layout. */
  private picture: string | undefined;
  private page: "loading" | "ready" | "closed" = "loading";
  private readonly refresher: Refresher;
  private readonly renderer: Renderer;

  constructor(
    readonly panel: vscode.WebviewPanel,
    private source: vscode.Uri,
    private readonly server: Server,
    extension: vscode.Uri,
  ) {
    const fail = (error: unknown) => this.showNothing(messageOf(error));
    this.refresher = new Refresher(REFRESH_MS, () => this.refresh(), fail);
    this.renderer = new Renderer(
      vscode.Uri.joinPath(extension, "dist/diagram-worker.js").fsPath,
      (svg) => this.draw(svg),
      fail,
    );
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      this.renderer,
      server.onDidChangeDesign(this.refresher.schedule),
      panel.onDidChangeViewState(this.refresher.schedule),
      panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showError)),
      vscode.window.onDidChangeActiveTextEditor(() => this.followCursor()),
      vscode.window.onDidChangeTextEditorSelection(() => this.followCursor()),
    );
    panel.onDidDispose(() => {
      this.page = "closed";
      subscriptions.dispose();
    });
    panel.iconPath = vscode.Uri.joinPath(extension, "media/chip.svg");
    panel.webview.html = page(panel.webview, extension);
  }

  show(source: vscode.Uri, position = editorsOf(source)[0]?.selection.active): void {
    this.source = source;
    this.position = position ?? new vscode.Position(0, 0);
    this.refresher.schedule();
  }

  post(message: ToPage): void {
    if (this.page === "ready") void this.panel.webview.postMessage(message);
  }

  private followCursor(): void {
    const editor = vscode.window.activeTextEditor;
    if (editor && isSource(editor.document)) this.show(editor.document.uri, editor.selection.active);
  }

  private async refresh(): Promise<void> {
    if (this.page === "loading" || !this.panel.visible) return;
    const { line, character } = this.position;
    const textDocument = { uri: this.source.toString() };
    const graph = await this.server.request("virdant/moduleGraph", { textDocument, position: { line, character } });
    if (this.page === "closed") return;
    if (!graph) return this.showNothing("This file has no module.");
    this.panel.title = `${graph.module} (diagram)`;
    if (graph.nodes.length === 0) return this.showNothing(`${graph.module} has no ports, registers or instances.`);

    const picture = JSON.stringify([graph, this.routeAll], (key, value: unknown) =>
      key === "location" ? undefined : value,
    );
    if (picture !== this.picture) {
      this.post({ type: "notice", text: `Laying out ${graph.module}…`, clear: false });
      this.renderer.render({ graph, routeAll: this.routeAll });
    } else if (this.drawn === this.latest) {
      this.drawn = graph;
    }
    this.latest = graph;
    this.picture = picture;
  }

  private draw(svg: string): void {
    this.drawn = this.latest;
    this.post({ type: "draw", svg, module: this.drawn?.module ?? "" });
  }

  private showNothing(text: string): void {
    this.renderer.cancel();
    this.latest = this.drawn = this.picture = undefined;
    this.post({ type: "notice", text, clear: true });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "ready":
        this.page = "ready";
        this.picture = undefined;
        this.routeAll = false;
        return this.refresher.schedule();
      case "routeAll":
        this.routeAll = message.value;
        return this.refresher.schedule();
      case "open": {
        const part = this.drawn?.[message.what][message.index];
        return part && goTo(part.location);
      }
      case "save":
        return this.save(message.svg);
    }
  }

  private async save(svg: string): Promise<void> {
    const name = `${(this.drawn?.module ?? "diagram").replace(/\W+/g, "_")}.svg`;
    const folder =
      this.source.scheme === "file"
        ? vscode.Uri.joinPath(this.source, "..")
        : vscode.workspace.workspaceFolders?.[0]?.uri;
    const defaultUri = folder && vscode.Uri.joinPath(folder, name);
    const target = await vscode.window.showSaveDialog({ defaultUri, filters: { "SVG image": ["svg"] } });
    if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(svg));
  }
}

export function registerDiagram(server: Server, extension: vscode.Uri): vscode.Disposable {
  let diagram: Diagram | undefined;

  function open(source: vscode.Uri): Diagram {
    const panel = vscode.window.createWebviewPanel(
      "virdant.diagram",
      "Block diagram",
      { viewColumn: vscode.ViewColumn.Active, preserveFocus: true },
      {
        enableScripts: true,
        retainContextWhenHidden: true,
        localResourceRoots: ["dist", "media"].map((folder) => vscode.Uri.joinPath(extension, folder)),
      },
    );
    setContext("virdant.diagramOpen", true);
    panel.onDidDispose(() => {
      diagram = undefined;
      setContext("virdant.diagramOpen", false);
    });
    return new Diagram(panel, source, server, extension);
  }

  return vscode.Disposable.from(
    command("virdant.showDiagram", async (argument?: vscode.Uri) => {
      const source = chosenSource(argument);
      if (diagram) {
        diagram.panel.reveal(undefined, true);
        return diagram.show(source);
      }
      // A schematic is wider than it is tall, so it goes below the source.
      await vscode.commands.executeCommand("workbench.action.newGroupBelow");
      (diagram ??= open(source)).show(source);
      await vscode.commands.executeCommand("workbench.action.focusAboveGroup");
    }),
    command("virdant.saveDiagram", () => diagram?.post({ type: "save" })),
    new vscode.Disposable(() => void diagram?.panel.dispose()),
  );
}
