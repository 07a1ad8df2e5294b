import type { House, Kind, Linker } from "../engine/kind.ts";
import { BadInput } from "../text/errors.ts";
import type { Report } from "../text/report.ts";
import { didYouMean, fold, orList, quote } from "../text/words.ts";
import { isPin } from "../values/pin.ts";
import { KINDS } from "./all-kinds.ts";
import type { ParsedSection } from "./sections.ts";

/** By id. Sections that are no things have no kind. */
type Catalogue = ReadonlyMap<string, Kind | undefined>;

function isOfKinds(id: string, kinds: readonly string[], catalogue: Catalogue): boolean {
  const mirrored = catalogue.get(id)?.mirrors;
  return kinds.some((kind) => id.startsWith(`${kind}.`) || (mirrored?.role === "input" && mirrored.name === kind));
}

/** The full id that `written` means, where it must be of one of `kinds`. */
function resolveId(written: string, kinds: readonly string[], catalogue: Catalogue): string {
  const word = fold(written);
  const wanted = kinds.length < KINDS.length ? orList(kinds) : "thing";
  const isFitting = (id: string): boolean => isOfKinds(id, kinds, catalogue);
  if (catalogue.has(word)) {
    if (isFitting(word)) return word;
    const hint = catalogue.get(word)?.specialise ? " A remote can stand for the input that its id or as names." : "";
    throw new BadInput(`${word} is not a ${wanted}`, `Name a ${wanted} here.${hint}`);
  }
  const namesakes = KINDS.map(({ name }) => `${name}.${word}`).filter((id) => catalogue.has(id) && isFitting(id));
  const [match, ...others] = namesakes;
  if (match && others.length === 0) return match;
  if (match) throw new BadInput(`${quote(written)} could be ${orList(namesakes)}`, "Write the full id.");

  const spellings = [...catalogue.keys()]
    .filter(isFitting)
    .map((id) => (word.includes(".") ? id : id.slice(id.indexOf(".") + 1)));
  const fix = didYouMean(word, spellings) ?? "Add its section to the config, or correct the name.";
  throw new BadInput(`there is no ${wanted} called ${quote(written)}`, fix);
}

/** A full id is taken whatever its kind, so that the caller can say what is wrong with it. */
function linkerOver(catalogue: Catalogue): Linker {
  return (written, fits) => {
    const fitting = KINDS.flatMap(({ name }) => catalogue.get(`${name}.${fold(written)}`) ?? []).filter(fits);
    const id = resolveId(
      written,
      (fitting.length > 0 ? fitting : KINDS).map(({ name }) => name),
      catalogue,
    );
    return { id, kind: catalogue.get(id) as Kind };
  };
}

export function linkerFor({ things }: House): Linker {
  return linkerOver(new Map(things.map(({ id, kind }) => [id, kind])));
}

/** Undefined for a section that is no thing. */
export function kindOf({ type, values }: ParsedSection): Kind | undefined {
  const kind = KINDS.find((candidate) => candidate === type);
  return kind?.specialise?.(values, KINDS) ?? kind;
}

/** Replaces the references in the sections' values with full ids. */
export function resolveReferences(sections: readonly ParsedSection[], report: Report): void {
  const catalogue = new Map(sections.map((section) => [section.id, kindOf(section)]));
  const linker = linkerOver(catalogue);
  for (const section of sections) {
    for (const [key, { type, link }] of Object.entries(section.type.options)) {
      const { refersTo } = type;
      const value = section.values[key];
      if (link && value !== undefined && value !== null) {
        section.values[key] = report.attempt(section.lineOf(key), () => link(value, linker));
        section.isSound &&= section.values[key] !== undefined;
      }
      if (!refersTo || value === undefined || isPin(value)) continue;
      const resolved = new Set<string>();
      for (const written of [value].flat().map(String)) {
        // `light = hall` means the light, even where a relay would fit and has that name too.
        const kinds = refersTo.includes(key) && catalogue.has(`${key}.${written}`) ? [key] : refersTo;
        const id = report.attempt(section.lineOf(key), () => {
          const found = resolveId(written, kinds, catalogue);
          if (found === section.id) throw new BadInput(`${found} names itself in ${key}`, "Name another thing.");
          if (resolved.has(found)) throw new BadInput(`${found} is listed twice in ${key}`, "Remove one.");
          return found;
        });
        if (id) resolved.add(id);
        else section.isSound = false;
      }
      section.values[key] = Array.isArray(value) ? [...resolved] : [...resolved][0];
    }
  }
}
