import type { OptionSet, ValuesOf } from "../engine/options.ts";
import { mqttSection } from "../mqtt/settings.ts";
import { BadInput } from "../text/errors.ts";
import type { Report } from "../text/report.ts";
import { fold, nearest, orList, quote, suggest } from "../text/words.ts";
import { name as nameType } from "../values/names.ts";
import { parseValue } from "../values/value-type.ts";
import { webSection } from "../web/section.ts";
import { KINDS } from "./all-kinds.ts";
import type { Document, Section } from "./document.ts";
import { chipSection, logSection, type SectionType, serviceSection } from "./settings.ts";

export const MOST_SECTIONS = 5000;
export const NAMED_SECTIONS: readonly SectionType[] = [...KINDS.filter((kind) => !kind.isSingleton), chipSection];
export const SINGLETONS: readonly SectionType[] = [
  ...KINDS.filter((kind) => kind.isSingleton),
  serviceSection,
  logSection,
  mqttSection,
  webSection,
];
const SECTION_TYPES: ReadonlyMap<string, SectionType> = new Map(
  [...NAMED_SECTIONS, ...SINGLETONS].map((type) => [type.name, type]),
);

/** A section whose values have been parsed one by one, so that a bad one hides no other fault. */
export interface ParsedSection {
  readonly type: SectionType;
  readonly name: string;
  /** `kind.name`, or a singleton's own name. */
  readonly id: string;
  readonly values: Record<string, unknown>;
  /** False if `values` lacks something or holds a reference to nothing. */
  isSound: boolean;
  /** The key's line or, where it is not written, the section's. */
  lineOf(key: string): number;
}

export function parseSections(document: Document, report: Report): ParsedSection[] {
  if (document.length > MOST_SECTIONS) {
    throw new BadInput(`there are more sections than the limit of ${MOST_SECTIONS}`, "Split the house over boards.");
  }
  const firstLines = new Map<string, number>();
  const sections = document.flatMap((section) => {
    const title = report.attempt(section.line, () => parseTitle(section.title));
    if (!title) return [];
    const parsed = parseEntries(section, title, report);
    const first = firstLines.get(title.id);
    if (first === undefined) firstLines.set(title.id, section.line);
    else report.error(section.line, `[${title.id}] is already on line ${first}`, "Merge the two, or rename one.");
    return first === undefined ? [parsed] : [];
  });
  const needed = new Set(
    KINDS.flatMap((kind) => (sections.some(({ type }) => type === kind) ? (kind.needs ?? []) : [])),
  );
  const leftOut = [...needed].filter((id) => !firstLines.has(id));
  return [
    ...sections,
    ...leftOut.map((title) => parseEntries({ title, line: 1, entries: [] }, parseTitle(title), report)),
  ];
}

/** The values of a sound section of that type; its defaults if the section was left out. */
export function valuesOf<Options extends OptionSet>(
  type: SectionType<Options>,
  section: ParsedSection | undefined,
): ValuesOf<Options> {
  return (section?.values ?? defaultsOf(type)) as ValuesOf<Options>;
}

type Title = Pick<ParsedSection, "type" | "name" | "id">;

function parseTitle(title: string): Title {
  const [, word = "", separator, written = ""] = /^([^.\s:]*)\s*([.:]?)\s*(.*)$/s.exec(title) ?? [];
  const type = SECTION_TYPES.get(fold(word));
  if (!type) throw new BadInput(`${quote(word)} is no kind`, suggest(fold(word), [...SECTION_TYPES.keys()]));
  if (SINGLETONS.includes(type)) {
    if (written !== "" || separator) throw new BadInput(`[${type.name}] takes no name`, `Write [${type.name}].`);
    return { type, name: "", id: type.name };
  }
  if (written === "") throw new BadInput(`this ${type.name} has no name`, `Name it, such as [${type.name}.hall].`);
  const name = parseValue(nameType, written);
  if (separator !== ".") throw new BadInput("a dot must join the kind and the name", `Write [${type.name}.${name}].`);
  return { type, name, id: `${type.name}.${name}` };
}

const parsedDefaults = new Map<SectionType, Readonly<Record<string, unknown>>>();

/** Has every key, so that all things of a kind share one object shape. */
function defaultsOf(type: SectionType): Readonly<Record<string, unknown>> {
  const defaults =
    parsedDefaults.get(type) ??
    Object.fromEntries(
      Object.entries(type.options).map(([key, option]) => [
        key,
        option.default && parseValue(option.type, option.default),
      ]),
    );
  parsedDefaults.set(type, defaults);
  return defaults;
}

function parseEntries(section: Section, title: Title, report: Report): ParsedSection {
  const { type, id } = title;
  const keys = Object.keys(type.options);
  const values = { ...defaultsOf(type) };
  const lines = new Map<string, number>();
  const misspelt = new Set<string>();
  let isSound = true;

  for (const { key: written, value, line } of section.entries) {
    const key = fold(written);
    const option = keys.includes(key) ? type.options[key] : undefined;
    if (!option) {
      const meant = nearest(key, keys);
      if (meant) misspelt.add(meant);
      report.error(
        line,
        `${id} has no key ${quote(written)}`,
        meant ? `Did you mean ${meant}?` : `Use ${orList(keys)}.`,
      );
    } else if (lines.has(key)) {
      report.error(line, `${key} is already set on line ${lines.get(key)}`, "Remove one.");
    } else {
      lines.set(key, line);
      const subject = option.type.isSecret ? `${id}: ${key}` : `${id}: ${key} = ${quote(String(value))}`;
      values[key] = value === undefined ? value : report.attempt(line, () => parseValue(option.type, value, subject));
      isSound &&= values[key] !== undefined;
    }
  }
  for (const [key, option] of Object.entries(type.options)) {
    if (!option.required || lines.has(key) || misspelt.has(key)) continue;
    report.error(section.line, `${id}: ${key} is missing`, `Add it: ${option.type.expected}.`);
    isSound = false;
  }
  return { ...title, values, isSound: isSound && misspelt.size === 0, lineOf: (key) => lines.get(key) ?? section.line };
}
