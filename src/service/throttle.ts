import { type Happening, isRoutine } from "../engine/happening.ts";
import { Lane } from "./lane.ts";

const SUSTAINED_MS = 10_000;
/** For each thing. Sorts are limited apart, so that its chatter cannot crowd out the warning about it. */
const BURSTS = { change: 50, event: 100, notice: 10, decision: 100 };

export type Loggable = Extract<Happening, { type: keyof typeof BURSTS }>;

/** `skipped` counts the happenings of its sort that were left out before it. */
export type Recorder = (happening: Loggable, skipped: number) => void;

/** Only refusals are limited among decisions: they cost an intruder nothing, and would push the rest out of the logs. */
function laneOf(happening: Loggable): string | undefined {
  if (happening.type === "change" && isRoutine(happening)) return `routine ${happening.thing}`;
  if (happening.type !== "decision") return `${happening.type} ${happening.thing}`;
  return happening.decision.result === "refused" ? `refused ${happening.decision.reader}` : undefined;
}

/** Past the limit, only the latest happening gets through, so a log always ends on the truth. */
export function throttled(record: Recorder): (happening: Loggable) => void {
  const lanes = new Map<string, Lane<Loggable>>();
  return (happening) => {
    const key = laneOf(happening);
    if (key === undefined) {
      record(happening, 0);
      return;
    }
    const lane = lanes.get(key) ?? new Lane(BURSTS[happening.type], SUSTAINED_MS, record);
    lanes.set(key, lane);
    lane.offer(happening);
  };
}
