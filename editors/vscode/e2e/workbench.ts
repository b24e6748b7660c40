// Drives one VS Code window as a user would.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";

/** Long, because it is only ever spent on a failure or on a very busy machine. */
export const PATIENCE_MS = Number(process.env.VIRDANT_E2E_PATIENCE_MS ?? 180_000);
/** For one try of something that is tried again. */
export const BRIEFLY = { timeout: 10_000 };
const POLL_MS = 200;

/** Repeats `attempt` until it stops throwing. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(POLL_MS);
    }
  }
}

/** The editor and the terminal draw blanks as no-break spaces. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allInnerTexts()).join("\n").replaceAll("\u00a0", " ");
}

export function shows(locator: Locator, pattern: RegExp): Promise<void> {
  return eventually(async () => assert.match(await textOf(locator), pattern));
}

export class Workbench {
  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {}

  /** The text editor of a group, counted from the left. */
  editor(group = 0): Locator {
    return this.page.locator(".editor-group-container").nth(group).locator(".editor-instance > .monaco-editor");
  }

  lines(group = 0): Locator {
    return this.editor(group).locator(".view-line");
  }

  get diagram(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  async activeTabIs(name: string): Promise<void> {
    await this.tab(name).waitFor();
  }

  hierarchyRow(name: string): Locator {
    const rows = this.page.getByRole("tree", { name: "Virdant Hierarchy" }).getByRole("treeitem");
    return rows.filter({ has: this.page.getByText(name, { exact: true }) });
  }

  get notifications(): Locator {
    return this.page.locator(".notification-list-item-message");
  }

  async serverIs(state: "running" | "stopped"): Promise<void> {
    await this.page.locator(`.statusbar-item[aria-label*="Virdant server: ${state}"]`).waitFor();
  }

  async cursorIsAt(line: number, column: number): Promise<void> {
    await shows(this.page.locator(".statusbar"), new RegExp(`Ln ${line}, Col ${column}\\b`));
  }

  /** Runs a command from the palette, by its full title. */
  async run(title: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, BRIEFLY);
      await this.page.locator(".quick-input-list .label-name").getByText(title, { exact: true }).first().click(BRIEFLY);
    });
  }

  /** Opens the hover at the cursor. Anything that moves the text, such as a late lens, closes it again. */
  async hoverShows(pattern: RegExp): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Control+k");
      await this.page.keyboard.press("Control+i");
      await this.page.locator(".monaco-hover:visible", { hasText: pattern }).waitFor(BRIEFLY);
    });
  }

  /** VS Code drops a click on a lens that it is drawing anew, so this clicks until `effect` shows. */
  async clickLens(text: string, effect: Locator): Promise<void> {
    await eventually(async () => {
      if (await effect.isVisible()) return;
      await this.editor().locator(".codelens-decoration").getByText(text).click(BRIEFLY);
      await effect.waitFor(BRIEFLY);
    });
  }

  tab(name: string): Locator {
    return this.page.locator(`.editor-group-container.active .tab.active[data-resource-name="${name}"]`);
  }

  async clickTitleButton(title: string): Promise<void> {
    await this.page.locator(`.editor-actions [aria-label^="${title}"]`).first().click();
  }

  async moveTo(line: number, column: number, group = 0): Promise<void> {
    await this.page.locator(".editor-group-container").nth(group).locator(".tab.active").click();
    const input = this.page.locator(".quick-input-box input");
    await eventually(async () => {
      await this.page.keyboard.press("Control+g");
      await input.fill(`:${line}:${column}`, BRIEFLY);
      await this.page
        .locator(".quick-input-list")
        .getByText(new RegExp(`line ${line}\\b`))
        .waitFor(BRIEFLY);
    });
    await input.press("Enter");
    await input.waitFor({ state: "hidden" });
    await this.cursorIsAt(line, column);
  }

  /** Inserts text at once, so that no completion list takes a part of it. */
  async insert(line: number, column: number, text: string): Promise<void> {
    await this.moveTo(line, column);
    await this.page.keyboard.insertText(text);
  }

  /** The text of the lines that the extension marks as matching the cursor on the other side. */
  markedLines(group: number): Promise<string> {
    return this.editor(group).evaluate((editor) => {
      const marks = [...editor.querySelectorAll('.view-overlays [class*="TextEditorDecorationType"]')];
      const tops = marks.map((mark) => mark.parentElement?.style.top);
      const lines = [...editor.querySelectorAll<HTMLElement>(".view-line")].filter((line) =>
        tops.includes(line.style.top),
      );
      return lines.map((line) => line.innerText.replaceAll("\u00a0", " ").trim()).join("\n");
    });
  }
}
