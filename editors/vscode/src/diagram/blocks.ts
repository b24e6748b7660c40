// Gives each node of a module's graph a shape, called a block.
//
// From left to right, a block holds the labels of the wires that arrive, a piece of logic for each
// input that several wires feed, and its body. Coordinates count from the block's own corner.
//
//   full ──┐ ╭─╮   ┌───────┐
//          └─┤ƒ├───┤ count ├──
//   push ────┤ │   │       │
//            ╰─╯ ──▷       │
//                  └───────┘

import type { GraphNode, ModuleGraph, Pin } from "../protocol";
import {
  HEADER,
  LOGIC_GAP,
  LOGIC_WIDTH,
  PADDING,
  PORT_HEIGHT,
  ROW,
  STUB,
  nameWidth,
  smallWidth,
} from "./metrics";
import { type Wire, countEach, isBus, isPort, keyOf } from "./wires";

/** Where the first row of an instance's pins starts. */
const PINS_TOP = HEADER + 4;
/** The space above and below a piece of logic. */
const LOGIC_MARGIN = 3;
/** How far the body of a register or a memory reaches above its first input. */
const STORAGE_RISE = 16;
const SMALLEST_STORAGE = { width: 64, height: 45 };
const NARROWEST_INSTANCE = 90;

/** The last, straight piece of a wire, which has a row of its own and carries the label. */
export interface Lead {
  wire: Wire;
  label: string;
  y: number;
}

export interface Input {
  /** Empty unless this is a pin of an instance. */
  name: string;
  type: string;
  isClock: boolean;
  y: number;
  leads: Lead[];
}

export interface Output {
  net: string;
  /** Empty unless this is a pin of an instance. */
  name: string;
  type: string;
  y: number;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Block {
  /** The node's index in the graph. */
  index: number;
  node: GraphNode;
  width: number;
  height: number;
  body: Box;
  /** Where the labels end, and logic starts if there is any. */
  labelsEnd: number;
  inputs: Input[];
  outputs: Output[];
}

/** Several wires into one input meet in a piece of logic. */
export function hasLogic(input: Input): boolean {
  return input.leads.length > 1;
}

/** Wires reach an input from top to bottom in the order in which they are given. */
export function toBlocks(graph: ModuleGraph, wires: Wire[]): Block[] {
  const connections = new Connections(wires);
  const portWidths = portColumnWidths(graph);
  return graph.nodes.map((node, index) => {
    const inputs = inputsOf(node, connections);
    const outputs = outputsOf(node, connections);
    return { index, ...arrange({ node, inputs, outputs }, portWidths) };
  });
}

/** Looks up the wires at a pin of a node, or with no pin at the node itself. */
class Connections {
  private readonly arriving = new Map<string, Wire[]>();
  private readonly nets = new Set<string>();

  constructor(wires: Wire[]) {
    for (const wire of wires) {
      const sink = keyOf(wire.edge.to);
      const others = this.arriving.get(sink);
      if (others) others.push(wire);
      else this.arriving.set(sink, [wire]);
      this.nets.add(wire.net);
    }
  }

  into(node: GraphNode, pin?: Pin): Wire[] {
    return this.arriving.get(keyAt(node, pin)) ?? [];
  }

  isRead(node: GraphNode, pin?: Pin): boolean {
    return this.nets.has(keyAt(node, pin));
  }
}

function keyAt(node: GraphNode, pin?: Pin): string {
  return keyOf({ node: node.id, pin: pin?.id ?? null });
}

/** Ports of one kind stand in a column, so they all get the width of the widest. */
function portColumnWidths(graph: ModuleGraph): Map<GraphNode["kind"], number> {
  const widths = new Map<GraphNode["kind"], number>();
  for (const port of graph.nodes.filter(isPort)) {
    const width = nameWidth(port.name) + smallWidth(port.detail) + 3 * PADDING + 4;
    widths.set(port.kind, Math.max(width, widths.get(port.kind) ?? 0));
  }
  return widths;
}

// Which inputs and outputs a block has. Their `y` is filled in by `arrange`.

function inputsOf(node: GraphNode, connections: Connections): Input[] {
  const inputs = ownInputs(node, connections.into(node));
  for (const pin of node.pins) {
    const wires = connections.into(node, pin);
    if (pin.direction === "in" || wires.length > 0) {
      inputs.push(toInput(pin.name, pin.type, wires));
    }
  }
  return inputs;
}

/** The inputs for the wires that end at the node itself, and not at one of its pins. */
function ownInputs(node: GraphNode, wires: Wire[]): Input[] {
  if (isPort(node)) {
    return wires.length > 0 ? [toInput("", node.detail, wires)] : [];
  }
  const data = wires.filter((wire) => wire.edge.kind === "data");
  const clocks = wires.filter((wire) => wire.edge.kind === "clock");
  const isStorage = node.kind === "register" || node.kind === "memory";
  const inputs = [];
  // Storage keeps the row for data even if nothing drives it, so that its clock stays below.
  if (data.length > 0 || isStorage) inputs.push(toInput("", node.detail, data));
  if (clocks.length > 0) inputs.push(toInput("", node.detail, clocks));
  return inputs;
}

function toInput(name: string, type: string, wires: Wire[]): Input {
  // A loop comes from above the block, so in the top row it crosses no other wire.
  const loops = wires.filter((wire) => wire.style === "loop");
  const others = wires.filter((wire) => wire.style !== "loop");
  const leads = [...loops, ...others].map((wire) => {
    return { wire, label: labelOf(wire, type, wires.length), y: 0 };
  });

  // Several sources may arrive through one `wire` of the design, and so get the same label.
  const uses = countEach(leads.map((lead) => lead.label));
  for (const lead of leads) {
    if (lead.label !== "" && uses.get(lead.label) !== 1) {
      lead.label = `${lead.wire.from} → ${lead.label}`;
    }
  }

  const isClock = wires.length > 0 && wires.every((wire) => wire.edge.kind === "clock");
  return { name, type, isClock, y: 0, leads };
}

/** The server labels an edge with the last `wire` that it passes, or else with its type. */
function labelOf(wire: Wire, sinkType: string, wiresIntoSink: number): string {
  const { edge, from, sourceType, style } = wire;
  if (style === "loop") return "";

  const passesNamedWire = edge.label !== sourceType;
  if (passesNamedWire) {
    // A named wire has no line that leads to its source.
    return style === "named" ? `${from} → ${edge.label}` : edge.label;
  }
  // The source's name says more than a type, except on a bus that goes straight in.
  const goesStraightIn = style === "routed" && wiresIntoSink === 1 && sourceType === sinkType;
  return goesStraightIn && isBus(sourceType) ? sourceType : from;
}

function outputsOf(node: GraphNode, connections: Connections): Output[] {
  const outputs = [];
  if (connections.isRead(node)) {
    outputs.push({ net: keyAt(node), name: "", type: node.detail, y: 0 });
  }
  for (const pin of node.pins) {
    // A two-way pin that nothing drives is not among the inputs, and must be shown somewhere.
    const isUndrivenInout = pin.direction === "inout" && connections.into(node, pin).length === 0;
    if (pin.direction === "out" || isUndrivenInout || connections.isRead(node, pin)) {
      outputs.push({ net: keyAt(node, pin), name: pin.name, type: pin.type, y: 0 });
    }
  }
  return outputs;
}

// Where everything lies within a block.

type Parts = Pick<Block, "node" | "inputs" | "outputs">;

/** Sets the `y` of each input, lead and output, and finds the size of the whole. */
function arrange(parts: Parts, portWidths: Map<GraphNode["kind"], number>): Omit<Block, "index"> {
  const { node, inputs, outputs } = parts;
  const inputsTop = topOfInputs(parts);
  const inputsBottom = stackInputs(inputs, inputsTop);
  // A signal passes through a port or a register in a straight line, at this height.
  const level = inputs[0]?.y ?? inputsTop + ROW / 2;
  for (const [row, output] of outputs.entries()) {
    output.y = node.kind === "instance" ? PINS_TOP + (row + 0.5) * ROW : level;
  }

  const labelsEnd = labelsWidth(inputs);
  const x = inputs.some(hasLogic) ? labelsEnd + LOGIC_WIDTH + LOGIC_GAP : labelsEnd;
  let body: Box;
  if (isPort(node)) {
    const width = portWidths.get(node.kind) ?? 0;
    body = { x, y: level - PORT_HEIGHT / 2, width, height: PORT_HEIGHT };
  } else if (node.kind === "instance") {
    body = { x, y: 0, ...instanceSize(parts, inputsBottom) };
  } else {
    body = { x, y: level - STORAGE_RISE, ...storageSize(node, inputsBottom - level) };
  }

  // An input that nothing reads has a stub too, to line up with the others in its column.
  const stub = outputs.length > 0 || node.kind === "input" ? STUB : 0;
  const width = body.x + body.width + stub;
  const height = Math.max(inputsBottom, body.y + body.height);
  return { ...parts, body, labelsEnd, width, height };
}

function topOfInputs({ node, inputs }: Parts): number {
  if (node.kind === "instance") return PINS_TOP;
  if (isPort(node)) return 3;
  // A loop needs room to pass above the body.
  const hasLoop = inputs[0]?.leads[0]?.wire.style === "loop";
  return hasLoop ? 14 : 8;
}

/** Gives each lead a row, from `top` down, and returns where the rows end. */
function stackInputs(inputs: Input[], top: number): number {
  let y = top;
  for (const input of inputs) {
    const margin = hasLogic(input) ? LOGIC_MARGIN : 0;
    const rows = Math.max(input.leads.length, 1);
    const height = rows * ROW + 2 * margin;
    input.y = y + height / 2;
    for (const [row, lead] of input.leads.entries()) {
      lead.y = y + margin + (row + 0.5) * ROW;
    }
    y += height;
  }
  return y;
}

function labelsWidth(inputs: Input[]): number {
  if (inputs.length === 0) return 0;
  let width = PADDING;
  for (const lead of inputs.flatMap((input) => input.leads)) {
    width = Math.max(width, smallWidth(lead.label) + PADDING + 6);
  }
  return width;
}

type Size = Pick<Box, "width" | "height">;

function instanceSize({ node, inputs, outputs }: Parts, inputsBottom: number): Size {
  const pinsWidth = widestName(inputs) + widestName(outputs) + 4 * PADDING;
  const outputsBottom = PINS_TOP + outputs.length * ROW;
  return {
    width: Math.max(titleWidth(node) + 2 * PADDING, pinsWidth, NARROWEST_INSTANCE),
    height: Math.max(inputsBottom, outputsBottom) + 4,
  };
}

/** `inputsHeight` counts from the middle of the first input to the end of the last. */
function storageSize(node: GraphNode, inputsHeight: number): Size {
  return {
    width: Math.max(titleWidth(node) + 3 * PADDING, SMALLEST_STORAGE.width),
    height: Math.max(STORAGE_RISE + inputsHeight + 2, SMALLEST_STORAGE.height),
  };
}

/** A title is the node's name, above its type or its module. */
function titleWidth(node: GraphNode): number {
  return Math.max(nameWidth(node.name), smallWidth(node.detail));
}

function widestName(pins: { name: string }[]): number {
  let width = 0;
  for (const pin of pins) width = Math.max(width, smallWidth(pin.name));
  return width;
}
