import type { Clock } from "../engine/clock.ts";
import { type Micros, NEVER } from "../values/quantities.ts";

/** Time that passes only when told to. */
export class VirtualClock implements Clock {
  #now: Micros = 0;
  #alarmAt: Micros = NEVER;
  #wake: (() => void) | undefined;

  now(): Micros {
    return this.#now;
  }

  wakeAt(time: Micros, wake?: () => void): void {
    this.#alarmAt = time;
    this.#wake = wake;
  }

  advanceTo(time: Micros): void {
    while (this.#alarmAt <= time) {
      this.#now = Math.max(this.#now, this.#alarmAt);
      this.#alarmAt = NEVER;
      this.#wake?.();
    }
    this.#now = Math.max(this.#now, time);
  }
}
