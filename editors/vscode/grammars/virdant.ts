// The TextMate grammar of Virdant. One grammar serves both editions.
//
// Few words are reserved in both: `when` is a plain name in edition 2024, and `if` in 2026. So such
// a word is painted only where its neighbours on the line show it to be a keyword. In `when a {` an
// operand follows, which no name allows, but in `when := a` none does. Whatever this gets wrong,
// the server's semantic tokens then paint over.

import { type Grammar, type Rule, rulesFor, words } from "./rules";

const { scope, captures, token, sequence } = rulesFor("virdant");
const re = String.raw;

const CONTROL = "keyword.control";
const KEYWORD = "keyword.other";
const STORAGE = "storage.type";
const MODIFIER = "storage.modifier";
const TYPE = "entity.name.type";
const PACKAGE = "entity.name.namespace";
const SIGNAL = "variable.other";
const PUNCTUATION = "punctuation.separator";

const NAME = re`\b[A-Za-z_]\w*\b`;
/** `Top` or `uart::Sender` */
const QUALIFIED = re`${NAME}(?:::${NAME})?`;
/** The colon before a type, and not the start of `:=` or `::`. */
const COLON = re`:(?![=:])`;
/** The operator after the target of a driver. */
const DRIVER = re`\s*(?::=|<=|#[=-])`;
/** The start of a `match`, `when`, `if` or `let`. */
const CHOICE = re`(?:match\b|(?:when|if)\s*\{|let\s+${NAME}\s*[=:])`;

// Conditions on the text around a word. They match no text themselves.

/** The first character of an operand. `!=`, `->`, `-.`, `#=` and `#-` start none. */
const OPERAND_START = re`(?:[\w(~@?"$]|!(?!=)|-(?![>.\s])|#(?![=-]))`;
/** An expression or a pattern starts next, which could not follow a name. */
const BEFORE_OPERAND = re`(?=\s+(?!dependson\s)${OPERAND_START})`;
/** No keyword that takes an operand came just before. In `case if {`, the `if` is a name. */
const NOT_AFTER_KEYWORD = notAfter(
  "case when with match if on dyn unused drop dependson default initial",
);
const NOT_AFTER_OPERATOR = re`(?<![-+&|^~!.] )(?<![-+&|^~!])(?<![=!>]= )`;
/** What came before does not call for an operand. */
const NOT_AN_OPERAND = re`${NOT_AFTER_KEYWORD}${NOT_AFTER_OPERATOR}(?<![=<>,(] )(?<![=<>,(])`;
/** The line has no semicolon, which would show edition 2024, where the words of 2026 are names. */
const NO_SEMICOLON = re`(?![^/;]*;)`;

/** None of the blank-separated words came just before. */
function notAfter(list: string): string {
  const lookBehinds = list.split(" ").map((word) => re`(?<!\b${word} )`);
  return lookBehinds.join("");
}

const comments: Rule[] = [
  token("comment.line.documentation", re`//[>!].*`),
  token("comment.line.double-slash", re`//.*`),
  { ...scope("comment.block"), begin: re`/\*`, end: re`\*/` },
];

const literals: Rule[] = [
  {
    ...scope("string.quoted.double"),
    begin: '"',
    end: '"',
    patterns: [
      token("constant.character.escape", re`\\(?:[abefnrtv\\"'?]|x\h{2}|[0-7]{1,3})`),
      token("invalid.illegal.escape", re`\\.`),
    ],
  },
  token("constant.numeric", re`\b(?:0x\h[\h_]*|0b[01][01_]*|\d[\d_]*)(?:w\d+)?\b`),
  token("constant.language.boolean", words("true false")),
  token("constant.language.dontcare", re`\bdontcare\b${NO_SEMICOLON}`),
  token("constant.language.hole", re`\?`),
];

const typeName: Rule = {
  patterns: [
    sequence(re`(${NAME})(::)`, PACKAGE, PUNCTUATION),
    token("support.type", words("Bit Clock Reset Word Valid Type Nat")),
    token(TYPE, NAME),
  ],
};

/**
 * The rules for `lead` and then a type or an item, with or without arguments in brackets.
 * `lead` has one group for each of `scopes`, and may be empty.
 */
function thenType(lead: string, ...scopes: string[]): Rule[] {
  const gap = lead === "" ? "" : re`\s*`;
  const head = re`${lead}${gap}(${QUALIFIED})`;
  return [
    {
      begin: re`${head}\[`,
      beginCaptures: captures(...scopes, typeName),
      // A bracket that is still being typed must not swallow the lines below.
      end: re`\]|(?=[{};])|(?<![,\[])$`,
      patterns: [{ include: "#typeArguments" }],
    },
    sequence(head, ...scopes, typeName),
  ];
}

/** What stands between the brackets of `Fifo[Word[8], 2 * n]`. */
const typeArguments: Rule[] = [
  ...comments,
  ...literals,
  token("variable.parameter", re`\b[a-z_]\w*\b(?!::|\[)`),
  ...thenType(""),
  token("keyword.operator.arithmetic", "[-+*]"),
];

const AFTER_PUB = words("ext export mod struct union enum builtin socket platform");

/** The heads of items and of instances. */
const items: Rule[] = [
  sequence(re`\b(import)\s+(${NAME})`, "keyword.control.import", PACKAGE),
  token(MODIFIER, re`${NOT_AN_OPERAND}\bpub(?=\s+${AFTER_PUB})`),
  token(MODIFIER, re`\bexport(?=\s+mod\b)|${words("ext builtin")}`),
  sequence(re`\b(enum\s+type)\s+(${NAME})\s+(width)\b`, STORAGE, TYPE, KEYWORD),
  // mod fifo of Fifo[8]
  ...thenType(re`\b(mod|socket)\s+(${NAME})\s+(of)\b`, STORAGE, "variable.other.instance", KEYWORD),
  // mod Top for ice40::IceStick
  ...thenType(re`\b(mod)\s+(${NAME})\s+(for)\b`, STORAGE, TYPE, KEYWORD),
  ...thenType(re`\b(mod|socket|type)\s`, STORAGE),
  sequence(re`${NOT_AN_OPERAND}\b(platform)\s+(${NAME})(?=\s*(?:\{|$))`, STORAGE, TYPE),
  // fn pick(a : Bit) -> Bit
  {
    begin: re`${NOT_AN_OPERAND}\b(fn)\s+(${NAME})(?=\s*\()`,
    beginCaptures: captures(STORAGE, "entity.name.function"),
    end: "(?=[{};])",
    patterns: [...comments, ...thenType("(:|->)", PUNCTUATION), token("variable.parameter", NAME)],
  },
];

/** These declare a signal only in front of `name :`. */
const UNRESERVED_SIGNAL_KINDS = words("implicit mosi miso cosi soci ciso bus net");

const declarations: Rule[] = [
  sequence(
    re`\b(outgoing\s+(?:wire|reg)|incoming|outgoing|wire|reg)\b(?:\s+(${NAME}))?`,
    STORAGE,
    SIGNAL,
  ),
  sequence(re`(${UNRESERVED_SIGNAL_KINDS})\s+(${NAME})(?=\s*${COLON})`, STORAGE, SIGNAL),
  sequence(re`${NOT_AN_OPERAND}\b(memory)\s+(${NAME})(?=\s*\[)`, STORAGE, SIGNAL),
  token(MODIFIER, re`${words("master slave client server forward reverse")}(?=\s+socket\b)`),
  token(STORAGE, words("mod socket struct union enum type")),
  ...thenType(`(${COLON})`, PUNCTUATION),
];

/** These may follow a name on its line, so they are not the operand of a `tap` before them. */
const AFTER_A_NAME = words("case when with else dependson");
/** A path that is read, and that does not start the next statement. */
const TAPPED_PATH = re`(?!${CHOICE}|${AFTER_A_NAME})[A-Za-z_][\w.]*+(?!${DRIVER})`;

const keywords: Rule[] = [
  token(CONTROL, words("match else")),
  token(KEYWORD, words("of import")),
  // y := when {
  token(CONTROL, re`${NOT_AFTER_KEYWORD}${NOT_AFTER_OPERATOR}${words("if when")}(?=\s*\{)`),
  // The first arm shows a keyword even where an operand is due: `a + when { case`.
  token(CONTROL, re`\bif(?=\s*\{\s*when\s)|\bwhen(?=\s*\{\s*case\s)`),
  // `if a {` or `if(a) {`
  token(CONTROL, re`${NOT_AFTER_KEYWORD}\bif(?:${BEFORE_OPERAND}|(?=\())`),
  token(CONTROL, re`${NOT_AN_OPERAND}${words("case when with")}${BEFORE_OPERAND}`),
  sequence(re`\b(let)\s+(${NAME})(?=\s*(?:=(?![=>])|${COLON}))`, CONTROL, SIGNAL),
  token(KEYWORD, re`${NOT_AN_OPERAND}${words("on default where initial unused")}${BEFORE_OPERAND}`),
  // drop spare
  token(KEYWORD, re`${NOT_AN_OPERAND}\bdrop(?=\s+(?!${AFTER_A_NAME}|of\b|on\b)${NAME})`),
  token(KEYWORD, re`\bdependson(?=\s+${NAME})`),
  // w[dyn i]
  token(KEYWORD, re`(?<=\[|\[ )dyn(?:${BEFORE_OPERAND}|(?=\())`),
  // incoming a : Word[4] async
  token(KEYWORD, re`(?<=[\w\]] )${NOT_AN_OPERAND}async\b(?!${DRIVER}|\s*[.\[])`),
  token(KEYWORD, re`\btap(?=\s+${TAPPED_PATH})`),
  token("variable.language.it", re`\bit\b${NO_SEMICOLON}`),
];

const BUILTIN_FUNCTIONS = words("word zext sext trunc cast trycast asclock mux any all");

const names: Rule[] = [
  // `@cell` is an annotation, but in `@some(v) =>` and `y := @none` the name is a variant.
  token("entity.name.function.decorator", re`${NOT_AN_OPERAND}@[a-z_]\w*\b(?!.*=>)`),
  token("variable.other.enummember", re`[@#]${NAME}`),
  sequence(re`(\$)(${QUALIFIED})`, "punctuation.definition.struct", typeName),
  sequence(re`(->)\s*(${NAME})(?=\()`, "keyword.operator.arrow", "entity.name.function.member"),
  sequence(re`(->)\s*(${NAME})`, "keyword.operator.arrow", "variable.other.property"),
  sequence(re`(\.)(${NAME})`, "punctuation.accessor", "variable.other.property"),
  sequence(re`(${NAME})(::)`, PACKAGE, PUNCTUATION),
  token("support.function", re`${BUILTIN_FUNCTIONS}(?=\()`),
  // A variant where it is declared: `Idle()` or `Busy(count : Word[8])`.
  token("variable.other.enummember", re`\b[A-Z]\w*(?=\(\s*(?:\)|${NAME}\s*${COLON}))`),
  token("entity.name.function", re`${NAME}(?=\()`),
  token("support.type", re`\bWord(?=\[)|(?<=\[)${words("Bit Clock")}`),
  token(SIGNAL, NAME),
];

const operators: Rule[] = [
  token("keyword.operator.assignment", ":=:?|<=|#=#|#[=-]"),
  token("keyword.operator.arrow", "=>|->"),
  token("keyword.operator.comparison", "[=!>]=|[<>]"),
  token("keyword.operator.logical", re`&&|\|\||\^\^|!`),
  token("keyword.operator.arithmetic", re`[-+]\.?|\*`),
  token("keyword.operator.bitwise", "[&|^~]"),
  token("keyword.operator.range", re`\.\.`),
  token("keyword.operator.assignment", "="),
  token(PUNCTUATION, "::|[,;]"),
];

export const virdant: Grammar = {
  scopeName: "source.virdant",
  patterns: [
    ...comments,
    ...literals,
    ...items,
    ...declarations,
    ...keywords,
    ...names,
    ...operators,
  ],
  repository: { typeArguments: { patterns: typeArguments } },
};

/** Colours fenced `virdant` blocks in Markdown. */
export const markdown: Grammar = {
  scopeName: "markdown.virdant.codeblock",
  injectionSelector: "L:text.html.markdown -markup.fenced_code",
  patterns: [
    {
      name: "markup.fenced_code.block.markdown",
      contentName: "meta.embedded.block.virdant",
      // \x60 is the backquote.
      begin: re`(?:^|\G)\s*(\x60{3,}|~{3,})\s*(?:virdant|vir)\b.*$`,
      end: re`(?:^|\G)\s*\1\s*$`,
      patterns: [{ include: "source.virdant" }],
    },
  ],
};
