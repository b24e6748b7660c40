// Writes dist/: the bundles, the grammars, and the licences of the project and of what is bundled.

import { buildSync, type Metafile } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { verilog } from "../grammars/verilog";
import { markdown, virdant } from "../grammars/virdant";

function licences(folder: string): string {
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length === 0) throw new Error(`${folder} has no licence file`);
  return files.map((file) => readFileSync(join(folder, file), "utf8")).join("\n");
}

function notices(bundle: Metafile): string {
  const folders = Object.keys(bundle.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => `==== ${folder.replace(/^.*node_modules\//, "")} (npm) ====\n\n${licences(folder)}`)
    .join("\n");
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
writeFileSync("dist/LICENSES.txt", `==== virdant-ls ====\n\n${licences("../..")}\n${notices(metafile)}`);
