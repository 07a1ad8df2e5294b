/** A token bucket: allows a burst, and after that one use for each interval that has passed. */
export class Allowance {
  private readonly burstMs: number;
  private readonly intervalMs: number;
  /** When the bucket will be full again. */
  private fullAt = Number.NEGATIVE_INFINITY;

  constructor(burst: number, intervalMs: number) {
    this.burstMs = (burst - 1) * intervalMs;
    this.intervalMs = intervalMs;
  }

  /** 0 if a use is allowed now. */
  waitMs(): number {
    return Math.max(0, this.fullAt - this.burstMs - nowMs());
  }

  use(): void {
    this.fullAt = Math.max(this.fullAt, nowMs()) + this.intervalMs;
  }
}

function nowMs(): number {
  return Number(process.hrtime.bigint() / 1_000_000n);
}
