import { localMs } from "../../calendar/local-time.ts";
import type { Place } from "../../engine/kind.ts";
import { type Input, type Machine, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { wakeAtWallTime } from "../../rules/wall-timer.ts";
import { LONG_AGO, MILLISECOND, MINUTE, type Micros, NEVER, SECOND } from "../../values/quantities.ts";
import { type OutputCommand, type Power, statusOfPower } from "../power.ts";
import { switchMachine } from "../switch.ts";
import { type DisplayOptions, LINE_KEYS } from "./options.ts";
import { displayOracle, showable, wrap } from "./screen.ts";
import { idsIn, TIME, wordField } from "./template.ts";

/** The driver takes milliseconds for a screen, and nobody reads faster. */
const LEAST_INTERVAL = 100 * MILLISECOND;
const RETRY_TIME = 5 * SECOND;
/** For a display whose driver was loaded anew, and which is blank. */
const REFRESH_TIME = MINUTE;
const MINUTE_MS = 60_000;

type DisplayCommand = OutputCommand | { readonly name: "show"; readonly text: string } | { readonly name: "clear" };

interface State {
  readonly backlight: Power;
  readonly message: string | undefined;
  readonly lines: readonly string[];
  readonly drawnAt: Micros;
  /** One screen is on its way at most. `stale` is one that has been overtaken meanwhile. */
  readonly drawing: "fresh" | "stale" | undefined;
  readonly problem: string | undefined;
}

export function displayMachine(options: DisplayOptions, place: Place): Machine<State, DisplayCommand, never> {
  const { rows, columns, start, max_on, message_time } = options;
  const templates = LINE_KEYS.slice(0, rows).map((key) => options[key] ?? []);
  const ids = new Set(templates.flatMap(idsIn));
  const watchesClock = ids.delete(TIME);
  const backlight = switchMachine({ active: "high", start, stop: "off", max_on }, 1);
  const withoutLine = (turn: Turn): Turn => ({ ...turn, drive: () => undefined });

  function timeOfDay(turn: Turn): string {
    const wall = turn.wall();
    wakeAtWallTime((Math.floor(wall.epochMs / MINUTE_MS) + 1) * MINUTE_MS, wall, turn);
    const minutes = Math.floor(localMs(wall.epochMs, place.timezone) / MINUTE_MS);
    const parts = [Math.floor(minutes / 60) % 24, minutes % 60].map((part) => String(part).padStart(2, "0"));
    return wall.isSynchronised ? parts.join(":") : "--:--";
  }

  function linesFor(message: string | undefined, turn: Turn): string[] {
    const fill = (part: (typeof templates)[number][number]): string =>
      typeof part === "string" ? part : part.id === TIME ? timeOfDay(turn) : wordField(part, turn.statusOf(part.id));
    const texts =
      message === undefined
        ? templates.map((parts) => showable(parts.map(fill).join("")))
        : wrap(showable(message), columns);
    return templates.map((_, row) => (texts[row] ?? "").slice(0, columns).padEnd(columns));
  }

  /** By a timer, so that it is no part of the turn that switches an output. */
  function drawSoon(state: State, turn: Turn): State {
    turn.setTimer("draw", Math.max(turn.now, state.drawnAt + LEAST_INTERVAL));
    return state;
  }

  function draw(state: State, turn: Turn): State {
    const lines = linesFor(state.message, turn);
    if (state.drawing) return { ...state, lines, drawing: "stale" };
    turn.ask(displayOracle, { lines, isLit: state.backlight.on });
    return { ...state, lines, drawnAt: turn.now, drawing: "fresh" };
  }

  function onDrawn(before: State, problem: string | undefined, turn: Turn): State {
    if (problem && problem !== before.problem) turn.notice("warning", `is unavailable: ${problem}`);
    turn.setTimer("refresh", turn.now + (problem ? RETRY_TIME : REFRESH_TIME));
    const state = { ...before, problem, drawing: undefined };
    return before.drawing === "stale" ? drawSoon(state, turn) : state;
  }

  function show(state: State, message: string | undefined, turn: Turn): State {
    turn.setTimer("message", message === undefined ? NEVER : turn.now + message_time);
    return drawSoon({ ...state, message }, turn);
  }

  function light(state: State, input: Input<OutputCommand>, turn: Turn): State {
    return drawSoon({ ...state, backlight: backlight.step(state.backlight, input, withoutLine(turn)) }, turn);
  }

  return {
    watches: [...ids],
    watchesClock,
    start(boot, turn) {
      const power = backlight.start({ ...boot, previous: boot.previous?.backlight }, withoutLine(turn));
      const blank = { message: undefined, lines: [], drawnAt: LONG_AGO, drawing: undefined, problem: undefined };
      return drawSoon({ ...blank, backlight: power }, turn);
    },
    step(state, input, turn) {
      if (input.type === "answer") return onDrawn(state, displayOracle.read(input).answer.problem, turn);
      if (input.type === "command") {
        const { command } = input;
        if (command.name === "show") return show(state, command.text, turn);
        return command.name === "clear" ? show(state, undefined, turn) : light(state, { ...input, command }, turn);
      }
      if (input.type !== "timer") return drawSoon(state, turn);
      if (input.name === "message") return show(state, undefined, turn);
      return input.name === "off" ? light(state, input, turn) : draw(state, turn);
    },
    status({ backlight: power, lines, problem }) {
      const text = lines.map((line) => line.trimEnd()).filter((line) => line !== "");
      return problem ? { state: UNAVAILABLE } : { ...statusOfPower(power), detail: text.join(" | ") || undefined };
    },
  };
}
