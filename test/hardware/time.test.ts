import { expect, it } from "vitest";
import { monotonicNow } from "../../src/hardware/time.ts";

it("reads the monotonic clock that stamps edges, and is never behind it", () => {
  const [before, now, after] = [process.hrtime.bigint(), monotonicNow(), process.hrtime.bigint()];
  expect(now).toBeGreaterThanOrEqual(Number(before / 1000n));
  expect(now).toBeLessThan(Number(after / 1000n) + 1000);
});
