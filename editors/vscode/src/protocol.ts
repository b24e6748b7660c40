// The server's own requests, as docs/protocol.md describes them.

import type { Location, Position, Range, TextDocumentIdentifier } from "vscode-languageclient";

/** A piece of source, and the lines of Verilog that it became: from 0, both ends included. */
export interface Mapping {
  source: Range;
  startLine: number;
  endLine: number;
}

export interface Verilog {
  fileName: string;
  /** Null if the design has errors. `error` then describes the first. */
  text: string | null;
  error: string | null;
  mappings: Mapping[];
}

/** A node of the instance tree. Its roots are the modules that nothing instantiates. */
export interface Instance {
  /** Passed back to the server as it is, to get the children. */
  id: unknown;
  name: string;
  module: string;
  external: boolean;
  hasChildren: boolean;
  location: Location;
  /** Null if the module's name does not resolve. */
  moduleLocation: Location | null;
}

/** A port of an instance. */
export interface Pin {
  id: string;
  name: string;
  direction: "in" | "out" | "inout";
  type: string;
}

export interface GraphNode {
  id: string;
  kind: "input" | "output" | "inout" | "register" | "memory" | "instance";
  name: string;
  /** The type, or for an instance its module. */
  detail: string;
  location: Location;
  pins: Pin[];
}

/** The ids of a node, and of one of its pins if it is an instance. */
export interface Endpoint {
  node: string;
  pin: string | null;
}

export interface GraphEdge {
  from: Endpoint;
  to: Endpoint;
  kind: "data" | "clock";
  /** The last `wire` that the connection passes, or else its type. */
  label: string;
  location: Location;
}

export interface ModuleGraph {
  module: string;
  location: Location;
  nodes: GraphNode[];
  edges: GraphEdge[];
}

/** The parameters and the result of each request, by its method. */
export interface Requests {
  "virdant/verilog": { params: { textDocument: TextDocumentIdentifier }; result: Verilog };
  "virdant/instanceTree": { params: { parent?: unknown }; result: Instance[] };
  "virdant/moduleGraph": {
    params: { textDocument: TextDocumentIdentifier; position: Position };
    result: ModuleGraph | null;
  };
  "workspace/executeCommand": {
    params: { command: typeof EXPORT_COMMAND; arguments: [string] };
    result: { file: string; files: string[] };
  };
}

/** The server runs this command. */
export const EXPORT_COMMAND = "virdant.exportVerilog";
/** The extension runs these two. The server offers lenses for them once it is told so. */
export const SHOW_INSTANCES_COMMAND = "virdant.showInstances";
export const SIMULATE_COMMAND = "virdant.simulate";
