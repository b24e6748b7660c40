// Runs the grammars in VS Code's own TextMate engine.

import { readFileSync } from "node:fs";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, type IOnigLib, type IRawGrammar, Registry } from "vscode-textmate";
import { verilog } from "../grammars/verilog";
import { markdown, virdant } from "../grammars/virdant";

export interface Token {
  text: string;
  /** The innermost scope, without the language's name. Empty for unpainted text. */
  scope: string;
}

/** Loads Oniguruma, the library that runs a grammar's regular expressions. */
async function loadOniguruma(): Promise<IOnigLib> {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
  return {
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  };
}

/** A grammar as VS Code gets it: through JSON, so that no two rules are one object. */
function loadGrammar(scopeName: string): Promise<IRawGrammar> {
  const grammar = [virdant, verilog, markdown].find((each) => each.scopeName === scopeName);
  return Promise.resolve(JSON.parse(JSON.stringify(grammar)) as IRawGrammar);
}

const registry = new Registry({ onigLib: loadOniguruma(), loadGrammar });

/** The tokens' texts add up to the source. */
export async function tokenize(source: string, { scopeName } = virdant): Promise<Token[]> {
  const grammar = await registry.loadGrammar(scopeName);
  if (!grammar) throw new Error(`No grammar ${scopeName}`);
  const tokens = [];
  let state = INITIAL;
  for (const [index, line] of source.split("\n").entries()) {
    if (index > 0) tokens.push({ text: "\n", scope: "" });
    const result = grammar.tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      tokens.push({ text: line.slice(startIndex, endIndex), scope: innermost(scopes) });
    }
    state = result.ruleStack;
  }
  return tokens;
}

/** The outermost scope is the grammar's own, which all text has. */
function innermost(scopes: string[]): string {
  const scope = scopes.slice(1).at(-1) ?? "";
  return scope.replace(/\.\w+$/, "");
}
