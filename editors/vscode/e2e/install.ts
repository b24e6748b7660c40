// Installs code-server, which is VS Code served to a browser, into e2e/host.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

const HOST = join(__dirname, "host");
/** code-server needs a newer Node than the extension is built with. */
export const NODE = join(HOST, `node_modules/node-linux-${process.arch}/bin/node`);
export const CODE_SERVER = join(HOST, "node_modules/code-server");
/** A copy of the lock file, written once an installation from it is complete. */
const INSTALLED_LOCK = join(HOST, "node_modules/.installed-lock");

/** Does nothing if the installation is up to date. */
export function installHost(): void {
  const lock = readFileSync(join(HOST, "package-lock.json"), "utf8");
  if (existsSync(INSTALLED_LOCK) && readFileSync(INSTALLED_LOCK, "utf8") === lock) return;

  npm(HOST, ["ci"], process.env);
  // VS Code's own lock file lacks an entry, so `npm ci` refuses it. `npm install` follows it too.
  const vscode = join(CODE_SERVER, "lib/vscode");
  const PATH = [dirname(NODE), process.env.PATH].join(delimiter);
  npm(vscode, ["install", "--omit=dev"], { ...process.env, PATH });
  // The tests need no assistant, and it would reach for the network.
  rmSync(join(vscode, "extensions/copilot"), { recursive: true, force: true });
  writeFileSync(INSTALLED_LOCK, lock);
}

function npm(cwd: string, args: string[], env: NodeJS.ProcessEnv): void {
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", [...args, ...flags], { cwd, env, stdio: "inherit" });
}
