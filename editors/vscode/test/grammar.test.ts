// Tests the TextMate grammars, in VS Code's own engine.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { verilog } from "../grammars/verilog";
import { markdown, virdant } from "../grammars/virdant";
import { tokenize } from "./tokenize";

/** The scopes that themes colour as keywords. */
const KEYWORD =
  /^(keyword\.(?!operator)|storage\.|variable\.language|constant\.language\.dontcare)/;

/** The words between ‹ and › must be painted as keywords, and no others. */
async function keywords(expected: string) {
  const tokens = await tokenize(expected.replace(/[‹›]/g, ""));
  const marked = tokens.map(({ text, scope }) => (KEYWORD.test(scope) ? `‹${text}›` : text));
  // Neighbouring keywords share one pair of marks.
  assert.equal(marked.join("").replaceAll("› ‹", " "), expected);
}

/** The first token with each of the expected texts must have the scope that is given for it. */
async function scopes(source: string, expected: Record<string, string>, grammar = virdant) {
  const tokens = await tokenize(source, grammar);
  const actual: Record<string, string | undefined> = {};
  for (const text of Object.keys(expected)) {
    actual[text] = tokens.find((token) => token.text === text)?.scope;
  }
  assert.deepEqual(actual, expected);
}

test("the keywords of edition 2024", () =>
  keywords(`
‹import› bus;
‹enum type› State ‹width› 2 { Idle = 0; }
‹socket› Bus { ‹mosi› a : Bit; ‹miso› b : Bit; }
‹fn› pick(a : Bit) -> Bit { ‹if› a { a } ‹else if› !a { a } ‹else if›(a) { a } ‹else› { a } }
‹ext mod› Top {
    ‹implicit› clock : Clock;
    ‹master socket› m ‹of› bus::Bus;
    ‹slave socket› s ‹of› Bus;
    ‹reg› r : Word[8] ‹on› clock;
    r <= ‹match› s.a : Bit { @Some(x) => ‹if› x { 1 } ‹else› { 2 }; ‹else› => 0; };
}`));

test("the keywords of edition 2026", () =>
  keywords(`
‹socket› Bus { ‹cosi› a : Bit  ‹soci› b : Bit }
‹ext export mod› Top {
    ‹outgoing reg› r : Word[8] ‹on› clock { ‹it› <= ‹it› + 1 }
    ‹client socket› c ‹of› Bus { ‹it›.a := ‹dontcare› }
    ‹server socket› s ‹of› Bus
    y := ‹when› { ‹case› !a => w[‹dyn› i] ‹case› -b == c => 1 ‹else› => ? }
    ‹match› x { ‹case› @Valid(‹dontcare›) ‹when› { ‹case› #A { } } }
    y ‹dependson› a
    ‹unused› s.a
}`));

test("the keywords of the additions", () =>
  keywords(`
‹pub platform› Board { @pin(1) ‹outgoing› led : Bit ‹default› true }
‹pub struct type› Pair[T : Type] { a : T }
‹pub mod› Top ‹for› ice40::IceStick {
    ‹incoming› a : Word[4] ‹async›
    ‹outgoing› y : Bit ‹async dependson› a, b
    ‹forward socket› f ‹of› Pipe[Bit] ‹where it›.data ‹dependson› a
    ‹reverse socket› r ‹of› Shop { } ‹where it›.price ‹dependson› fee
    ‹memory› m[16] : Word[8] { ‹on› clock { ‹it›[‹dyn› i] <= 0 } }
    ‹initial› count <= 1
    ‹bus› sda : Bit
    ‹net› line : Bit
    y := ‹tap› sda && ‹tap› pad.io
    y := ‹if› { ‹when› a => 1 ‹when› b => 2 ‹else› => 3 }
    y := ‹let› s : Word[5] = a +. b, t = s => t
    ‹match› x { ‹with› #A { } ‹with› other { } }
    ‹if› {
        ‹when› go ‹let› wrapped = sum < total ‹if› { ‹when› wrapped { } }
    }
}`));

test("the old spellings, and their words as names", () =>
  keywords(`
‹enum type› Gear ‹width› 2 { Low = 1 }
‹socket› Lane { ‹ciso› a : Bit  ‹cosi› ciso : Bit }
‹if› go { y := ‹if› !a { 1 } ‹else if› -b == c { 2 } ‹else› { 3 } } ‹else› { ‹drop it›.a }
‹match› drop { ‹case› 0 => { ‹drop› spare } ‹else› => { } }
‹drop› drop
drop := ciso  y := drop  z := a
drop ‹dependson› ciso
‹mod› drop ‹of› Sink`));

test("the words of 2026 are names in 2024", () =>
  keywords(`
‹fn› export(unused : Word[4]) -> Word[4] { unused->inc() }
‹mod› Top {
    ‹slave socket› slave ‹of› Wire;
    ‹wire› it : Word[4];
    ‹reg› master : Bit ‹on› on;
    ‹mod› server ‹of› Echo;
    it := export(a);
    when := p->not();
    case := ‹if› when { it } ‹else› { client };
    unused := $Note { dyn = case };
    server.client := unused->dyn;
    y := ‹match› dontcare { dyn => dyn->xor(8); };
}`));

test("the words of 2024 are names in 2026", () =>
  keywords(`
‹incoming› if : Bit
‹outgoing› fn : Word[4]
‹when› { ‹case› if { fn := width } }
mosi := implicit ^^ miso
‹wire› implicit : Bit { ‹it› := master && !slave }`));

test("the words of the additions are names outside their places", () =>
  keywords(`
‹socket› platform { ‹cosi› for : Word[4] }
‹mod› memory {
    ‹server socket› forward ‹of› platform
    ‹outgoing› default : Word[4]
    default := let + with
    async := ‹match› tap { ‹case› true => ~let ‹case› false => let }
    pub := tap
    if  := ‹match› pub { ‹else› => !pub }
    bus := ‹match› if { ‹else› => if }
    ‹mod› memory ‹of› memory
    memory.forward.for := with
    initial <= memory.reverse
    where := initial
    a := tap  b := a + default  c := a && async
    ‹if› { ‹when› tap ‹match› net { } }
    initial ‹dependson› where
    ‹reg› r : Bit ‹on› async
}`));

test("no name that a conformance case declares or drives is painted as a keyword", async () => {
  const root = join(__dirname, "../../../test-data/conformance");
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" });
  // The cases that test errors may well put a keyword where a name belongs.
  const files = paths.filter((path) => path.endsWith(".vir") && !path.includes("err"));
  assert.ok(files.length > 100);
  const followsAName = new Set([":", ":=", ":=:", "<=", "."]);
  for (const file of files) {
    const allTokens = await tokenize(readFileSync(join(root, file), "utf8"));
    const tokens = allTokens.filter((token) => token.text.trim() !== "");
    for (const [index, { text, scope }] of tokens.entries()) {
      const next = tokens[index + 1]?.text ?? "";
      if (text !== "it" && followsAName.has(next)) {
        assert.doesNotMatch(scope, KEYWORD, `${file}: ${text}`);
      }
    }
  }
});

test("literals and comments", async () => {
  await scopes(String.raw`y := 0x2a_Fw8 + 0b1_0 + 12w4 + x1 + "a\x41\q" + ? //> note`, {
    "0x2a_Fw8": "constant.numeric",
    "0b1_0": "constant.numeric",
    "12w4": "constant.numeric",
    x1: "variable.other",
    a: "string.quoted.double",
    "\\x41": "constant.character.escape",
    "\\q": "invalid.illegal.escape",
    "?": "constant.language.hole",
    "//> note": "comment.line.documentation",
  });
  await keywords("/* mod\nreg */ ‹wire› w : Bit; // wire");
});

test("types, generics and widths", () =>
  scopes("mod Fifo[T : Type, n : Nat] { mod a of lib::Adder[Valid[Color], 2 * m + 1] }", {
    Fifo: "entity.name.type",
    T: "entity.name.type",
    n: "variable.parameter",
    Nat: "support.type",
    a: "variable.other.instance",
    lib: "entity.name.namespace",
    Adder: "entity.name.type",
    Valid: "support.type",
    Color: "entity.name.type",
    m: "variable.parameter",
  }));

test("annotations are told from constructors", () =>
  scopes('@cell("X")\ny := @Valid(#Idle)\nz := @none\n@some(v) => v;', {
    "@cell": "entity.name.function.decorator",
    "@Valid": "variable.other.enummember",
    "#Idle": "variable.other.enummember",
    "@none": "variable.other.enummember",
    "@some": "variable.other.enummember",
  }));

test("calls, members and operators", () =>
  scopes("x #= trycast(a +. b -. c)  p #=# q  r #- f(s->field->inc())[4..0]  t :=: u.port", {
    "#=": "keyword.operator.assignment",
    "#=#": "keyword.operator.assignment",
    "#-": "keyword.operator.assignment",
    ":=:": "keyword.operator.assignment",
    "+.": "keyword.operator.arithmetic",
    "-.": "keyword.operator.arithmetic",
    "..": "keyword.operator.range",
    trycast: "support.function",
    f: "entity.name.function",
    field: "variable.other.property",
    inc: "entity.name.function.member",
    port: "variable.other.property",
  }));

test("an open bracket does not spill into the next line", () =>
  keywords("‹wire› a : Word[8\n‹wire› b : Word[\n‹wire› c : Bit"));

test("Virdant in Markdown", () =>
  scopes("```virdant\nwire w : Bit\n```\nreg", { wire: "storage.type", reg: "" }, markdown));

test("generated Verilog", () =>
  scopes(
    "module \\p::Top (input wire [7:0] \\reg );\n  Fifo fifo (\n  assign y = 8'hff; // done",
    {
      "\\p::Top": "entity.name.type",
      input: "storage.type",
      "\\reg": "variable.other",
      Fifo: "entity.name.type",
      assign: "keyword.control",
      "8'hff": "constant.numeric",
      "// done": "comment.line.double-slash",
    },
    verilog,
  ));
