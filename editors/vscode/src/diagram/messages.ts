// What passes between the extension and the diagram's page.

import type { CommonNets } from "./wires";

export type ToPage =
  | { type: "draw"; svg: string; module: string }
  /** Shows a text above the picture. */
  | { type: "notice"; text: string }
  /** Removes the picture, and shows why there is none. */
  | { type: "clear"; reason: string }
  /** Asks for the picture as a file. The page answers with its own `save`. */
  | { type: "save" };

export type FromPage =
  | { type: "ready" }
  /** The user clicked on the node or the edge that has this index in the graph. */
  | { type: "open"; what: "nodes" | "edges"; index: number }
  /** The user pressed "All wires". */
  | { type: "commonNets"; value: CommonNets }
  | { type: "save"; svg: string };
