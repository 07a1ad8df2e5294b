import { isBlankOrComment, withoutTrailingComment } from "../../text/comments.ts";

interface Placed {
  readonly line: number;
  readonly indent: number;
  readonly text: string;
}

export type IniLine = Placed &
  (
    | { readonly type: "header"; readonly title: string; readonly isClosed: boolean; readonly rest: string }
    /** `value` still has its quotes and its comment. */
    | { readonly type: "entry"; readonly key: string; readonly value: string }
    | { readonly type: "other" }
  );

/**
 * Sorts the lines that are not comments. The `ini` package cannot: it keeps no positions, cuts values at `#`,
 * merges repeats, and takes an indented or commented header for a key.
 */
export function* iniLines(source: string): Generator<IniLine> {
  for (const [index, raw] of source.split("\n").entries()) {
    if (isBlankOrComment(raw)) continue;
    const text = raw.trim();
    const placed = { line: index + 1, indent: raw.search(/\S/), text };
    const separator = withoutTrailingComment(text).search(/[=:]/);
    if (text.startsWith("[")) {
      const end = text.indexOf("]");
      const title = end < 0 ? withoutTrailingComment(text.slice(1)) : text.slice(1, end).trim();
      yield { ...placed, type: "header", title, isClosed: end >= 0, rest: end < 0 ? "" : text.slice(end + 1) };
    } else if (separator > 0) {
      yield { ...placed, type: "entry", key: text.slice(0, separator).trim(), value: text.slice(separator + 1) };
    } else {
      yield { ...placed, type: "other" };
    }
  }
}
