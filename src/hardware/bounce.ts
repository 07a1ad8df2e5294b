import { MILLISECOND, type Micros } from "../values/quantities.ts";

/** Edges further apart than this are separate movements of a switch. */
export const BURST_GAP = 50 * MILLISECOND;
const STEP = 5 * MILLISECOND;

/** The longest that a level stood within one movement. A debounce must be longer, or that level would count. */
export function longestGap(times: readonly Micros[]): Micros {
  return times.reduce((longest, time, index) => Math.max(longest, time - (times[index - 1] ?? time)), 0);
}

/** Twice what was seen, since a switch bounces worse as it wears. */
export function suggestDebounce(gap: Micros): Micros {
  return Math.max(1, Math.ceil((2 * gap) / STEP)) * STEP;
}
