// Builds XML. A design's names end up in it, so all text is escaped.

/** Markup that is safe to embed. Only `element` makes it, so a plain string is always escaped. */
export interface Markup {
  readonly xml: string;
}

type Child = Markup | string | Child[];

/** Every control character but the line feed. XML cannot hold them, not even as references. */
const CONTROL_CHARACTERS = /[^\P{Cc}\n]/gu;

export function element(
  name: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): Markup {
  let startTag = name;
  for (const [key, value] of Object.entries(attributes)) {
    startTag += ` ${key}="${escape(String(value))}"`;
  }
  return { xml: `<${startTag}>${print(children)}</${name}>` };
}

function print(child: Child): string {
  if (Array.isArray(child)) return child.map(print).join("");
  if (typeof child === "string") return escape(child);
  return child.xml;
}

function escape(text: string): string {
  const printable = text.replace(CONTROL_CHARACTERS, "\uFFFD");
  return printable.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
