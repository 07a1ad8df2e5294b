import * as z from "zod/mini";
import { DAY, type Micros } from "../../values/quantities.ts";
import type { AccessOptions } from "./options.ts";

/** What one reader has been through lately. Times are on the monotonic clock, oldest first. */
export const guardSchema = z.object({
  denials: z.array(z.number()),
  /** The denials that were unknown codes. */
  guesses: z.array(z.number()),
  lockout: z.optional(z.object({ until: z.number(), place: z.string() })),
});
export type Guard = z.infer<typeof guardSchema>;

export const FRESH_GUARD: Guard = { denials: [], guesses: [] };

function countSince(times: readonly Micros[], since: Micros): number {
  return times.filter((time) => time >= since).length;
}

export function hasTooManyDenials({ denials }: Guard, now: Micros, options: AccessOptions): boolean {
  return countSince(denials, now - options.lockout_window) >= options.lockout_attempts;
}

export function hasTooManyGuesses({ guesses }: Guard, now: Micros, options: AccessOptions): boolean {
  return countSince(guesses, now - DAY) >= options.daily_guesses;
}

export function withDenial(guard: Guard, wasGuess: boolean, now: Micros, options: AccessOptions): Guard {
  const guesses = guard.guesses.filter((time) => time >= now - DAY);
  return {
    ...guard,
    denials: [...guard.denials, now].slice(-options.lockout_attempts),
    guesses: wasGuess ? [...guesses, now] : guesses,
  };
}

/** Moves stored times onto this boot's clock. None may lie further ahead than it could have, whatever was stored. */
export function restoreGuard(
  { denials, guesses, lockout }: Guard,
  shift: Micros,
  now: Micros,
  options: AccessOptions,
): Guard {
  const past = (time: Micros): Micros => Math.min(time + shift, now);
  return {
    denials: denials.map(past),
    guesses: guesses.map(past),
    lockout: lockout && { ...lockout, until: Math.min(lockout.until + shift, now + options.lockout_time) },
  };
}
