// Takes the manual's screenshots from the packaged extension:
//
//   npx tsx e2e/screenshots.ts FOLDER [THEME]

import { basename, join } from "node:path";
import { Host } from "./host";
import { installHost } from "./install";
import { ARTIFACTS } from "./paths";
import { shows } from "./waiting";
import { PREVIEW_GROUP, type Workbench } from "./workbench";

const SCREENSHOTS = [
  { name: "preview.png", open: "beacon/src/uart.vir", arrange: arrangePreview },
  { name: "diagram.png", open: "beacon/src/top.vir", arrange: arrangeDiagram },
];

async function arrangePreview(code: Workbench): Promise<void> {
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.clickTitleButton("Open Verilog Preview");
  await shows(code.lines(PREVIEW_GROUP), /always/);
  await code.moveTo(26, 35);
  await code.page.keyboard.press("Alt+PageUp");
  await code.hoverShows(/frame/);
}

async function arrangeDiagram(code: Workbench): Promise<void> {
  await code.run("Virdant: Show Hierarchy");
  await code.expandInHierarchy("Top");
  await code.expandInHierarchy("sender");
  await code.hierarchyRow("baud").waitFor();
  await code.clickTitleButton("Show Block Diagram");
  await code.diagram.locator(".block .name", { hasText: "presses" }).click();
  await code.cursorIsAt(17, 9);
}

async function main(): Promise<void> {
  const [folder = ARTIFACTS, theme = "Dark Modern"] = process.argv.slice(2);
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
    for (const { name, open, arrange } of SCREENSHOTS) {
      const code = await host.open(open);
      await code.serverIs("running");
      await code.activeEditorIs(basename(open));
      await arrange(code);
      await code.page.screenshot({ path: join(folder, name), animations: "disabled" });
      await code.page.close();
    }
  } finally {
    await host.stop();
  }
}

void main();
