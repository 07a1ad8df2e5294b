import type { Clock, WallTime } from "../engine/clock.ts";
import { MILLISECOND, type Micros, NEVER } from "../values/quantities.ts";

const FIRST_WALL_TIME = Date.UTC(2026, 0, 1, 12);

/** Time that passes only when told to. */
export class VirtualClock implements Clock {
  private time: Micros;
  private wallAtZero: number;
  private isSynchronised = true;
  private onWallChange: (() => void) | undefined;
  private alarmAt: Micros = NEVER;
  private wake: (() => void) | undefined;

  constructor(origin: Micros = 0) {
    this.time = origin;
    this.wallAtZero = FIRST_WALL_TIME - origin / MILLISECOND;
  }

  wall(): WallTime {
    return { epochMs: this.wallAtZero + this.time / MILLISECOND, isSynchronised: this.isSynchronised };
  }

  /** Undefined leaves it running, but no longer to be trusted. */
  setWall(epochMs: number | undefined): void {
    this.isSynchronised = epochMs !== undefined;
    if (epochMs !== undefined) this.wallAtZero = epochMs - this.time / MILLISECOND;
    this.onWallChange?.();
  }

  watchWall(onChange: (() => void) | undefined): void {
    this.onWallChange = onChange;
  }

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
