// `npm run e2e`. Further arguments go to Node's test runner, such as --test-name-pattern=diagram.

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installHost } from "./install";
import { ARTIFACTS, VSIX, requireTool } from "./paths";

/** Makes `unshare` run the command that follows in a network that has nothing but loopback. */
const ISOLATED = ["--net", "--map-root-user", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];

/** Runs Node, cut off from the network where the system allows that. */
function runNode(args: string[]): SpawnSyncReturns<Buffer> {
  const canIsolate = spawnSync("unshare", [...ISOLATED, "true"]).status === 0;
  if (!canIsolate) return spawnSync(process.execPath, args, { stdio: "inherit" });
  return spawnSync("unshare", [...ISOLATED, process.execPath, ...args], { stdio: "inherit" });
}

if (process.platform !== "linux") {
  throw new Error("The end-to-end tests run on Linux only.");
}
if (!existsSync(VSIX)) {
  throw new Error("There is no package to test. Run `VIRDANT_LS_BUNDLE=<binary> npm run package`.");
}
requireTool("chromium");
requireTool("iverilog");
installHost();
rmSync(ARTIFACTS, { recursive: true, force: true });

const runnerOptions = process.argv.slice(2);
const tests = join(__dirname, "editor.test.ts");
process.exitCode = runNode(["--import", "tsx", "--test", ...runnerOptions, tests]).status ?? 1;
