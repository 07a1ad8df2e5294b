import * as z from "zod";
import type { Machine, Turn } from "../../engine/machine.ts";
import { type Fraction, MILLISECOND, type Micros, NEVER } from "../../values/quantities.ts";
import {
  deadlineOf,
  driveUntil,
  OFF,
  type OutputCommand,
  type Power,
  pulseLength,
  rememberOn,
  reportDeadline,
  startsOn,
  switchOn,
  wantsOn,
} from "../power.ts";
import type { LightOptions } from "./options.ts";

const FADE_STEP = 10 * MILLISECOND;
/** A slow fade gains nothing from more steps, and each one wakes the process. */
const MOST_FADE_STEPS = 1000;

export const lightMemory = z.object({ level: z.number().gt(0).lte(1).optional(), on: z.boolean().optional() });
export type LightMemory = z.infer<typeof lightMemory>;

interface Fade {
  readonly from: Fraction;
  readonly start: Micros;
  readonly length: Micros;
  /** Kept through a fade-out, which must not outlast a pulse or `max_on`. */
  readonly deadline: Micros;
}

export interface LightState {
  readonly power: Power;
  /** Where it is or is heading while on, and where it comes back to while off. Never 0. */
  readonly level: Fraction;
  readonly fade: Fade | undefined;
}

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

export function lightMachine(options: LightOptions): Machine<LightState, OutputCommand, LightMemory> {
  const { gamma, min_duty } = options;
  const dimmable = options.pwm !== "off";

  function show(state: LightState, turn: Turn): LightState {
    const { power, level } = state;
    const shown = shownLevel(state, turn.now);
    const fade = state.fade && turn.now < state.fade.start + state.fade.length ? state.fade : undefined;
    const duty = shown === 0 || shown === 1 ? shown : min_duty + (1 - min_duty) * shown ** gamma;
    driveUntil(duty, fade ? fade.deadline : deadlineOf(power), turn);
    turn.setTimer("fade", fade ? nextFadeStep(fade, turn.now) : NEVER);
    return fade === state.fade ? state : { power, level, fade };
  }

  function fadeLength(command: OutputCommand): Micros {
    if (!dimmable || command.name === "pulse") return 0;
    return (command.name === "set" ? command.fade : undefined) ?? options.fade;
  }

  function obey(state: LightState, command: OutputCommand, now: Micros): LightState {
    const from = shownLevel(state, now);
    if (command.name === "stop") {
      return state.power.on && from > 0 ? { power: state.power, level: from, fade: undefined } : state;
    }
    const on = wantsOn(command, state.power.on);
    if (!on && !state.power.on) return state;
    const power = on ? switchOn(state.power, pulseLength(command), options, now) : OFF;
    const level = on && dimmable && command.name === "set" ? command.level : state.level;
    const length = fadeLength(command);
    if (length === 0 || from === (on ? level : 0)) return { power, level, fade: undefined };
    return { power, level, fade: { from, start: now, length, deadline: deadlineOf(on ? power : state.power) } };
  }

  return {
    start({ memory }, turn) {
      const power = startsOn(options, memory?.on) ? switchOn(OFF, NEVER, options, turn.now) : OFF;
      return show({ power, level: dimmable ? (memory?.level ?? 1) : 1, fade: undefined }, turn);
    },
    step(state, input, turn) {
      if (input.type === "command") return show(obey(state, input.command, turn.now), turn);
      if (input.type !== "timer") return state;
      if (input.name === "fade") return show(state, turn);
      reportDeadline(state.power, options, turn);
      return show({ power: OFF, level: state.level, fade: undefined }, turn);
    },
    status({ power, level }) {
      const state = power.on ? "on" : "off";
      return dimmable ? { state, level } : { state };
    },
    remember({ power, level }) {
      const on = rememberOn(options, power);
      return dimmable || on !== undefined ? { level: dimmable ? level : undefined, on } : undefined;
    },
  };
}
