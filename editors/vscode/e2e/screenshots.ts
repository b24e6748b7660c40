// Takes the manual's screenshots from the packaged extension: `npx tsx e2e/screenshots.ts FOLDER [THEME]`.

import { join } from "node:path";
import { Host } from "./host";
import { installHost } from "./install";
import { type Workbench, shows } from "./workbench";

const [folder = "e2e/artifacts", theme = "Dark Modern"] = process.argv.slice(2);

async function preview(code: Workbench): Promise<void> {
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.clickTitleButton("Open Verilog Preview");
  await shows(code.lines(1), /always/);
  await code.moveTo(26, 35);
  await code.page.keyboard.press("Alt+PageUp");
  await code.hoverShows(/frame/);
}

async function diagram(code: Workbench): Promise<void> {
  await code.run("Virdant: Show Hierarchy");
  await code.hierarchyRow("Top").locator(".monaco-tl-twistie").click();
  await code.hierarchyRow("sender").locator(".monaco-tl-twistie").click();
  await code.hierarchyRow("baud").waitFor();
  await code.clickTitleButton("Show Block Diagram");
  await code.diagram
    .locator(".block", { has: code.diagram.locator(".name", { hasText: "presses" }) })
    .locator(".name")
    .click();
  await code.cursorIsAt(17, 9);
}

async function main(): Promise<void> {
  installHost();
  const settings = {
    "workbench.colorTheme": theme,
    "editor.fontSize": 13,
    "breadcrumbs.enabled": false,
    "editor.stickyScroll.enabled": false,
  };
  const host = new Host({ trusted: true, settings });
  try {
    await host.start();
    for (const [file, arrange] of [
      ["uart.vir", preview],
      ["top.vir", diagram],
    ] as const) {
      const code = await host.open(`beacon/src/${file}`);
      await code.serverIs("running");
      await arrange(code);
      await code.page.screenshot({ path: join(folder, `${arrange.name}.png`), animations: "disabled" });
      await code.page.close();
    }
  } finally {
    await host.stop();
  }
}

void main();
