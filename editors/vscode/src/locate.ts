// Finds the server's binary: the setting, then the one inside the package, then PATH.

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  /** The value of `virdant.server.path`. */
  setting: string;
  extensionFolder: string;
  workspaceFolder: string | undefined;
  trusted: boolean;
  home: string;
  searchPath: string;
}

const WINDOWS = process.platform === "win32";

export function bundledPath(extensionFolder: string, windows = WINDOWS): string {
  return path.join(extensionFolder, "server", windows ? "virdant-ls.exe" : "virdant-ls");
}

/** Returns an absolute path, or throws a message for the user. */
export function locateServer(around: Surroundings): string {
  const setting = around.setting.trim();
  if (setting) return configured(setting, around);
  const found = program(bundledPath(around.extensionFolder)) ?? onPath("virdant-ls", around.searchPath);
  if (found) return found;
  throw new Error(
    'virdant-ls was not found. Install it by running "cargo xtask install" in its repository, ' +
      "or set virdant.server.path to the binary.",
  );
}

/** A wrong setting is an error, since falling back would run a server that the user did not ask for. */
function configured(setting: string, around: Surroundings): string {
  const isName = setting === path.basename(setting);
  const found = isName ? onPath(setting, around.searchPath) : program(expand(setting, around));
  if (found) return found;
  throw new Error(`virdant.server.path is "${setting}", which is not ${isName ? "on PATH" : "an executable file"}.`);
}

function expand(setting: string, { home, workspaceFolder, trusted }: Surroundings): string {
  const file = setting.replace(/^(?:~|\$\{userHome\})(?=[\\/])/, () => home).replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(file)) return file;
  if (workspaceFolder !== undefined && trusted) return path.resolve(workspaceFolder, file);
  throw new Error(`virdant.server.path is "${setting}", a relative path, which needs an open and trusted workspace.`);
}

function onPath(name: string, searchPath: string): string | undefined {
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder)) // A relative entry would let the workspace supply the binary.
    .map((folder) => program(path.join(folder, name)))
    .find((file) => file !== undefined);
}

function program(file: string): string | undefined {
  return (WINDOWS ? [`${file}.exe`, file] : [file]).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
