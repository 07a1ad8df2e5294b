import type { Clock } from "../engine/clock.ts";
import { type Micros, NEVER } from "../values/quantities.ts";

/** Time that passes only when told to. */
export class VirtualClock implements Clock {
  private time: Micros = 0;
  private alarmAt: Micros = NEVER;
  private wake: (() => void) | undefined;

  now(): Micros {
    return this.time;
  }

  wakeAt(time: Micros, wake?: () => void): void {
    this.alarmAt = time;
    this.wake = wake;
  }

  advanceTo(time: Micros): void {
    while (this.alarmAt <= time) {
      this.time = Math.max(this.time, this.alarmAt);
      this.alarmAt = NEVER;
      this.wake?.();
    }
    this.time = Math.max(this.time, time);
  }
}
