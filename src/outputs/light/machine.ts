import * as z from "zod/mini";
import type { Machine, Turn } from "../../engine/machine.ts";
import { type Fraction, MILLISECOND, type Micros, NEVER } from "../../values/quantities.ts";
import {
  deadlineOf,
  driveUntil,
  firstPower,
  OFF,
  type OutputCommand,
  type Power,
  pulseLength,
  rememberOn,
  reportDeadline,
  switchOn,
  wantsOn,
} from "../power.ts";
import type { LightOptions } from "./options.ts";

const FADE_STEP = 10 * MILLISECOND;
/** A slow fade gains nothing from more steps, and each one wakes the process. */
const MOST_FADE_STEPS = 1000;

export const lightMemory = z.object({
  level: z.optional(z.number().check(z.gt(0), z.lte(1))),
  on: z.optional(z.boolean()),
});
export type LightMemory = z.infer<typeof lightMemory>;

interface Fade {
  readonly from: Fraction;
  readonly start: Micros;
  readonly length: Micros;
  /** Kept through a fade-out, which must not outlast a pulse or `max_on`. */
  readonly deadline: Micros;
  /** Of a fade-out: the `max_on` that goes on if the lamp is switched on again before it is dark. */
  readonly limit?: Micros | undefined;
}

export interface LightState {
  readonly power: Power;
  /** Where it is or is heading while on, and where it comes back to while off. Never 0. */
  readonly level: Fraction;
  readonly fade: Fade | undefined;
  /** Set while `dim` has lowered `level`: the one that the next command goes on from. */
  readonly undimmed?: Fraction | undefined;
}

export type LightCommand = OutputCommand | { readonly name: "dim"; readonly share: Fraction };

/** The level that the lamp shows at `now`. */
function shownLevel({ power, level, fade }: LightState, now: Micros): Fraction {
  const target = power.on ? level : 0;
  if (!fade || now >= fade.start + fade.length) return target;
  return fade.from + ((target - fade.from) * (now - fade.start)) / fade.length;
}

function nextFadeStep({ start, length }: Fade, now: Micros): Micros {
  const step = FADE_STEP * Math.ceil(length / (FADE_STEP * MOST_FADE_STEPS));
  return start + Math.min(length, (Math.floor((now - start) / step) + 1) * step);
}

type LightMachine = Machine<LightState, LightCommand, LightMemory>;

export function lightMachine(
  options: LightOptions,
): LightMachine & Required<Pick<LightMachine, "status" | "remember">> {
  const { gamma, min_duty } = options;
  const dimmable = options.pwm !== "off";

  function dutyAt(level: Fraction): Fraction {
    return level === 0 || level === 1 ? level : min_duty + (1 - min_duty) * level ** gamma;
  }

  function rest(power: Power, level: Fraction, turn: Turn): LightState {
    if (power.on) driveUntil(dimmable ? dutyAt(level) : 1, deadlineOf(power), turn);
    else driveUntil(0, NEVER, turn);
    turn.setTimer("fade", NEVER);
    return { power, level, fade: undefined };
  }

  function advance(state: LightState, turn: Turn): LightState {
    const { power, level, fade } = state;
    if (!fade || turn.now >= fade.start + fade.length) return rest(power, level, turn);
    driveUntil(dutyAt(shownLevel(state, turn.now)), fade.deadline, turn);
    turn.setTimer("fade", nextFadeStep(fade, turn.now));
    return state;
  }

  function freeze(state: LightState, turn: Turn): LightState {
    const level = shownLevel(state, turn.now);
    return state.power.on && level > 0 ? rest(state.power, level, turn) : state;
  }

  function obey(state: LightState, command: OutputCommand, turn: Turn): LightState {
    const { power: before } = state;
    const wasOn = before.on;
    const on = wantsOn(command, wasOn);
    if (!on && !wasOn) return state;
    if (!dimmable) return rest(on ? switchOn(before, pulseLength(command), options, turn.now) : OFF, 1, turn);

    const limit = state.fade?.limit;
    const lit = limit === undefined ? before : { ...before, on: true, limit };
    const power = on ? switchOn(lit, pulseLength(command), options, turn.now) : OFF;
    const setting = command.name === "set" ? command : undefined;
    const level = on && setting ? setting.level : (state.undimmed ?? state.level);
    const length = command.name === "pulse" ? 0 : (setting?.fade ?? options.fade);
    const from = shownLevel(state, turn.now);
    if (length === 0 || from === (on ? level : 0)) return rest(power, level, turn);
    const ends = on ? { deadline: deadlineOf(power) } : { deadline: deadlineOf(before), limit: before.limit };
    return advance({ power, level, fade: { from, start: turn.now, length, ...ends } }, turn);
  }

  function dim(state: LightState, share: Fraction, turn: Turn): LightState {
    const { power, undimmed = state.level } = state;
    if (!dimmable || !power.on) return state;
    const fade = {
      from: shownLevel(state, turn.now),
      start: turn.now,
      length: options.fade,
      deadline: deadlineOf(power),
    };
    return { ...advance({ power, level: undimmed * share, fade }, turn), undimmed };
  }

  return {
    start({ memory, previous }, turn) {
      const power = firstPower(options, memory?.on, previous?.power, turn.now);
      return rest(power, dimmable ? (memory?.level ?? 1) : 1, turn);
    },
    step(state, input, turn) {
      if (input.type === "command") {
        const { command } = input;
        const { name } = command;
        if (name === "dim") return dim(state, command.share, turn);
        return name === "stop" ? freeze(state, turn) : obey(state, command, turn);
      }
      if (input.type !== "timer") return state;
      if (input.name === "fade") return { ...advance(state, turn), undimmed: state.undimmed };
      reportDeadline(state.power, options, turn);
      return rest(OFF, state.undimmed ?? state.level, turn);
    },
    status({ power, level }) {
      const state = power.on ? "on" : "off";
      return dimmable ? { state, level } : { state };
    },
    remember({ power, level, undimmed = level }) {
      const on = rememberOn(options, power);
      return dimmable || on !== undefined ? { level: dimmable ? undimmed : undefined, on } : undefined;
    },
  };
}
