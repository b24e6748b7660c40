// Looks up the source map in either direction. Mappings nest, and the smallest is the best match.

import type { Position } from "vscode-languageclient";
import type { Mapping } from "../protocol";

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** Negative when the source of `a` lies inside that of `b`, given that both hold one position. */
function compareSources(a: Mapping, b: Mapping): number {
  return compare(b.source.start, a.source.start) || compare(a.source.end, b.source.end);
}

/** All that tie for first place, since one statement may be emitted in several places. */
function smallest(mappings: Mapping[], order: (a: Mapping, b: Mapping) => number): Mapping[] {
  const sorted = mappings.toSorted(order);
  const best = sorted[0];
  return best ? sorted.filter((mapping) => order(mapping, best) === 0) : [];
}

export function atSource(mappings: Mapping[], position: Position): Mapping[] {
  const around = mappings.filter(
    ({ source }) => compare(source.start, position) <= 0 && compare(position, source.end) <= 0,
  );
  return smallest(around, compareSources);
}

export function atVerilog(mappings: Mapping[], line: number): Mapping[] {
  const around = mappings.filter(({ startLine, endLine }) => startLine <= line && line <= endLine);
  return smallest(around, (a, b) => a.endLine - a.startLine - (b.endLine - b.startLine));
}

/** Moves a column out of a line's indentation and trailing comment, onto its code. A line without code has none. */
export function columnInCode(line: string, column: number): number | undefined {
  const code = line
    .replace(/\/\/.*/, "")
    .trimEnd()
    .replace(/;$/, "");
  const start = code.search(/\S/);
  return start < 0 ? undefined : Math.min(Math.max(column, start), code.length);
}
