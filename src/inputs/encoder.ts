import { error } from "../engine/finding.ts";
import { defineKind } from "../engine/kind.ts";
import { type Machine, type Status, UNAVAILABLE } from "../engine/machine.ts";
import { defaulted, required, type ValuesOf } from "../engine/options.ts";
import { choice, yesOrNo } from "../values/keywords.ts";
import { pin } from "../values/pin.ts";
import { wholeNumber } from "../values/quantities.ts";

export const encoderOptions = {
  a: required(pin, "The contact that closes first in a clockwise turn, often marked CLK."),
  b: required(pin, "The other, often marked DT."),
  pull: defaulted(
    choice("up", "down", "none"),
    "up",
    "The internal resistors. Only with `down` do the contacts close to high.",
  ),
  edges: defaulted(wholeNumber(1, 4), "4", "How many edges there are from one click to the next: 4, 2 or 1."),
  reverse: defaulted(yesOrNo, "no", "Swaps the directions."),
};

/** Whether a and b are closed, in the order of a clockwise turn. */
export const PHASES = [
  [false, false],
  [true, false],
  [true, true],
  [false, true],
] as const;
const READY: Status = { state: "ready" };

interface State {
  readonly phase: number;
  /** Edges since the last click, clockwise less anticlockwise. Bounce cancels itself, so it needs no debounce. */
  readonly travel: number;
}

function restingAt([a = false, b = false]: readonly boolean[]): State {
  return { phase: PHASES.findIndex(([first, second]) => first === a && second === b), travel: 0 };
}

function encoderMachine({ edges: perClick, reverse }: ValuesOf<typeof encoderOptions>): Machine<State, never, never> {
  return {
    start: ({ levels }) => restingAt(levels),
    step(state, input, turn) {
      if (input.type === "reach") return restingAt(input.levels);
      if (input.type !== "edge") return { ...state, travel: 0 };
      const { phase } = restingAt([...(PHASES[state.phase] ?? [])].with(input.line, input.active));
      if (phase === state.phase) return state;
      const travel = state.travel + (phase === (state.phase + 1) % PHASES.length ? 1 : -1);
      if (phase % perClick !== 0) return { phase, travel };
      if (Math.abs(travel) === perClick) turn.emit(travel > 0 !== reverse ? "clockwise" : "anticlockwise");
      return { phase, travel: 0 };
    },
    status: () => READY,
  };
}

export const encoder = defineKind({
  name: "encoder",
  role: "input",
  summary: "A rotary encoder. A `dimmer` turns its clicks into levels, and its push switch is a `button`.",
  options: encoderOptions,
  states: ["ready", UNAVAILABLE],
  events: { clockwise: "It was turned up by one click.", anticlockwise: "It was turned down by one click." },
  inputs: ({ a, b, pull }) => [a, b].map((line) => ({ pin: line, pull, activeLow: pull !== "down" })),
  check: ({ options }) =>
    options.edges === 3 ? [error("edges", "no encoder has 3 edges to a click", "Use 4, 2 or 1.")] : [],
  machine: ({ options }) => encoderMachine(options),
});
