// The worker thread that `Renderer` starts. Layout can take seconds, and here it can be stopped.

import { parentPort } from "node:worker_threads";
import type { ModuleGraph } from "../protocol";
import { layOut } from "./layout";
import { toSvg } from "./svg";
import type { CommonNets } from "./wires";

export interface Job {
  graph: ModuleGraph;
  commonNets: CommonNets;
}

/** The SVG, or why there is none. */
export type Outcome = string | Error;

async function run({ graph, commonNets }: Job): Promise<Outcome> {
  try {
    return toSvg(await layOut(graph, commonNets));
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}

parentPort?.on("message", (job: Job) => {
  void run(job).then((outcome) => parentPort?.postMessage(outcome));
});
