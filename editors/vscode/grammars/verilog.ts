// VS Code has no Verilog grammar of its own. This one covers what the server emits.

import { type Grammar, rulesFor, words } from "./rules";

const { scope, token, sequence } = rulesFor("verilog");
const re = String.raw;

/** A plain name, or an escaped one such as `\uart::Sender`. */
const NAME = re`(?:\\\S+|\b[A-Za-z_][\w$]*)`;
const CONTROL = words(`
  always assign begin case casez default else end endcase for if initial negedge posedge
`);
const STORAGE = words(`
  endfunction endmodule function inout input integer localparam output parameter reg signed
  tran wire
`);
/** What follows the module's name in an instance: parameters, or the instance's name and ports. */
const REST_OF_INSTANCE = re`\s+(?:#\(|${NAME}\s*\()`;

export const verilog: Grammar = {
  scopeName: "source.virdant-verilog",
  patterns: [
    token("comment.line.double-slash", "//.*"),
    { ...scope("comment.block"), begin: re`/\*`, end: re`\*/` },
    token("string.quoted.double", re`"(?:[^"\\]|\\.)*"`),
    // \x60 is the backquote.
    token("keyword.control.directive", re`\x60\w+`),
    sequence(re`\b(module)\s+(${NAME})`, "storage.type", "entity.name.type"),
    sequence(
      re`^\s*(?!${CONTROL}|${STORAGE}|module\b)(${NAME})(?=${REST_OF_INSTANCE})`,
      "entity.name.type",
    ),
    token("keyword.control", CONTROL),
    token("storage.type", STORAGE),
    token("constant.numeric", re`\d*'s?[bodh][\hxz?_]+|\b\d[\d_]*`),
    token("support.function", re`\$\w+`),
    token("variable.other", NAME),
    token("keyword.operator", "[-+*&|^~!<>=?:]+"),
  ],
};
