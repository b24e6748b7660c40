// Places the blocks and routes the wires, with the Eclipse Layout Kernel (ELK).

import ELK, {
  type ElkExtendedEdge,
  type ElkNode,
  type ElkPoint,
  type ElkPort,
  type LayoutOptions,
} from "elkjs/lib/elk.bundled.js";
import type { ModuleGraph } from "../protocol";
import { type Block, toBlocks } from "./blocks";
import { ROW } from "./metrics";
import { type CommonNets, type Wire, toWires } from "./wires";

export interface Route {
  points: ElkPoint[];
  /** Where the route leaves the other wires of its net. Each gets a dot. */
  junctions: ElkPoint[];
}

export interface PlacedBlock extends Block {
  x: number;
  y: number;
  /** Whether a routed wire leaves the block. */
  startsRoute: boolean;
}

export interface Schematic {
  module: string;
  width: number;
  height: number;
  blocks: PlacedBlock[];
  /** The routes of the routed wires, by each wire's index. */
  routes: Map<number, Route>;
}

/** Above this many wires, a quick layout is worth more than a tidy one. */
const MANY_WIRES = 300;
/** The most blocks or wires. Layout time grows faster than the graph, and nobody reads more. */
const LARGEST_GRAPH = 3000;
/** The empty space around the picture. */
const MARGIN = 20;
/** The height of each input that is placed by hand. */
const UNROUTED_INPUT_ROW = 2 * ROW;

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
const TIDY = {
  "elk.layered.thoroughness": "30",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
};
const QUICK = {
  "elk.layered.thoroughness": "1",
  "elk.layered.nodePlacement.strategy": "BRANDES_KOEPF",
};

export async function layOut(graph: ModuleGraph, commonNets: CommonNets): Promise<Schematic> {
  const wires = toWires(graph, commonNets);
  if (wires.length > LARGEST_GRAPH || graph.nodes.length > LARGEST_GRAPH) {
    throw new Error(
      `${graph.module} is too large to draw: it has ${graph.nodes.length} blocks and ` +
        `${wires.length} connections, and the limit for each is ${LARGEST_GRAPH}.`,
    );
  }
  if (wires.length > MANY_WIRES) return place(graph, wires, QUICK);

  // The wires into a piece of logic may come in any order, but ELK keeps the order that it is
  // given. A draft shows from what height each wire comes, and in that order they do not cross.
  const draft = await place(graph, wires, TIDY);
  const sorted = wires.toSorted((a, b) => approachHeight(a, draft) - approachHeight(b, draft));
  return place(graph, sorted, TIDY);
}

/** The height of a wire before it turns to its lead. A wire with no route sorts last. */
function approachHeight(wire: Wire, schematic: Schematic): number {
  const points = schematic.routes.get(wire.index)?.points ?? [];
  const beforeLastTurn = points.at(-3) ?? points[0];
  return beforeLastTurn?.y ?? Number.MAX_SAFE_INTEGER;
}

async function place(graph: ModuleGraph, wires: Wire[], effort: LayoutOptions): Promise<Schematic> {
  const blocks = toBlocks(graph, wires);
  const routed = wires.filter((wire) => wire.style === "routed").sort((a, b) => a.index - b.index);
  const routeSources = new Set(routed.map((wire) => wire.edge.from.node));

  // ELK would put an input that starts no route, such as a clock, anywhere in its column. So these
  // are placed by hand at the column's head, and ELK is told to leave that space free.
  const corners = new Map<string, ElkPoint>();
  const children: ElkNode[] = [];
  let top = MARGIN;
  for (const block of blocks) {
    if (isSource(block) && !routeSources.has(block.node.id)) {
      corners.set(blockId(block), { x: MARGIN, y: top });
      top += UNROUTED_INPUT_ROW;
    } else {
      children.push(toElkNode(block));
    }
  }

  const padding = `[top=${top},left=${MARGIN},bottom=${MARGIN},right=${MARGIN}]`;
  const sheet = await new ELK().layout<ElkNode>({
    id: "root",
    layoutOptions: { ...OPTIONS, ...effort, "elk.padding": padding },
    children,
    edges: routed.map(toElkEdge),
  });
  for (const { id, x = 0, y = 0 } of sheet.children ?? []) corners.set(id, { x, y });

  const schematic: Schematic = {
    module: graph.module,
    width: sheet.width ?? 0,
    height: sheet.height ?? 0,
    blocks: [],
    routes: new Map(),
  };
  for (const block of blocks) {
    const { x, y } = corners.get(blockId(block)) ?? { x: 0, y: 0 };
    schematic.blocks.push({ ...block, x, y, startsRoute: routeSources.has(block.node.id) });
    // ELK's own size leaves out the blocks that were placed by hand.
    schematic.width = Math.max(schematic.width, x + block.width + MARGIN);
    schematic.height = Math.max(schematic.height, y + block.height + MARGIN);
  }
  for (const edge of sheet.edges ?? []) schematic.routes.set(Number(edge.id), toRoute(edge));
  addFeedbackJunctions(routed, schematic.routes);
  return schematic;
}

/** ELK sets no junction where a wire back into its own block leaves the rest of its net. */
function addFeedbackJunctions(wires: Wire[], routes: Map<number, Route>): void {
  const netsToOtherBlocks = new Set<string>();
  for (const wire of wires) {
    if (!isFeedback(wire)) netsToOtherBlocks.add(wire.net);
  }
  for (const wire of wires) {
    if (!isFeedback(wire) || !netsToOtherBlocks.has(wire.net)) continue;
    const route = routes.get(wire.index);
    const firstTurn = route?.points[1];
    if (route && firstTurn) route.junctions.push(firstTurn);
  }
}

function isFeedback({ edge }: Wire): boolean {
  return edge.from.node === edge.to.node;
}

/** A port that belongs in the leftmost column. */
function isSource({ node, inputs }: Block): boolean {
  return node.kind === "input" && inputs.length === 0;
}

/** A port that belongs in the rightmost column. */
function isSink({ node, outputs }: Block): boolean {
  return (node.kind === "output" || node.kind === "inout") && outputs.length === 0;
}

// To and from ELK's own terms. It calls the places where edges meet a node "ports".

function blockId(block: Block): string {
  return `block ${block.index}`;
}

function leadId(wire: Wire): string {
  return `lead ${wire.index}`;
}

function toElkNode(block: Block): ElkNode {
  const { width, height } = block;
  const ports: ElkPort[] = [];
  for (const { wire, y } of block.inputs.flatMap((input) => input.leads)) {
    ports.push({ id: leadId(wire), x: 0, y, layoutOptions: { "elk.port.side": "WEST" } });
  }
  for (const { net, y } of block.outputs) {
    ports.push({ id: net, x: width, y, layoutOptions: { "elk.port.side": "EAST" } });
  }
  const layoutOptions = { "elk.portConstraints": "FIXED_POS", ...columnOptions(block) };
  return { id: blockId(block), width, height, layoutOptions, ports };
}

function columnOptions(block: Block): LayoutOptions {
  const column = "elk.layered.layering.layerConstraint";
  if (isSource(block)) return { [column]: "FIRST_SEPARATE", "elk.alignment": "RIGHT" };
  if (isSink(block)) return { [column]: "LAST_SEPARATE", "elk.alignment": "RIGHT" };
  return { [column]: "NONE" };
}

function toElkEdge(wire: Wire): ElkExtendedEdge {
  return { id: String(wire.index), sources: [wire.net], targets: [leadId(wire)] };
}

function toRoute({ sections = [], junctionPoints = [] }: ElkExtendedEdge): Route {
  const points = [];
  for (const { startPoint, bendPoints = [], endPoint } of sections) {
    points.push(startPoint, ...bendPoints, endPoint);
  }
  return { points, junctions: junctionPoints };
}
