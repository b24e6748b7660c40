// Waits for conditions that Playwright cannot wait for by itself.
//
// These helpers only ever look again. A test must not repeat a click or a key until it works,
// since that would hide the races that these tests exist to find. If an action gets lost, find out
// what it depends on, and wait for that first.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Locator } from "playwright-core";

/** Long, because it is only ever spent on a failure or on a very busy machine. */
export const PATIENCE_MS = Number(process.env.VIRDANT_E2E_PATIENCE_MS ?? 180_000);
const POLL_MS = 200;

/** Repeats `check` until it stops throwing, and returns its result. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(POLL_MS);
    }
  }
}

/** The text of all matching elements, one to a line. */
export async function textOf(locator: Locator): Promise<string> {
  const texts = await locator.allInnerTexts();
  // The editor and the terminal draw blanks as no-break spaces.
  return texts.join("\n").replaceAll("\u00a0", " ");
}

/** Waits until the text of the matching elements fits `pattern`. */
export function shows(locator: Locator, pattern: RegExp): Promise<void> {
  return eventually(async () => assert.match(await textOf(locator), pattern));
}
