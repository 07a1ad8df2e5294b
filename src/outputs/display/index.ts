import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type House, type Thing } from "../../engine/kind.ts";
import { required } from "../../engine/options.ts";
import { Refusal, scalar } from "../../values/value-type.ts";
import { POWER_STATES, powerCommands } from "../power.ts";
import { displayMachine } from "./machine.ts";
import { displayOptions, LINE_KEYS } from "./options.ts";
import { LONGEST_TEXT } from "./template.ts";

const message = scalar<string>({
  name: "text",
  expected: `text of up to ${LONGEST_TEXT} characters`,
  json: { type: "string", maxLength: LONGEST_TEXT },
  parse: (text) => (text.length <= LONGEST_TEXT ? text : new Refusal()),
});

function check({ id, options }: Thing<typeof displayOptions>, house: House): Finding[] {
  const [first] = house.allOf(displayOptions);
  return [
    ...(first?.id === id
      ? []
      : [error("", `the kernel drives one display, and ${first?.id} is that one`, "Remove one.")]),
    ...LINE_KEYS.slice(options.rows)
      .filter((key) => options[key])
      .map((key) => error(key, `it has no ${key}, as rows is ${options.rows}`, "Raise rows, or remove the line.")),
  ];
}

export const display = defineKind({
  name: "display",
  role: "output",
  summary:
    "A character display on the kernel's HD44780 driver, with live states in its lines. `on` and `off` are its backlight.",
  options: displayOptions,
  states: POWER_STATES,
  commands: {
    ...powerCommands,
    show: {
      description: "Shows the text as it is, in place of the lines, for `message_time`.",
      arguments: { text: required(message, "What it shows.") },
      takesRest: true,
    },
    clear: { description: "Ends that early." },
  },
  check,
  machine: ({ options }, { place }) => displayMachine(options, place),
});
