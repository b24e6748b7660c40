/** Markup that is safe to embed. Only `element` makes it, so a plain string is always escaped. */
export interface Markup {
  readonly xml: string;
}

type Child = Markup | string | Child[];

function escape(text: string): string {
  // XML cannot hold control characters at all, not even as references.
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function print(child: Child): string {
  if (Array.isArray(child)) return child.map(print).join("");
  return typeof child === "string" ? escape(child) : child.xml;
}

export function element(name: string, attributes: Record<string, string | number>, ...children: Child[]): Markup {
  const printed = Object.entries(attributes).map(([key, value]) => ` ${key}="${escape(String(value))}"`);
  return { xml: `<${name}${printed.join("")}>${print(children)}</${name}>` };
}
