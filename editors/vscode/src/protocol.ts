// The server's own requests, as docs/protocol.md describes them.

import type { Location, Position, Range, TextDocumentIdentifier } from "vscode-languageclient";

export interface Mapping {
  source: Range;
  startLine: number;
  endLine: number;
}

export interface Verilog {
  fileName: string;
  text: string | null;
  error: string | null;
  mappings: Mapping[];
}

export interface Instance {
  id: unknown;
  name: string;
  module: string;
  external: boolean;
  hasChildren: boolean;
  location: Location;
  moduleLocation: Location | null;
}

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
  detail: string;
  location: Location;
  pins: Pin[];
}

export interface Endpoint {
  node: string;
  pin: string | null;
}

export interface GraphEdge {
  from: Endpoint;
  to: Endpoint;
  kind: "data" | "clock";
  label: string;
  location: Location;
}

export interface ModuleGraph {
  module: string;
  location: Location;
  nodes: GraphNode[];
  edges: GraphEdge[];
}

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

export const EXPORT_COMMAND = "virdant.exportVerilog";
export const SHOW_INSTANCES_COMMAND = "virdant.showInstances";
export const SIMULATE_COMMAND = "virdant.simulate";
