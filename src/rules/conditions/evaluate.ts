import { placeInSpan } from "../../calendar/daily-span.ts";
import type { Place } from "../../engine/kind.ts";
import { describeStatus, effectiveLevel, NOT_STARTED, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import type { COMPARISONS, Condition } from "./parse.ts";

/** Undefined is unknown: a sensor without a value, a thing out of reach, or a time without a trusted clock. `not` leaves it unknown. */
type Truth = boolean | undefined;

const SAME = 1e-9;
const BY_DIFFERENCE: Readonly<Record<(typeof COMPARISONS)[number], (difference: number) => boolean>> = {
  "<": (difference) => difference < -SAME,
  "<=": (difference) => difference <= SAME,
  ">": (difference) => difference > SAME,
  ">=": (difference) => difference >= -SAME,
  "=": (difference) => Math.abs(difference) <= SAME,
  "!=": (difference) => Math.abs(difference) > SAME,
};

type OnBoundary = ((epochMs: number) => void) | undefined;

function truthsOf(parts: readonly Condition[], place: Place, turn: Turn, onBoundary: OnBoundary): Truth[] {
  return parts.map((part) => truthOf(part, place, turn, onBoundary));
}

/** `onBoundary` hears of each time at which the result may change by the clock alone. */
function truthOf(condition: Condition, place: Place, turn: Turn, onBoundary?: OnBoundary): Truth {
  switch (condition.is) {
    case "state": {
      const { state } = turn.statusOf(condition.id);
      if (state === condition.state) return true;
      return state === NOT_STARTED || state === UNAVAILABLE ? undefined : false;
    }
    case "all":
    case "any": {
      const decisive = condition.is === "any";
      const truths = truthsOf(condition.parts, place, turn, onBoundary);
      if (truths.includes(decisive)) return decisive;
      return truths.includes(undefined) ? undefined : !decisive;
    }
    case "not": {
      const truth = truthOf(condition.part, place, turn, onBoundary);
      return truth === undefined ? truth : !truth;
    }
    case "comparison": {
      const status = turn.statusOf(condition.id);
      if (status.state === NOT_STARTED || status.state === UNAVAILABLE) return undefined;
      const amount = condition.of === "level" ? effectiveLevel(status) : status.value;
      return amount === undefined ? amount : BY_DIFFERENCE[condition.comparison](amount - condition.amount);
    }
    case "span": {
      const { epochMs, isSynchronised } = turn.wall();
      const { isInside, nextMs } = placeInSpan(condition.span, epochMs, place);
      onBoundary?.(nextMs);
      return isSynchronised ? isInside : undefined;
    }
  }
}

/** An unknown result counts as false, and no condition as true. */
export function holds(condition: Condition | undefined, place: Place, turn: Turn, onBoundary?: OnBoundary): boolean {
  return !condition || truthOf(condition, place, turn, onBoundary) === true;
}

/** The facts that keep a condition from being `wanted`. */
function obstacles(condition: Condition, wanted: boolean, place: Place, turn: Turn): string[] {
  const truth = truthOf(condition, place, turn);
  if (truth === wanted) return [];
  if ("parts" in condition) return condition.parts.flatMap((part) => obstacles(part, wanted, place, turn));
  if ("part" in condition) return obstacles(condition.part, !wanted, place, turn);
  if ("id" in condition) return [`${condition.id} is ${describeStatus(turn.statusOf(condition.id))}`];
  return [truth === undefined ? "the clock is not synchronised" : "it is the wrong time of day"];
}

/** As `holds`, for a rule's `if`. Where it does not hold, the rule says why. */
export function permits(condition: Condition | undefined, place: Place, turn: Turn): boolean {
  if (!condition || holds(condition, place, turn)) return true;
  turn.refuse(`did nothing, as ${[...new Set(obstacles(condition, true, place, turn))].join(" and ")}`);
  return false;
}
