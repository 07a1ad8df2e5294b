import { existsSync } from "node:fs";
import type { Clock, WallTime } from "../engine/clock.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import { monotonicNow } from "../hardware/time.ts";
import { MILLISECOND, type Micros, NEVER } from "../values/quantities.ts";

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
/** A wall clock that has moved this far against the monotonic one has been set. */
const STEP_MS = 2000;
const LOOK_MS = 10_000;
/** Asking the kernel costs more than an edge does. */
const ASK_MS = 100;
/** systemd-timesyncd makes this file at its first success, and it lasts until the next boot. */
const TIMESYNCD_FLAG = "/run/systemd/timesync/synchronized";

export function isSystemClockSynchronised(): boolean {
  return existsSync(TIMESYNCD_FLAG) || loadAddon().isClockSynchronised();
}

export class SystemClock implements Clock {
  readonly now: () => Micros = monotonicNow;
  private readonly isSynchronised: () => boolean;
  private watch: NodeJS.Timeout | undefined;
  private timeout: NodeJS.Timeout | undefined;
  /** Wall time minus monotonic time, when the clock was last known to be right. */
  private trustedOffsetMs = Number.NaN;
  private askedAtMs = Number.NEGATIVE_INFINITY;

  constructor(isSynchronised: () => boolean) {
    this.isSynchronised = isSynchronised;
  }

  /** The kernel withdraws its word after some hours offline, but a clock that was right stays so until it is set. */
  wall(): WallTime {
    const epochMs = Date.now();
    const offsetMs = epochMs - this.now() / MILLISECOND;
    if (Math.abs(epochMs - this.askedAtMs) >= ASK_MS) {
      this.askedAtMs = epochMs;
      if (this.isSynchronised()) this.trustedOffsetMs = offsetMs;
    }
    return { epochMs, isSynchronised: Math.abs(offsetMs - this.trustedOffsetMs) < STEP_MS };
  }

  /** Node has no way to be told, so it looks. */
  watchWall(onChange: (() => void) | undefined): void {
    clearInterval(this.watch);
    if (!onChange) return;
    const look = (): { offsetMs: number; isSynchronised: boolean } => {
      const { epochMs, isSynchronised } = this.wall();
      return { offsetMs: epochMs - this.now() / MILLISECOND, isSynchronised };
    };
    let last = look();
    this.watch = setInterval(() => {
      const seen = look();
      if (seen.isSynchronised === last.isSynchronised && Math.abs(seen.offsetMs - last.offsetMs) < STEP_MS) return;
      last = seen;
      onChange();
    }, LOOK_MS);
  }

  wakeAt(time: Micros, wake: () => void): void {
    clearTimeout(this.timeout);
    if (time === NEVER) return;
    const waitMs = Math.ceil((time - this.now()) / MILLISECOND);
    this.timeout = setTimeout(wake, Math.min(LONGEST_TIMEOUT_MS, Math.max(1, waitMs)));
  }
}
