import * as z from "zod/mini";
import type { Turn } from "../../engine/machine.ts";

/**
 * Each trip has a name, which linked alarms pass on. An alarm joins a trip once, so nothing echoes, and a disarm names
 * the trips that it ends, so an old one that a broker has kept ends nothing.
 */

const MOST_CURRENT = 64;
const MOST_KNOWN = 2 * MOST_CURRENT;

export const tripsSchema = z.object({
  /** What it sounds for, or last sounded for. */
  current: z.array(z.string()),
  /** Whether a disarm, here or elsewhere, has ended those. */
  isQuieted: z.boolean(),
  known: z.array(z.string()),
});
export type Trips = z.infer<typeof tripsSchema>;
export type SharedTrips = Omit<Trips, "known">;

export const NO_TRIPS: Trips = { current: [], isQuieted: true, known: [] };

export function learning(trips: Trips, names: readonly string[]): Trips {
  return { ...trips, known: [...new Set([...trips.known, ...names])].slice(-MOST_KNOWN) };
}

/** `current` are those that it goes on sounding for. */
export function joining(trips: Trips, current: readonly string[], names: readonly string[]): Trips {
  return { ...learning(trips, names), current: [...current, ...names].slice(0, MOST_CURRENT), isQuieted: false };
}

/** No two boards agree on both clocks to the last digit. */
export function withNewTrip(trips: Trips | undefined, turn: Turn): Trips {
  const name = [turn.now, turn.wall().epochMs].map((time) => Math.round(time).toString(36)).join("-");
  return joining(trips ?? NO_TRIPS, [], [name]);
}

export function shareTrips({ current, isQuieted }: Trips): string | undefined {
  return current.length === 0 ? undefined : [isQuieted ? "quieted" : "tripped", ...current].join(" ");
}

export function readSharedTrips(shared: string): SharedTrips {
  const [word, ...current] = shared.split(" ", MOST_CURRENT + 1);
  return { current, isQuieted: word === "quieted" };
}
