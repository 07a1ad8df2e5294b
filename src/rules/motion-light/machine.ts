import type { Place } from "../../engine/kind.ts";
import { type Change, type Machine, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { type OutputCommand, SWITCH_OFF, SWITCH_ON } from "../../outputs/power.ts";
import { LONG_AGO, type Micros, NEVER } from "../../values/quantities.ts";
import { holds, permits } from "../conditions/evaluate.ts";
import type { MotionLightOptions } from "./options.ts";

export const MODES = ["idle", "on", "warning", "manual_on", "manual_off"] as const;
type Mode = (typeof MODES)[number];

export interface MotionLightState {
  readonly mode: Mode;
  readonly blindUntil: Micros;
}

/** `dimmers` are those of the lights that have levels. */
export function motionLightMachine(
  id: string,
  options: MotionLightOptions,
  dimmers: readonly string[],
  place: Place,
): Machine<MotionLightState, never> {
  const { motion: sensors, light: lights, button = [], off_after, warning, blind } = options;
  const seesMotion = (turn: Turn): boolean => sensors.some((sensor) => turn.statusOf(sensor).state === "detected");
  const isLit = (turn: Turn): boolean => lights.some((light) => turn.statusOf(light).state === "on");

  function send(command: OutputCommand, turn: Turn): void {
    for (const light of lights) turn.command(light, command);
  }

  /** Goes into a mode, and starts the time that the mode has once the room is empty. */
  function enter(mode: Mode, blindUntil: Micros, turn: Turn): MotionLightState {
    const emptyFor = { idle: NEVER, manual_on: NEVER, on: off_after - warning, warning, manual_off: off_after }[mode];
    turn.setTimer("empty", mode !== "warning" && seesMotion(turn) ? NEVER : turn.now + emptyFor);
    return { mode, blindUntil };
  }

  function onMotion({ mode, blindUntil }: MotionLightState, turn: Turn): MotionLightState {
    if (mode !== "idle" && mode !== "warning") return enter(mode, blindUntil, turn);
    if (turn.now < blindUntil) {
      // Motion that is still there afterwards is real.
      turn.setTimer("blind", blindUntil);
      return { mode, blindUntil };
    }
    if (!seesMotion(turn) || (mode === "idle" && !permits(options.if, place, turn))) return { mode, blindUntil };
    send(SWITCH_ON, turn);
    return enter("on", blindUntil, turn);
  }

  function onEmpty({ mode, blindUntil }: MotionLightState, turn: Turn): MotionLightState {
    if (mode === "manual_off") return enter("idle", blindUntil, turn);
    if (mode === "on" && warning > 0) {
      for (const light of dimmers) turn.command(light, { name: "dim", share: options.warning_level });
      return enter("warning", turn.now + blind, turn);
    }
    send(SWITCH_OFF, turn);
    return enter("idle", turn.now + blind, turn);
  }

  function onLight(state: MotionLightState, { cause, was, status }: Change, turn: Turn): MotionLightState {
    const isByOthers = was !== status.state && !(cause.type === "command" && cause.sender === id);
    if (!isByOthers || was === UNAVAILABLE || status.state === UNAVAILABLE) return state;
    if (isLit(turn)) return status.state === "on" ? enter("manual_on", state.blindUntil, turn) : state;
    // A pulse or max_on that ran out is nobody's wish for darkness.
    return enter(cause.type === "command" ? "manual_off" : "idle", turn.now + blind, turn);
  }

  return {
    listens: [
      ...sensors.flatMap((thing) => ["detected", "clear"].map((event) => ({ thing, event }))),
      ...button.map((thing) => ({ thing, event: "press" })),
    ],
    watches: lights,
    start({ previous }, turn) {
      // Loads the zone tables now, and not at the first motion.
      holds(options.if, place, turn);
      return enter(
        previous?.mode === "manual_on" && isLit(turn) ? "manual_on" : isLit(turn) ? "on" : "idle",
        LONG_AGO,
        turn,
      );
    },
    step(state, input, turn) {
      if (input.type === "change") return onLight(state, input, turn);
      if (input.type === "timer" && input.name === "empty") return onEmpty(state, turn);
      if (input.type !== "event" || input.name !== "press") return onMotion(state, turn);
      send(isLit(turn) ? SWITCH_OFF : SWITCH_ON, turn);
      return enter(isLit(turn) ? "manual_off" : "manual_on", turn.now + blind, turn);
    },
    status: ({ mode }) => ({ state: mode }),
  };
}
