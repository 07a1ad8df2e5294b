import type { WallTime } from "../engine/clock.ts";
import { error, type Finding } from "../engine/finding.ts";
import type { House } from "../engine/kind.ts";
import type { Turn } from "../engine/machine.ts";
import { MILLISECOND, NEVER } from "../values/quantities.ts";

/** Sets the timer `clock` for a time on the wall clock. If that clock is then set, a `clock` input comes first. */
export function wakeAtWallTime(epochMs: number, wall: WallTime, turn: Turn): void {
  const wait = Math.ceil((epochMs - wall.epochMs) * MILLISECOND);
  turn.setTimer("clock", wall.isSynchronised ? turn.now + wait : NEVER);
}

export function checkPlaceIsKnown(key: string, { place }: House): Finding[] {
  if (place.latitude !== undefined && place.longitude !== undefined) return [];
  return [error(key, "sunrise, sunset and night need the board's place", "Set latitude and longitude in [service].")];
}
