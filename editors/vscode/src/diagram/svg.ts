// Draws a schematic. Colours and fonts come from media/diagram.css, by class.
//
// The `data-` attributes tell the page what to light up, and what a click refers to.

import { type Block, type Box, type Input, type Lead, type Output, hasLogic } from "./blocks";
import type { PlacedBlock, Route, Schematic } from "./layout";
import { type Markup, element } from "./markup";
import { HEADER, LOGIC_GAP, LOGIC_WIDTH, PADDING, ROW, STUB, shorten, smallWidth } from "./metrics";
import { isBus, isPort } from "./wires";

/** The length of a port's pointed end. */
const PORT_TIP = 8;
/** A line stops this far before its arrow's tip, so that a thick one does not blunt it. */
const ARROW_INSET = 4;

export function toSvg({ module, width, height, blocks, routes }: Schematic): string {
  const wires = [];
  for (const block of blocks) {
    for (const input of block.inputs) {
      for (const lead of input.leads) {
        wires.push(drawWire(block, input, lead, courseOf(block, lead, routes)));
      }
    }
  }
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "aria-label": `Block diagram of ${module}`,
  };
  const paper = element("rect", { class: "paper", width, height });
  return element("svg", attributes, paper, wires, blocks.map(drawBlock)).xml;
}

// Wires, in the coordinates of the sheet.

/** The course of a wire, up to the last corner before it arrives. */
function courseOf(block: PlacedBlock, lead: Lead, routes: Map<number, Route>): Route {
  const route = routes.get(lead.wire.index);
  if (route) {
    // A route starts at the edge of its source's block, and the line must start at the body.
    const points = [...route.points];
    const start = points[0];
    if (start) points[0] = { x: start.x - STUB, y: start.y };
    return { points, junctions: route.junctions };
  }

  const labelStart = {
    x: block.x + block.labelsEnd - PADDING - smallWidth(lead.label) - 2,
    y: block.y + lead.y,
  };
  if (lead.wire.style === "named") return { points: [labelStart], junctions: [] };

  // A loop leaves the output, turns up, passes above the body and comes down to its lead.
  const { body, outputs } = block;
  const start = { x: block.x + body.x + body.width, y: block.y + (outputs[0]?.y ?? 0) };
  const turn = { x: start.x + PADDING, y: start.y };
  const top = block.y + Math.min(body.y - 7, lead.y - ROW);
  return {
    points: [start, turn, { x: turn.x, y: top }, { x: labelStart.x, y: top }, labelStart],
    junctions: block.startsRoute ? [turn] : [],
  };
}

function drawWire(block: PlacedBlock, input: Input, lead: Lead, course: Route): Markup {
  const { edge, index, net, from, to, sourceType } = lead.wire;
  const endX = block.x + (hasLogic(input) ? block.labelsEnd : block.body.x);
  const endY = block.y + lead.y;
  // A clock ends at a triangle inside the body instead.
  const hasArrow = edge.kind !== "clock";
  const corners = course.points.map(({ x, y }) => `${x} ${y}`).join("L");
  const line = `M${corners}H${hasArrow ? endX - ARROW_INSET : endX}`;

  // The first path is wide and invisible, which makes the wire easy to point at.
  const parts = [tooltip(`${from} → ${to}\n${edge.label}`), path("reach", line)];
  parts.push(path(lineClass(sourceType), line));
  for (const { x, y } of course.junctions) {
    parts.push(element("circle", { class: "junction", cx: x, cy: y, r: 2.8 }));
  }
  if (hasArrow) parts.push(arrow(endX, endY));
  parts.push(text("label end", block.x + block.labelsEnd - PADDING, endY - 4, lead.label));

  const attributes = {
    class: `wire ${edge.kind}`,
    "data-edge": index,
    "data-net": net,
    "data-from": edge.from.node,
    "data-to": edge.to.node,
  };
  return element("g", attributes, parts);
}

// Blocks, each in its own coordinates.

function drawBlock(block: PlacedBlock): Markup {
  const { node, body, inputs } = block;
  const parts = [tooltip(`${node.kind} ${node.name} : ${node.detail}`)];
  for (const input of inputs.filter(hasLogic)) parts.push(...drawLogic(input, body));
  if (isPort(node)) {
    parts.push(...drawPort(block));
  } else {
    parts.push(...(node.kind === "instance" ? drawInstance(block) : drawStorage(block)));
    for (const input of inputs) {
      if (input.isClock) parts.push(clockTriangle(body.x, input.y));
    }
  }

  const classes = ["block", node.kind];
  if (node.detail === "Clock") classes.push("clock");
  const attributes = {
    class: classes.join(" "),
    transform: `translate(${block.x} ${block.y})`,
    "data-node": block.index,
    "data-id": node.id,
    tabindex: 0,
    role: "link",
  };
  return element("g", attributes, parts);
}

/** Stands for whatever combines several signals into one input. */
function drawLogic({ leads, y, type }: Input, body: Box): Markup[] {
  const height = leads.length * ROW;
  const right = body.x - LOGIC_GAP;
  const left = right - LOGIC_WIDTH;
  const box = { x: left, y: y - height / 2, width: LOGIC_WIDTH, height };
  return [
    path(lineClass(type), `M${right} ${y}H${body.x - ARROW_INSET}`),
    arrow(body.x, y),
    element("rect", { class: "logic", ...box, rx: 7 }),
    text("function middle", left + LOGIC_WIDTH / 2, y + 4, "ƒ"),
  ];
}

/** A tag that points to the right, or both ways for a two-way port. */
function drawPort({ node, body }: Block): Markup[] {
  const left = body.x;
  const right = body.x + body.width;
  const middle = body.y + body.height / 2;
  const bottom = body.y + body.height;
  const flatFrom = node.kind === "inout" ? left + PORT_TIP : left;
  const flatTo = right - PORT_TIP;
  const outline = [
    `M${flatFrom} ${body.y}H${flatTo}`,
    `L${right} ${middle}`,
    `L${flatTo} ${bottom}H${flatFrom}`,
    `L${left} ${middle}z`,
  ];
  return [
    path("body", outline.join("")),
    text("name", left + PADDING, middle + 4, node.name),
    text("detail end", right - PADDING - 3, middle + 4, node.detail),
  ];
}

/** A register, or with doubled edges a memory. */
function drawStorage(block: Block): Markup[] {
  const { node, body } = block;
  const parts = [element("rect", { class: "body", ...body, rx: 2 })];
  if (node.kind === "memory") {
    const upper = lineAcross(body, body.y + 3);
    const lower = lineAcross(body, body.y + body.height - 3);
    parts.push(path("rule", upper + lower));
  }
  return [...parts, ...drawTitle(block, body.y + 5)];
}

function drawInstance(block: Block): Markup[] {
  const { body } = block;
  const parts = [
    element("rect", { class: "body", ...body, rx: 4 }),
    path("rule", lineAcross(body, body.y + HEADER)),
    ...drawTitle(block, body.y),
  ];
  for (const input of block.inputs) {
    // A clock's name makes way for its triangle.
    const indent = input.isClock ? PADDING : 6;
    parts.push(drawPin("pin", body.x + indent, input));
  }
  for (const output of block.outputs) {
    parts.push(drawPin("pin end", body.x + body.width - 6, output));
  }
  return parts;
}

function drawPin(classes: string, x: number, { name, type, y }: Input | Output): Markup {
  return element("g", {}, tooltip(`${name} : ${type}`), text(classes, x, y + 3.5, name));
}

function drawTitle({ node, body }: Block, top: number): Markup[] {
  const middle = body.x + body.width / 2;
  return [
    text("name middle", middle, top + 15, node.name),
    text("detail middle", middle, top + 29, node.detail),
  ];
}

// Small shapes. `outline` is in SVG's path syntax.

function text(classes: string, x: number, y: number, content: string): Markup {
  return element("text", { class: classes, x, y }, shorten(content));
}

function tooltip(content: string): Markup {
  return element("title", {}, content);
}

function path(classes: string, outline: string): Markup {
  return element("path", { class: classes, d: outline });
}

function lineAcross(box: Box, y: number): string {
  return `M${box.x} ${y}h${box.width}`;
}

/** An arrowhead that points to the right, with its tip at this place. */
function arrow(x: number, y: number): Markup {
  return path("arrow", `M${x} ${y}l-6 -3v6z`);
}

function clockTriangle(x: number, y: number): Markup {
  return path("edge-mark", `M${x} ${y - 4.5}l7 4.5l-7 4.5`);
}

function lineClass(type: string): string {
  return isBus(type) ? "line bus" : "line";
}
