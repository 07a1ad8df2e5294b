import { didYouMean, fold, orList } from "../text/words.ts";
import { Refusal, scalar, type ValueType } from "./value-type.ts";

const SWITCH_WORDS: ReadonlyMap<string, "on" | "off"> = new Map([
  ["yes", "on"],
  ["true", "on"],
  ["no", "off"],
  ["false", "off"],
]);

/** Folds a keyword, reading yes/no and true/false as on/off. */
export function keyword(text: string): string {
  const word = fold(text);
  return SWITCH_WORDS.get(word) ?? word;
}

export function choice<const Word extends string>(...words: readonly Word[]): ValueType<Word> {
  const booleans = [...SWITCH_WORDS].filter(([, word]) => words.some((known) => known === word));
  return scalar({
    name: words.map((word) => `\`${word}\``).join(", "),
    expected: orList(words),
    json: { enum: [...words, ...new Set(booleans.map(([, word]) => word === "on"))] },
    parse: (text) => words.find((word) => word === keyword(text)) ?? new Refusal(didYouMean(fold(text), words)),
  });
}

export const yesOrNo: ValueType<boolean> = scalar({
  name: "`yes`, `no`",
  expected: "yes or no",
  json: { enum: [true, false, "yes", "no", "on", "off"] },
  parse: (text) => (["on", "off"].includes(keyword(text)) ? keyword(text) === "on" : new Refusal()),
});

export function text(name: string): ValueType<string> {
  return scalar({
    name,
    expected: `a ${name}`,
    json: { type: "string", minLength: 1 },
    parse: (value) => (value === "" ? new Refusal("Give a value, or remove the key.") : value),
  });
}
