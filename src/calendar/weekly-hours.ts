import { BadInput } from "../text/errors.ts";
import { fold, quote } from "../text/words.ts";
import { Refusal, refusing, scalar, type ValueType } from "../values/value-type.ts";
import { DAY_MS, type LocalMs, weekdayOf } from "./local-time.ts";
import { readClockTime } from "./time-of-day.ts";

const DAY_NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];
const UNNAMED_DAYS = [...EVERY_DAY];
const DAY_GROUPS: ReadonlyMap<string, readonly number[]> = new Map([
  ["daily", EVERY_DAY],
  ["weekdays", [0, 1, 2, 3, 4]],
  ["weekends", [5, 6]],
]);

/** From `startMs` after midnight on each of `days`, up to but not including `endMs`, which may lie in the next day. */
interface Period {
  readonly days: readonly number[];
  readonly startMs: number;
  readonly endMs: number;
}

export type WeeklyHours = readonly Period[];

/** Splits at spaces, commas and semicolons, but not round a range's dash. */
function wordsOf(text: string): string[] {
  return fold(text)
    .replace(/\s+/g, " ")
    .replace(/ ?[-–] ?/g, "-")
    .split(/[ ,;]/)
    .filter(Boolean);
}

function readDay(word: string): number {
  const day = DAY_NAMES.findIndex((name) => word.length >= 2 && name.startsWith(word));
  if (day < 0) throw new BadInput(`${quote(word)} is no day`, "Use Mon, Tue, Wed, Thu, Fri, Sat or Sun.");
  return day;
}

/** `mon`, `fri-mon` or `weekdays`. */
function readDays(word: string): readonly number[] {
  const group = DAY_GROUPS.get(word);
  if (group) return group;
  const dash = word.indexOf("-");
  const [first, last] = [readDay(dash < 0 ? word : word.slice(0, dash)), readDay(word.slice(dash + 1))];
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
}

function readPeriod(word: string, days: readonly number[]): Period {
  const [startMs, endMs, extra] = word.split("-").map(readClockTime);
  if (startMs === undefined || endMs === undefined || extra !== undefined || startMs === endMs) {
    throw new BadInput(
      `${quote(word)} is no span of time`,
      "Write it as 08:00-18:00, or 00:00-24:00 for the whole day.",
    );
  }
  return { days, startMs, endMs: endMs > startMs ? endMs : endMs + DAY_MS };
}

/** Monday is 0. */
export const weekdays: ValueType<readonly number[]> = scalar<readonly number[]>({
  name: "days",
  expected: "days, such as Mon-Fri or Sat, Sun",
  json: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] },
  joinsLists: true,
  parse: refusing((text) => (wordsOf(text).length > 0 ? wordsOf(text).flatMap(readDays) : new Refusal())),
});

export const weeklyHours: ValueType<WeeklyHours> = scalar<WeeklyHours>({
  name: "weekly hours",
  expected: "days and times, such as Mon-Fri 08:00-18:00, Sat 10:00-12:00",
  json: { type: "string" },
  joinsLists: true,
  parse: refusing((text) => {
    const periods: Period[] = [];
    /** Days that wait for their times, and the days that further times are for. */
    let waiting: number[] = [];
    let days = UNNAMED_DAYS;
    for (const word of wordsOf(text)) {
      if (/^\d/.test(word)) {
        if (waiting.length > 0) [days, waiting] = [[...new Set(waiting)], []];
        periods.push(readPeriod(word, days));
      } else {
        // Read as it stands, "08:00-18:00 Mon-Fri" would allow those days round the clock.
        if (days === UNNAMED_DAYS && periods.length > 0)
          throw new BadInput(`${quote(word)} comes after its times`, "Put the days first: Mon-Fri 08:00-18:00.");
        waiting.push(...readDays(word));
      }
    }
    if (waiting.length > 0) periods.push({ days: waiting, startMs: 0, endMs: DAY_MS });
    return periods.length > 0 ? periods : new Refusal();
  }),
});

export function isWithinHours(hours: WeeklyHours, time: LocalMs): boolean {
  const beganOn = (daysAgo: number, { days, startMs, endMs }: Period): boolean => {
    const sinceMidnight = (time % DAY_MS) + daysAgo * DAY_MS;
    return days.includes(weekdayOf(time - daysAgo * DAY_MS)) && sinceMidnight >= startMs && sinceMidnight < endMs;
  };
  return hours.some((period) => beganOn(0, period) || beganOn(1, period));
}
