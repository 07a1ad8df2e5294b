import type { Micros } from "../values/quantities.ts";

export interface WallTime {
  readonly epochMs: number;
  /** False while the time may be stale or invented, as after a power cut on a board with no clock chip. */
  readonly isSynchronised: boolean;
}

/** The monotonic clock, with one alarm, and the wall clock. */
export interface Clock {
  now(): Micros;
  wall(): WallTime;
  /** Calls back soon after the wall clock is set, or gains or loses trust. Undefined ends that. */
  watchWall(onChange: (() => void) | undefined): void;
  /** Replaces the alarm. NEVER clears it. It may ring early, and never rings within this call. */
  wakeAt(time: Micros, wake: () => void): void;
}
