// The tree of instances. Each level is fetched when it is expanded.

import * as vscode from "vscode";
import { command, goTo } from "./editors";
import type { Instance } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";

const VIEW = "virdant.hierarchy";
const REFRESH_MS = 400;

class Item extends vscode.TreeItem {
  constructor(
    readonly instance: Instance,
    override readonly id: string,
    isTop: boolean,
  ) {
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    super(instance.name, instance.hasChildren ? Collapsed : None);
    const file = vscode.workspace.asRelativePath(vscode.Uri.parse(instance.location.uri));
    this.description = isTop ? file : instance.module;
    this.tooltip = `${instance.external ? "ext " : ""}mod ${instance.module}\n${file}:${instance.location.range.start.line + 1}`;
    this.iconPath = new vscode.ThemeIcon(instance.external ? "plug" : isTop ? "symbol-class" : "symbol-field");
    this.contextValue = instance.moduleLocation ? "resolved" : "unresolved";
    this.command = { command: `${VIEW}.goToInstance`, title: "Go to Instance", arguments: [this] };
  }
}

async function children(server: Server, parent?: Item): Promise<Item[]> {
  if (server.status.state === "stopped") return [];
  const instances = await server.request("virdant/instanceTree", parent ? { parent: parent.instance.id } : {});
  // Ids made of names survive edits, which keeps branches open. Half-typed code may repeat a name.
  const seen = new Map<string, number>();
  return instances.map((instance) => {
    const path = `${parent?.id ?? instance.location.uri}/${instance.name}`;
    const repeats = seen.get(path) ?? 0;
    seen.set(path, repeats + 1);
    return new Item(instance, `${path}#${repeats}`, !parent);
  });
}

export function registerHierarchy(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  // VS Code puts off the refresh of a hidden view until it is shown.
  const refresher = new Refresher(REFRESH_MS, () => changed.fire(), server.logError);
  const treeDataProvider: vscode.TreeDataProvider<Item> = {
    onDidChangeTreeData: changed.event,
    getTreeItem: (item) => item,
    getChildren: (parent) =>
      children(server, parent).catch((error: unknown) => {
        server.logError(error);
        return [];
      }),
  };
  return vscode.Disposable.from(
    refresher,
    vscode.window.createTreeView(VIEW, { treeDataProvider, showCollapseAll: true }),
    server.onDidChangeDesign(refresher.schedule),
    command("virdant.showHierarchy", () => vscode.commands.executeCommand(`${VIEW}.focus`)),
    command(`${VIEW}.goToInstance`, ({ instance }: Item) => goTo(instance.location, { preserveFocus: true })),
    command(`${VIEW}.goToModule`, ({ instance }: Item) => goTo(instance.moduleLocation ?? instance.location)),
    command(`${VIEW}.showDiagram`, async ({ instance }: Item) => {
      await goTo(instance.moduleLocation ?? instance.location);
      await vscode.commands.executeCommand("virdant.showDiagram");
    }),
  );
}
