// Drives one VS Code window as a user would. Each action happens once, after a wait for whatever
// it depends on.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { eventually, shows } from "./waiting";

/** The editor groups, in the order in which they are opened. */
export const SOURCE_GROUP = 0;
export const PREVIEW_GROUP = 1;

/** How long after a move of the cursor VS Code asks for the light bulb's code actions. */
const AUTOMATIC_CODE_ACTIONS_MS = 250;

export class Workbench {
  constructor(
    readonly page: Page,
    /** The workspace folder on disk. */
    readonly folder: string,
  ) {}

  // Parts of the window.

  group(index: number): Locator {
    return this.page.locator(".editor-group-container").nth(index);
  }

  editor(group = SOURCE_GROUP): Locator {
    return this.group(group).locator(".editor-instance > .monaco-editor");
  }

  lines(group = SOURCE_GROUP): Locator {
    return this.editor(group).locator(".view-line");
  }

  hierarchyRow(name: string): Locator {
    const rows = this.page.getByRole("tree", { name: "Virdant Hierarchy" }).getByRole("treeitem");
    return rows.filter({ has: this.page.getByText(name, { exact: true }) });
  }

  get diagram(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  get errorSquiggle(): Locator {
    return this.editor().locator(".squiggly-error").first();
  }

  /** The lines of the messages in the Problems view. */
  get problems(): Locator {
    return this.page.locator(".markers-panel .marker-message-line");
  }

  get notifications(): Locator {
    return this.page.locator(".notification-list-item-message");
  }

  get terminal(): Locator {
    return this.page.locator(".xterm-rows");
  }

  /** The text box of the palette, and of every other prompt at the top of the window. */
  get prompt(): Locator {
    return this.page.locator(".quick-input-box input");
  }

  get promptChoices(): Locator {
    return this.page.locator(".quick-input-list");
  }

  /**
   * The code lenses that can be clicked, which are links.
   *
   * When an editor returns to a file, VS Code first draws the titles that it remembers, as plain
   * text with no command behind them. They look the same, but a click on them does nothing until
   * the server's answer replaces them, half a second later at best.
   */
  private get lenses(): Locator {
    return this.editor().locator(".codelens-decoration > a");
  }

  // Conditions.

  async serverIs(state: "running" | "stopped"): Promise<void> {
    await this.page.locator(`.statusbar-item[aria-label*="Virdant server: ${state}"]`).waitFor();
  }

  /**
   * Waits until a file is in the active tab, and its editor has the focus.
   *
   * The tab appears first, while the file still loads. The editor then takes the focus, which
   * would close a palette that was opened in between.
   */
  async activeEditorIs(name: string): Promise<void> {
    await this.activeTabIs(name);
    await this.activeGroup.locator(`.monaco-editor.focused[data-uri$="${name}"]`).waitFor();
  }

  async activeTabIs(name: string): Promise<void> {
    await this.activeGroup.locator(`.tab.active[data-resource-name="${name}"]`).waitFor();
  }

  private get activeGroup(): Locator {
    return this.page.locator(".editor-group-container.active");
  }

  async cursorIsAt(line: number, column: number): Promise<void> {
    await shows(this.page.locator(".statusbar"), new RegExp(`Ln ${line}, Col ${column}\\b`));
  }

  /**
   * Waits until VS Code reports changes on disk. Its watcher starts some time after the window,
   * and gives no sign of that. So this writes empty files until the Explorer lists one.
   */
  async diskIsWatched(): Promise<void> {
    const listed = this.page.locator(".explorer-folders-view").getByText(/^probe-\d+$/);
    let written = 0;
    await eventually(async () => {
      written += 1;
      writeFileSync(join(this.folder, `probe-${written}`), "");
      assert.notEqual(await listed.count(), 0, "the Explorer lists no new file");
    });
  }

  // Actions.

  /** Runs a command from the palette, by its full title. */
  async run(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.prompt.fill(`>${title}`);
    const choices = this.promptChoices.locator(".label-name");
    await choices.getByText(title, { exact: true }).first().click();
  }

  /** Opens a file of the workspace, by its path there. */
  async openFile(path: string): Promise<void> {
    await this.page.keyboard.press("Control+p");
    await this.prompt.fill(join(this.folder, path));
    await this.promptChoices.locator(".label-name").getByText(basename(path)).first().click();
    await this.activeEditorIs(basename(path));
  }

  /** Runs a task of the workspace, by its label. */
  async runTask(label: string): Promise<void> {
    // VS Code silently ignores Run Task until it has looked for terminals to reconnect to. Nothing
    // on screen shows when that is, but this start-up timing is noted as the last step of it.
    await this.page.waitForFunction(
      () => performance.getEntriesByName("code/terminal/didGetPerformanceMarks").length > 0,
    );
    await this.run("Tasks: Run Task");
    await this.promptChoices.getByText(label).click();
  }

  /** Opens the hover at the cursor. The file must have a lens. */
  async hoverShows(pattern: RegExp): Promise<void> {
    // The first lenses push the text down, and text that moves closes the hover.
    await this.lenses.first().waitFor();
    await this.page.keyboard.press("Control+k");
    await this.page.keyboard.press("Control+i");
    await this.page.locator(".monaco-hover:visible", { hasText: pattern }).waitFor();
  }

  async clickLens(title: string): Promise<void> {
    await this.lenses.filter({ hasText: title }).click();
  }

  /** Runs the first code action at the cursor, which must have this title. */
  async runCodeAction(title: string): Promise<void> {
    // When the cursor has moved, a timer makes VS Code ask for actions by itself, and that cancels
    // a request of the user's that is still under way. Nothing on screen shows the timer. But the
    // timers of one page fire in order, so however busy the machine is, this one fires after it.
    await this.page.evaluate(
      (delay) => new Promise((resolve) => setTimeout(resolve, delay)),
      AUTOMATIC_CODE_ACTIONS_MS,
    );
    await this.page.keyboard.press("Control+.");
    const chosen = this.page.locator(".action-widget .monaco-list-row.focused");
    await chosen.filter({ hasText: title }).waitFor();
    await this.page.keyboard.press("Enter");
  }

  async clickTitleButton(title: string): Promise<void> {
    await this.page.locator(`.editor-actions [aria-label^="${title}"]`).first().click();
  }

  async expandInHierarchy(name: string): Promise<void> {
    await this.hierarchyRow(name).locator(".monaco-tl-twistie").click();
  }

  /** Moves the focus to the source's editor, and the cursor to a line and column, both from 1. */
  async moveTo(line: number, column: number): Promise<void> {
    await this.group(SOURCE_GROUP).locator(".tab.active").click();
    await this.editor().and(this.page.locator(".focused")).waitFor();
    await this.page.keyboard.press("Control+g");
    await this.prompt.fill(`:${line}:${column}`);
    await this.promptChoices.getByText(new RegExp(`line ${line}\\b`)).waitFor();
    await this.prompt.press("Enter");
    await this.prompt.waitFor({ state: "hidden" });
    await this.cursorIsAt(line, column);
  }

  /** Inserts text at once, so that no completion list takes a part of it. */
  async insert(line: number, column: number, text: string): Promise<void> {
    await this.moveTo(line, column);
    await this.page.keyboard.insertText(text);
  }

  // What the extension draws over the editors.

  /** The text of the lines that the extension marks as matching the cursor on the other side. */
  markedLines(group: number): Promise<string> {
    return this.editor(group).evaluate((editor) => {
      // A mark is not inside its line. It is in a layer of its own, at the same height.
      const marks = editor.querySelectorAll('.view-overlays [class*="TextEditorDecorationType"]');
      const heights = [...marks].map((mark) => mark.parentElement?.style.top);
      const texts = [];
      for (const line of editor.querySelectorAll<HTMLElement>(".view-line")) {
        if (heights.includes(line.style.top)) {
          texts.push(line.innerText.replaceAll("\u00a0", " ").trim());
        }
      }
      return texts.join("\n");
    });
  }

  /** The text that is drawn in front of the preview's lines. VS Code puts it in a style rule. */
  previewBanner(): Promise<string> {
    const pieces = this.lines(PREVIEW_GROUP).locator("span");
    return pieces.evaluateAll((spans) =>
      spans.map((span) => getComputedStyle(span, "::before").content).join(),
    );
  }
}
