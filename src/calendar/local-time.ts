import { Refusal, scalar, type ValueType } from "../values/value-type.ts";

export const DAY_MS = 86_400_000;

/** What a clock on the wall shows, counted as if that were UTC. Days and weekdays follow by division. */
export type LocalMs = number;

/** Made on demand, since the first one pages in the zone tables. */
const formats = new Map<string | undefined, Intl.DateTimeFormat>();

function formatFor(timeZone: string | undefined): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  formats.set(timeZone, format);
  return format;
}

/** An undefined zone is the system's. */
export function localMs(epochMs: number, zone: string | undefined): LocalMs {
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(formatFor(zone).format(epochMs)) ?? [];
  return epochMs + (sign === "-" ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
}

/** A time that daylight saving repeats is taken the first time, and one that it skips when the gap ends. */
export function epochOfLocal(time: LocalMs, zone: string | undefined): number {
  const [before, after] = [time - DAY_MS, time + DAY_MS].map((near) => time - (localMs(near, zone) - near)) as [
    number,
    number,
  ];
  if (before === after) return before;
  let [early, late] = [Math.min(before, after), Math.max(before, after)];
  if (localMs(early, zone) === time) return early;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (localMs(middle, zone) >= time) late = middle;
    else early = middle;
  }
  return late;
}

/** Monday is 0. */
export function weekdayOf(time: LocalMs): number {
  return (Math.floor(time / DAY_MS) + 3) % 7;
}

export const timezone: ValueType<string> = scalar({
  name: "time zone",
  expected: "a time zone, such as Europe/Berlin",
  json: { type: "string" },
  parse(text) {
    try {
      return formatFor(text).resolvedOptions().timeZone;
    } catch {
      return new Refusal("timedatectl list-timezones shows them all.");
    }
  },
});
