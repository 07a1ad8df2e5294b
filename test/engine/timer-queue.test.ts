import fc from "fast-check";
import { expect, it } from "vitest";
import { createTimer, createTimerQueue } from "../../src/engine/timer-queue.ts";
import { NEVER } from "../../src/values/quantities.ts";
import { SEEDED } from "../support/house.ts";

it("always offers the earliest timer, and of equals the one set first", () => {
  const setting = fc.tuple(fc.nat(19), fc.oneof(fc.nat(10), fc.constant(NEVER)));
  fc.assert(
    fc.property(fc.array(setting, { maxLength: 200, size: "max" }), (settings) => {
      const queue = createTimerQueue();
      const timers = Array.from({ length: 20 }, () => createTimer(() => {}));
      let sorted = [];
      const set = (timer, due) => {
        queue.set(timer, due);
        sorted = [...sorted.filter((other) => other !== timer), timer].filter((each) => each.due !== NEVER);
        sorted.sort((a, b) => a.due - b.due);
        expect(queue.first()).toBe(sorted[0]);
      };
      for (const [index, due] of settings) set(timers[index], due);
      while (sorted.length > 0) set(sorted[0], NEVER);
    }),
    SEEDED,
  );
});
