import { DAY_MS } from "../calendar/local-time.ts";
import type { Mark, PlotPoint, Plots } from "./api-types.ts";

const MOST_MARKS = 3000;
const MARKS_PER_THING = 200;
const POINTS_PER_PLOT = 300;

/** A mark by the monotonic clock, in milliseconds, so that setting the wall clock does not tear the lanes apart. */
export type Kept = Omit<Mark, "time"> & { readonly ms: number };

export function timed({ ms, ...mark }: Kept, epochOffset: number): Mark {
  return { ...mark, time: new Date(ms + epochOffset).toISOString() };
}

/** Drops the point that lies closest to its neighbours for its age, but for gaps, so that the past thins out evenly. */
function thin(points: PlotPoint[], nowMs: number): void {
  const spans = points.map(([ms, value], index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    const weight = value === null || before?.[1] === null ? 100 : 1;
    return before && after ? (weight * (after[0] - before[0])) / Math.sqrt(nowMs - ms + 1) : Number.POSITIVE_INFINITY;
  });
  points.splice(spans.indexOf(Math.min(...spans)), 1);
}

/** The latest changes and events of each thing, and a day of each measured value. */
export class History {
  private readonly lanes = new Map<string, Kept[]>();
  private readonly plots = new Map<string, PlotPoint[]>();
  private laneLength = MARKS_PER_THING;

  /** Forgets the other things, and shares the room out, so that a blinking LED crowds nothing out. */
  keepOnly(ids: ReadonlySet<string>): void {
    for (const map of [this.lanes, this.plots]) for (const id of map.keys()) if (!ids.has(id)) map.delete(id);
    this.laneLength = Math.max(2, Math.min(MARKS_PER_THING, Math.floor(MOST_MARKS / ids.size)));
  }

  has(id: string): boolean {
    return this.lanes.has(id);
  }

  add(mark: Kept): void {
    const lane = this.lanes.get(mark.id) ?? [];
    this.lanes.set(mark.id, lane);
    lane.push(mark);
    lane.splice(0, lane.length - this.laneLength);
    if (mark.event || (mark.value === undefined && !this.plots.has(mark.id))) return;
    const points = this.plots.get(mark.id) ?? [];
    this.plots.set(mark.id, points);
    points.push([mark.ms, mark.value ?? null]);
    while ((points[1]?.[0] ?? mark.ms) < mark.ms - DAY_MS) points.shift();
    if (points.length > POINTS_PER_PLOT) thin(points, mark.ms);
  }

  /** A copy, a lane for each thing. */
  marks(): Kept[][] {
    return [...this.lanes.values()].map((lane) => [...lane]);
  }

  points(epochOffset: number): Plots {
    return Object.fromEntries(
      [...this.plots].map(([id, points]) => [
        id,
        points.map(([ms, value]): PlotPoint => [Math.round(ms + epochOffset), value]),
      ]),
    );
  }
}
