import type * as z from "zod/mini";
import { BadInput } from "../text/errors.ts";

/** The data on a recording's lines: JSON as one word, with room for the infinities that times use. */

/** It covers the states of all machines. Changing the shape of one needs a new version, and a migration. */
export const RECORDING_VERSION = 1;
const DEEPEST_DATA = 32;
const INFINITIES: ReadonlyMap<unknown, unknown> = new Map([
  [Number.POSITIVE_INFINITY, "@never"],
  [Number.NEGATIVE_INFINITY, "@long-ago"],
  [Number.NaN, "@nan"],
]);
const NAMED_NUMBERS = new Map([...INFINITIES].map(([number, name]) => [name, number]));

export function toJson(data: unknown): string {
  return JSON.stringify(data, (_key, value: unknown) => INFINITIES.get(value) ?? value);
}

export function asOneWord(json: string): string {
  return json.replace(/[^!-~]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function depthOf(word: string): number {
  let [depth, deepest] = [0, 0];
  for (const mark of word) {
    depth += Number(mark === "[" || mark === "{") - Number(mark === "]" || mark === "}");
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

export function readData<Data>(word: string, schema: z.ZodMiniType<Data>): Data {
  try {
    if (depthOf(word) <= DEEPEST_DATA)
      return schema.parse(JSON.parse(word, (_key, value: unknown) => NAMED_NUMBERS.get(value) ?? value));
  } catch {
    // The same advice holds for any damage.
  }
  throw new BadInput("the recorded data on this line is damaged", "Make the recording again, or remove the line.");
}
