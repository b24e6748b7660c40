// The tree of instances. Each level is fetched when it is expanded.

import * as vscode from "vscode";
import { displayPath, goTo, registerCommand } from "./editors";
import type { Instance } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";

const VIEW = "virdant.hierarchy";
const REFRESH_MS = 400;

/** A row of the tree: a top module, or an instance below one. */
class Row extends vscode.TreeItem {
  constructor(
    readonly instance: Instance,
    override readonly id: string,
    parent: Row | undefined,
  ) {
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    super(instance.name, instance.hasChildren ? Collapsed : None);
    const file = displayPath(instance.location.uri);
    const line = instance.location.range.start.line + 1;
    const keyword = instance.external ? "ext mod" : "mod";
    this.description = parent ? instance.module : file;
    this.tooltip = `${keyword} ${instance.module}\n${file}:${line}`;
    this.iconPath = new vscode.ThemeIcon(iconOf(instance, parent));
    // package.json offers the buttons that need the module only on resolved rows.
    this.contextValue = instance.moduleLocation ? "resolved" : "unresolved";
    this.command = { command: `${VIEW}.goToInstance`, title: "Go to Instance", arguments: [this] };
  }
}

function iconOf(instance: Instance, parent: Row | undefined): string {
  if (instance.external) return "plug";
  return parent ? "symbol-field" : "symbol-class";
}

async function fetchRows(server: Server, parent: Row | undefined): Promise<Row[]> {
  if (server.status.state === "stopped") return [];
  const params = parent ? { parent: parent.instance.id } : {};
  const instances = await server.request("virdant/instanceTree", params);

  // VS Code keeps a branch open for as long as its id stays the same, so ids are made of names,
  // which survive edits. Half-typed code may repeat a name, and a count tells those rows apart.
  const rows = [];
  const counts = new Map<string, number>();
  for (const instance of instances) {
    const path = `${parent?.id ?? instance.location.uri}/${instance.name}`;
    const earlier = counts.get(path) ?? 0;
    counts.set(path, earlier + 1);
    rows.push(new Row(instance, `${path}#${earlier}`, parent));
  }
  return rows;
}

function goToInstance({ instance }: Row): Promise<void> {
  return goTo(instance.location, { preserveFocus: true });
}

function goToModule({ instance }: Row): Promise<void> {
  return goTo(instance.moduleLocation ?? instance.location);
}

async function showDiagram(row: Row): Promise<void> {
  // The diagram shows the module around the cursor.
  await goToModule(row);
  await vscode.commands.executeCommand("virdant.showDiagram");
}

export function registerHierarchy(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  // A hidden view costs nothing, since VS Code puts off its refresh until it is shown.
  const refresher = new Refresher(REFRESH_MS, () => changed.fire(), server.logError);
  const treeDataProvider: vscode.TreeDataProvider<Row> = {
    onDidChangeTreeData: changed.event,
    getTreeItem: (row) => row,
    async getChildren(parent) {
      try {
        return await fetchRows(server, parent);
      } catch (error) {
        server.logError(error);
        return [];
      }
    },
  };
  return vscode.Disposable.from(
    refresher,
    vscode.window.createTreeView(VIEW, { treeDataProvider, showCollapseAll: true }),
    server.onDidChangeDesign(refresher.schedule),
    registerCommand("virdant.showHierarchy", () => vscode.commands.executeCommand(`${VIEW}.focus`)),
    registerCommand(`${VIEW}.goToInstance`, goToInstance),
    registerCommand(`${VIEW}.goToModule`, goToModule),
    registerCommand(`${VIEW}.showDiagram`, showDiagram),
  );
}
