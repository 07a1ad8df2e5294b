import { type Micros, SECOND } from "../values/quantities.ts";

const [{ uptime, hrtime }, { floor }] = [process, Math];
/** `uptime` counts on the same clock as `hrtime`, at a third of the cost. The closest of a few readings gives their offset. */
const STARTED_AT = Math.min(...Array.from({ length: 9 }, () => -uptime() * SECOND + Number(hrtime.bigint()) / 1000));

/** CLOCK_MONOTONIC, which also stamps edges and which no setting of the date can move. */
export function monotonicNow(): Micros {
  return floor(uptime() * SECOND + STARTED_AT);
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
