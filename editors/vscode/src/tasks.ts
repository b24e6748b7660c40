// Tasks that run the command line, and the Simulate command on top of them.

import * as path from "node:path";
import * as vscode from "vscode";
import { chosenSource, command } from "./editors";
import { SIMULATE_COMMAND } from "./protocol";
import type { Server } from "./server";

const TYPE = "virdant";

interface Definition extends vscode.TaskDefinition {
  command: "check" | "build" | "sim";
  path?: string;
  top?: string;
  testbench?: string;
  vcd?: string;
}

type Scope = vscode.WorkspaceFolder | vscode.TaskScope;

function commandLine(definition: Definition): string[] {
  const options = (["top", "testbench", "vcd"] as const).flatMap((option) => {
    const value = definition[option];
    return value ? [`--${option}`, value] : [];
  });
  return [definition.command, ...(definition.path ? [definition.path] : []), ...options];
}

function createTask(server: Server, definition: Definition, scope: Scope, name: string): vscode.Task {
  const cwd = typeof scope === "object" ? scope.uri.fsPath : definition.path && path.dirname(definition.path);
  const execution = new vscode.ProcessExecution(server.binary(), commandLine(definition), { cwd });
  // The server already reports what `check` and `build` find, so only a simulation adds problems.
  const task = new vscode.Task(
    definition,
    scope,
    name,
    TYPE,
    execution,
    definition.command === "sim" ? ["$virdant-sim"] : [],
  );
  if (definition.command === "build") task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true };
  return task;
}

/** Offers the modules that the server gives a Simulate lens. */
async function pickModule(source: vscode.Uri): Promise<string | undefined> {
  const lenses = await vscode.commands.executeCommand<vscode.CodeLens[]>("vscode.executeCodeLensProvider", source);
  const modules = lenses.flatMap(({ command }) =>
    command?.command === SIMULATE_COMMAND ? [String(command.arguments?.[1])] : [],
  );
  if (modules.length === 0) throw new Error("This file has no module that can be simulated.");
  return modules.length === 1
    ? modules[0]
    : vscode.window.showQuickPick(modules, { placeHolder: "Module to simulate" });
}

async function simulate(server: Server, argument?: vscode.Uri | string, module?: string): Promise<void> {
  if (!vscode.workspace.isTrusted) throw new Error("A simulation needs a trusted workspace.");
  const source = chosenSource(argument);
  if (source.scheme !== "file") throw new Error("Save this file first: a simulation reads the design from disk.");
  const top = module ?? (await pickModule(source));
  if (top === undefined) return;
  const scope = vscode.workspace.getWorkspaceFolder(source) ?? vscode.TaskScope.Workspace;
  const definition: Definition = { type: TYPE, command: "sim", path: source.fsPath, top };
  await vscode.tasks.executeTask(createTask(server, definition, scope, `sim ${top}`));
}

export function registerTasks(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    command(SIMULATE_COMMAND, (source?: vscode.Uri | string, module?: string) => simulate(server, source, module)),
    vscode.tasks.registerTaskProvider(TYPE, {
      provideTasks: () =>
        (vscode.workspace.workspaceFolders ?? []).flatMap((folder) =>
          (["check", "build", "sim"] as const).map((name) =>
            createTask(server, { type: TYPE, command: name }, folder, name),
          ),
        ),
      resolveTask: (task) =>
        createTask(server, task.definition as Definition, task.scope ?? vscode.TaskScope.Workspace, task.name),
    }),
  );
}
