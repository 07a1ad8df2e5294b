import type { Turn } from "../engine/machine.ts";
import { fold, suggest } from "../text/words.ts";
import { duration, HOUR, MILLISECOND, type Micros, NEVER } from "../values/quantities.ts";
import { parseValue, Refusal, refusing, scalar, type ValueType } from "../values/value-type.ts";
import type { OutputCommand } from "./power.ts";

/** Times on and off by turns, beginning with on. */
export type Pattern = readonly Micros[];

const MOST_BEATS = 200;
const NAMED_PATTERNS_MS: ReadonlyMap<string, readonly number[]> = new Map([
  ["none", []],
  ["tick", [40]],
  ["beep", [200]],
  ["double", [100, 100, 100]],
  ["triple", [100, 100, 100, 100, 100]],
  ["long", [1500]],
  ["slow", [600, 300, 600, 300, 600]],
  ["ring", [700, 300, 400, 200, 400]],
  ["warning", [500, 500, 500, 500, 500, 500, 500, 500, 500]],
]);
const NAMES = [...NAMED_PATTERNS_MS.keys()];
const beat = duration(MILLISECOND, HOUR);

export function namedPattern(name: string): Pattern {
  return (NAMED_PATTERNS_MS.get(name) ?? []).map((ms) => ms * MILLISECOND);
}

export const pattern: ValueType<Pattern> = scalar<Pattern>({
  name: "pattern",
  expected: "a pattern's name, or times on and off by turns, such as 200ms 100ms 200ms",
  json: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] },
  joinsLists: true,
  parse: refusing((text) => {
    if (NAMES.includes(fold(text))) return namedPattern(fold(text));
    if (!/^[\d.]/.test(text)) return new Refusal(suggest(fold(text), NAMES));
    const words = text.split(/,|\s(?=[\d.])/).filter((word) => word.trim() !== "");
    if (words.length > MOST_BEATS) return new Refusal("Shorten it.", `a pattern has at most ${MOST_BEATS} times`);
    return words.map((word) => parseValue(beat, word));
  }),
});

export const PATTERN_TIMER = "pattern";

/**
 * Begins a pattern's first beat, which the caller sends to its outputs: a pulse, so that no hang can leave them on.
 * When PATTERN_TIMER fires, call it again with `rest`. Undefined means that the pattern is over.
 */
export function nextBeat(
  beats: Pattern,
  turn: Turn,
): { readonly pulse: OutputCommand; readonly rest: Pattern } | undefined {
  const [on, off = 0] = beats;
  turn.setTimer(PATTERN_TIMER, on === undefined ? NEVER : turn.now + on + off);
  return on === undefined ? undefined : { pulse: { name: "pulse", duration: on }, rest: beats.slice(2) };
}
