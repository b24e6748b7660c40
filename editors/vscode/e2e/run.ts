// `npm run e2e`. Further arguments go to Node's test runner, such as --test-name-pattern=diagram.

import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installHost } from "./install";
import { VSIX, requireTool } from "./tools";

/** Runs its arguments in a network of their own, which has nothing but loopback. */
const ISOLATED = ["--net", "--map-root-user", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];

if (process.platform !== "linux") throw new Error("The end-to-end tests run on Linux only.");
if (!existsSync(VSIX))
  throw new Error("There is no package to test. Run `VIRDANT_LS_BUNDLE=<binary> npm run package`.");
requireTool("chromium");
requireTool("iverilog");
installHost();
rmSync(join(__dirname, "artifacts"), { recursive: true, force: true });

const tests = ["--import", "tsx", "--test", ...process.argv.slice(2), join(__dirname, "editor.test.ts")];
const canIsolate = spawnSync("unshare", [...ISOLATED, "true"]).status === 0;
const { status } = canIsolate
  ? spawnSync("unshare", [...ISOLATED, process.execPath, ...tests], { stdio: "inherit" })
  : spawnSync(process.execPath, tests, { stdio: "inherit" });
process.exitCode = status ?? 1;
