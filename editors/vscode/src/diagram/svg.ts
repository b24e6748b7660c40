// Draws a schematic. Colours and fonts come from media/diagram.css, by class.

import {
  type Block,
  type Box,
  HEADER,
  type Input,
  LOGIC_GAP,
  LOGIC_WIDTH,
  type Lead,
  PADDING,
  ROW,
  STUB,
  isBus,
  isPort,
  shorten,
  smallWidth,
} from "./blocks";
import type { Route, Schematic } from "./layout";
import { type Markup, element } from "./markup";

const POINT = 8;

type Placed = Schematic["blocks"][number];

const text = (style: string, x: number, y: number, content: string) =>
  element("text", { class: style, x, y }, shorten(content));
const path = (style: string, d: string) => element("path", { class: style, d });
const arrow = (x: number, y: number) => path("arrow", `M${x} ${y}l-6 -3v6z`);
const weight = (type: string) => (isBus(type) ? "line bus" : "line");

export function toSvg({ module, width, height, blocks, routes }: Schematic): string {
  const wires = blocks.flatMap((block) =>
    block.inputs.flatMap((input) =>
      input.leads.map((lead) => drawWire(block, input, lead, routes.get(lead.wire.index))),
    ),
  );
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      "aria-label": `Block diagram of ${module}`,
    },
    element("rect", { class: "paper", width, height }),
    wires,
    blocks.map(drawBlock),
  ).xml;
}

/** The course of a wire, up to the last corner before it arrives. */
function courseOf(block: Placed, { wire, label, y }: Lead, route: Route | undefined): Route {
  if (route) return { ...route, points: route.points.map(({ x, y }, index) => ({ x: index === 0 ? x - STUB : x, y })) };
  const corner = { x: block.x + block.labelsEnd - PADDING - smallWidth(label) - 2, y: block.y + y };
  if (wire.style === "named") return { points: [corner], junctions: [] };
  const start = { x: block.x + block.body.x + block.body.width, y: block.y + (block.outputs[0]?.y ?? 0) };
  const turn = { x: start.x + PADDING, y: start.y };
  const top = block.y + Math.min(block.body.y - 7, y - ROW);
  return {
    points: [start, turn, { x: turn.x, y: top }, { x: corner.x, y: top }, corner],
    junctions: block.goesOn ? [turn] : [],
  };
}

function drawWire(block: Placed, input: Input, lead: Lead, route: Route | undefined): Markup {
  const { wire } = lead;
  const { edge, index, net } = wire;
  const x = block.x + (input.leads.length > 1 ? block.labelsEnd : block.body.x);
  const y = block.y + lead.y;
  const { points, junctions } = courseOf(block, lead, route);
  const isClock = edge.kind === "clock";
  const d = `M${points.map((point) => `${point.x} ${point.y}`).join("L")}H${isClock ? x : x - 4}`;
  return element(
    "g",
    {
      class: `wire ${edge.kind}`,
      "data-edge": index,
      "data-net": net,
      "data-from": edge.from.node,
      "data-to": edge.to.node,
    },
    element("title", {}, `${wire.from} → ${wire.to}\n${edge.label}`),
    path("reach", d),
    path(weight(wire.sourceType), d),
    junctions.map((point) => element("circle", { class: "junction", cx: point.x, cy: point.y, r: 2.8 })),
    isClock ? [] : arrow(x, y),
    text("label end", block.x + block.labelsEnd - PADDING, y - 4, lead.label),
  );
}

function drawBlock(block: Placed): Markup {
  const { index, node, x, y, body, inputs } = block;
  return element(
    "g",
    {
      class: `block ${node.kind}${node.detail === "Clock" ? " clock" : ""}`,
      transform: `translate(${x} ${y})`,
      "data-node": index,
      "data-id": node.id,
      tabindex: 0,
      role: "link",
    },
    element("title", {}, `${node.kind} ${node.name} : ${node.detail}`),
    inputs.filter(({ leads }) => leads.length > 1).map((input) => drawLogic(input, body.x)),
    isPort(node) ? drawPort(block) : node.kind === "instance" ? drawInstance(block) : drawStorage(block),
    isPort(node)
      ? []
      : inputs.filter(({ clock }) => clock).map(({ y }) => path("edge-mark", `M${body.x} ${y - 4.5}l7 4.5l-7 4.5`)),
  );
}

/** Stands for whatever combines several signals into one input. */
function drawLogic({ leads, y, type }: Input, bodyX: number): Markup[] {
  const height = leads.length * ROW;
  const x = bodyX - LOGIC_GAP - LOGIC_WIDTH;
  return [
    path(weight(type), `M${bodyX - LOGIC_GAP} ${y}H${bodyX - 4}`),
    arrow(bodyX, y),
    element("rect", { class: "logic", x, y: y - height / 2, width: LOGIC_WIDTH, height, rx: 7 }),
    text("function middle", x + LOGIC_WIDTH / 2, y + 4, "ƒ"),
  ];
}

function drawPort({ node, body: { x, y, width, height } }: Block): Markup[] {
  const middle = y + height / 2;
  const tail = node.kind === "inout" ? POINT : 0;
  return [
    path(
      "body",
      `M${x + tail} ${y}H${x + width - POINT}L${x + width} ${middle}L${x + width - POINT} ${y + height}H${x + tail}L${x} ${middle}z`,
    ),
    text("name", x + PADDING, middle + 4, node.name),
    text("detail end", x + width - PADDING - 3, middle + 4, node.detail),
  ];
}

function drawTitle({ node }: Block, { x, y, width }: Box): Markup[] {
  return [
    text("name middle", x + width / 2, y + 15, node.name),
    text("detail middle", x + width / 2, y + 29, node.detail),
  ];
}

function drawStorage(block: Block): Markup[] {
  const { node, body } = block;
  const shelves = path(
    "rule",
    `M${body.x} ${body.y + 3}h${body.width}M${body.x} ${body.y + body.height - 3}h${body.width}`,
  );
  return [
    element("rect", { class: "body", ...body, rx: 2 }),
    ...(node.kind === "memory" ? [shelves] : []),
    ...drawTitle(block, { ...body, y: body.y + 5 }),
  ];
}

function drawInstance(block: Block): Markup[] {
  const { body, inputs, outputs } = block;
  const pin = (style: string, x: number, { name, type, y }: Pick<Input, "name" | "type" | "y">) =>
    element("g", {}, element("title", {}, `${name} : ${type}`), text(style, x, y + 3.5, name));
  return [
    element("rect", { class: "body", ...body, rx: 4 }),
    path("rule", `M${body.x} ${body.y + HEADER}h${body.width}`),
    ...drawTitle(block, body),
    ...inputs.map((input) => pin("pin", body.x + (input.clock ? PADDING : 6), input)),
    ...outputs.map((output) => pin("pin end", body.x + body.width - 6, output)),
  ];
}
