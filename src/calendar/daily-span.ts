import type { Place } from "../engine/kind.ts";
import { DAY_MS, localMs, weekdayOf } from "./local-time.ts";
import { instantOn, NOON_MS, type TimeOfDay } from "./time-of-day.ts";

/** A stretch of each day, which belongs to the day on which it begins. */
export interface DailySpan {
  readonly from: TimeOfDay;
  readonly to: TimeOfDay;
  /** Monday is 0. Undefined means every day. */
  readonly days?: readonly number[] | undefined;
}

/** The joins of polar days are off by seconds. */
const SEAM_MS = 60_000;
/** "sunrise to 01:00" ends in the night after, and "sunrise to 08:00" on the same morning. */
const SMALL_HOURS_MS = 3 * 3_600_000;

export const NIGHT: DailySpan = { from: { base: "sunset", offsetMs: 0 }, to: { base: "sunrise", offsetMs: 0 } };

export function followsSun(...times: readonly (TimeOfDay | undefined)[]): boolean {
  return times.some((time) => time !== undefined && time.base !== "midnight");
}

function isAfternoon({ base, offsetMs }: TimeOfDay): boolean {
  return base === "sunset" || (base === "midnight" && offsetMs >= NOON_MS);
}

/** It does not depend on the season: when the sun sets after 22:00, "sunset to 22:00" is empty and not a whole day. */
function endsNextDay({ from, to }: DailySpan): boolean {
  if (from.base === to.base) return to.offsetMs <= from.offsetMs;
  return (to.base === "midnight" && to.offsetMs < SMALL_HOURS_MS) || (isAfternoon(from) && !isAfternoon(to));
}

/** The local days round a time whose moments can matter, as far as `days` allows them. */
function daysAround(epochMs: number, days: DailySpan["days"], place: Place): number[] {
  const today = Math.floor(localMs(epochMs, place.timezone) / DAY_MS);
  return [today - 2, today - 1, today, today + 1].filter((day) => days?.includes(weekdayOf(day * DAY_MS)) ?? true);
}

/** When something is next worth looking at: its earliest time after `epochMs`, and at the latest in a day. */
function nextOf(times: readonly number[], epochMs: number): number {
  return Math.min(epochMs + DAY_MS, ...times.filter((time) => time > epochMs));
}

export interface PlaceInSpan {
  readonly isInside: boolean;
  /** Its end has just passed, on a day on which it never began. */
  readonly hasJustLapsed: boolean;
  readonly nextMs: number;
}

export function placeInSpan(span: DailySpan, epochMs: number, place: Place): PlaceInSpan {
  const stretches: [start: number, end: number][] = [];
  const lapses: number[] = [];
  for (const day of daysAround(epochMs, span.days, place)) {
    const start = instantOn(day, span.from, place);
    const end = instantOn(day + Number(endsNextDay(span)), span.to, place).epochMs;
    const previous = stretches.at(-1);
    if (start.isPolar || end <= start.epochMs) lapses.push(end);
    else if (previous && start.epochMs - previous[1] < SEAM_MS) previous[1] = end;
    else stretches.push([start.epochMs, end]);
  }
  return {
    isInside: stretches.some(([start, end]) => epochMs >= start && epochMs < end),
    hasJustLapsed: lapses.some((end) => epochMs >= end && epochMs - end < SEAM_MS),
    nextMs: nextOf([...stretches.flat(), ...lapses], epochMs),
  };
}

/** The latest occurrence of a time of day that is not after `epochMs`, if it is recent, and when to look again. */
export function placeAmongMoments(
  time: TimeOfDay,
  days: DailySpan["days"],
  epochMs: number,
  place: Place,
): { latestMs: number | undefined; nextMs: number } {
  const instants = daysAround(epochMs, days, place).map((day) => instantOn(day, time, place));
  const moments = instants.filter(({ isPolar }) => !isPolar).map((instant) => instant.epochMs);
  return { latestMs: moments.findLast((moment) => moment <= epochMs), nextMs: nextOf(moments, epochMs) };
}
