import { defineKind } from "../engine/kind.ts";
import type { Machine, Turn } from "../engine/machine.ts";
import { defaulted, required, type ValuesOf } from "../engine/options.ts";
import { nextBeat, PATTERN_TIMER, type Pattern, pattern } from "../outputs/pattern.ts";
import { reference } from "../values/names.ts";
import { duration, LONG_AGO, type Micros } from "../values/quantities.ts";
import { list } from "../values/value-type.ts";

const options = {
  button: required(list(reference("button")), "The bell pushes."),
  output: required(list(reference("buzzer", "relay", "light")), "What rings or flashes."),
  pattern: defaulted(pattern, "ring", "One ring."),
  quiet: defaulted(duration(), "2s", "Presses during a ring, and for this long after it, are dropped."),
};

interface State {
  /** Undefined between rings. */
  readonly rest: Pattern | undefined;
  readonly readyAt: Micros;
}

function doorbellMachine({
  button,
  output,
  pattern,
  quiet,
}: ValuesOf<typeof options>): Machine<State, { name: "ring" }> {
  function play(beats: Pattern, turn: Turn): State {
    const beat = nextBeat(beats, turn);
    if (beat) for (const id of output) turn.command(id, beat.pulse);
    return { rest: beat?.rest, readyAt: turn.now + quiet };
  }

  return {
    listens: button.map((thing) => ({ thing, event: "press" })),
    start: () => ({ rest: undefined, readyAt: LONG_AGO }),
    step(state, input, turn) {
      if (input.type === "timer" && input.name === PATTERN_TIMER) return play(state.rest ?? [], turn);
      if (state.rest || turn.now < state.readyAt) return state;
      turn.emit("ring");
      return play(pattern, turn);
    },
    status: ({ rest }) => ({ state: rest ? "ringing" : "idle" }),
  };
}

export const doorbell = defineKind({
  name: "doorbell",
  role: "rule",
  summary: "A press plays a pattern on one or more outputs.",
  options,
  states: ["idle", "ringing"],
  events: { ring: "It began to ring." },
  commands: { ring: { description: "As if the button had been pressed." } },
  influence: ({ output }) => ({ switches: output }),
  machine: (thing) => doorbellMachine(thing.options),
});
