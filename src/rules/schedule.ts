import { type DailySpan, followsSun, placeAmongMoments, placeInSpan } from "../calendar/daily-span.ts";
import { type TimeOfDay, timeOfDay } from "../calendar/time-of-day.ts";
import { weekdays } from "../calendar/weekly-hours.ts";
import { error, type Finding } from "../engine/finding.ts";
import { defineKind, type House, type Place } from "../engine/kind.ts";
import type { Machine, Turn } from "../engine/machine.ts";
import { optional, required, type ValuesOf } from "../engine/options.ts";
import { SWITCHABLE_KINDS } from "../outputs/power.ts";
import { reference } from "../values/names.ts";
import { list } from "../values/value-type.ts";
import { checkPlaceIsKnown, wakeAtWallTime } from "./wall-timer.ts";

const options = {
  output: required(
    list(reference(...SWITCHABLE_KINDS, "cover")),
    "What it switches. A cover opens for on, and closes for off.",
  ),
  on: optional(timeOfDay, "When it switches on."),
  off: optional(timeOfDay, "When it switches off."),
  days: optional(weekdays, "The days on which it switches on or, without `on`, off. By default all."),
};
type Options = ValuesOf<typeof options>;
type Send = (on: boolean, turn: Turn) => void;

/** A moment that the clock was set over, by more than this, is not made up for. */
const LATEST_MS = 60_000;

/** Its state is what it last sent. So however the clock is set, it acts at most once. */
function spanMachine(span: DailySpan, place: Place, send: Send): Machine<boolean | undefined, never> {
  function update(wasOn: boolean | undefined, isOnTime: boolean, turn: Turn): boolean | undefined {
    const wall = turn.wall();
    if (!wall.isSynchronised) {
      // The timer that was set while the clock was good still ends what the schedule began.
      if (!wasOn || !isOnTime) return wasOn;
      send(false, turn);
      return false;
    }
    const { isInside, hasJustLapsed, nextMs } = placeInSpan(span, wall.epochMs, place);
    wakeAtWallTime(nextMs, wall, turn);
    if (isInside !== wasOn || (isOnTime && hasJustLapsed)) send(isInside, turn);
    return isInside;
  }
  return {
    watchesClock: true,
    start: (_boot, turn) => update(undefined, false, turn),
    step: (wasOn, input, turn) => update(wasOn, input.type === "timer", turn),
  };
}

/** Its state is the moment that it last acted on, so that a clock which is set back a little does not repeat it. */
function momentMachine(
  time: TimeOfDay,
  days: Options["days"],
  place: Place,
  act: (turn: Turn) => void,
): Machine<number | undefined, never> {
  function update(doneMs: number | undefined, mayAct: boolean, turn: Turn): number | undefined {
    const wall = turn.wall();
    const { latestMs, nextMs } = placeAmongMoments(time, days, wall.epochMs, place);
    wakeAtWallTime(nextMs, wall, turn);
    const isDue =
      wall.isSynchronised && latestMs !== undefined && latestMs !== doneMs && wall.epochMs - latestMs < LATEST_MS;
    if (!isDue) return doneMs;
    if (mayAct) act(turn);
    return latestMs;
  }
  return {
    watchesClock: true,
    start: (_boot, turn) => update(undefined, false, turn),
    step: (doneMs, _input, turn) => update(doneMs, true, turn),
  };
}

function check({ on, off }: Options, house: House): Finding[] {
  if (!on && !off) return [error("on", "it has no time", "Give on, off or both.")];
  if (JSON.stringify(on) === JSON.stringify(off)) return [error("off", "on and off are the same time", "Change one.")];
  return followsSun(on, off) ? checkPlaceIsKnown(followsSun(on) ? "on" : "off", house) : [];
}

export const schedule = defineKind({
  name: "schedule",
  role: "rule",
  summary: "Switches outputs by the clock or the sun. With both times, it also acts once when it first knows the time.",
  options,
  influence: ({ output, on, off }) => ({ switches: output, times: on && off ? output : [] }),
  check: (thing, house) => check(thing.options, house),
  machine({ options: { output, on, off, days } }, house): Machine<unknown, never> {
    const send: Send = (isOn, turn) => {
      for (const id of output) {
        const [onName, offName] = house.get(id)?.kind.commands?.open ? ["open", "close"] : ["on", "off"];
        turn.command(id, { name: isOn ? onName : offName });
      }
    };
    if (on && off) return spanMachine({ from: on, to: off, days }, house.place, send);
    return momentMachine((on ?? off) as TimeOfDay, days, house.place, (turn) => send(on !== undefined, turn));
  },
});
