// `npm run build`. Writes dist/: the bundles, the grammars, and the licences of the project and
// of the packages that are bundled.

import { buildSync, type Metafile } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { verilog } from "../grammars/verilog";
import { markdown, virdant } from "../grammars/virdant";

/** The start of a path inside a package, such as `node_modules/@scope/name`. */
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

/** The text of all licence files in a folder. */
function licences(folder: string): string {
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length === 0) throw new Error(`${folder} has no licence file`);
  return files.map((file) => readFileSync(join(folder, file), "utf8")).join("\n");
}

/** The licences of every npm package that has code in a bundle. */
function bundledLicences(bundle: Metafile): string {
  const folders = new Set<string>();
  for (const file of Object.keys(bundle.inputs)) {
    const folder = PACKAGE_FOLDER.exec(file)?.[0];
    if (folder) folders.add(folder);
  }
  const sections = [];
  for (const folder of [...folders].sort()) {
    const name = folder.replace(/^.*node_modules\//, "");
    sections.push(`==== ${name} (npm) ====\n\n${licences(folder)}`);
  }
  return sections.join("\n");
}

rmSync("dist", { recursive: true, force: true });
const common = { bundle: true, minify: true, outdir: "dist", logLevel: "warning" } as const;
const { metafile } = buildSync({
  ...common,
  entryPoints: { extension: "src/extension.ts", "diagram-worker": "src/diagram/worker.ts" },
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});
buildSync({ ...common, entryPoints: { webview: "webview/main.ts" }, target: "es2022" });

for (const [name, grammar] of Object.entries({ virdant, verilog, markdown })) {
  writeFileSync(`dist/${name}.tmLanguage.json`, JSON.stringify(grammar));
}
const ownLicences = `==== virdant-ls ====\n\n${licences("../..")}`;
writeFileSync("dist/LICENSES.txt", `${ownLicences}\n${bundledLicences(metafile)}`);
