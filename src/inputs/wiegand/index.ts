import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type House } from "../../engine/kind.ts";
import { accessOf } from "../../rules/access/options.ts";
import { readerEvents } from "../reader.ts";
import { cardFormatsOf } from "./card-format.ts";
import { wiegandMachine } from "./machine.ts";
import { type WiegandOptions, wiegandOptions } from "./options.ts";

function check({ d0, d1, frames = [], code_frame, code_facility }: WiegandOptions, house: House): Finding[] {
  const lengths = cardFormatsOf(house).map(({ bits }) => bits);
  const unknown = (key: string, bits: number | undefined): Finding[] =>
    bits === undefined || lengths.includes(bits)
      ? []
      : [error(key, `no format has ${bits} bits`, "Add a [card_format.NAME].")];
  return [
    ...(d0.chip === d1.chip ? [] : [error("d1", "d0 and d1 are on different chips", "Use two pins of the header.")]),
    ...frames.filter((bits) => bits !== 4 && bits !== 8).flatMap((bits) => unknown("frames", bits)),
    ...unknown("code_frame", code_frame),
    ...(code_facility !== undefined && code_frame === undefined
      ? [error("code_facility", "code_facility needs code_frame", "Add it, such as code_frame = 26.")]
      : []),
  ];
}

export const wiegand = defineKind({
  name: "wiegand",
  role: "input",
  summary: "A Wiegand card reader or keypad.",
  options: wiegandOptions,
  events: { ...readerEvents, read_error: "A frame made no sense. It adds no digit and uses no attempt." },
  readsPulses: true,
  carriesCodes: true,
  inputs: ({ d0, d1 }) => [d0, d1].map((pin) => ({ pin, pull: "up", activeLow: true })),
  check: ({ options }, house) => check(options, house),
  machine: ({ options }, house) =>
    wiegandMachine(options, cardFormatsOf(house), accessOf(house)?.min_key_interval ?? 0),
});
