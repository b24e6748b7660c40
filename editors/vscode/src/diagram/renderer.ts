// Turns graphs into SVG on a worker thread, so that a long layout does not hold up the editor.

import { Worker } from "node:worker_threads";
import type { Job, Outcome } from "./worker";

/** The layout library recurses along a design's longest path. */
const STACK_MB = 64;

/** A new job stops the one under way, which then reports nothing. */
export class Renderer {
  private worker: Worker | undefined;
  private isBusy = false;

  constructor(
    private readonly script: string,
    private readonly onSvg: (svg: string) => void,
    private readonly onError: (error: Error) => void,
  ) {}

  render(job: Job): void {
    this.cancel();
    this.isBusy = true;
    this.worker ??= this.startWorker();
    this.worker.postMessage(job);
  }

  /** ELK cannot be interrupted, so this ends a busy thread. An idle one is kept for reuse. */
  cancel(): void {
    if (this.isBusy) this.dispose();
  }

  dispose(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.isBusy = false;
  }

  private startWorker(): Worker {
    const worker = new Worker(this.script, { resourceLimits: { stackSizeMb: STACK_MB } });
    // A thread that was ended may still have messages on their way.
    worker.on("message", (outcome: Outcome) => {
      if (worker !== this.worker) return;
      this.isBusy = false;
      if (typeof outcome === "string") this.onSvg(outcome);
      else this.onError(outcome);
    });
    worker.on("error", (error) => {
      if (worker !== this.worker) return;
      this.dispose();
      this.onError(error);
    });
    return worker;
  }
}
