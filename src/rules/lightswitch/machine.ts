import type { Machine, Status, Turn } from "../../engine/machine.ts";
import { type OutputCommand, SWITCH_OFF, SWITCH_ON } from "../../outputs/power.ts";
import { type Fraction, NEVER } from "../../values/quantities.ts";
import { levelAfter, levelOfStep } from "./levels.ts";
import type { LightswitchOptions } from "./options.ts";

/** Holds nothing about the lights: it asks them, so it agrees with whatever else switches them. */
export interface LightswitchState {
  /** The button that was pressed last. A later press takes over, so a stuck button blocks no other. */
  readonly button: string | undefined;
  readonly onRelease: OutputCommand | undefined;
  readonly nextRampIsUp: boolean;
}

const STOP: OutputCommand = { name: "stop" };

/** `dimmers` are those of the lights that have levels. */
export function lightswitchMachine(
  options: LightswitchOptions,
  dimmers: readonly string[],
): Machine<LightswitchState, never, never> {
  const { light: lights, trigger, dim, hold, ramp, min_level } = options;
  const lightCount = lights.length;
  const lightsOnPress = dim !== "smooth" && (trigger === "press" || trigger === "press_release");
  const darkensOnPress = dim !== "smooth" && (trigger === "press" || trigger === "release_press");
  const cycles = dim === "cycle";
  const dimsWhileHeld = dim === "hold" || dim === "smooth";

  function send(command: OutputCommand, turn: Turn): void {
    for (let index = 0; index < lightCount; index++) turn.command(lights[index] as string, command);
  }

  function findLit(ids: readonly string[], turn: Turn): Status | undefined {
    for (let index = 0; index < ids.length; index++) {
      const status = turn.statusOf(ids[index] as string);
      if (status.state === "on") return status;
    }
    return undefined;
  }

  /** The level of the first lit dimmer, or else the one that the first dimmer would come back at. */
  function leadingLevel(turn: Turn): Fraction {
    return (findLit(dimmers, turn) ?? turn.statusOf(dimmers[0] ?? "")).level ?? 1;
  }

  function clickCommand(turn: Turn): OutputCommand {
    const isLit = findLit(lights, turn) !== undefined;
    if (!cycles) return isLit ? SWITCH_OFF : SWITCH_ON;
    const level = isLit ? levelAfter(leadingLevel(turn), options) : levelOfStep(1, options);
    return level === undefined ? SWITCH_OFF : { name: "set", level };
  }

  function press(button: string, state: LightswitchState, turn: Turn): LightswitchState {
    const { onRelease } = state;
    if (onRelease?.name === "stop") send(STOP, turn);
    const command = clickCommand(turn);
    const actsNow = command === SWITCH_OFF ? darkensOnPress : lightsOnPress;
    if (actsNow) send(command, turn);
    if (dimsWhileHeld) turn.setTimer("hold", actsNow && command === SWITCH_OFF ? NEVER : turn.now + hold);
    if (actsNow && onRelease === undefined && button === state.button) return state;
    return { button, onRelease: actsNow ? undefined : command, nextRampIsUp: state.nextRampIsUp };
  }

  function release({ button, onRelease, nextRampIsUp }: LightswitchState, turn: Turn): LightswitchState {
    if (onRelease) send(onRelease, turn);
    turn.setTimer("hold", NEVER);
    return { button, onRelease: undefined, nextRampIsUp };
  }

  function stepLevel(state: LightswitchState, turn: Turn): LightswitchState {
    send({ name: "set", level: levelAfter(leadingLevel(turn), options) ?? levelOfStep(1, options) }, turn);
    turn.setTimer("hold", turn.now + hold);
    return { ...state, onRelease: undefined };
  }

  /** From off, a ramp starts at the bottom: nobody holds a button at night to be dazzled first. */
  function startRamp(state: LightswitchState, turn: Turn): LightswitchState {
    const lit = findLit(dimmers, turn)?.level;
    const from = lit ?? min_level;
    const up = from <= min_level || (from < 1 && state.nextRampIsUp);
    const level = up ? 1 : min_level;
    if (lit === undefined) send({ name: "set", level: from, fade: 0 }, turn);
    send({ name: "set", level, fade: Math.round(Math.abs(level - from) * ramp) }, turn);
    return { button: state.button, onRelease: STOP, nextRampIsUp: !up };
  }

  return {
    listens: options.button.flatMap((thing) => ["press", "release"].map((event) => ({ thing, event }))),
    start: () => ({ button: undefined, onRelease: undefined, nextRampIsUp: options.direction === "up" }),
    step(state, input, turn) {
      if (input.type === "event") {
        if (input.name === "press") return press(input.thing, state, turn);
        return input.thing === state.button ? release(state, turn) : state;
      }
      if (input.type !== "timer") return state;
      return dim === "smooth" ? startRamp(state, turn) : stepLevel(state, turn);
    },
  };
}
