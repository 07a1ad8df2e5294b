import { defineKind } from "../engine/kind.ts";
import { DEBOUNCE_TIMER, type Status, type Turn, UNAVAILABLE } from "../engine/machine.ts";
import { defaulted, optional, type ValuesOf } from "../engine/options.ts";
import { duration, LONG_AGO, MILLISECOND, MINUTE, type Micros, NEVER } from "../values/quantities.ts";
import { activeLevel, checkActiveIsKnown, digitalOptions, type Signal, startSignal, stepSignal } from "./digital.ts";

const options = {
  ...digitalOptions("up", "20ms"),
  active: optional(activeLevel, "The level while pressed. By default the opposite of the pull."),
  long_press: defaulted(duration(MILLISECOND), "1s", "How long a press must last to be a long press and no click."),
  double_click: defaulted(duration(), "300ms", "The longest pause between the clicks of a double click."),
  repeat: defaulted(duration(10 * MILLISECOND), "250ms", "The time between `repeat` events."),
};
type Options = ValuesOf<typeof options>;

/** A button held for longer is stuck, or is a latching switch. */
const LONGEST_REPEAT = MINUTE;
const PRESSED: Status = { state: "pressed" };
const RELEASED: Status = { state: "released" };

interface State {
  readonly signal: Signal;
  /** What releasing the button would complete. */
  readonly gesture: "nothing" | "click" | "double_click";
  /** When the present press began, or the last single click ended. */
  readonly since: Micros;
}

function press(signal: Signal, { since }: State, { long_press, double_click }: Options, turn: Turn): State {
  const { now } = turn;
  const isSecond = now - since < double_click;
  turn.emit("press");
  if (isSecond) turn.setTimer("click", NEVER);
  turn.setTimer("long_press", now + long_press);
  return { signal, gesture: isSecond ? "double_click" : "click", since: now };
}

function release(signal: Signal, { gesture }: State, { double_click }: Options, turn: Turn): State {
  turn.emit("release");
  turn.setTimer("long_press", NEVER);
  turn.setTimer("repeat", NEVER);
  if (gesture !== "nothing" && !turn.isHeard("double_click")) turn.emit("click");
  else if (gesture === "click") turn.setTimer("click", turn.now + double_click);
  if (gesture === "double_click") turn.emit("double_click");
  return { signal, gesture: "nothing", since: gesture === "click" ? turn.now : LONG_AGO };
}

/** A press ends when its chip goes, so that nothing runs on, and is no click. The level that it returns with is a state. */
function interrupt({ signal }: State, level: boolean | undefined, turn: Turn): State {
  if (signal.active) turn.emit("release");
  for (const name of [DEBOUNCE_TIMER, "long_press", "repeat"]) turn.setTimer(name, NEVER);
  return { signal: startSignal(level), gesture: "nothing", since: LONG_AGO };
}

function onTimer(name: string, state: State, { repeat }: Options, turn: Turn): State {
  switch (name) {
    case "click":
      turn.emit("click");
      return state;
    case "long_press":
      // The first click was held back for a second one that turned out not to be a click.
      if (state.gesture === "double_click" && turn.isHeard("double_click")) turn.emit("click");
      turn.emit("long_press");
      turn.setTimer("repeat", turn.now + repeat);
      return { ...state, gesture: "nothing" };
    case "repeat":
      turn.emit("repeat");
      if (turn.now + repeat - state.since <= LONGEST_REPEAT) turn.setTimer("repeat", turn.now + repeat);
      return state;
    default:
      return state;
  }
}

export const button = defineKind({
  name: "button",
  role: "input",
  summary: "A push button.",
  options,
  states: ["pressed", "released", UNAVAILABLE],
  events: {
    press: "It went down.",
    release: "It came up.",
    click: "It came up before `long_press`. Waits for a second click only where a rule listens for `double_click`.",
    double_click: "A second click followed the first within `double_click`.",
    long_press: "It has been down for `long_press`.",
    repeat: "Every `repeat` after a long press, until it has been down for a minute.",
  },
  lineStates: { rest: "released", active: "pressed", momentary: true },
  inputs: ({ pin, pull, active }) => [{ pin, pull, activeLow: active ? active === "low" : pull === "up" }],
  check: (thing) => checkActiveIsKnown(thing.options, "pressed"),
  machine: ({ options, options: { debounce } }) => ({
    start: ({ levels }): State => ({ signal: startSignal(levels[0]), gesture: "nothing", since: LONG_AGO }),
    step(state, input, turn) {
      if (input.type === "reach") return interrupt(state, input.levels[0], turn);
      const before = state.signal;
      const signal = stepSignal(before, input, debounce, turn);
      const { active } = signal;
      if (active !== before.active) return (active ? press : release)(signal, state, options, turn);
      if (signal !== before) return { ...state, signal };
      return input.type === "timer" ? onTimer(input.name, state, options, turn) : state;
    },
    status: ({ signal }) => (signal.active ? PRESSED : RELEASED),
  }),
});
