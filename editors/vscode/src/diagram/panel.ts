// The panel that shows the block diagram of the module around the cursor.
//
// It asks the server for the module's graph, has `Renderer` turn that into SVG, and sends the SVG
// to the page. The page reports clicks, which lead back to the source.

import * as vscode from "vscode";
import {
  chosenSource,
  editorsOf,
  goTo,
  isSource,
  messageOf,
  registerCommand,
  setContext,
  showError,
} from "../editors";
import type { ModuleGraph } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server";
import type { FromPage, ToPage } from "./messages";
import { pageHtml } from "./page";
import { Renderer } from "./renderer";
import type { CommonNets } from "./wires";

const REFRESH_MS = 200;

class Diagram {
  private position = new vscode.Position(0, 0);
  private commonNets: CommonNets = "named";
  /** The newest graph, whose layout may still be under way. */
  private latest: ModuleGraph | undefined;
  /** The graph on screen, which clicks refer to. */
  private drawn: ModuleGraph | undefined;
  /** The `appearanceOf` the newest graph. */
  private appearance: string | undefined;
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
    const workerScript = vscode.Uri.joinPath(extension, "dist/diagram-worker.js").fsPath;
    this.renderer = new Renderer(workerScript, (svg) => this.draw(svg), fail);
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      this.renderer,
      server.onDidChangeDesign(this.refresher.schedule),
      panel.onDidChangeViewState(this.refresher.schedule),
      panel.webview.onDidReceiveMessage((message: FromPage) =>
        this.receive(message).catch(showError),
      ),
      vscode.window.onDidChangeActiveTextEditor(() => this.followCursor()),
      vscode.window.onDidChangeTextEditorSelection(() => this.followCursor()),
    );
    panel.onDidDispose(() => {
      this.page = "closed";
      subscriptions.dispose();
    });
    panel.iconPath = vscode.Uri.joinPath(extension, "media/chip.svg");
    panel.webview.html = pageHtml(panel.webview, extension);
  }

  /** Shows the module around a position, by default that of the source's cursor. */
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
    if (editor && isSource(editor.document))
      this.show(editor.document.uri, editor.selection.active);
  }

  private async refresh(): Promise<void> {
    if (this.page === "loading" || !this.panel.visible) return;
    const { line, character } = this.position;
    const graph = await this.server.request("virdant/moduleGraph", {
      textDocument: { uri: this.source.toString() },
      position: { line, character },
    });
    if (this.page === "closed") return;
    if (!graph) {
      this.showNothing("This file has no module.");
      return;
    }
    this.panel.title = `${graph.module} (diagram)`;
    if (graph.nodes.length === 0) {
      this.showNothing(`${graph.module} has no ports, registers or instances.`);
      return;
    }
    this.showGraph(graph);
  }

  private showGraph(graph: ModuleGraph): void {
    const appearance = appearanceOf(graph, this.commonNets);
    if (appearance !== this.appearance) {
      this.post({ type: "notice", text: `Laying out ${graph.module}…` });
      this.renderer.render({ graph, commonNets: this.commonNets });
    } else if (this.drawn === this.latest) {
      // The picture on screen is still right, but its clicks must go to the new locations.
      this.drawn = graph;
    }
    this.latest = graph;
    this.appearance = appearance;
  }

  private draw(svg: string): void {
    this.drawn = this.latest;
    this.post({ type: "draw", svg, module: this.drawn?.module ?? "" });
  }

  private showNothing(reason: string): void {
    this.renderer.cancel();
    this.latest = undefined;
    this.drawn = undefined;
    this.appearance = undefined;
    this.post({ type: "clear", reason });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "ready":
        // A page that VS Code has loaded anew is empty, and its buttons are reset.
        this.page = "ready";
        this.appearance = undefined;
        this.commonNets = "named";
        this.refresher.schedule();
        break;
      case "commonNets":
        this.commonNets = message.value;
        this.refresher.schedule();
        break;
      case "open": {
        const part = this.drawn?.[message.what][message.index];
        if (part) await goTo(part.location);
        break;
      }
      case "save":
        await this.save(message.svg);
        break;
    }
  }

  private async save(svg: string): Promise<void> {
    const target = await vscode.window.showSaveDialog({
      defaultUri: this.suggestedFile(),
      filters: { "SVG image": ["svg"] },
    });
    if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(svg));
  }

  /** A file named after the module, beside its source if that is on disk. */
  private suggestedFile(): vscode.Uri | undefined {
    const module = this.drawn?.module ?? "diagram";
    const name = `${module.replace(/\W+/g, "_")}.svg`;
    if (this.source.scheme === "file") return vscode.Uri.joinPath(this.source, "..", name);
    const workspace = vscode.workspace.workspaceFolders?.[0];
    return workspace && vscode.Uri.joinPath(workspace.uri, name);
  }
}

/**
 * All that decides how a graph looks. It leaves out the locations, since most edits only move
 * text, and must not cause a new layout.
 */
function appearanceOf(graph: ModuleGraph, commonNets: CommonNets): string {
  const dropLocations = (key: string, value: unknown) => (key === "location" ? undefined : value);
  return JSON.stringify([graph, commonNets], dropLocations);
}

function createPanel(extension: vscode.Uri): vscode.WebviewPanel {
  const place = { viewColumn: vscode.ViewColumn.Active, preserveFocus: true };
  return vscode.window.createWebviewPanel("virdant.diagram", "Block diagram", place, {
    enableScripts: true,
    retainContextWhenHidden: true,
    localResourceRoots: ["dist", "media"].map((folder) => vscode.Uri.joinPath(extension, folder)),
  });
}

/** There is at most one diagram, and it follows the cursor from file to file. */
export function registerDiagram(server: Server, extension: vscode.Uri): vscode.Disposable {
  let diagram: Diagram | undefined;

  function open(source: vscode.Uri): Diagram {
    const panel = createPanel(extension);
    setContext("virdant.diagramOpen", true);
    panel.onDidDispose(() => {
      diagram = undefined;
      setContext("virdant.diagramOpen", false);
    });
    return new Diagram(panel, source, server, extension);
  }

  async function showDiagram(argument?: vscode.Uri): Promise<void> {
    const source = chosenSource(argument);
    if (diagram) {
      diagram.panel.reveal(undefined, /* preserveFocus: */ true);
      diagram.show(source);
      return;
    }
    // A schematic is wider than it is tall, so it goes below the source.
    await vscode.commands.executeCommand("workbench.action.newGroupBelow");
    // A second call may have opened the diagram during that wait.
    diagram ??= open(source);
    diagram.show(source);
    await vscode.commands.executeCommand("workbench.action.focusAboveGroup");
  }

  return vscode.Disposable.from(
    registerCommand("virdant.showDiagram", showDiagram),
    registerCommand("virdant.saveDiagram", () => diagram?.post({ type: "save" })),
    new vscode.Disposable(() => void diagram?.panel.dispose()),
  );
}
