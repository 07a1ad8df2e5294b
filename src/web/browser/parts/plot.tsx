import type { VNode } from "preact";
import type { PlotPoint } from "../../api-types.ts";
import { useNow } from "../hooks.ts";
import { plots, type Thing } from "../live.ts";
import { useStore } from "../store.ts";
import { amount, span } from "../words.ts";

const SHORTEST_MS = 10_000;
const LONGEST_MS = 86_400_000;

export function extremesOf(points: readonly PlotPoint[]): [least: number, most: number] {
  const values = points.flatMap(([, value]) => value ?? []);
  return [Math.min(...values), Math.max(...values)];
}

/** Steps in a box of 1000 by 100, since a value holds until the next. There is a gap where there was none. */
export function Trace({
  points,
  from,
  to,
  range: [least, most],
}: {
  points: readonly PlotPoint[];
  from: number;
  to: number;
  range: readonly [number, number];
}): VNode {
  const x = (ms: number): string => (Math.min(1, Math.max(0, (ms - from) / (to - from))) * 1000).toFixed(1);
  const y = (value: number): string => (most > least ? 94 - (88 * (value - least)) / (most - least) : 50).toFixed(1);
  let [line, area] = ["", ""];
  points.forEach(([ms, value], index) => {
    if (value === null) return;
    const end = x(points[index + 1]?.[0] ?? to);
    line += `${typeof points[index - 1]?.[1] === "number" ? "V" : `M${x(ms)} `}${y(value)}H${end}`;
    area += `M${x(ms)} 94V${y(value)}H${end}V94Z`;
  });
  return (
    <svg class="trace" viewBox="0 0 1000 100" preserveAspectRatio="none" aria-hidden="true">
      <path class="area" d={area} />
      <path class="line" d={line} />
    </svg>
  );
}

export function Plot({ thing: { id, unit } }: { thing: Thing }): VNode {
  const points = useStore(plots)[id] ?? [];
  const now = useNow(2000);
  const [least, most] = extremesOf(points);
  if (least > most) return <p class="plot muted">No reading yet</p>;
  const length = Math.min(LONGEST_MS, Math.max(SHORTEST_MS, now - (points[0]?.[0] ?? now)));
  const margin = (most - least) / 6;
  return (
    <figure class="plot">
      <Trace points={points} from={now - length} to={now} range={[least - margin, most]} />
      <figcaption>
        <span>Last {span(length)}</span>
        <span>{least === most ? "steady" : `${amount(least)} to ${amount(most, unit)}`}</span>
      </figcaption>
    </figure>
  );
}
