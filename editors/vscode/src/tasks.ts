// Tasks that run the command line, and the Simulate command on top of them.

import * as path from "node:path";
import * as vscode from "vscode";
import { chosenSource, registerCommand } from "./editors";
import { SIMULATE_COMMAND } from "./protocol";
import type { Server } from "./server";

const TYPE = "virdant";

/** A task as the user writes it in tasks.json. package.json declares the same fields. */
interface Definition extends vscode.TaskDefinition {
  command: "check" | "build" | "sim";
  path?: string;
  top?: string;
  testbench?: string;
  vcd?: string;
}

type Scope = vscode.WorkspaceFolder | vscode.TaskScope;

function commandLine(definition: Definition): string[] {
  const words: string[] = [definition.command];
  if (definition.path) words.push(definition.path);
  if (definition.top) words.push("--top", definition.top);
  if (definition.testbench) words.push("--testbench", definition.testbench);
  if (definition.vcd) words.push("--vcd", definition.vcd);
  return words;
}

/** A task runs in its workspace folder. One that has none runs beside its file. */
function workingFolder(definition: Definition, scope: Scope): string | undefined {
  if (typeof scope === "object") return scope.uri.fsPath;
  return definition.path && path.dirname(definition.path);
}

function createTask(
  server: Server,
  definition: Definition,
  scope: Scope,
  name: string,
): vscode.Task {
  const cwd = workingFolder(definition, scope);
  const execution = new vscode.ProcessExecution(server.binary(), commandLine(definition), { cwd });
  // The server already reports what `check` and `build` find, so only a simulation adds problems.
  const problemMatchers = definition.command === "sim" ? ["$virdant-sim"] : [];
  const task = new vscode.Task(definition, scope, name, TYPE, execution, problemMatchers);
  if (definition.command === "build") task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true };
  return task;
}

/** The tasks that Run Task offers without any tasks.json. */
function defaultTasks(server: Server): vscode.Task[] {
  const tasks = [];
  for (const folder of vscode.workspace.workspaceFolders ?? []) {
    for (const command of ["check", "build", "sim"] as const) {
      tasks.push(createTask(server, { type: TYPE, command }, folder, command));
    }
  }
  return tasks;
}

/** Makes a task from tasks.json runnable. */
function resolveTask(server: Server, task: vscode.Task): vscode.Task {
  const scope = task.scope ?? vscode.TaskScope.Workspace;
  return createTask(server, task.definition as Definition, scope, task.name);
}

/** `isTop` marks the module that the manifest's `[prog] top` names. */
type SimulateArguments = [source: string, module: string, details?: { isTop: boolean }];

/**
 * The manifest's top module, if it is in this file. Otherwise this offers the modules that have a
 * Simulate lens, and the user may choose none.
 */
async function pickModule(source: vscode.Uri): Promise<string | undefined> {
  const lenses = await vscode.commands.executeCommand<vscode.CodeLens[]>(
    "vscode.executeCodeLensProvider",
    source,
  );
  const modules = [];
  for (const { command } of lenses) {
    if (command?.command !== SIMULATE_COMMAND) continue;
    const [, module, details] = command.arguments as SimulateArguments;
    if (details?.isTop) return module;
    modules.push(module);
  }
  if (modules.length === 0) throw new Error("This file has no module that can be simulated.");
  if (modules.length === 1) return modules[0];
  return vscode.window.showQuickPick(modules, { placeHolder: "Module to simulate" });
}

async function simulate(
  server: Server,
  argument?: vscode.Uri | string,
  module?: string,
): Promise<void> {
  if (!vscode.workspace.isTrusted) throw new Error("A simulation needs a trusted workspace.");
  const source = chosenSource(argument);
  if (source.scheme !== "file") {
    throw new Error("Save this file first: a simulation reads the design from disk.");
  }
  const top = module ?? (await pickModule(source));
  if (top === undefined) return;
  const scope = vscode.workspace.getWorkspaceFolder(source) ?? vscode.TaskScope.Workspace;
  const definition: Definition = { type: TYPE, command: "sim", path: source.fsPath, top };
  await vscode.tasks.executeTask(createTask(server, definition, scope, `sim ${top}`));
}

export function registerTasks(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand(SIMULATE_COMMAND, (source?: vscode.Uri | string, module?: string) =>
      simulate(server, source, module),
    ),
    vscode.tasks.registerTaskProvider(TYPE, {
      provideTasks: () => defaultTasks(server),
      resolveTask: (task) => resolveTask(server, task),
    }),
  );
}
