// The packaged extension and its bundled server, in real VS Code. Each test has its own window and workspace.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import snippets2024 from "../snippets/2024.json";
import snippets2026 from "../snippets/2026.json";
import { Host } from "./host";
import { BRIEFLY, type Workbench, eventually, shows, textOf } from "./workbench";

const COUNTER = "classic/counter.vir";
const TOP = "beacon/src/top.vir";
const PREVIEW = "Open Verilog Preview to the Side";

interface Setup {
  open: string;
  files?: Record<string, string>;
  server?: "running" | "stopped";
}

/** Starts a host for the enclosing suite. A test that fails leaves a screenshot in e2e/artifacts. */
function useHost(host: Host) {
  before(() => host.start());
  after(() => host.stop());
  return (name: string, setup: Setup, body: (code: Workbench) => Promise<void>) => {
    const attempt = async () => {
      const code = await host.open(setup.open, setup.files);
      try {
        await code.serverIs(setup.server ?? "running");
        await body(code);
      } catch (error) {
        await code.page.screenshot({ path: join(__dirname, "artifacts", `${name.replace(/\W+/g, "-")}.png`) });
        throw error;
      } finally {
        await code.page.close();
      }
    };
    // The editor now and then loses a click or a key while it redraws. A fault of ours fails in a new window too.
    test(name, (context) =>
      attempt().catch((error: unknown) => {
        context.diagnostic(`trying once more after: ${String(error)}`);
        return attempt();
      }),
    );
  };
}

const ownBinary = {
  ".vscode/settings.json": JSON.stringify({ "virdant.server.path": "${workspaceFolder}/my-server" }),
};

describe("in a trusted workspace", () => {
  const host = new Host({ trusted: true });
  const scenario = useHost(host);

  scenario("a diagnostic appears and clears", { open: COUNTER }, async (code) => {
    const squiggle = code.editor().locator(".squiggly-error").first();
    await code.insert(8, 19, "x");
    await squiggle.waitFor({ state: "attached" });
    await code.run("View: Toggle Problems");
    await shows(code.page.locator(".markers-panel .marker-message-line"), /countx/);

    await code.moveTo(8, 20);
    await code.page.keyboard.press("Backspace");
    await squiggle.waitFor({ state: "detached" });
  });

  scenario("hover, definition and the instances lens", { open: TOP }, async (code) => {
    await code.moveTo(27, 23);
    await code.hoverShows(/presses : Word\[8\][^]*How often the button/);

    await code.clickLens("1 instance", code.page.locator(".peekview-widget"));
    await shows(code.page.locator(".peekview-widget .ref-tree"), /mod edge of Edge/);
    await code.page.locator(".peekview-actions .codicon-close").click();

    await code.moveTo(31, 20);
    await code.page.keyboard.press("F12");
    await code.activeTabIs("uart.vir");
    await code.cursorIsAt(7, 14);
  });

  scenario("completion after ->", { open: COUNTER }, async (code) => {
    await code.moveTo(8, 19);
    await code.page.keyboard.type("->");
    await code.page.locator(".suggest-widget .monaco-list-row", { hasText: /^add/ }).click();
    await shows(code.lines(), /value := count->add\(/);
  });

  const exporters: Record<string, (code: Workbench) => Promise<void>> = {
    "title bar": (code) => code.clickTitleButton("Export to Verilog"),
    palette: (code) => code.run("Virdant: Export to Verilog"),
    lens: (code) => code.clickLens("Export", code.tab("counter.v")),
    "code action": async (code) => {
      const action = code.page.locator(".action-widget .monaco-list-row.focused", { hasText: "Export to Verilog" });
      await eventually(async () => {
        await code.page.keyboard.press("Control+.");
        await action.waitFor(BRIEFLY);
      });
      await code.page.keyboard.press("Enter");
    },
  };
  scenario("export writes the unsaved text, and nothing if it has errors", { open: COUNTER }, async (code) => {
    const build = join(code.folder, "classic/build");
    await code.insert(8, 19, "->dec");
    await code.clickTitleButton("Export to Verilog");
    await shows(code.notifications, /dec/);
    assert.equal(existsSync(build), false);

    await code.insert(8, 24, "()");
    for (const [from, run] of Object.entries(exporters)) {
      await code.moveTo(4, 1);
      await run(code);
      await code.activeTabIs("counter.v");
      assert.match(readFileSync(join(build, "counter.v"), "utf8"), /count - /, from);
      await code.run("View: Close Editor");
      await code.activeTabIs("counter.vir");
      rmSync(build, { recursive: true });
    }
  });

  scenario("the preview follows edits and the cursor, and goes stale", { open: COUNTER }, async (code) => {
    await code.clickTitleButton(PREVIEW);
    await shows(code.lines(1), /assign value = count;/);

    await code.moveTo(8, 1);
    await eventually(async () => assert.equal(await code.markedLines(1), "assign value = count;"));
    await code
      .lines(1)
      .filter({ hasText: /count\s<=/ })
      .first()
      .click();
    await eventually(async () => assert.match(await code.markedLines(0), /^count <= if reset.*$/));

    await code.insert(8, 19, "->not()");
    await shows(code.lines(1), /assign value = ~count;/);

    const banner = () =>
      code
        .lines(1)
        .evaluateAll((lines) =>
          lines
            .flatMap((line) =>
              [...line.querySelectorAll("span")].map((span) => getComputedStyle(span, "::before").content),
            )
            .join(),
        );
    await code.insert(8, 19, "x");
    await eventually(async () => assert.match(await banner(), /Stale: .*countx/));
    assert.match(await textOf(code.lines(1)), /assign value = ~count;/);
    await code.page.keyboard.press("Backspace");
    await eventually(async () => assert.doesNotMatch(await banner(), /Stale/));
    assert.deepEqual(readdirSync(join(code.folder, "classic")), ["counter.vir"]);
  });

  scenario("the preview turns to the active source", { open: TOP }, async (code) => {
    await code.run(`Virdant: ${PREVIEW}`);
    await shows(code.lines(1), /module Top/);
    await code.moveTo(31, 20);
    await code.page.keyboard.press("F12");
    await shows(code.lines(1), /module \\uart::Sender/);
    await shows(code.page.locator(".editor-group-container").nth(1).locator(".tab"), /^uart\s*\.sv \(preview\)\s*$/);
  });

  scenario("an untitled buffer is served", { open: COUNTER }, async (code) => {
    await code.run("File: New Untitled Text File");
    await code.activeTabIs("Untitled-1");
    await code.run("Snippets: Fill File with Snippet");
    await code.page.getByPlaceholder("Select a snippet").fill("fsm-2026");
    await code.page.locator(".quick-input-list").getByText("fsm-2026").click();
    await code.clickTitleButton(PREVIEW);
    await shows(code.lines(1), /module .*Machine/);
  });

  scenario("the hierarchy expands, goes to the source and follows the disk", { open: COUNTER }, async (code) => {
    await code.run("Virdant: Show Hierarchy");
    await code.hierarchyRow("Top").locator(".monaco-tl-twistie").click();
    await code.hierarchyRow("sender").locator(".monaco-tl-twistie").click();
    await code.hierarchyRow("baud").click();
    await code.activeTabIs("uart.vir");
    await code.cursorIsAt(10, 9);

    await eventually(async () => {
      writeFileSync(join(code.folder, "classic/spare.vir"), "mod Spare {}\n");
      await code.hierarchyRow("Spare").waitFor(BRIEFLY);
    });
    await shows(code.hierarchyRow("baud"), /Divider/);
  });

  scenario("the diagram shows the module, goes to the source and saves as SVG", { open: TOP }, async (code) => {
    const block = (name: string) => code.diagram.locator(".block .name", { hasText: name });
    await code.moveTo(5, 1);
    await code.clickTitleButton("Show Block Diagram");
    await block("presses").click();
    await code.cursorIsAt(17, 9);
    const names = await code.diagram.locator(".block .name").allTextContents();
    assert.deepEqual(names.sort(), ["button", "clock", "edge", "led", "presses", "reset", "sender", "tx"]);

    const clockWire = code.diagram.locator(".wire.clock .line").first();
    const stub = await clockWire.getAttribute("d");
    await code.diagram.getByRole("button", { name: "All wires" }).click();
    await eventually(async () => assert.notEqual(await clockWire.getAttribute("d"), stub));

    await code.diagram.getByRole("button", { name: "Save SVG" }).click();
    const path = code.page.locator(".quick-input-box input");
    await eventually(async () => assert.match(await path.inputValue(), /Top\.svg$/));
    await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await eventually(() => {
      const [file = "Top.svg"] = readdirSync(join(code.folder, "beacon/src")).filter((name) => name.endsWith(".svg"));
      assert.match(
        readFileSync(join(code.folder, "beacon/src", file), "utf8"),
        /<text [^>]*fill="rgb[^>]*>presses<[^]*<\/svg>/,
      );
    });

    await code.moveTo(40, 1);
    await block("before").waitFor();
    await code.insert(39, 1, "reg added : Bit on clock");
    await block("added").waitFor();
  });

  scenario("the Simulate lens runs Icarus Verilog", { open: COUNTER }, async (code) => {
    await code.clickLens("Simulate", code.page.locator(".xterm-rows").first());
    await shows(code.page.locator(".xterm-rows"), /--top Counter[^]*\$finish/);
  });

  const task = { label: "Try the board", type: "virdant", command: "sim", path: "classic/board.vir" };
  const board = {
    "classic/board.vir":
      "ext mod Gone { incoming a : Bit; }\nmod Board {\nincoming a : Bit;\nmod g of Gone;\ng.a := a;\n}",
    ".vscode/tasks.json": JSON.stringify({ version: "2.0.0", tasks: [{ ...task, problemMatcher: "$virdant-sim" }] }),
  };
  scenario("a task's simulator errors become problems in the source", { open: COUNTER, files: board }, async (code) => {
    await eventually(async () => {
      await code.run("Tasks: Run Task");
      await code.page.locator(".quick-input-list").getByText(task.label).click(BRIEFLY);
    });
    await shows(code.page.locator(".xterm-rows"), /Unknown module type/);
    await code.run("View: Toggle Problems");
    await code.page.locator(".markers-panel").getByText("Unknown module type: Gone").click();
    await code.activeTabIs("board.vir");
    await code.cursorIsAt(4, 1);
  });

  const missing: Setup = { open: COUNTER, files: ownBinary, server: "stopped" };
  scenario("a missing server gets one message, and a restart finds it", missing, async (code) => {
    await shows(code.notifications, /^virdant\.server\.path is ".*\/my-server", which is not an executable file\.$/);
    await code.insert(8, 19, "x");
    symlinkSync(host.binary, join(code.folder, "my-server"));
    await code.run("Virdant: Restart Server");
    await code.editor().locator(".squiggly-error").first().waitFor({ state: "attached" });

    rmSync(join(code.folder, "my-server"));
    await code.run("Virdant: Restart Server");
    await code.serverIs("stopped");
    await code.editor().locator(".squiggly-error").first().waitFor({ state: "detached" });
  });

  scenario("every snippet checks as it stands", { open: COUNTER }, (code) => {
    for (const { prefix, body } of Object.values({ ...snippets2024, ...snippets2026 })) {
      const defaults = new Map<string, string>();
      const fill = (text: string): string =>
        text.replace(/\$\{(\d):([^}]*)\}|\$(\d)/g, (_, stop?: string, value?: string, mirror?: string) => {
          if (stop) defaults.set(stop, fill(value ?? ""));
          return defaults.get(stop ?? mirror ?? "") ?? "";
        });
      const text = fill(body.join("\n"));
      const end = prefix.endsWith("2024") ? ";" : "";
      const ports = `incoming clock : Clock${end}\nincoming reset : Bit${end}`;
      const file = join(code.folder, "snippet.vir");
      writeFileSync(file, text.startsWith("reg") ? `mod M {\n${ports}\n${text}\n}` : text);
      const { status, stdout, stderr } = spawnSync(host.binary, ["check", file], { encoding: "utf8" });
      assert.equal(status, 0, `${prefix}: ${stdout}${stderr}`);
    }
    return Promise.resolve();
  });
});

describe("in an untrusted workspace", () => {
  const scenario = useHost(new Host({ trusted: false }));

  scenario("the workspace's choice of binary is ignored", { open: COUNTER, files: ownBinary }, async (code) => {
    await shows(code.page.locator(".statusbar"), /Restricted Mode/);
    await code.insert(8, 19, "x");
    await code.editor().locator(".squiggly-error").first().waitFor({ state: "attached" });
  });
});
