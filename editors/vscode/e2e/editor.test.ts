// Tests the packaged extension and its bundled server, in real VS Code.
//
// Lines and columns count from 1, and refer to the files in e2e/workspace.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import snippets2024 from "../snippets/2024.json";
import snippets2026 from "../snippets/2026.json";
import { Host } from "./host";
import { type Setup, scenariosIn } from "./scenario";
import { eventually, shows, textOf } from "./waiting";
import { PREVIEW_GROUP, SOURCE_GROUP, type Workbench } from "./workbench";

const COUNTER = "classic/counter.vir";
const TOP = "beacon/src/top.vir";
const OPEN_PREVIEW = "Open Verilog Preview to the Side";

/** Workspace settings that name a server which does not exist yet. */
const OWN_SERVER_SETTINGS = {
  ".vscode/settings.json": JSON.stringify({
    "virdant.server.path": "${workspaceFolder}/my-server",
  }),
};

const BOARD_TASK = {
  label: "Try the board",
  type: "virdant",
  command: "sim",
  path: "classic/board.vir",
  problemMatcher: "$virdant-sim",
};
/** A design that checks, but that the simulator refuses, since no Verilog defines `Gone`. */
const BOARD_FILES = {
  "classic/board.vir": [
    "ext mod Gone { incoming a : Bit; }",
    "mod Board {",
    "incoming a : Bit;",
    "mod g of Gone;",
    "g.a := a;",
    "}",
  ].join("\n"),
  ".vscode/tasks.json": JSON.stringify({ version: "2.0.0", tasks: [BOARD_TASK] }),
};

/** `user.vir` refers to `draft.vir`, which has the workspace's only error. */
const DRAFT_FILES = {
  "drafts/draft.vir": "mod Draft {\n    outgoing y : Bit\n    y := nothing\n}\n",
  "drafts/user.vir": "import draft\nmod User {\n    mod d of draft::Draft\n    unused d.y\n}\n",
};

/** A project whose `ext mod` matches its Verilog. Its source is named in capitals. */
const CELL_FILES = {
  "cells/Virdant.toml": "",
  "cells/src/CELL.VIR": "ext export mod cell { incoming a : Bit }\n",
  "cells/ext/cell.v": "module cell(input a);\nendmodule\n",
};

const WAYS_TO_EXPORT: Record<string, (code: Workbench) => Promise<void>> = {
  "title bar": (code) => code.clickTitleButton("Export to Verilog"),
  palette: (code) => code.run("Virdant: Export to Verilog"),
  lens: (code) => code.clickLens("Export"),
  "code action": (code) => code.runCodeAction("Export to Verilog"),
};

/** A snippet's text with the default in each tab stop: `${1:a} + $1` becomes `a + a`. */
function withDefaults(snippet: string, defaults = new Map<string, string>()): string {
  const tabStop = /\$\{(\d):([^}]*)\}|\$(\d)/g;
  return snippet.replace(tabStop, (_, defined?: string, value?: string, repeated?: string) => {
    if (defined === undefined) return defaults.get(repeated ?? "") ?? "";
    const text = withDefaults(value ?? "", defaults);
    defaults.set(defined, text);
    return text;
  });
}

/** A whole source file made of one snippet. A snippet for a register needs a module around it. */
function sourceFrom(snippet: { prefix: string; body: string[] }): string {
  const text = withDefaults(snippet.body.join("\n"));
  if (!text.startsWith("reg")) return text;
  const end = snippet.prefix.endsWith("2024") ? ";" : "";
  return `mod M {\nincoming clock : Clock${end}\nincoming reset : Bit${end}\n${text}\n}`;
}

describe("in a trusted workspace", () => {
  const host = new Host({ trusted: true });
  const scenario = scenariosIn(host);

  scenario("a diagnostic appears and clears", { open: COUNTER }, async (code) => {
    await code.insert(8, 19, "x");
    await code.errorSquiggle.waitFor({ state: "attached" });
    await code.run("View: Toggle Problems");
    await shows(code.problems, /countx/);

    await code.moveTo(8, 20);
    await code.page.keyboard.press("Backspace");
    await code.errorSquiggle.waitFor({ state: "detached" });
  });

  const withDraft: Setup = { open: "drafts/user.vir", files: DRAFT_FILES };
  scenario("a file that is open without a tab keeps its errors", withDraft, async (code) => {
    await code.run("View: Toggle Problems");
    await shows(code.problems, /nothing/);
    await code.moveTo(3, 22);
    // This view opens a document to show one of its lines, and VS Code then keeps it for minutes.
    await code.run("References: Find All References");
    const references = code.page.locator(".sidebar .customview-tree");
    await references.getByText("draft.vir").click();
    await shows(references, /mod Draft/);

    // The server works in order. So once this error shows, it knows that the draft is open.
    await code.insert(4, 15, "z");
    await shows(code.problems, /yz/);
    assert.match(await textOf(code.problems), /nothing/);
  });

  const withCell: Setup = { open: "cells/src/CELL.VIR", files: CELL_FILES };
  scenario("unsaved Verilog and manifests count", withCell, async (code) => {
    await code.run("View: Toggle Problems");
    await code.openFile("cells/ext/cell.v");
    await code.insert(1, 19, "[3:0] ");
    await shows(code.problems, /ext-mismatch/);
    await code.run("File: Revert File");
    await code.problems.filter({ hasText: /ext-mismatch/ }).waitFor({ state: "detached" });

    await code.openFile("cells/Virdant.toml");
    await code.insert(1, 1, "= 1");
    await shows(code.problems, /bad-manifest/);
    assert.equal(await code.problems.filter({ hasText: "bad-manifest" }).count(), 1);
  });

  scenario("hover, definition and the instances lens", { open: TOP }, async (code) => {
    await code.moveTo(27, 23);
    await code.hoverShows(/presses : Word\[8\][^]*How often the button/);

    await code.clickLens("1 instance");
    await shows(code.page.locator(".peekview-widget .ref-tree"), /mod edge of Edge/);
    await code.page.locator(".peekview-actions .codicon-close").click();

    await code.moveTo(31, 20);
    await code.page.keyboard.press("F12");
    await code.activeEditorIs("uart.vir");
    await code.cursorIsAt(7, 14);
  });

  scenario("completion after ->", { open: COUNTER }, async (code) => {
    await code.moveTo(8, 19);
    await code.page.keyboard.type("->");
    await code.page.locator(".suggest-widget .monaco-list-row", { hasText: /^add/ }).click();
    await shows(code.lines(), /value := count->add\(/);
  });

  scenario(
    "export writes the unsaved text, unless it has errors",
    { open: COUNTER },
    async (code) => {
      const build = join(code.folder, "classic/build");
      await code.insert(8, 19, "->dec");
      await code.clickTitleButton("Export to Verilog");
      await shows(code.notifications, /dec/);
      assert.equal(existsSync(build), false);

      await code.insert(8, 24, "()");
      for (const [way, exportVerilog] of Object.entries(WAYS_TO_EXPORT)) {
        await code.moveTo(4, 1);
        await exportVerilog(code);
        await code.activeEditorIs("counter.v");
        assert.match(readFileSync(join(build, "counter.v"), "utf8"), /count - /, way);
        await code.run("View: Close Editor");
        await code.activeEditorIs("counter.vir");
        rmSync(build, { recursive: true });
      }
    },
  );

  scenario(
    "the preview follows edits and the cursor, and goes stale",
    { open: COUNTER },
    async (code) => {
      const verilog = code.lines(PREVIEW_GROUP);
      await code.clickTitleButton(OPEN_PREVIEW);
      await shows(verilog, /assign value = count;/);

      await code.moveTo(8, 1);
      await eventually(async () => {
        assert.equal(await code.markedLines(PREVIEW_GROUP), "assign value = count;");
      });
      const update = verilog.filter({ hasText: /count\s<=/ });
      await update.first().click();
      await eventually(async () => {
        assert.match(await code.markedLines(SOURCE_GROUP), /^count <= if reset.*$/);
      });

      await code.insert(8, 19, "->not()");
      await shows(verilog, /assign value = ~count;/);

      await code.insert(8, 19, "x");
      await eventually(async () => assert.match(await code.previewBanner(), /Stale: .*countx/));
      assert.match(await textOf(verilog), /assign value = ~count;/);
      await code.page.keyboard.press("Backspace");
      await eventually(async () => assert.doesNotMatch(await code.previewBanner(), /Stale/));
      assert.deepEqual(readdirSync(join(code.folder, "classic")), ["counter.vir"]);
    },
  );

  scenario("the preview turns to the active source", { open: TOP }, async (code) => {
    await code.run(`Virdant: ${OPEN_PREVIEW}`);
    await shows(code.lines(PREVIEW_GROUP), /module Top/);
    await code.moveTo(31, 20);
    await code.page.keyboard.press("F12");
    await shows(code.lines(PREVIEW_GROUP), /module \\uart::Sender/);
    await shows(code.group(PREVIEW_GROUP).locator(".tab"), /^uart\s*\.sv \(preview\)\s*$/);
  });

  scenario("an untitled buffer is served", { open: COUNTER }, async (code) => {
    await code.run("File: New Untitled Text File");
    await code.activeEditorIs("Untitled-1");
    await code.run("Snippets: Fill File with Snippet");
    await code.page.getByPlaceholder("Select a snippet").fill("fsm-2026");
    await code.promptChoices.getByText("fsm-2026").click();
    await code.clickTitleButton(OPEN_PREVIEW);
    await shows(code.lines(PREVIEW_GROUP), /module .*Machine/);
  });

  scenario(
    "the hierarchy expands, goes to the source and follows the disk",
    { open: COUNTER },
    async (code) => {
      await code.diskIsWatched();
      await code.run("Virdant: Show Hierarchy");
      await code.expandInHierarchy("Top");
      await code.expandInHierarchy("sender");
      await code.hierarchyRow("baud").click();
      await code.activeTabIs("uart.vir");
      await code.cursorIsAt(10, 9);

      writeFileSync(join(code.folder, "classic/spare.vir"), "mod Spare {}\n");
      await code.hierarchyRow("Spare").waitFor();
      await shows(code.hierarchyRow("baud"), /Divider/);
    },
  );

  scenario(
    "the diagram shows the module, goes to the source and saves as SVG",
    { open: TOP },
    async (code) => {
      const blockNames = code.diagram.locator(".block .name");
      await code.moveTo(5, 1);
      await code.clickTitleButton("Show Block Diagram");
      await blockNames.filter({ hasText: "presses" }).click();
      await code.cursorIsAt(17, 9);
      const names = await blockNames.allTextContents();
      assert.equal(names.sort().join(" "), "button clock edge led presses reset sender tx");

      const clockWire = code.diagram.locator(".wire.clock .line").first();
      const stub = await clockWire.getAttribute("d");
      await code.diagram.getByRole("button", { name: "All wires" }).click();
      await eventually(async () => assert.notEqual(await clockWire.getAttribute("d"), stub));

      await code.diagram.getByRole("button", { name: "Save SVG" }).click();
      await eventually(async () => assert.match(await code.prompt.inputValue(), /Top\.svg$/));
      await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
      const sources = join(code.folder, "beacon/src");
      await eventually(() => {
        const picture = readdirSync(sources).find((name) => name.endsWith(".svg"));
        assert.ok(picture, "no picture was saved");
        const svg = readFileSync(join(sources, picture), "utf8");
        assert.match(svg, /<text [^>]*fill="rgb[^>]*>presses<[^]*<\/svg>/);
      });

      await code.moveTo(40, 1);
      await blockNames.filter({ hasText: "before" }).waitFor();
      await code.insert(39, 1, "reg added : Bit on clock");
      await blockNames.filter({ hasText: "added" }).waitFor();
    },
  );

  scenario("the Simulate lens runs Icarus Verilog", { open: COUNTER }, async (code) => {
    await code.clickLens("Simulate");
    await shows(code.terminal, /--top Counter[^]*\$finish/);
  });

  const withBoard: Setup = { open: COUNTER, files: BOARD_FILES };
  scenario("a task's simulator errors become problems in the source", withBoard, async (code) => {
    await code.runTask(BOARD_TASK.label);
    await shows(code.terminal, /Unknown module type/);
    await code.run("View: Toggle Problems");
    await code.page.locator(".markers-panel").getByText("Unknown module type: Gone").click();
    await code.activeTabIs("board.vir");
    await code.cursorIsAt(4, 1);
  });

  const withoutServer: Setup = { open: COUNTER, files: OWN_SERVER_SETTINGS, server: "stopped" };
  scenario(
    "a missing server gets one message, and a restart finds it",
    withoutServer,
    async (code) => {
      const server = join(code.folder, "my-server");
      await shows(
        code.notifications,
        /^virdant\.server\.path is ".*\/my-server", which is not an executable file\.$/,
      );
      await code.insert(8, 19, "x");
      symlinkSync(host.binary, server);
      await code.run("Virdant: Restart Server");
      await code.errorSquiggle.waitFor({ state: "attached" });

      rmSync(server);
      await code.run("Virdant: Restart Server");
      await code.serverIs("stopped");
      await code.errorSquiggle.waitFor({ state: "detached" });
    },
  );

  test("every snippet checks as it stands", () => {
    const file = join(host.newFolder(), "snippet.vir");
    for (const snippet of Object.values({ ...snippets2024, ...snippets2026 })) {
      writeFileSync(file, sourceFrom(snippet));
      const check = spawnSync(host.binary, ["check", file], { encoding: "utf8" });
      assert.equal(check.status, 0, `${snippet.prefix}: ${check.stdout}${check.stderr}`);
    }
  });
});

describe("in an untrusted workspace", () => {
  const scenario = scenariosIn(new Host({ trusted: false }));

  const withOwnServer: Setup = { open: COUNTER, files: OWN_SERVER_SETTINGS };
  scenario("the workspace's choice of binary is ignored", withOwnServer, async (code) => {
    await shows(code.page.locator(".statusbar"), /Restricted Mode/);
    await code.insert(8, 19, "x");
    await code.errorSquiggle.waitFor({ state: "attached" });
  });
});
