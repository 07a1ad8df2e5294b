import type { Kind, Linker } from "../engine/kind.ts";
import { KINDS } from "../kinds.ts";
import { BadInput } from "../text/errors.ts";
import type { Report } from "../text/report.ts";
import { didYouMean, fold, orList, quote } from "../text/words.ts";
import { isPin } from "../values/pin.ts";
import type { ParsedSection } from "./sections.ts";

/** The full id that `written` means among `ids`, where it must be of one of `kinds`. */
export function resolveId(written: string, kinds: readonly string[], ids: ReadonlySet<string>): string {
  const word = fold(written);
  const wanted = kinds.length < KINDS.length ? orList(kinds) : "thing";
  const isFitting = (id: string): boolean => kinds.some((kind) => id.startsWith(`${kind}.`));
  if (ids.has(word)) {
    if (isFitting(word)) return word;
    throw new BadInput(`${word} is not a ${wanted}`, `Name a ${wanted} here.`);
  }
  const [match, ...others] = kinds.map((kind) => `${kind}.${word}`).filter((id) => ids.has(id));
  if (match && others.length === 0) return match;
  if (match) throw new BadInput(`${quote(written)} could be ${orList([match, ...others])}`, "Write the full id.");

  const spellings = [...ids].filter(isFitting).map((id) => (word.includes(".") ? id : id.slice(id.indexOf(".") + 1)));
  const fix = didYouMean(word, spellings) ?? "Add its section to the config, or correct the name.";
  throw new BadInput(`there is no ${wanted} called ${quote(written)}`, fix);
}

/** A full id is taken whatever its kind, so that the caller can say what is wrong with it. */
export function linkerFor(ids: ReadonlySet<string>): Linker {
  return (written, fits) => {
    const fitting = KINDS.filter(fits).filter(({ name }) => ids.has(`${name}.${fold(written)}`));
    const id = resolveId(
      written,
      (fitting.length > 0 ? fitting : KINDS).map(({ name }) => name),
      ids,
    );
    return { id, kind: KINDS.find(({ name }) => id.startsWith(`${name}.`)) as Kind };
  };
}

/** Replaces the references in the sections' values with full ids. */
export function resolveReferences(sections: readonly ParsedSection[], report: Report): void {
  const ids = new Set(sections.map(({ id }) => id));
  const linker = linkerFor(ids);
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
        const kinds = refersTo.includes(key) && ids.has(`${key}.${written}`) ? [key] : refersTo;
        const id = report.attempt(section.lineOf(key), () => {
          const found = resolveId(written, kinds, ids);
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
