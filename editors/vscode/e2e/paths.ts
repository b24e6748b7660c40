// Where the end-to-end tests find their inputs and tools, and where they leave screenshots.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const VSIX = join(__dirname, "../virdant-ls.vsix");
export const ARTIFACTS = join(__dirname, "artifacts");

/** The path of a program on PATH. Throws if it is not there. */
export function requireTool(name: string): string {
  const searchPath = process.env.PATH ?? "";
  for (const folder of searchPath.split(delimiter)) {
    const program = join(folder, name);
    if (existsSync(program)) return program;
  }
  throw new Error(`The end-to-end tests need ${name} on PATH.`);
}
