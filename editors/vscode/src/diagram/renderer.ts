import { Worker } from "node:worker_threads";
import type { Job, Outcome } from "./worker";

/** The layout library recurses along a design's longest path. */
const STACK_MB = 64;

/** Turns graphs into SVG on a worker thread. A new job stops the one under way, which then reports nothing. */
export class Renderer {
  private worker: Worker | undefined;
  private busy = false;

  constructor(
    private readonly script: string,
    private readonly onSvg: (svg: string) => void,
    private readonly onError: (error: Error) => void,
  ) {}

  render(job: Job): void {
    this.cancel();
    this.busy = true;
    (this.worker ??= this.startWorker()).postMessage(job);
  }

  cancel(): void {
    if (this.busy) this.dispose();
  }

  dispose(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.busy = false;
  }

  private startWorker(): Worker {
    const worker = new Worker(this.script, { resourceLimits: { stackSizeMb: STACK_MB } });
    worker.on("message", (outcome: Outcome) => {
      if (worker !== this.worker) return;
      this.busy = false;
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
