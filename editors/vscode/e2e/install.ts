// Installs code-server, which is VS Code served to a browser, into e2e/host.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

const HOST = join(__dirname, "host");
export const NODE = join(HOST, `node_modules/node-linux-${process.arch}/bin/node`);
export const CODE_SERVER = join(HOST, "node_modules/code-server");

export function installHost(): void {
  const lock = readFileSync(join(HOST, "package-lock.json"), "utf8");
  const stamp = join(HOST, "node_modules/.installed-lock");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;

  const npm = (cwd: string, args: string[], env = process.env) =>
    execFileSync("npm", [...args, "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"], {
      cwd,
      env,
      stdio: "inherit",
    });
  npm(HOST, ["ci"]);
  // VS Code's own lock file is followed, but lacks an entry, so `npm ci` refuses it.
  const PATH = [dirname(NODE), process.env.PATH].join(delimiter);
  npm(join(CODE_SERVER, "lib/vscode"), ["install", "--omit=dev"], { ...process.env, PATH });
  // The tests need no assistant, and it would reach for the network.
  rmSync(join(CODE_SERVER, "lib/vscode/extensions/copilot"), { recursive: true, force: true });
  writeFileSync(stamp, lock);
}
