// Looks up the source map in either direction.
//
// Mappings nest: a statement lies inside its module, on both sides. The smallest mapping around a
// place is the best match.

import type { Position, Range } from "vscode-languageclient";
import type { Mapping } from "../protocol";

/** The mappings of the smallest piece of source around a position. */
export function atSource(mappings: Mapping[], position: Position): Mapping[] {
  const around = mappings.filter((mapping) => contains(mapping.source, position));
  return smallest(around, compareSources);
}

/** The mappings of the smallest piece of Verilog around a line. */
export function atVerilog(mappings: Mapping[], line: number): Mapping[] {
  const around = mappings.filter(({ startLine, endLine }) => startLine <= line && line <= endLine);
  return smallest(around, (a, b) => verilogLength(a) - verilogLength(b));
}

/**
 * Moves a column out of a line's indentation or trailing comment, onto its code. Otherwise a cursor
 * there would match the whole module. Returns nothing for a line without code.
 */
export function columnInCode(line: string, column: number): number | undefined {
  const withoutComment = line.replace(/\/\/.*/, "").trimEnd();
  const code = withoutComment.replace(/;$/, "");
  const start = code.search(/\S/);
  if (start < 0) return undefined;
  return Math.min(Math.max(column, start), code.length);
}

/** All that tie for first place, since one statement may be emitted in several places. */
function smallest(mappings: Mapping[], compare: (a: Mapping, b: Mapping) => number): Mapping[] {
  const sorted = mappings.toSorted(compare);
  const best = sorted[0];
  if (!best) return [];
  return sorted.filter((mapping) => compare(mapping, best) === 0);
}

/** Of two sources around one position, the inner one starts later, or else it ends sooner. */
function compareSources(a: Mapping, b: Mapping): number {
  const laterStartFirst = comparePositions(b.source.start, a.source.start);
  if (laterStartFirst !== 0) return laterStartFirst;
  return comparePositions(a.source.end, b.source.end);
}

function verilogLength({ startLine, endLine }: Mapping): number {
  return endLine - startLine;
}

function contains({ start, end }: Range, position: Position): boolean {
  return comparePositions(start, position) <= 0 && comparePositions(position, end) <= 0;
}

function comparePositions(a: Position, b: Position): number {
  if (a.line !== b.line) return a.line - b.line;
  return a.character - b.character;
}
