import { didYouMean, fold } from "../../text/words.ts";
import type { Fraction } from "../../values/quantities.ts";
import { Refusal, scalar, type ValueType } from "../../values/value-type.ts";

/** `#rrggbb` */
export type Colour = string;

export const BLACK: Colour = "#000000";

const NAMED: ReadonlyMap<string, string> = new Map([
  ["white", "ffffff"],
  ["warm_white", "ffc890"],
  ["red", "ff0000"],
  ["orange", "ffa500"],
  ["yellow", "ffff00"],
  ["green", "00ff00"],
  ["cyan", "00ffff"],
  ["blue", "0000ff"],
  ["purple", "a020f0"],
  ["magenta", "ff00ff"],
  ["pink", "ff69b4"],
  ["black", "000000"],
]);

export const colour: ValueType<Colour> = scalar<Colour>({
  name: `\`RRGGBB\`, ${[...NAMED.keys()].map((name) => `\`${name}\``).join(", ")}`,
  expected: "a colour, such as ff8800 or orange",
  json: { type: "string", minLength: 1 },
  parse(text) {
    const digits = NAMED.get(fold(text)) ?? /^#?([\da-f]{6})$/.exec(fold(text))?.[1];
    return digits ? `#${digits}` : new Refusal(didYouMean(fold(text), NAMED.keys()));
  },
});

/** Red, green and blue. */
export function sharesOf(hex: Colour): Fraction[] {
  return [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16) / 255);
}
