import { readFileSync } from "node:fs";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, type IRawGrammar, Registry } from "vscode-textmate";
import { verilog } from "../grammars/verilog";
import { markdown, virdant } from "../grammars/virdant";

export interface Token {
  text: string;
  /** The innermost scope, without the language's name. Empty for unpainted text. */
  scope: string;
}

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: (name) => {
    const grammar = [virdant, verilog, markdown].find(({ scopeName }) => scopeName === name);
    return Promise.resolve(JSON.parse(JSON.stringify(grammar)) as IRawGrammar);
  },
});

/** Runs a grammar in VS Code's own TextMate engine. The tokens' texts add up to the source. */
export async function tokenize(source: string, { scopeName } = virdant): Promise<Token[]> {
  const grammar = await registry.loadGrammar(scopeName);
  if (!grammar) throw new Error(`No grammar ${scopeName}`);
  let state = INITIAL;
  return source.split("\n").flatMap((line, index) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const painted = tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scope:
        scopes
          .slice(1)
          .at(-1)
          ?.replace(/\.\w+$/, "") ?? "",
    }));
    return index > 0 ? [{ text: "\n", scope: "" }, ...painted] : painted;
  });
}
