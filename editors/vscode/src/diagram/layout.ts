// Places the blocks and routes the wires, with the Eclipse Layout Kernel.

import ELK, { type ElkExtendedEdge, type ElkNode, type ElkPoint, type ElkPort } from "elkjs/lib/elk.bundled.js";
import type { ModuleGraph } from "../protocol";
import { type Block, type Wire, toBlocks, toWires } from "./blocks";

export interface Route {
  points: ElkPoint[];
  junctions: ElkPoint[];
}

export interface Schematic {
  module: string;
  width: number;
  height: number;
  /** `goesOn` tells that a routed wire leaves the block. */
  blocks: (Block & ElkPoint & { goesOn: boolean })[];
  /** By the wire's index. */
  routes: Map<number, Route>;
}

/** Above this many wires, a quick layout is worth more than a tidy one. */
const MANY_WIRES = 300;

const OPTIONS = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.padding": "[top=20,left=20,bottom=20,right=20]",
  "elk.separateConnectedComponents": "false",
  "elk.spacing.nodeNode": "18",
  "elk.spacing.edgeNode": "12",
  "elk.spacing.edgeEdge": "10",
  "elk.spacing.nodeSelfLoop": "8",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "10",
};
const TIDY = { "elk.layered.thoroughness": "30", "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX" };
const QUICK = { "elk.layered.thoroughness": "1", "elk.layered.nodePlacement.strategy": "BRANDES_KOEPF" };

export async function layOut(graph: ModuleGraph, routeClocks: boolean): Promise<Schematic> {
  const wires = toWires(graph, routeClocks);
  if (wires.length > MANY_WIRES) return place(graph, wires, QUICK);
  // The wires into a piece of logic may come in any order. A first layout tells which order avoids crossings.
  const { routes } = await place(graph, wires, TIDY);
  const approach = ({ index }: Wire) => {
    const points = routes.get(index)?.points ?? [];
    return (points.at(-3) ?? points[0])?.y ?? Number.MAX_SAFE_INTEGER;
  };
  return place(
    graph,
    wires.toSorted((a, b) => approach(a) - approach(b)),
    TIDY,
  );
}

async function place(graph: ModuleGraph, wires: Wire[], effort: Record<string, string>): Promise<Schematic> {
  const blocks = toBlocks(graph, wires);
  const routed = wires.filter((wire) => wire.style === "routed").sort((a, b) => a.index - b.index);
  const sources = new Set(routed.map(({ edge }) => edge.from.node));
  const root: ElkNode = {
    id: "root",
    layoutOptions: { ...OPTIONS, ...effort },
    children: blocks.map(toElkNode),
    edges: routed.map(({ index, net }) => ({ id: String(index), sources: [net], targets: [`lead ${index}`] })),
  };
  const { width = 0, height = 0, children = [], edges = [] } = await new ELK().layout<ElkNode>(root);
  return {
    module: graph.module,
    width,
    height,
    blocks: blocks.map((block) => ({
      ...block,
      x: children[block.index]?.x ?? 0,
      y: children[block.index]?.y ?? 0,
      goesOn: sources.has(block.node.id),
    })),
    routes: new Map(edges.map((edge) => [Number(edge.id), toRoute(edge)])),
  };
}

function toElkNode({ index, node, width, height, inputs, outputs }: Block): ElkNode {
  const port = (id: string, x: number, y: number, side: string): ElkPort => ({
    id,
    x,
    y,
    layoutOptions: { "elk.port.side": side },
  });
  const isSource = node.kind === "input" && inputs.length === 0;
  const isSink = (node.kind === "output" || node.kind === "inout") && outputs.length === 0;
  return {
    id: `block ${index}`,
    width,
    height,
    layoutOptions: {
      "elk.portConstraints": "FIXED_POS",
      "elk.layered.layering.layerConstraint": isSource ? "FIRST_SEPARATE" : isSink ? "LAST_SEPARATE" : "NONE",
      ...(isSource || isSink ? { "elk.alignment": "RIGHT" } : {}),
    },
    ports: [
      ...inputs.flatMap(({ leads }) => leads.map(({ wire, y }) => port(`lead ${wire.index}`, 0, y, "WEST"))),
      ...outputs.map(({ net, y }) => port(net, width, y, "EAST")),
    ],
  };
}

function toRoute({ sections = [], junctionPoints = [] }: ElkExtendedEdge): Route {
  const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint]);
  return { points, junctions: junctionPoints };
}
