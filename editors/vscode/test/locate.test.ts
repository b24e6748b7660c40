// Tests the search for the server's binary.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, test } from "node:test";
import { type SearchContext, bundledPath, locateServer } from "../src/locate";

const root = mkdtempSync(join(tmpdir(), "virdant-locate-"));
after(() => rmSync(root, { recursive: true }));

/** Writes an empty file, which by default can be run, and returns its path. */
function file(path: string, mode = 0o755): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "", { mode });
  return path;
}

const bundled = file(bundledPath(join(root, "extension")));
const onPath = file(join(root, "bin/virdant-ls"));
const inHome = file(join(root, "home/my server"));
const inWorkspace = file(join(root, "workspace/tools/virdant-ls"));

function locate(changes: Partial<SearchContext>): string {
  return locateServer({
    setting: "",
    extensionFolder: join(root, "extension"),
    workspaceFolder: join(root, "workspace"),
    trusted: true,
    home: join(root, "home"),
    searchPath: dirname(onPath),
    ...changes,
  });
}

test("the setting comes first, then the bundled binary, then PATH", () => {
  assert.equal(locate({ setting: inHome }), inHome);
  assert.equal(locate({}), bundled);
  assert.equal(locate({ extensionFolder: root }), onPath);
});

test("the setting may be a name on PATH, or start at the home or workspace folder", () => {
  assert.equal(locate({ setting: "virdant-ls" }), onPath);
  assert.equal(locate({ setting: "~/my server" }), inHome);
  assert.equal(locate({ setting: "${workspaceFolder}/tools/virdant-ls" }), inWorkspace);
  assert.equal(locate({ setting: "tools/virdant-ls" }), inWorkspace);
});

test("a wrong setting is named, and not passed over", () => {
  assert.throws(() => locate({ setting: "nothing" }), /"nothing", which is not on PATH/);
  assert.throws(() => locate({ setting: root }), /not an executable file/);
  assert.throws(
    () => locate({ setting: file(join(root, "notes"), 0o644) }),
    /not an executable file/,
  );
});

test("a workspace cannot supply the binary unless it is trusted and named", () => {
  assert.throws(() => locate({ setting: "tools/virdant-ls", trusted: false }), /trusted workspace/);
  const searchPath = relative(".", dirname(inWorkspace));
  assert.throws(() => locate({ extensionFolder: root, searchPath }), /not found/);
});

test("with no binary, the message says how to install one", () => {
  assert.throws(() => locate({ extensionFolder: root, searchPath: "" }), /cargo xtask install/);
});
