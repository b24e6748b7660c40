// Tests how `Refresher` gathers calls.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { Refresher } from "../src/refresher";

test("calls during a run share one more run, even if that run fails", async ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  // A run goes on until the test fails it, by calling its entry here.
  const runs: ((error: Error) => void)[] = [];
  const errors: unknown[] = [];
  const refresher = new Refresher(
    10,
    () => new Promise((_, fail) => runs.push(fail)),
    (error) => errors.push(error),
  );
  const scheduleTwice = () => {
    refresher.schedule();
    refresher.schedule();
    mock.timers.tick(10);
  };

  scheduleTwice();
  scheduleTwice();
  assert.equal(runs.length, 1);

  runs[0]?.(new Error("no server"));
  await setImmediate();
  mock.timers.tick(10);
  assert.equal(runs.length, 2);
  assert.equal(errors.length, 1);
});
