import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type House, type Thing } from "../../engine/kind.ts";
import { optional, required } from "../../engine/options.ts";
import { wholeNumber } from "../../values/quantities.ts";
import { list, Refusal, scalar } from "../../values/value-type.ts";
import { type CardFormat, STANDARD_FORMATS, span } from "./cards.ts";

export const LONGEST_FRAME = 128;

const positions = scalar<number[]>({
  name: "bit positions",
  expected: `positions from 1 to ${LONGEST_FRAME}, such as 2-9 or 1 3 5-8`,
  json: { anyOf: [{ type: "string" }, { type: "integer", minimum: 0 }] },
  parse(text) {
    const found = new Set<number>();
    for (const word of text.split(/\s+/)) {
      const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? [];
      const [from, to] = [Number(first), Number(last)];
      if (!(from >= 1 && from <= to && to <= LONGEST_FRAME)) return new Refusal();
      for (const position of span(from, to)) found.add(position);
    }
    return [...found];
  },
});

const options = {
  bits: required(
    wholeNumber(9, LONGEST_FRAME),
    "The length of its frames. It replaces a standard format of that length.",
  ),
  facility: optional(positions, "Where the facility is. The first bit to arrive is 1. Without it the facility is 0."),
  number: required(positions, "Where the card's number is."),
  even: optional(list(positions), "Groups that hold an even number of ones, each with its parity bit."),
  odd: optional(list(positions), "Groups that hold an odd number of ones."),
};

function check(thing: Thing<typeof options>, house: House): Finding[] {
  const { bits } = thing.options;
  const first = house.allOf(options).find((other) => other.options.bits === bits);
  const overlong = (["facility", "number", "even", "odd"] as const).filter((key) =>
    [thing.options[key] ?? []].flat(2).some((position) => position > bits),
  );
  return [
    ...overlong.map((key) => error(key, `${key} goes beyond the frame's ${bits} bits`, "Count positions from 1.")),
    ...(first === thing
      ? []
      : [error("bits", `${first?.id} has ${bits} bits too`, "Keep one format for each length.")]),
  ];
}

/** The config's own formats come first. */
export function cardFormatsOf(house: House): CardFormat[] {
  const own = house.allOf(options).map((thing) => thing.options);
  return [...own, ...STANDARD_FORMATS.filter(({ bits }) => !own.some((format) => format.bits === bits))];
}

export const cardFormat = defineKind({
  name: "card_format",
  role: "input",
  summary: "A Wiegand card format for all readers, besides the standard ones of 26, 34, 35 and 37 bits.",
  options,
  check,
});
