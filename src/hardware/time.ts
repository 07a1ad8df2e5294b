import { type Micros, SECOND } from "../values/quantities.ts";

/** CLOCK_MONOTONIC, which also stamps edges and which no setting of the date can move. */
export function monotonicNow(): Micros {
  const time = process.hrtime();
  return time[0] * SECOND + Math.floor(time[1] / 1000);
}

/** Resolves with whether the work was done in that time. */
export function within(patienceMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timeout = setTimeout(resolve, patienceMs, false);
    void work.then(() => {
      clearTimeout(timeout);
      resolve(true);
    });
  });
}
