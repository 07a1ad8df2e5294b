import { applyEdits, createScanner, modify, parse } from "jsonc-parser";
import { fold } from "../text/words.ts";
import { type Element, elementsOf } from "./token-file.ts";

/** Edits touch only the entry in question, so comments, layout and unknown fields stay as they are. */

export function withEntry(source: string, entry: object, elements: Iterable<Element> = elementsOf(source)): string {
  const last = [...elements].at(-1);
  const text = JSON.stringify(entry);
  if (last) {
    // A comment at the end of the last entry's line stays on that line.
    const [tail = "", comma = "", comment = ""] = /^(?:[ \t]*(,))?([ \t]*\/\/.*)/.exec(source.slice(last.end)) ?? [];
    return `${source.slice(0, last.end)},${comment}\n  ${text}${comma}${source.slice(last.end + tail.length)}`;
  }
  const scanner = createScanner(source, true);
  scanner.scan();
  const inside = scanner.getPosition();
  return `${source.slice(0, inside)}\n  ${text}${source.slice(inside).replace(/^\]/, "\n]")}`;
}

/** `starts` are the offsets of the elements to drop. */
export function withoutEntries(
  source: string,
  starts: ReadonlySet<number>,
  elements: Iterable<Element> = elementsOf(source),
): string {
  let result = source;
  for (const { start, end } of [...elements].filter((element) => starts.has(element.start)).reverse()) {
    const [before, after] = [result.slice(0, start).replace(/\n?[ \t]*$/, ""), result.slice(end)];
    const ownComma = /^((?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*),/.exec(after);
    // The last entry has no comma of its own, so the one before it goes.
    result = ownComma
      ? join(before, `${ownComma[1]}${after.slice(ownComma[0].length)}`)
      : join(before.replace(/\},$/, "}"), after);
  }
  return result;
}

/** Nothing is pulled up into a line comment, and no comment is pulled up beside another entry. */
function join(before: string, after: string): string {
  const endsInComment = before.slice(before.lastIndexOf("\n") + 1).includes("//");
  const needsBreak = /^[ \t]*\/[/*]/.test(after) || (endsInComment && !after.startsWith("\n"));
  return `${before}${needsBreak ? "\n" : ""}${after}`;
}

/** Sets fields in the text of one entry, whatever their letter case there. An undefined value removes its field. */
export function withFields(entry: string, fields: Readonly<Record<string, unknown>>): string {
  const written = Object.keys(parse(entry));
  return Object.entries(fields).reduce(
    (text, [key, value]) =>
      applyEdits(text, modify(text, [written.find((old) => fold(old) === key) ?? key], value, {})),
    entry,
  );
}
