import type { VNode } from "preact";
import type { Mark, PlotPoint } from "../../api-types.ts";
import type { Thing } from "../live.ts";
import { statusOf, toneOf } from "../looks.ts";
import { extremesOf, Trace } from "../parts/plot.tsx";
import { clockTime, spoken } from "../words.ts";

export interface View {
  readonly from: number;
  readonly to: number;
}

export const timeOf = ({ time }: Mark): number => Date.parse(time);

export function placeOf(ms: number, { from, to }: View): number {
  return Math.min(100, Math.max(0, (100 * (ms - from)) / (to - from)));
}

export function describeMark(mark: Mark): string {
  return mark.event ? spoken(mark.event) : statusOf(mark);
}

export function marksIn(marks: readonly Mark[], { from, to }: View): Mark[] {
  return marks.filter((mark) => timeOf(mark) >= from && timeOf(mark) <= to);
}

/** Many states, as an analyser draws a bus. */
function Bus({ thing, changes, view }: { thing: Thing; changes: readonly Mark[]; view: View }): VNode {
  const steps = changes.filter((mark, index) => mark.state !== changes[index - 1]?.state);
  return (
    <>
      {steps.map((mark, index) => {
        const next = steps[index + 1];
        const [left, right] = [placeOf(timeOf(mark), view), next ? placeOf(timeOf(next), view) : 100];
        return (
          <span
            key={mark.serial}
            class={`bus ${toneOf({ ...thing, state: mark.state })}`}
            style={{ left: `${left}%`, width: `${right - left}%` }}
          >
            <span>{mark.state?.replaceAll("_", " ")}</span>
          </span>
        );
      })}
    </>
  );
}

function Wave({ thing, changes, view }: { thing: Thing; changes: readonly Mark[]; view: View }): VNode {
  const { kind } = thing;
  const isValue = kind.measure === "value";
  const isBinary = kind.lineStates !== undefined || (kind.role === "output" && kind.states.includes("on"));
  if (!isValue && !isBinary) return <Bus thing={thing} changes={changes} view={view} />;
  const heightOf = ({ state, level, value }: Mark): number | null => {
    if (isValue) return value ?? null;
    return state === "unavailable" ? null : toneOf({ kind, state }) === "rest" ? 0 : (level ?? 100);
  };
  const points = changes.map((mark): PlotPoint => [timeOf(mark), heightOf(mark)]);
  return <Trace points={points} {...view} range={isValue ? extremesOf(points) : [0, 100]} />;
}

interface Props {
  readonly thing: Thing;
  readonly marks: readonly Mark[];
  readonly view: View;
  readonly chosen: Mark | undefined;
  readonly choose: (mark: Mark) => void;
}

/** A click chooses the nearest change, and the arrow keys step through them. */
export function Lane({ thing, marks, view, chosen, choose }: Props): VNode {
  const all = marks.filter((mark) => !mark.event && timeOf(mark) <= view.to);
  const changes = all.slice(
    Math.max(
      0,
      all.findLastIndex((mark) => timeOf(mark) < view.from),
    ),
  );
  const events = thing.kind.lineStates ? [] : marksIn(marks, view).filter(({ event }) => event);
  const choosable = [...changes, ...events].sort((a, b) => a.serial - b.serial);
  const position = choosable.findIndex(({ serial }) => serial === chosen?.serial);

  function chooseNearest({ clientX, currentTarget }: MouseEvent): void {
    const { left, width } = (currentTarget as HTMLElement).getBoundingClientRect();
    const distance = (mark: Mark): number => Math.abs(placeOf(timeOf(mark), view) - (100 * (clientX - left)) / width);
    const [nearest] = choosable.toSorted((a, b) => distance(a) - distance(b));
    if (nearest) choose(nearest);
  }

  function step(event: KeyboardEvent): void {
    const last = choosable.length - 1;
    const targets: Record<string, number> = {
      ArrowLeft: position - 1,
      ArrowRight: position + 1,
      Home: 0,
      End: last,
      Enter: position,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const mark = choosable[position < 0 && event.key !== "Home" ? last : target];
    if (mark) choose(mark);
  }

  const current = choosable.at(position);
  return (
    <div class={`lane ${thing.kind.role}`} data-id={thing.id}>
      <code title={thing.id}>{thing.id}</code>
      <div
        class="track"
        role="slider"
        tabIndex={0}
        aria-label={`Changes of ${thing.id}`}
        aria-valuemin={0}
        aria-valuemax={choosable.length}
        aria-valuenow={position + 1}
        aria-valuetext={current ? `${describeMark(current)} at ${clockTime(timeOf(current))}` : "none"}
        onClick={chooseNearest}
        onKeyDown={step}
      >
        <Wave thing={thing} changes={changes} view={view} />
        {events.map((mark) => (
          <span key={mark.serial} class="tick" title={mark.event} style={{ left: `${placeOf(timeOf(mark), view)}%` }} />
        ))}
        {chosen && marksIn([chosen], view).length > 0 && (
          <span class={position < 0 ? "cursor" : "cursor own"} style={{ left: `${placeOf(timeOf(chosen), view)}%` }} />
        )}
      </div>
    </div>
  );
}
