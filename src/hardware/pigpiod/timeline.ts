import { MILLISECOND, type Micros } from "../../values/quantities.ts";

/** More than any switch makes within the lag. Past it, only the latest levels are kept. */
const MOST_WAITING = 10_000;
/** How fast the two boards' clocks may part. */
const MOST_DRIFT = 0.0005;

interface Moment {
  readonly at: Micros;
  readonly levels: number;
}

/**
 * Replays the daemon's reports on our clock, as far apart as its ticks say. They are held back by `lag`, since a
 * debounce that had seen a glitch begin, and was kept waiting for its end, would take it for a press.
 */
export class Timeline {
  private readonly lag: Micros;
  private readonly waiting: Moment[] = [];
  /** A tick, and the earliest time on our clock at which we could have heard of it. */
  private anchor: { readonly tick: number; readonly at: Micros } | undefined;
  /** What a late burst is put off by, beyond the lag. */
  private delay: Micros = 0;

  constructor(lag: Micros) {
    this.lag = lag;
  }

  /** For each tick that is heard of. Returns its time. The quickest message sets the clock, and ticks wrap. */
  hear(tick: number, now: Micros): Micros {
    const elapsed = this.anchor ? (tick - this.anchor.tick) | 0 : 0;
    const at = Math.min(now, (this.anchor?.at ?? now) + elapsed + Math.ceil(Math.max(0, elapsed) * MOST_DRIFT));
    if (elapsed >= 0) this.anchor = { tick, at };
    return at;
  }

  add(tick: number, levels: number, now: Micros): void {
    const last = this.waiting.at(-1);
    const elapsed = this.anchor ? (tick - this.anchor.tick) | 0 : 0;
    const onTime = Math.min(now, (this.anchor?.at ?? now) + elapsed) + this.lag;
    if (!last) this.delay = onTime < now ? now - onTime + MILLISECOND : 0;
    if (this.waiting.length >= MOST_WAITING) this.waiting.pop();
    this.waiting.push({ at: Math.max(onTime + this.delay, last?.at ?? 0), levels });
  }

  get dueAt(): Micros | undefined {
    return this.waiting[0]?.at;
  }

  takeDue(now: Micros): Moment | undefined {
    return (this.dueAt ?? Number.POSITIVE_INFINITY) <= now ? this.waiting.shift() : undefined;
  }
}
