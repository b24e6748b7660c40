// Layout can take seconds, so it runs on a thread of its own, where it can be stopped.

import { parentPort } from "node:worker_threads";
import type { ModuleGraph } from "../protocol";
import { layOut } from "./layout";
import { toSvg } from "./svg";

export interface Job {
  graph: ModuleGraph;
  routeAll: boolean;
}

/** The SVG, or why there is none. */
export type Outcome = string | Error;

parentPort?.on("message", ({ graph, routeAll }: Job) => {
  void layOut(graph, routeAll)
    .then(toSvg)
    .catch((error: unknown) => (error instanceof Error ? error : new Error(String(error))))
    .then((outcome: Outcome) => parentPort?.postMessage(outcome));
});
