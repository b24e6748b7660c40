// Declares tests that each get a window and a workspace of their own.

import { basename, join } from "node:path";
import { after, before, test } from "node:test";
import type { Host } from "./host";
import { ARTIFACTS } from "./paths";
import type { Workbench } from "./workbench";

export interface Setup {
  /** The file that the window opens, relative to e2e/workspace. */
  open: string;
  /** The texts of further files for the workspace, by their paths. */
  files?: Record<string, string>;
  /** The state that the server reaches before the test begins. The default is `running`. */
  server?: "running" | "stopped";
}

type Steps = (code: Workbench) => Promise<void>;

/** Runs a host around the enclosing suite, and returns the function that declares a scenario. */
export function scenariosIn(host: Host): (name: string, setup: Setup, steps: Steps) => void {
  before(() => host.start());
  after(() => host.stop());
  return (name, setup, steps) => {
    test(name, () => runScenario(host, name, setup, steps));
  };
}

/** A scenario gets one try. If it fails, it leaves a screenshot in e2e/artifacts. */
async function runScenario(host: Host, name: string, setup: Setup, steps: Steps): Promise<void> {
  const code = await host.open(setup.open, setup.files);
  try {
    await code.serverIs(setup.server ?? "running");
    await code.activeEditorIs(basename(setup.open));
    await steps(code);
  } catch (error) {
    await code.page.screenshot({ path: join(ARTIFACTS, `${name.replace(/\W+/g, "-")}.png`) });
    throw error;
  } finally {
    await code.page.close();
  }
}
