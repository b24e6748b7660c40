// Finds the server's binary: the setting, then the one inside the package, then PATH.

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

/** All that the search depends on. It is passed in, so that tests need no VS Code. */
export interface SearchContext {
  /** The value of `virdant.server.path`. */
  setting: string;
  extensionFolder: string;
  workspaceFolder: string | undefined;
  trusted: boolean;
  home: string;
  /** The value of the environment variable `PATH`. */
  searchPath: string;
}

/** Where the package holds its server. `platform` is named as in `process.platform`. */
export function bundledPath(extensionFolder: string, platform: string = process.platform): string {
  const name = platform === "win32" ? "virdant-ls.exe" : "virdant-ls";
  return path.join(extensionFolder, "server", name);
}

/** Returns an absolute path, or throws a message for the user. */
export function locateServer(context: SearchContext): string {
  const setting = context.setting.trim();
  if (setting) return configuredServer(setting, context);

  const bundled = programAt(bundledPath(context.extensionFolder));
  if (bundled) return bundled;
  const installed = programOnPath("virdant-ls", context.searchPath);
  if (installed) return installed;
  throw new Error(
    'virdant-ls was not found. Install it by running "cargo xtask install" in its repository, ' +
      "or set virdant.server.path to the binary.",
  );
}

/** A wrong setting is an error. Falling back would run a server that the user did not ask for. */
function configuredServer(setting: string, context: SearchContext): string {
  const isBareName = setting === path.basename(setting);
  if (isBareName) {
    const program = programOnPath(setting, context.searchPath);
    if (program) return program;
    throw new Error(`virdant.server.path is "${setting}", which is not on PATH.`);
  }
  const program = programAt(absolutePath(setting, context));
  if (program) return program;
  throw new Error(`virdant.server.path is "${setting}", which is not an executable file.`);
}

/** Expands a leading `~`, `${userHome}` or `${workspaceFolder}`. */
function absolutePath(setting: string, { home, workspaceFolder, trusted }: SearchContext): string {
  // `home` comes from a function, since `replace` gives a `$` in a plain string a meaning.
  const file = setting
    .replace(/^(?:~|\$\{userHome\})(?=[\\/])/, () => home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(file)) return file;
  if (workspaceFolder !== undefined && trusted) return path.resolve(workspaceFolder, file);
  throw new Error(
    `virdant.server.path is "${setting}", a relative path, ` +
      "which needs an open and trusted workspace.",
  );
}

function programOnPath(name: string, searchPath: string): string | undefined {
  for (const folder of searchPath.split(path.delimiter)) {
    // A relative entry would let an untrusted workspace supply the binary.
    if (!path.isAbsolute(folder)) continue;
    const program = programAt(path.join(folder, name));
    if (program) return program;
  }
  return undefined;
}

/** The file, if it can be run. On Windows, its name may lack `.exe`. */
function programAt(file: string): string | undefined {
  const candidates = process.platform === "win32" ? [`${file}.exe`, file] : [file];
  return candidates.find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
