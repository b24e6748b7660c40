// Tests the layout and the drawing of block diagrams.

import assert from "node:assert/strict";
import { test } from "node:test";
import { layOut } from "../src/diagram/layout";
import { toSvg } from "../src/diagram/svg";
import type { Endpoint, GraphEdge, GraphNode, ModuleGraph, Pin } from "../src/protocol";

const start = { line: 0, character: 0 };
const location = { uri: "file:///top.vir", range: { start, end: start } };

function node(
  kind: GraphNode["kind"],
  name: string,
  detail: string,
  pins: Record<string, Pin["direction"]> = {},
): GraphNode {
  const list = Object.entries(pins).map(([id, direction]) => ({
    id,
    name: id,
    direction,
    type: "Bit",
  }));
  return { id: name, kind, name, detail, location, pins: list };
}

/** `text` is `node` or `node.pin`. */
function endpoint(text: string): Endpoint {
  const [node = "", pin = null] = text.split(".");
  return { node, pin };
}

/** `text` is "FROM TO LABEL". The label may be left out, and `Clock` makes a clock edge. */
function edge(text: string): GraphEdge {
  const [from = "", to = "", label = "Bit"] = text.split(" ");
  const kind = label === "Clock" ? "clock" : "data";
  return { from: endpoint(from), to: endpoint(to), label, kind, location };
}

function graph(nodes: GraphNode[], ...edges: string[]): ModuleGraph {
  return { module: "Top", location, nodes, edges: edges.map(edge) };
}

/** Some registers that all read one input. */
function registerBank(size: number): ModuleGraph {
  const registers = Array.from({ length: size }, (_, index) =>
    node("register", `r${index}`, "Bit"),
  );
  const edges = registers.map((register) => `reset ${register.id}`);
  return graph([node("input", "reset", "Bit"), ...registers], ...edges);
}

/** Each item but the last, with the one after it. */
function neighbours<T>(items: T[]): [T, T][] {
  return items.slice(1).map((item, index) => [items[index] as T, item]);
}

const counter = graph(
  [
    node("input", "clock", "Clock"),
    node("input", "reset", "Bit"),
    node("register", "count", "Word[8]"),
    node("instance", "pwm", "Pwm", { level: "in", spare: "in", out: "out" }),
    node("output", "led", "Bit"),
  ],
  "clock count Clock",
  "reset count next",
  "count count next",
  "count pwm.level Word[8]",
  "pwm.out led",
);

test("signals flow from left to right, and blocks do not overlap", async () => {
  const { blocks } = await layOut(counter, "named");
  // The first block is the clock, which stands above the chain.
  for (const [left, right] of neighbours(blocks.slice(1))) {
    assert.ok(left.x + left.width <= right.x, right.node.name);
  }
});

test("each wire runs at right angles from its source's output to its own lead", async () => {
  const { blocks, routes } = await layOut(counter, "routed");
  const starts = new Map<string, { x: number; y: number }>();
  for (const block of blocks) {
    for (const output of block.outputs) {
      starts.set(output.net, { x: block.x + block.width, y: block.y + output.y });
    }
  }
  assert.equal(routes.size, 4);
  for (const block of blocks) {
    for (const lead of block.inputs.flatMap((input) => input.leads)) {
      if (lead.wire.style === "loop") continue;
      const points = routes.get(lead.wire.index)?.points ?? [];
      assert.deepEqual(points[0], starts.get(lead.wire.net));
      assert.deepEqual(points.at(-1), { x: block.x, y: block.y + lead.y });
      for (const [from, to] of neighbours(points)) {
        assert.ok(from.x === to.x || from.y === to.y);
      }
    }
  }
});

test("a clock is named at the register unless its wire is asked for", async () => {
  const schematic = await layOut(counter, "named");
  assert.equal(schematic.routes.has(0), false);
  assert.match(toSvg(schematic), /class="label end"[^>]*>clock</);
});

test("a widely used signal is named too, and a vast module is refused", async () => {
  assert.equal((await layOut(registerBank(12), "named")).routes.size, 12);
  assert.equal((await layOut(registerBank(13), "named")).routes.size, 0);
  assert.equal((await layOut(registerBank(13), "routed")).routes.size, 13);
  await assert.rejects(layOut(registerBank(3001), "named"), /Top is too large to draw/);
});

test("only an input with several sources gets a piece of logic", async () => {
  const svg = toSvg(await layOut(counter, "named"));
  assert.equal(svg.match(/class="logic"/g)?.length, 1);
});

test("lines, ports that are read back and edges to nowhere are laid out", async () => {
  const nodes = [
    node("inout", "sda", "Bit"),
    node("output", "y", "Bit"),
    node("instance", "pad", "Pad", { io: "inout", en: "in" }),
  ];
  const connected = ["sda pad.io", "pad.io sda", "y y", "y pad.en", "pad.en y"];
  const dangling = ["gone y", "y pad.gone"];
  const { routes } = await layOut(graph(nodes, ...connected, ...dangling), "named");
  assert.deepEqual([...routes.keys()], [0, 1, 2, 3, 4]);
});

test("inputs that start no route get room, even when nothing else is drawn", async () => {
  const inputs = [node("input", "a", "Bit"), node("input", "b", "Bit")];
  const { width, height, blocks } = await layOut(graph(inputs), "named");
  for (const block of blocks) {
    assert.ok(block.x + block.width < width && block.y + block.height < height);
  }
  assert.notEqual(blocks[0]?.y, blocks[1]?.y);
});

test("the design's text stays text", async () => {
  const svg = toSvg(await layOut(graph([node("input", '"><b>', "<i>&\u0000")]), "named"));
  assert.doesNotMatch(svg, /<[bi]>|&[^#]|\0/);
  assert.match(svg, /&#34;&#62;&#60;b&#62;/);
});
