import assert from "node:assert/strict";
import { test } from "node:test";
import { layOut } from "../src/diagram/layout";
import { toSvg } from "../src/diagram/svg";
import type { GraphNode, ModuleGraph, Pin } from "../src/protocol";

const start = { line: 0, character: 0 };
const location = { uri: "file:///top.vir", range: { start, end: start } };

function node(
  kind: GraphNode["kind"],
  name: string,
  detail: string,
  pins: Record<string, Pin["direction"]> = {},
): GraphNode {
  const list = Object.entries(pins).map(([id, direction]) => ({ id, name: id, direction, type: "Bit" }));
  return { id: name, kind, name, detail, location, pins: list };
}

/** Each edge is "FROM TO LABEL", where an end is `node` or `node.pin`. */
function graph(nodes: GraphNode[], ...edges: string[]): ModuleGraph {
  const end = (path = "") => ({ node: path.replace(/\..*/, ""), pin: path.split(".")[1] ?? null });
  return {
    module: "Top",
    location,
    nodes,
    edges: edges.map((edge) => {
      const [from, to, label = "Bit"] = edge.split(" ");
      return { from: end(from), to: end(to), label, kind: label === "Clock" ? "clock" : "data", location };
    }),
  };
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
  const { blocks } = await layOut(counter, false);
  const chain = blocks.slice(1);
  chain.slice(1).forEach((block, index) => {
    const before = chain[index];
    assert.ok(before && before.x + before.width <= block.x, block.node.name);
  });
});

test("each wire runs at right angles from its source's output to its own lead", async () => {
  const { blocks, routes } = await layOut(counter, true);
  const starts = new Map(
    blocks.flatMap(({ x, y, width, outputs }) => outputs.map((pin) => [pin.net, [x + width, y + pin.y]])),
  );
  assert.equal(routes.size, 4);
  for (const block of blocks) {
    for (const { wire, y } of block.inputs.flatMap(({ leads }) => leads)) {
      if (wire.style === "loop") continue;
      const points = routes.get(wire.index)?.points.map((point) => [point.x, point.y]) ?? [];
      assert.deepEqual([points[0], points.at(-1)], [starts.get(wire.net), [block.x, block.y + y]]);
      assert.ok(points.slice(1).every(([x, y], index) => x === points[index]?.[0] || y === points[index]?.[1]));
    }
  }
});

test("a clock is named at the register unless its wire is asked for", async () => {
  const schematic = await layOut(counter, false);
  assert.equal(schematic.routes.has(0), false);
  assert.match(toSvg(schematic), /class="label end"[^>]*>clock</);
});

test("a widely used signal is named too, and a vast module is refused", async () => {
  const bank = (size: number) => {
    const registers = Array.from({ length: size }, (_, index) => node("register", `r${index}`, "Bit"));
    return graph([node("input", "reset", "Bit"), ...registers], ...registers.map(({ id }) => `reset ${id}`));
  };
  assert.equal((await layOut(bank(12), false)).routes.size, 12);
  assert.equal((await layOut(bank(13), false)).routes.size, 0);
  assert.equal((await layOut(bank(13), true)).routes.size, 13);
  await assert.rejects(layOut(bank(3001), false), /Top is too large to draw/);
});

test("only an input with several sources gets a piece of logic", async () => {
  assert.equal(toSvg(await layOut(counter, false)).match(/class="logic"/g)?.length, 1);
});

test("lines, ports that are read back and edges to nowhere are laid out", async () => {
  const nodes = [
    node("inout", "sda", "Bit"),
    node("output", "y", "Bit"),
    node("instance", "pad", "Pad", { io: "inout", en: "in" }),
  ];
  const { routes } = await layOut(
    graph(nodes, "sda pad.io", "pad.io sda", "y y", "y pad.en", "pad.en y", "gone y", "y pad.gone"),
    false,
  );
  assert.deepEqual([...routes.keys()], [0, 1, 2, 3, 4]);
});

test("inputs that start no route get room, even when nothing else is drawn", async () => {
  const { width, height, blocks } = await layOut(graph([node("input", "a", "Bit"), node("input", "b", "Bit")]), false);
  assert.ok(blocks.every((block) => block.x + block.width < width && block.y + block.height < height));
  assert.notEqual(blocks[0]?.y, blocks[1]?.y);
});

test("the design's text stays text", async () => {
  const svg = toSvg(await layOut(graph([node("input", '"><b>', "<i>&\u0000")]), false));
  assert.doesNotMatch(svg, /<[bi]>|&[^#]|\0/);
  assert.match(svg, /&#34;&#62;&#60;b&#62;/);
});
