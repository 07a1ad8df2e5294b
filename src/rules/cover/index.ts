import { error } from "../../engine/finding.ts";
import { defineKind } from "../../engine/kind.ts";
import { required } from "../../engine/options.ts";
import { percent } from "../../values/quantities.ts";
import { coverMachine, coverMemory } from "./machine.ts";
import { coverOptions } from "./options.ts";

export const cover = defineKind({
  name: "cover",
  role: "rule",
  summary: "A blind, shutter or gate on two relays. Its level is its position, and 100% is open.",
  options: coverOptions,
  states: ["open", "closed", "opening", "closing", "stopped"],
  measure: "level",
  commands: {
    open: { description: "Opens it fully." },
    close: { description: "Closes it fully." },
    stop: { description: "Stops it where it is." },
    toggle: { description: "Does what a press of `button` does." },
    set: { description: "Moves it to that position.", arguments: { level: required(percent(), "The position.") } },
  },
  memory: coverMemory,
  influence: ({ up, down, reverse_pause }) => ({
    holds: [up, down],
    interlock: { ids: [up, down], pause: reverse_pause },
  }),
  check: ({ options: { up, down } }) =>
    up === down ? [error("down", "up and down are the same relay", "Give each its own.")] : [],
  machine: ({ id, options }) => coverMachine(id, options),
});
