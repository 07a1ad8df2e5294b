import { defineKind } from "../engine/kind.ts";
import { UNAVAILABLE } from "../engine/machine.ts";
import { optional } from "../engine/options.ts";
import { activeLevel, checkActiveIsKnown, digitalOptions, type Signal, startSignal, stepSignal } from "./digital.ts";

function stateOf({ active }: Signal): string {
  return active ? "open" : "closed";
}

export const contact = defineKind({
  name: "contact",
  role: "input",
  summary: "A door or window contact.",
  options: {
    ...digitalOptions("up", "50ms"),
    active: optional(activeLevel, "The level while open. By default the pull's, so that a cut wire reads open."),
  },
  states: ["open", "closed", UNAVAILABLE],
  events: { open: "It opened.", closed: "It closed." },
  lineStates: { rest: "closed", active: "open", momentary: false },
  inputs: ({ pin, pull, active }) => [{ pin, pull, activeLow: active ? active === "low" : pull === "down" }],
  check: (thing) => checkActiveIsKnown(thing.options, "open"),
  machine: ({ options }) => ({
    start: ({ levels }): Signal => startSignal(levels[0]),
    step(before, input, turn) {
      const signal = stepSignal(before, input, options.debounce, turn);
      if (signal.active !== before.active && !before.isUnread) turn.emit(stateOf(signal));
      return signal;
    },
    status: (signal) => ({ state: stateOf(signal) }),
  }),
});
