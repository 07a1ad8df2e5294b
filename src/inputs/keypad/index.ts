import { defineKind } from "../../engine/kind.ts";
import { UNAVAILABLE } from "../../engine/machine.ts";
import { accessOf } from "../../rules/access/options.ts";
import { readerEvents } from "../reader.ts";
import { keypadMachine } from "./machine.ts";
import { checkKeypad, keypadOptions, LETTER_KEYS } from "./options.ts";

export const keypad = defineKind({
  name: "keypad",
  role: "input",
  summary: "A matrix keypad, as a reader for doors and alarms. It is scanned only while a key is down.",
  options: keypadOptions,
  states: ["ready", UNAVAILABLE],
  events: {
    code: readerEvents.code,
    overspeed: readerEvents.overspeed,
    ...Object.fromEntries(
      [...LETTER_KEYS].map((key) => [`key_${key.toLowerCase()}`, `${key} was pressed. It is no part of a code.`]),
    ),
  },
  carriesCodes: true,
  inputs: ({ columns }) => columns.map((pin) => ({ pin, pull: "up", activeLow: true })),
  outputs: ({ rows }) => rows.map((pin) => ({ pin, activeLow: true, isOpenDrain: true, stop: "off" })),
  check: ({ options }) => checkKeypad(options),
  machine: ({ id, options }, house) => keypadMachine(id, options, accessOf(house)?.min_key_interval ?? 0),
});
