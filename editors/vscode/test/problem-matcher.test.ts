// Tests the pattern in package.json that finds positions in a simulation's output.

import assert from "node:assert/strict";
import { test } from "node:test";
import manifest from "../package.json";

const PATTERN = new RegExp(manifest.contributes.problemMatchers[0]?.pattern.regexp ?? "");

/** The severity, file, line, column and message that a line of output gives, joined by `|`. */
function match(line: string): string | undefined {
  const groups = PATTERN.exec(line)?.slice(1);
  return groups?.join("|");
}

test("the simulator's errors and warnings are matched", () => {
  assert.equal(
    match("my src/top.vir:4:5: error: Unknown module"),
    "error|my src/top.vir|4|5|Unknown module",
  );
  assert.equal(
    match("C:\\d\\top.vir:4:5: warning: Port 1 is wide"),
    "warning|C:\\d\\top.vir|4|5|Port 1 is wide",
  );
  assert.equal(match("TOP.VIR:4:5: error: Unknown"), "error|TOP.VIR|4|5|Unknown");
  assert.equal(match("tb.sv:2: syntax error"), "syntax error|tb.sv|2||syntax error");
  assert.equal(match("FATAL: verilog/tb.v:2: wrong sum"), "FATAL|verilog/tb.v|2||wrong sum");
});

test("a position with nothing wrong is not a problem", () => {
  assert.equal(match("tb.v:9: $finish called at 100 (1s)"), undefined);
});
