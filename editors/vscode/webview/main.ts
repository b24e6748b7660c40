// The diagram's page: shows the SVG that the extension sends, and reports clicks.

import type { FromPage, ToPage } from "../src/diagram/messages";
import { standalone } from "./standalone";
import { Viewport } from "./viewport";

const ZOOM_STEP = 1.25;
const PAN_STEP = 60;

function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

const host = acquireVsCodeApi();
const frame = byId("viewport");
const sheet = byId("sheet");
const notice = byId("notice");
const viewport = new Viewport(frame, sheet);
let shownModule: string | undefined;

function post(message: FromPage): void {
  host.postMessage(message);
}

function draw(svg: string, module: string): void {
  sheet.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  notice.textContent = module;
  if (module === shownModule) viewport.refit();
  else viewport.fit();
  shownModule = module;
}

function save(): void {
  highlight(undefined);
  const svg = sheet.querySelector("svg");
  if (svg) post({ type: "save", svg: standalone(svg) });
}

function partOf(event: Event): SVGElement | undefined {
  return (event.target as Element).closest<SVGElement>("[data-node], [data-edge]") ?? undefined;
}

function open(part: SVGElement | undefined): void {
  const { node, edge } = part?.dataset ?? {};
  if (node) post({ type: "open", what: "nodes", index: Number(node) });
  if (edge) post({ type: "open", what: "edges", index: Number(edge) });
}

/** Lights a wire's whole net, or a block and the wires that touch it. */
function highlight(part: SVGElement | undefined): void {
  for (const lit of sheet.querySelectorAll(".lit")) lit.classList.remove("lit");
  if (!part) return;
  part.classList.add("lit");
  const { id, net } = part.dataset;
  for (const wire of sheet.querySelectorAll<SVGElement>(".wire")) {
    if (wire.dataset.net === net || wire.dataset.from === id || wire.dataset.to === id) wire.classList.add("lit");
  }
  // Wires of one net overlap, so those that a block lights are raised above the others.
  if (id) sheet.querySelector(".block")?.before(...sheet.querySelectorAll(".wire.lit"));
}

function toggleWires(): void {
  const button = byId("wires");
  const value = button.ariaPressed !== "true";
  button.ariaPressed = String(value);
  post({ type: "routeAll", value });
}

const zoomIn = () => viewport.zoom(ZOOM_STEP);
const zoomOut = () => viewport.zoom(1 / ZOOM_STEP);
const fit = () => viewport.fit(0);

const BUTTONS = { wires: toggleWires, "zoom-in": zoomIn, "zoom-out": zoomOut, fit, save };
const KEYS: Record<string, (event: KeyboardEvent) => void> = {
  "+": zoomIn,
  "=": zoomIn,
  "-": zoomOut,
  "0": fit,
  ArrowLeft: () => viewport.pan(PAN_STEP, 0),
  ArrowRight: () => viewport.pan(-PAN_STEP, 0),
  ArrowUp: () => viewport.pan(0, PAN_STEP),
  ArrowDown: () => viewport.pan(0, -PAN_STEP),
  Enter: (event) => open(partOf(event)),
};

for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey && !event.altKey) KEYS[event.key]?.(event);
});
frame.addEventListener("click", (event) => {
  if (!viewport.dragged) open(partOf(event));
});
for (const type of ["pointerover", "focusin"]) frame.addEventListener(type, (event) => highlight(partOf(event)));
frame.addEventListener("pointerleave", () => highlight(undefined));

addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.type) {
    case "draw":
      draw(data.svg, data.module);
      break;
    case "save":
      save();
      break;
    case "notice":
      notice.textContent = data.text;
      if (data.clear) sheet.replaceChildren();
  }
});
post({ type: "ready" });
