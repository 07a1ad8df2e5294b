import type { Clock } from "../engine/clock.ts";
import { MILLISECOND, type Micros, NEVER, SECOND } from "../values/quantities.ts";

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** CLOCK_MONOTONIC, which also stamps edges and which no setting of the date can move. */
export class SystemClock implements Clock {
  private timeout: NodeJS.Timeout | undefined;

  now(): Micros {
    const time = process.hrtime();
    return time[0] * SECOND + Math.floor(time[1] / 1000);
  }

  wakeAt(time: Micros, wake: () => void): void {
    clearTimeout(this.timeout);
    if (time === NEVER) return;
    this.timeout = setTimeout(
      wake,
      Math.min(LONGEST_TIMEOUT_MS, Math.max(1, Math.ceil((time - this.now()) / MILLISECOND))),
    );
  }
}
