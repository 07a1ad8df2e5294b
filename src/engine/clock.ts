import type { Micros } from "../values/quantities.ts";

/** The monotonic clock, with one alarm. */
export interface Clock {
  now(): Micros;
  /** Replaces the alarm. NEVER clears it. It may ring early, and never rings within this call. */
  wakeAt(time: Micros, wake: () => void): void;
}
