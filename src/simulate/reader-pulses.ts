import { type House, inputsOf, type Thing } from "../engine/kind.ts";
import { KEYS } from "../inputs/code-entry.ts";
import { cardFormatsOf } from "../inputs/wiegand/card-format.ts";
import { type CardFormat, encodeName, readCardName } from "../inputs/wiegand/cards.ts";
import { encodeKey } from "../inputs/wiegand/frame.ts";
import { BadInput } from "../text/errors.ts";
import { quote } from "../text/words.ts";
import type { Pin } from "../values/pin.ts";
import { MILLISECOND, type Micros } from "../values/quantities.ts";

const PULSE_WIDTH: Micros = 50;
const BIT_INTERVAL = 2 * MILLISECOND;
export const KEY_INTERVAL = 300 * MILLISECOND;
export const MOST_SYMBOLS = 1000;

export interface TimedLevel {
  readonly after: Micros;
  readonly pin: Pin;
  readonly high: boolean;
}

/** What a reader puts on its two lines, a frame at a time. */
export type Frames = readonly (readonly TimedLevel[])[];

function frameOfCard(written: string, bits: string | undefined, formats: readonly CardFormat[]): string {
  const name = readCardName(written);
  const fitting = formats.filter((format) => bits === undefined || String(format.bits) === bits);
  const frame = fitting
    .toSorted((a, b) => a.bits - b.bits)
    .map((format) => name && encodeName(name, format))
    .find(Boolean);
  if (frame) return frame;
  throw new BadInput(`${quote(written)} fits no card format`, "Write 6 or 8 hex digits, or FACILITY:NUMBER.");
}

function framesOf(verb: "bits" | "card" | "keys", written: string, bits: string | undefined, house: House): string[] {
  if (written.length > MOST_SYMBOLS)
    throw new BadInput(`${verb} takes at most ${MOST_SYMBOLS} on a line`, "Use several lines.");
  if (verb === "card") return [frameOfCard(written, bits, cardFormatsOf(house))];
  const alphabet = verb === "bits" ? "01" : KEYS;
  if (![...written].every((symbol) => alphabet.includes(symbol)))
    throw new BadInput(`these are no ${verb}`, `Use only ${alphabet}.`);
  return verb === "bits" ? [written] : [...written].map(encodeKey);
}

export function readerPulses(
  verb: "bits" | "card" | "keys",
  reader: Thing,
  words: readonly string[],
  house: House,
): Frames {
  const pins = inputsOf(reader).map(({ pin }) => pin);
  return framesOf(verb, words[0] ?? "", words[1], house).map((frame, index) =>
    [...frame].flatMap((bit, position) => {
      const [after, pin] = [index * KEY_INTERVAL + position * BIT_INTERVAL, pins[Number(bit)] as Pin];
      return [
        { after, pin, high: false },
        { after: after + PULSE_WIDTH, pin, high: true },
      ];
    }),
  );
}
