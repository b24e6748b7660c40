// Tests the look-ups that match a source with its Verilog.

import assert from "node:assert/strict";
import { test } from "node:test";
import { atSource, atVerilog, columnInCode } from "../src/preview/source-map";
import type { Mapping } from "../src/protocol";

/** Maps some lines of source, from column 4 to column 20, to some lines of Verilog. */
function mapping(firstLine: number, lastLine: number, startLine: number, endLine: number): Mapping {
  const start = { line: firstLine, character: 4 };
  const end = { line: lastLine, character: 20 };
  return { source: { start, end }, startLine, endLine };
}

const module = mapping(0, 9, 2, 30);
const declaration = mapping(3, 3, 5, 5);
const update = mapping(3, 3, 20, 22);
const mappings = [declaration, module, update];

test("a source position finds every place that its innermost statement is emitted", () => {
  assert.deepEqual(atSource(mappings, { line: 3, character: 20 }), [declaration, update]);
  assert.deepEqual(atSource(mappings, { line: 4, character: 0 }), [module]);
  assert.deepEqual(atSource(mappings, { line: 10, character: 0 }), []);
});

test("a Verilog line finds its innermost statement", () => {
  assert.deepEqual(atVerilog(mappings, 22), [update]);
  assert.deepEqual(atVerilog(mappings, 23), [module]);
  assert.deepEqual(atVerilog(mappings, 0), []);
});

test("a cursor beside a line's code counts as on it", () => {
  assert.deepEqual(
    [0, 6, 18].map((column) => columnInCode("    y := a; // why", column)),
    [4, 6, 10],
  );
  assert.equal(columnInCode("    // only a comment", 6), undefined);
});
