// The part of the TextMate grammar format that these grammars use, and helpers to write it.
//
// A grammar is a list of rules, each of which gives a scope to the text that it matches. The
// match that starts first wins, and among those the rule that is listed first.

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

/** The rules for the groups of a match, which are numbered from 1. */
type Captures = Record<number, Rule>;

export interface Grammar {
  scopeName: string;
  injectionSelector?: string;
  patterns: Rule[];
  repository?: Record<string, Rule>;
}

/** What paints one group of a match: the name of a scope, or a rule for the text inside. */
type Group = string | Rule;

/** Rule builders that end every scope with the language's name, as in `keyword.other.virdant`. */
export function rulesFor(language: string) {
  function scope(name: string): Rule {
    return { name: `${name}.${language}` };
  }

  function captures(...groups: Group[]): Captures {
    const rules: Captures = {};
    for (const [index, group] of groups.entries()) {
      rules[index + 1] = typeof group === "string" ? scope(group) : group;
    }
    return rules;
  }

  /** Paints the whole match. */
  function token(name: string, match: string): Rule {
    return { ...scope(name), match };
  }

  /** Paints each group of the match. */
  function sequence(match: string, ...groups: Group[]): Rule {
    return { match, captures: captures(...groups) };
  }

  return { scope, captures, token, sequence };
}

/** A pattern for any one of the blank-separated words. */
export function words(list: string): string {
  const choices = list.trim().split(/\s+/).join("|");
  return String.raw`\b(?:${choices})\b`;
}
