// The part of the TextMate grammar format that these grammars use.

export interface Rule {
  name?: string;
  contentName?: string;
  match?: string;
  begin?: string;
  end?: string;
  captures?: Captures;
  beginCaptures?: Captures;
  include?: string;
  patterns?: Rule[];
}

type Captures = Record<number, Rule>;

export interface Grammar {
  scopeName: string;
  injectionSelector?: string;
  patterns: Rule[];
  repository?: Record<string, Rule>;
}

/** Rule builders that end every scope with the language's name. */
export function rulesFor(language: string) {
  const scope = (name: string): Rule => ({ name: `${name}.${language}` });
  const captures = (...groups: (string | Rule)[]): Captures =>
    Object.fromEntries(groups.map((group, index) => [index + 1, typeof group === "string" ? scope(group) : group]));
  return {
    scope,
    captures,
    /** Paints the whole match. */
    token: (name: string, match: string): Rule => ({ ...scope(name), match }),
    /** Paints each group of the match. */
    sequence: (match: string, ...groups: (string | Rule)[]): Rule => ({ match, captures: captures(...groups) }),
  };
}

/** Any one of the blank-separated words. */
export function words(list: string): string {
  return String.raw`\b(?:${list.trim().split(/\s+/).join("|")})\b`;
}
