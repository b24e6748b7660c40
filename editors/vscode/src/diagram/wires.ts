// The first step from a module's graph to its picture: decides how each edge is drawn.
//
// The steps after it are blocks.ts (the shape of each node), layout.ts (places and routes) and
// svg.ts (the drawing).

import type { Endpoint, GraphEdge, GraphNode, ModuleGraph } from "../protocol";

/** A signal that goes to more places than this, such as a reset, would cover the sheet in wires. */
const WIDELY_USED = 12;

/** How clocks and widely used signals are drawn. */
export type CommonNets = "named" | "routed";

export type WireStyle =
  /** A line all the way from the source. */
  | "routed"
  /** A short line with the source's name, as on a schematic. */
  | "named"
  /** A line over a register's own block, from its output back to its input. */
  | "loop";

export interface Wire {
  /** The edge's index in the graph, by which a click finds the way back to the source. */
  index: number;
  edge: GraphEdge;
  /** The key of the wire's source. Wires that start at one place form a net. */
  net: string;
  /** The names of the two ends, such as `count` or `pwm.level`. */
  from: string;
  to: string;
  sourceType: string;
  style: WireStyle;
}

/** What a wire needs to know about a node or a pin at one of its ends. */
interface Terminal {
  kind: "port" | "pin" | "body";
  name: string;
  type: string;
}

/** An endpoint as a string, for maps and sets. */
export function keyOf({ node, pin }: Endpoint): string {
  return JSON.stringify([node, pin]);
}

export function isBus(type: string): boolean {
  return !["Bit", "Clock", "Reset"].includes(type);
}

export function isPort({ kind }: GraphNode): boolean {
  return kind === "input" || kind === "output" || kind === "inout";
}

/** How many times each text occurs. */
export function countEach(texts: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

/** An edge with an end that the graph does not have gets no wire. */
export function toWires(graph: ModuleGraph, commonNets: CommonNets): Wire[] {
  const terminals = terminalsOf(graph);
  const fanOuts = countEach(graph.edges.map((edge) => keyOf(edge.from)));
  const wires: Wire[] = [];
  for (const [index, edge] of graph.edges.entries()) {
    const net = keyOf(edge.from);
    const source = terminals.get(net);
    const sink = terminals.get(keyOf(edge.to));
    if (!source || !sink) continue;
    const style = styleOf(edge, sink, fanOuts.get(net) ?? 0, commonNets);
    const sourceType = source.type;
    wires.push({ index, edge, net, from: source.name, to: sink.name, sourceType, style });
  }
  return wires;
}

function terminalsOf(graph: ModuleGraph): Map<string, Terminal> {
  const terminals = new Map<string, Terminal>();
  for (const node of graph.nodes) {
    const kind = isPort(node) ? "port" : "body";
    terminals.set(keyOf({ node: node.id, pin: null }), {
      kind,
      name: node.name,
      type: node.detail,
    });
    for (const pin of node.pins) {
      const name = `${node.name}.${pin.name}`;
      terminals.set(keyOf({ node: node.id, pin: pin.id }), { kind: "pin", name, type: pin.type });
    }
  }
  return terminals;
}

function styleOf(
  edge: GraphEdge,
  sink: Terminal,
  fanOut: number,
  commonNets: CommonNets,
): WireStyle {
  if (sink.kind === "port") return "routed";
  const feedsItself = keyOf(edge.from) === keyOf(edge.to);
  if (feedsItself && edge.kind === "data" && sink.kind === "body") return "loop";
  if (edge.kind === "clock" || fanOut > WIDELY_USED) return commonNets;
  return "routed";
}
