import { getTimes } from "suncalc";
import type { Place } from "../engine/kind.ts";
import { BadInput } from "../text/errors.ts";
import { fold, quote } from "../text/words.ts";
import { duration, HOUR, MILLISECOND } from "../values/quantities.ts";
import { parseValue, refusing, scalar, type ValueType } from "../values/value-type.ts";
import { DAY_MS, epochOfLocal } from "./local-time.ts";

export const NOON_MS = DAY_MS / 2;
const sunOffset = duration(0, 12 * HOUR);

/** `offsetMs` counts from midnight, sunrise or sunset. */
export interface TimeOfDay {
  readonly base: "midnight" | "sunrise" | "sunset";
  readonly offsetMs: number;
}

/** As a regular expression, for finding times among other words. */
export const TIME_OF_DAY_PATTERN = String.raw`(?:\d+:\d+|sun(?:rise|set)(?: ?[+-] ?[\d.]+[a-z]+)?)`;

/** In milliseconds after midnight. */
export function readClockTime(word: string): number {
  const [, hours, minutes] = /^(\d\d?):([0-5]\d)$/.exec(word) ?? [];
  const ms = (Number(hours) * 60 + Number(minutes)) * 60_000;
  if (!(ms <= DAY_MS))
    throw new BadInput(`${quote(word)} is no time of day`, "Write it as 08:00, from 00:00 to 24:00.");
  return ms;
}

export const timeOfDay: ValueType<TimeOfDay> = scalar<TimeOfDay>({
  name: "time of day",
  expected: "a time such as 18:30, sunset or sunrise-30m",
  json: { type: "string" },
  parse: refusing((text) => {
    const [, base, sign, offset = "0"] = /^(sunrise|sunset) ?(?:([+-])(.+))?$/.exec(fold(text)) ?? [];
    if (base !== "sunrise" && base !== "sunset") return { base: "midnight", offsetMs: readClockTime(text) };
    return { base, offsetMs: ((sign === "-" ? -1 : 1) * parseValue(sunOffset, offset)) / MILLISECOND };
  }),
});

export interface Instant {
  readonly epochMs: number;
  /** A sunset on a day when the sun stays up, or a sunrise when it stays down. It ends things, and begins nothing. */
  readonly isPolar: boolean;
}

/** `day` counts local days from 1970. */
export function instantOn(
  day: number,
  { base, offsetMs }: TimeOfDay,
  { timezone, latitude = 0, longitude = 0 }: Place,
): Instant {
  if (base === "midnight") return { epochMs: epochOfLocal(day * DAY_MS + offsetMs, timezone), isPolar: false };
  const sun = getTimes(new Date(epochOfLocal(day * DAY_MS + NOON_MS, timezone)), latitude, longitude);
  // As days grow, sunrise and sunset move out to solar midnight. As they shrink, both close in on noon.
  const halfDayMs = sun.alwaysUp ? NOON_MS : 0;
  const inTheLimit = sun.solarNoon.getTime() + (base === "sunrise" ? -halfDayMs : halfDayMs);
  return {
    epochMs: Math.round(sun[base]?.getTime() ?? inTheLimit) + offsetMs,
    isPolar: (base === "sunset" ? sun.alwaysUp : sun.alwaysDown) === true,
  };
}
