// Layout can take seconds, so it runs on a thread of its own, where it can be stopped.

import { parentPort } from "node:worker_threads";
import type { ModuleGraph } from "../protocol";
import { layOut } from "./layout";
import { toSvg } from "./svg";

export interface Job {
  graph: ModuleGraph;
  routeClocks: boolean;
}

parentPort?.on("message", ({ graph, routeClocks }: Job) => {
  // A rejection ends the thread, and reaches its owner as an `error` event.
  void layOut(graph, routeClocks).then((schematic) => parentPort?.postMessage(toSvg(schematic)));
});
