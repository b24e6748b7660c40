// Writes virdant-ls.vsix. With VIRDANT_LS_BUNDLE set, the package holds that binary and is marked for this
// machine's platform, or for the one that VIRDANT_LS_TARGET names.

import { createVSIX } from "@vscode/vsce";
import { chmodSync, copyFileSync, mkdirSync, rmSync } from "node:fs";
import { bundledPath } from "../src/locate";

function bundle(binary: string): string {
  const target =
    process.env.VIRDANT_LS_TARGET ?? `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
  const destination = bundledPath(".", target.startsWith("win32"));
  mkdirSync("server");
  copyFileSync(binary, destination);
  chmodSync(destination, 0o755);
  return target;
}

async function main(): Promise<void> {
  rmSync("server", { recursive: true, force: true });
  const binary = process.env.VIRDANT_LS_BUNDLE;
  try {
    await createVSIX({
      packagePath: "virdant-ls.vsix",
      target: binary ? bundle(binary) : undefined,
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
