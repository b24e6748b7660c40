// `npm run package`. Writes virdant-ls.vsix.
//
// With VIRDANT_LS_BUNDLE set, the package holds that binary. It is then marked for this machine's
// platform, or for the one that VIRDANT_LS_TARGET names.

import { createVSIX } from "@vscode/vsce";
import { chmodSync, copyFileSync, mkdirSync, rmSync } from "node:fs";
import { bundledPath } from "../src/locate";

/** This machine as VS Code names it, such as `linux-x64`. */
function ownTarget(): string {
  const architecture = process.arch === "arm" ? "armhf" : process.arch;
  return `${process.platform}-${architecture}`;
}

/** Copies the binary to where the package picks it up. */
function addServer(binary: string, target: string): void {
  const [platform] = target.split("-");
  const destination = bundledPath(".", platform);
  mkdirSync("server");
  copyFileSync(binary, destination);
  chmodSync(destination, 0o755);
}

async function main(): Promise<void> {
  rmSync("server", { recursive: true, force: true });
  const binary = process.env.VIRDANT_LS_BUNDLE;
  try {
    // A package with no binary has no target, and installs anywhere.
    let target: string | undefined;
    if (binary) {
      target = process.env.VIRDANT_LS_TARGET ?? ownTarget();
      addServer(binary, target);
    }
    await createVSIX({
      packagePath: "virdant-ls.vsix",
      target,
      dependencies: false,
      allowMissingRepository: true,
      skipLicense: true,
    });
  } finally {
    rmSync("server", { recursive: true, force: true });
  }
}

main().catch((error: unknown) => {
  console.error(`Could not package the extension: ${String(error)}`);
  process.exitCode = 1;
});
