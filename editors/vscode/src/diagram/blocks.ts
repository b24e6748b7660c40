// Gives each node of a module's graph a shape. Coordinates are relative to the block's own corner.
//
// From left to right, a block holds the labels of the wires that arrive, a piece of logic for each input that
// several wires feed, and its body:
//
//   full ──┐ ╭─╮   ┌───────┐
//          └─┤ƒ├───┤ count ├──
//   push ────┤ │   │       │
//            ╰─╯ ──▷       │
//                  └───────┘

import type { Endpoint, GraphEdge, GraphNode, ModuleGraph } from "../protocol";

export const ROW = 18;
export const LOGIC_WIDTH = 20;
export const LOGIC_GAP = 16;
export const HEADER = 36;
const PORT_HEIGHT = 22;
export const PADDING = 10;
/** From a body to where the routes of its outputs start. */
export const STUB = 16;
/** The advance of a monospace character, at the sizes that the style sheet gives names and small text. */
const NAME_CHARACTER = 7.3;
const SMALL_CHARACTER = 6.1;
const LONGEST_TEXT = 40;
/** A signal that goes to more places than this, such as a reset, would cover the sheet in wires. */
const WIDELY_USED = 12;

/** An edge of the graph. Its index is how a click finds the way back to the source. */
export interface Wire {
  index: number;
  edge: GraphEdge;
  /** Wires that start at one place share a net. */
  net: string;
  from: string;
  to: string;
  sourceType: string;
  /** Some nets are just named where they arrive, as schematics do. A register's own value loops over its block. */
  style: "routed" | "named" | "loop";
}

export interface Lead {
  wire: Wire;
  label: string;
  y: number;
}

export interface Input {
  name: string;
  type: string;
  clock: boolean;
  y: number;
  leads: Lead[];
}

export interface Output {
  net: string;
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

export function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

const nameWidth = (text: string) => Math.ceil(shorten(text).length * NAME_CHARACTER);
export const smallWidth = (text: string) => Math.ceil(shorten(text).length * SMALL_CHARACTER);
const widest = (widths: number[]) => widths.reduce((a, b) => Math.max(a, b), 0);
const key = ({ node, pin }: Endpoint) => JSON.stringify([node, pin]);

function tally(items: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

export function isBus(type: string): boolean {
  return !["Bit", "Clock", "Reset"].includes(type);
}

export function isPort({ kind }: GraphNode): boolean {
  return kind === "input" || kind === "output" || kind === "inout";
}

export function toWires(graph: ModuleGraph, routeAll: boolean): Wire[] {
  const ends = new Map<string, { name: string; type: string; isPort?: boolean }>();
  for (const node of graph.nodes) {
    const { id, name, detail, pins } = node;
    ends.set(key({ node: id, pin: null }), { name, type: detail, isPort: isPort(node) });
    for (const pin of pins) ends.set(key({ node: id, pin: pin.id }), { name: `${name}.${pin.name}`, type: pin.type });
  }
  const fanOut = tally(graph.edges.map(({ from }) => key(from)));
  return graph.edges.flatMap((edge, index) => {
    const [from, to] = [ends.get(key(edge.from)), ends.get(key(edge.to))];
    if (!from || !to) return [];
    const net = key(edge.from);
    const loops = net === key(edge.to) && edge.kind === "data" && !to.isPort && !edge.to.pin;
    const isCommon = edge.kind === "clock" || (fanOut.get(net) ?? 0) > WIDELY_USED;
    const style = loops ? "loop" : isCommon && !routeAll && !to.isPort ? "named" : "routed";
    return [{ index, edge, net, from: from.name, to: to.name, sourceType: from.type, style }];
  });
}

/** Wires reach an input from top to bottom in the order in which they are given. */
export function toBlocks(graph: ModuleGraph, wires: Wire[]): Block[] {
  const arriving = new Map<string, Wire[]>();
  for (const wire of wires) {
    const list = arriving.get(key(wire.edge.to)) ?? [];
    list.push(wire);
    arriving.set(key(wire.edge.to), list);
  }
  const nets = new Set(wires.map((wire) => wire.net));
  // Ports of one kind stand in a column, so they share a width.
  const columns = new Map<string, number>();
  for (const node of graph.nodes.filter(isPort)) {
    const width = nameWidth(node.name) + smallWidth(node.detail) + 3 * PADDING + 4;
    columns.set(node.kind, Math.max(width, columns.get(node.kind) ?? 0));
  }
  return graph.nodes.map((node, index) => {
    const into = (pin: string | null) => arriving.get(key({ node: node.id, pin })) ?? [];
    return shape(index, node, inputsOf(node, into), outputsOf(node, into, nets), columns.get(node.kind));
  });
}

type Arrivals = (pin: string | null) => Wire[];

function input(name: string, type: string, wires: Wire[]): Input {
  const clock = wires.length > 0 && wires.every(({ edge }) => edge.kind === "clock");
  const loopsFirst = wires.toSorted((a, b) => Number(b.style === "loop") - Number(a.style === "loop"));
  const leads = loopsFirst.map((wire) => ({ wire, label: labelOf(wire, type, wires.length > 1), y: 0 }));
  // Several sources may arrive through one wire of the design.
  const uses = tally(leads.map(({ label }) => label));
  for (const lead of leads)
    if (lead.label && uses.get(lead.label) !== 1) lead.label = `${lead.wire.from} → ${lead.label}`;
  return { name, type, clock, y: 0, leads };
}

/** Where no wire lends its name, the source's says more than a type, except on a bus that goes straight in. */
function labelOf({ edge, from, sourceType, style }: Wire, sinkType: string, throughLogic: boolean): string {
  if (style === "loop") return "";
  if (edge.label !== sourceType) return style === "named" ? `${from} → ${edge.label}` : edge.label;
  const isStraightBus = style === "routed" && !throughLogic && isBus(sourceType) && sourceType === sinkType;
  return isStraightBus ? sourceType : from;
}

function inputsOf(node: GraphNode, into: Arrivals): Input[] {
  const own = into(null);
  const groups = isPort(node)
    ? [own]
    : (["data", "clock"] as const).map((kind) => own.filter(({ edge }) => edge.kind === kind));
  const stores = node.kind === "register" || node.kind === "memory";
  return [
    ...groups
      .filter((wires, index) => wires.length > 0 || (stores && index === 0))
      .map((wires) => input("", node.detail, wires)),
    ...node.pins
      .filter((pin) => pin.direction === "in" || into(pin.id).length > 0)
      .map((pin) => input(pin.name, pin.type, into(pin.id))),
  ];
}

function outputsOf(node: GraphNode, into: Arrivals, nets: Set<string>): Output[] {
  const output = (pin: string | null, name: string, type: string) => ({
    net: key({ node: node.id, pin }),
    name,
    type,
    y: 0,
  });
  const isRead = (pin: string | null) => nets.has(key({ node: node.id, pin }));
  return [
    ...(isRead(null) ? [output(null, "", node.detail)] : []),
    ...node.pins
      .filter(
        ({ id, direction }) => direction === "out" || isRead(id) || (direction === "inout" && into(id).length === 0),
      )
      .map((pin) => output(pin.id, pin.name, pin.type)),
  ];
}

/** Gives each lead a row, from `top` down, and returns where the rows end. */
function stack(inputs: Input[], top: number): number {
  let y = top;
  for (const each of inputs) {
    const margin = each.leads.length > 1 ? 3 : 0;
    const height = Math.max(each.leads.length, 1) * ROW + 2 * margin;
    each.y = y + height / 2;
    each.leads.forEach((lead, row) => (lead.y = y + margin + (row + 0.5) * ROW));
    y += height;
  }
  return y;
}

function shape(index: number, node: GraphNode, inputs: Input[], outputs: Output[], portWidth?: number): Block {
  const isInstance = node.kind === "instance";
  const loops = inputs[0]?.leads[0]?.wire.style === "loop";
  const top = isInstance ? HEADER + 4 : portWidth ? 3 : loops ? 14 : 8;
  const bottom = stack(inputs, top);
  const level = inputs[0]?.y ?? top + ROW / 2;
  outputs.forEach((output, row) => (output.y = isInstance ? HEADER + 4 + (row + 0.5) * ROW : level));

  const labels = widest(inputs.flatMap(({ leads }) => leads.map(({ label }) => smallWidth(label) + PADDING + 6)));
  const logic = inputs.some(({ leads }) => leads.length > 1) ? LOGIC_WIDTH + LOGIC_GAP : 0;
  const labelsEnd = inputs.length > 0 ? Math.max(labels, PADDING) : 0;
  const x = labelsEnd + logic;
  const body = portWidth
    ? { x, y: level - PORT_HEIGHT / 2, width: portWidth, height: PORT_HEIGHT }
    : { x, ...bodyOf(node, inputs, outputs, level, bottom) };
  const height = Math.max(bottom, body.y + body.height);
  return {
    index,
    node,
    inputs,
    outputs,
    body,
    labelsEnd,
    width: x + body.width + (outputs.length > 0 || node.kind === "input" ? STUB : 0),
    height,
  };
}

function bodyOf(node: GraphNode, inputs: Input[], outputs: Output[], level: number, bottom: number): Omit<Box, "x"> {
  const title = Math.max(nameWidth(node.name), smallWidth(node.detail));
  if (node.kind !== "instance") {
    return { y: level - 16, height: Math.max(bottom - level + 18, 45), width: Math.max(title + 3 * PADDING, 64) };
  }
  const names = (pins: { name: string }[]) => widest(pins.map(({ name }) => smallWidth(name)));
  const height = Math.max(bottom, HEADER + 4 + outputs.length * ROW) + 4;
  return { y: 0, height, width: Math.max(title + 2 * PADDING, names(inputs) + names(outputs) + 4 * PADDING, 90) };
}
