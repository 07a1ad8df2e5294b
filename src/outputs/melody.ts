import { fold, quote, suggest } from "../text/words.ts";
import { duration, frequency, MILLISECOND, MINUTE, type Micros } from "../values/quantities.ts";
import { parseValue, Refusal, refusing, scalar, type ValueType } from "../values/value-type.ts";

export interface Note {
  /** 0 is a rest. */
  readonly hertz: number;
  readonly length: Micros;
}

const MOST_NOTES = 200;
const USUAL_LENGTH = "250ms";
const NAMED_MELODIES: ReadonlyMap<string, string> = new Map([
  ["ding_dong", "e6:400ms c6:700ms"],
  ["success", "c6:100ms e6:100ms g6:200ms"],
  ["failure", "g5:200ms c5:500ms"],
  ["westminster", "e6:400ms c6:400ms d6:400ms g5:800ms g5:400ms d6:400ms e6:400ms c6:800ms"],
]);
/** The letters' places in an octave of twelve semitones. */
const SCALE = "c.d.ef.g.a.b";
const noteLength = duration(10 * MILLISECOND, MINUTE);
const audible = frequency(20, 20_000);

function hertzOf(word: string): number | undefined {
  const [, letter, sign, octave] = /^([a-g])([#b]?)([1-8])$/.exec(word) ?? [];
  if (!letter) return /^[\d.]/.test(word) ? parseValue(audible, word) : undefined;
  const fromConcertPitch = SCALE.indexOf(letter) - SCALE.indexOf("a") + 12 * (Number(octave) - 4);
  return Math.round(440 * 2 ** ((fromConcertPitch + Number(sign === "#") - Number(sign === "b")) / 12));
}

export const pitch: ValueType<number> = scalar<number>({
  name: "pitch",
  expected: "a note or a frequency, such as a4, f#5 or 440Hz",
  json: { type: "string" },
  parse: refusing((text) => hertzOf(fold(text)) ?? new Refusal()),
});

export const melody: ValueType<readonly Note[]> = scalar<readonly Note[]>({
  name: "melody",
  expected: "a melody's name, or notes such as e5:400ms rest:100ms c5",
  json: { type: "string" },
  parse: refusing((text) => {
    const words = (NAMED_MELODIES.get(fold(text)) ?? fold(text)).split(/\s+/);
    if (words.length > MOST_NOTES) return new Refusal("Shorten it.", `a melody has at most ${MOST_NOTES} notes`);
    const notes: Note[] = [];
    for (const word of words) {
      const [name = "", ...length] = word.split(":");
      const hertz = name === "rest" ? 0 : hertzOf(name);
      if (hertz === undefined) {
        const names = words.length === 1 ? ` ${suggest(word, [...NAMED_MELODIES.keys()])}` : "";
        return new Refusal(`Write notes such as c5, f#5:400ms, 440Hz or rest.${names}`, `${quote(name)} is no note`);
      }
      notes.push({ hertz, length: parseValue(noteLength, length.join(":") || USUAL_LENGTH) });
    }
    return notes;
  }),
});
