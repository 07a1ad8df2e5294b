import { defaulted, optional, type ValuesOf } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { duration, MILLISECOND, type Micros, wholeNumber } from "../values/quantities.ts";

/** Gathers a keypad's keys into codes. */

/** In the order of their Wiegand values. */
export const KEYS = "0123456789*#";
export const LONGEST_CODE = 32;

const keyOrNone = { ...choice("none", ...KEYS), name: "key or `none`" };

export const codeEntryOptions = {
  code_start: defaulted(keyOrNone, "none", "A key that must come before the code."),
  code_end: defaulted(keyOrNone, "#", "The key that submits the code."),
  code_clear: defaulted(keyOrNone, "*", "The key that clears the entry, unless it starts or ends a code."),
  code_length: optional(wholeNumber(1, LONGEST_CODE), "Submits a code of this many digits without `code_end`."),
  code_timeout: defaulted(duration(100 * MILLISECOND), "5s", "A longer pause between keys discards the entry."),
};

export interface Entry {
  readonly keys: string;
  readonly lastKeyAt: Micros;
  /** Just cleared, so that `code_start` may be typed again. */
  readonly isCleared?: boolean;
}

export interface Typed {
  readonly entry: Entry | undefined;
  readonly code?: string;
}

export function typeKey(
  before: Entry | undefined,
  key: string,
  at: Micros,
  options: ValuesOf<typeof codeEntryOptions>,
): Typed {
  const { code_start, code_end, code_clear, code_length, code_timeout } = options;
  const entry = before && at - before.lastKeyAt <= code_timeout ? before : undefined;
  const needsStart = code_start !== "none";
  const opens = key === code_start && (key !== code_end || !entry || entry.isCleared);
  if (opens) return { entry: { keys: "", lastKeyAt: at } };
  if (!entry && needsStart) return { entry };
  if (key === code_end)
    return entry && !entry.isCleared ? { entry: undefined, code: entry.keys } : { entry: undefined };
  if (key === code_clear) return { entry: { keys: "", lastKeyAt: at, isCleared: true } };
  // One key past the limit is kept, so that an overlong entry matches nothing.
  const keys = `${entry?.keys ?? ""}${key}`.slice(0, LONGEST_CODE + 1);
  return keys.length === code_length ? { entry: undefined, code: keys } : { entry: { keys, lastKeyAt: at } };
}
