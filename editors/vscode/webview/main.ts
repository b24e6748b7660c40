// The diagram's page: shows the SVG that the extension sends, and reports clicks.

import type { FromPage, ToPage } from "../src/diagram/messages";
import { standalone } from "./standalone";
import { Viewport } from "./viewport";

const ZOOM_STEP = 1.25;
const PAN_STEP = 60;

function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}`);
  return element;
}

const extension = acquireVsCodeApi();
const frame = byId("viewport");
const sheet = byId("sheet");
const notice = byId("notice");
const viewport = new Viewport(frame, sheet);
let shownModule: string | undefined;

function post(message: FromPage): void {
  extension.postMessage(message);
}

function draw(svg: string, module: string): void {
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
  sheet.replaceChildren(picture.documentElement);
  notice.textContent = module;
  // An edit must not undo the user's panning and zooming, but another module starts afresh.
  if (module === shownModule) viewport.refit();
  else viewport.fitLegibly();
  shownModule = module;
}

function save(): void {
  highlight(undefined);
  const svg = sheet.querySelector("svg");
  if (svg) post({ type: "save", svg: standalone(svg) });
}

/** The block or the wire that an event happened on. */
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
  // A block has only an id, and a wire has only a net.
  const { id, net } = part.dataset;
  for (const wire of sheet.querySelectorAll<SVGElement>(".wire")) {
    const touchesBlock = wire.dataset.from === id || wire.dataset.to === id;
    if (touchesBlock || wire.dataset.net === net) wire.classList.add("lit");
  }
  if (id) raiseLitWires();
}

/**
 * The wires of one net overlap, so an unlit one could hide a lit one. SVG draws in document order,
 * where all wires come before the first block.
 */
function raiseLitWires(): void {
  sheet.querySelector(".block")?.before(...sheet.querySelectorAll(".wire.lit"));
}

function toggleWires(): void {
  const button = byId("wires");
  const isPressed = button.ariaPressed !== "true";
  button.ariaPressed = String(isPressed);
  post({ type: "commonNets", value: isPressed ? "routed" : "named" });
}

function receive(message: ToPage): void {
  switch (message.type) {
    case "draw":
      draw(message.svg, message.module);
      break;
    case "notice":
      notice.textContent = message.text;
      break;
    case "clear":
      notice.textContent = message.reason;
      sheet.replaceChildren();
      break;
    case "save":
      save();
      break;
  }
}

const zoomIn = () => viewport.zoom(ZOOM_STEP);
const zoomOut = () => viewport.zoom(1 / ZOOM_STEP);
const fit = () => viewport.fitAll();

/** What each button does, by its id. */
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

for (const [id, action] of Object.entries(BUTTONS)) {
  byId(id).addEventListener("click", action);
}
addEventListener("keydown", (event) => {
  const isEditorShortcut = event.ctrlKey || event.metaKey || event.altKey;
  if (!isEditorShortcut) KEYS[event.key]?.(event);
});
frame.addEventListener("click", (event) => {
  if (!viewport.wasDragged) open(partOf(event));
});
frame.addEventListener("pointerover", (event) => highlight(partOf(event)));
frame.addEventListener("focusin", (event) => highlight(partOf(event)));
frame.addEventListener("pointerleave", () => highlight(undefined));
addEventListener("message", (event: MessageEvent<ToPage>) => receive(event.data));
post({ type: "ready" });
