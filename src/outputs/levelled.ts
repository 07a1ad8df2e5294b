import type { Turn } from "../engine/machine.ts";
import type { Fraction, Micros } from "../values/quantities.ts";
import type { LightOptions } from "./light/options.ts";

/** For outputs that have a level as a lamp does, with its fades, pulses and memory, and show it in their own way. */

export function asLight(
  own: Pick<LightOptions, "start" | "max_on" | "fade"> & Partial<Pick<LightOptions, "gamma">>,
): LightOptions {
  const { start, max_on, fade, gamma = 1 } = own;
  return {
    pin: undefined,
    pwm: "auto",
    frequency: 1,
    active: "high",
    stop: "off",
    min_duty: 0,
    start,
    max_on,
    fade,
    gamma,
  };
}

/** The turn for the inner machine, whose one line goes to `show`. */
export function showingWith(turn: Turn, show: (duty: Fraction, until: Micros) => void): Turn {
  return { ...turn, drive: (_line, duty, until) => show(duty, until) };
}
