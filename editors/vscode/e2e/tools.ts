import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const VSIX = join(__dirname, "../virdant-ls.vsix");

export function requireTool(name: string): string {
  const found = process.env.PATH?.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!found) throw new Error(`The end-to-end tests need ${name} on PATH.`);
  return found;
}
