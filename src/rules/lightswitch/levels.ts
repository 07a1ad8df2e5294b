import type { Fraction } from "../../values/quantities.ts";
import type { LightswitchOptions } from "./options.ts";

type Steps = Pick<LightswitchOptions, "levels" | "direction">;

const ROUNDING = 1e-6;

/** The level of step `index`, counted from 1 in the switch's direction. */
export function levelOfStep(index: number, { levels, direction }: Steps): Fraction {
  return (direction === "up" ? index : levels - index + 1) / levels;
}

/** The step beyond `level`, which something else may have left between two steps. Undefined after the last. */
export function levelAfter(level: Fraction, { levels, direction }: Steps): Fraction | undefined {
  const next =
    direction === "up" ? Math.floor(level * levels + ROUNDING) + 1 : Math.ceil(level * levels - ROUNDING) - 1;
  return next >= 1 && next <= levels ? next / levels : undefined;
}
