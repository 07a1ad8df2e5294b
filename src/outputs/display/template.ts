import type { Linker } from "../../engine/kind.ts";
import { effectiveLevel, type Status, UNAVAILABLE } from "../../engine/machine.ts";
import { BadInput } from "../../text/errors.ts";
import { fold, quote } from "../../text/words.ts";
import { Refusal, scalar, type ValueType } from "../../values/value-type.ts";

export const LONGEST_TEXT = 400;
/** Stands where a thing's id would. */
export const TIME = "time";

interface Field {
  readonly id: string;
  /** `state`, or for a number alone its decimals. */
  readonly form?: string | undefined;
}

export type Template = readonly (string | Field)[];

export const template: ValueType<Template> = scalar<Template>({
  name: "text with `{ID}`",
  expected: `text of up to ${LONGEST_TEXT} characters, such as Air {sensor.air}`,
  json: { type: "string", maxLength: LONGEST_TEXT },
  parse(text) {
    if (text.length > LONGEST_TEXT) return new Refusal();
    const parts: (string | Field)[] = [];
    for (const [token] of text.matchAll(/\{\{|\}\}|\{[^{}]*\}?|[^{}]+|\}/g)) {
      const [, id, form] = /^\{\s*([^\s:{}]+)(?::(state|[0-6]))?\s*\}$/.exec(fold(token)) ?? [];
      if (id) parts.push({ id, form });
      else if (token === "{{" || token === "}}") parts.push(token.charAt(0));
      else if (!token.startsWith("{")) parts.push(token);
      else
        return new Refusal(
          "Write {ID}, {ID:state}, {ID:1} or {time}, or {{ for a brace.",
          `${quote(token)} is no field`,
        );
    }
    return parts;
  },
});

export function linkTemplate(parts: Template, linker: Linker): Template {
  return parts.map((part) => {
    if (typeof part === "string" || part.id === TIME) return part;
    const { id, kind } = linker(part.id, ({ states, name }) => states !== undefined && name !== "display");
    if (!kind.states || kind.name === "display")
      throw new BadInput(`${id} has no state to show`, "Name another thing.");
    if (part.form && part.form !== "state" && !kind.measure)
      throw new BadInput(`${id} has no number`, `Write {${id}}.`);
    return { ...part, id };
  });
}

export function idsIn(parts: Template): string[] {
  return parts.flatMap((part) => (typeof part === "string" ? [] : part.id));
}

/** Short, as a line has 16 cells. */
export function wordField({ form }: Field, status: Status): string {
  const { state, level, value, unit = "" } = status;
  const word = state === UNAVAILABLE ? "n/a" : state.replaceAll("_", " ");
  if (form === "state") return word;
  if (form) return (level === undefined ? value : 100 * effectiveLevel(status))?.toFixed(Number(form)) ?? "--";
  if (value !== undefined)
    return `${Number(value.toFixed(Math.abs(value) < 10 ? 2 : Number(Math.abs(value) < 1000)))}${unit}`;
  return level === undefined || state === "off" ? word : `${Math.round(100 * level)}%`;
}
