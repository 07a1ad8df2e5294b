import { afterEach, expect, it, vi } from "vitest";
import { SystemClock } from "../../src/service/system-clock.ts";

vi.mock("../../src/hardware/time.ts", () => ({ monotonicNow: () => performance.now() * 1000 }));
afterEach(() => vi.useRealTimers());

it("trusts the wall clock from its first synchronisation until someone sets it", () => {
  vi.useFakeTimers();
  let kernelSays = false;
  const clock = new SystemClock(() => kernelSays);
  const trust = [clock.wall().isSynchronised];
  kernelSays = true;
  vi.advanceTimersByTime(100);
  trust.push(clock.wall().isSynchronised);
  kernelSays = false;
  vi.advanceTimersByTime(7 * 86_400_000);
  trust.push(clock.wall().isSynchronised);
  vi.setSystemTime(Date.now() - 3_600_000);
  trust.push(clock.wall().isSynchronised);
  expect(trust).toEqual([false, true, true, false]);
});
