import { defineKind } from "../engine/kind.ts";
import { UNAVAILABLE } from "../engine/machine.ts";
import { defaulted } from "../engine/options.ts";
import { duration } from "../values/quantities.ts";
import { activeLevel, digitalOptions, type Signal, startSignal, stepSignal } from "./digital.ts";

interface State {
  readonly signal: Signal;
  readonly warm: boolean;
}

function stateOf({ signal, warm }: State): string {
  return warm && signal.active ? "detected" : "clear";
}

export const motion = defineKind({
  name: "motion",
  role: "input",
  summary: "A motion sensor.",
  options: {
    ...digitalOptions("down", "50ms"),
    active: defaulted(activeLevel, "high", "The level while it detects motion."),
    warm_up: defaulted(duration(), "0", "How long after the start it reads `clear` whatever its pin says."),
  },
  states: ["detected", "clear", UNAVAILABLE],
  events: { detected: "Motion began.", clear: "Motion ended." },
  lineStates: { rest: "clear", active: "detected", momentary: false },
  inputs: ({ pin, pull, active }) => [{ pin, pull, activeLow: active === "low" }],
  machine: ({ options }) => ({
    start({ levels }, turn): State {
      if (options.warm_up > 0) turn.setTimer("warm_up", turn.now + options.warm_up);
      return { signal: startSignal(levels[0]), warm: options.warm_up === 0 };
    },
    step(before, input, turn) {
      const signal = stepSignal(before.signal, input, options.debounce, turn);
      // Motion ends when its chip goes, so that no light waits for that for ever.
      const isLost = input.type === "reach" && input.problem !== undefined;
      const state: State = {
        signal: isLost ? { ...signal, active: false } : signal,
        warm: before.warm || (input.type === "timer" && input.name === "warm_up"),
      };
      if (stateOf(state) !== stateOf(before) && !before.signal.isUnread) turn.emit(stateOf(state));
      return state;
    },
    status: (state) => ({ state: stateOf(state) }),
  }),
});
