// Places the blocks and routes the wires, with the Eclipse Layout Kernel.

import ELK, { type ElkExtendedEdge, type ElkNode, type ElkPoint, type ElkPort } from "elkjs/lib/elk.bundled.js";
import type { ModuleGraph } from "../protocol";
import { type Block, ROW, type Wire, toBlocks, toWires } from "./blocks";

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

/** Layout time grows faster than the graph, and nobody could read such a sheet. */
const TOO_MANY_WIRES = 3000;

const MARGIN = 20;

const OPTIONS = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",

  "elk.separateConnectedComponents": "false",
  "elk.spacing.nodeNode": "13",
  "elk.spacing.edgeNode": "12",
  "elk.spacing.edgeEdge": "10",
  "elk.spacing.nodeSelfLoop": "8",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "10",
};
const TIDY = { "elk.layered.thoroughness": "30", "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX" };
const QUICK = { "elk.layered.thoroughness": "1", "elk.layered.nodePlacement.strategy": "BRANDES_KOEPF" };

export async function layOut(graph: ModuleGraph, routeAll: boolean): Promise<Schematic> {
  const wires = toWires(graph, routeAll);
  if (Math.max(wires.length, graph.nodes.length) > TOO_MANY_WIRES) {
    throw new Error(
      `${graph.module} is too large to draw: it has ${graph.nodes.length} blocks and ${wires.length} connections, and the limit for each is ${TOO_MANY_WIRES}.`,
    );
  }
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
  // Inputs that start no route, such as clocks, head their column. Left to the library, they split it anywhere.
  const loose = new Set(
    blocks.filter(({ node, inputs }) => node.kind === "input" && inputs.length === 0 && !sources.has(node.id)),
  );
  const corners = new Map([...loose].map((block, row) => [idOf(block), { x: MARGIN, y: MARGIN + row * 2 * ROW }]));
  const padding = `[top=${MARGIN + loose.size * 2 * ROW},left=${MARGIN},bottom=${MARGIN},right=${MARGIN}]`;

  const {
    children = [],
    edges = [],
    ...size
  } = await new ELK().layout<ElkNode>({
    id: "root",
    layoutOptions: { ...OPTIONS, ...effort, "elk.padding": padding },
    children: blocks.filter((block) => !loose.has(block)).map(toElkNode),
    edges: routed.map(({ index, net }) => ({ id: String(index), sources: [net], targets: [`lead ${index}`] })),
  });
  for (const { id, x = 0, y = 0 } of children) corners.set(id, { x, y });
  const placed = blocks.map((block) => ({
    ...block,
    x: 0,
    y: 0,
    ...corners.get(idOf(block)),
    goesOn: sources.has(block.node.id),
  }));
  const routes = new Map(edges.map((edge) => [Number(edge.id), toRoute(edge)]));
  joinFeedback(routed, routes);
  return {
    module: graph.module,
    width: placed.reduce((most, { x, width }) => Math.max(most, x + width + MARGIN), size.width ?? 0),
    height: placed.reduce((most, { y, height }) => Math.max(most, y + height + MARGIN), size.height ?? 0),
    blocks: placed,
    routes,
  };
}

/** The library sets no junction where a wire back into its own block leaves the rest of its net. */
function joinFeedback(wires: Wire[], routes: Map<number, Route>): void {
  const feedsBack = ({ edge }: Wire) => edge.from.node === edge.to.node;
  const onward = new Set(wires.filter((wire) => !feedsBack(wire)).map(({ net }) => net));
  for (const { index } of wires.filter((wire) => feedsBack(wire) && onward.has(wire.net))) {
    const route = routes.get(index);
    route?.junctions.push(...route.points.slice(1, 2));
  }
}

function idOf({ index }: Block): string {
  return `block ${index}`;
}

function toElkNode(block: Block): ElkNode {
  const { node, width, height, inputs, outputs } = block;
  const port = (id: string, x: number, y: number, side: string): ElkPort => ({
    id,
    x,
    y,
    layoutOptions: { "elk.port.side": side },
  });
  const isSource = node.kind === "input" && inputs.length === 0;
  const isSink = (node.kind === "output" || node.kind === "inout") && outputs.length === 0;
  return {
    id: idOf(block),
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
