import { withoutTrailingComment } from "../../text/comments.ts";
import { BadInput } from "../../text/errors.ts";
import type { Report } from "../../text/report.ts";
import { fold, quote } from "../../text/words.ts";
import { iniLines } from "./ini-lines.ts";

/** The INI dialect of Python's ConfigParser: `[DEFAULT]`, `%(name)s` and continuation lines. */

const DEEPEST_INTERPOLATION = 10;
const MOST_INTERPOLATIONS = 1000;

export interface Setting {
  value: string;
  readonly line: number;
}

export interface ParserSection {
  readonly line: number;
  readonly settings: Map<string, Setting>;
}

/** Titles and keys come folded. */
export function readSections(source: string, report: Report): ReadonlyMap<string, ParserSection> {
  const sections = new Map<string, ParserSection>();
  let section: ParserSection | undefined;
  let previous: { readonly setting: Setting; readonly indent: number } | undefined;
  for (const parsed of iniLines(source)) {
    const { line, indent, text } = parsed;
    if (parsed.type === "header") {
      const first = sections.get(fold(parsed.title));
      if (first) report.error(line, `[${parsed.title}] is already on line ${first.line}`, "Merge the two.");
      section = first ?? { line, settings: new Map() };
      sections.set(fold(parsed.title), section);
      previous = undefined;
    } else if (parsed.type === "entry" && section) {
      const first = section.settings.get(fold(parsed.key));
      if (first) report.error(line, `${quote(parsed.key)} is already on line ${first.line}`, "Remove one.");
      previous = { setting: { value: withoutTrailingComment(parsed.value), line }, indent };
      section.settings.set(fold(parsed.key), previous.setting);
    } else if (previous && indent > previous.indent) {
      previous.setting.value += ` ${withoutTrailingComment(text)}`;
    } else {
      report.error(line, `${quote(text)} is no key = value within a section`, "Start a comment with #.");
    }
  }
  return sections;
}

export function interpolate(value: string, settings: ReadonlyMap<string, Setting>): string {
  let budget = MOST_INTERPOLATIONS;
  const expand = (text: string, depth: number): string =>
    text.replace(/%(?:%|\(([^)]{1,64})\)s)?/g, (mark, key: string | undefined) => {
      if (mark === "%%") return "%";
      const setting = key === undefined ? undefined : settings.get(fold(key));
      if (!setting) throw new BadInput(`${quote(mark)} names no key`, "Write %(key)s for a key of this section.");
      budget -= Math.ceil(setting.value.length / 100) + 1;
      if (depth === DEEPEST_INTERPOLATION || budget < 0) {
        throw new BadInput(`${quote(mark)} expands without end`, "Write the value itself.");
      }
      return expand(setting.value, depth + 1);
    });
  return expand(value, 0);
}
