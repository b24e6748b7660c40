// What passes between the extension and the diagram's page.

export type ToPage =
  | { type: "draw"; svg: string; module: string }
  /** `clear` removes the picture, and otherwise the text is shown beside it. */
  | { type: "notice"; text: string; clear: boolean }
  | { type: "save" };

export type FromPage =
  | { type: "ready" }
  | { type: "open"; what: "nodes" | "edges"; index: number }
  | { type: "routeAll"; value: boolean }
  | { type: "save"; svg: string };
