import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { ChipKeeper } from "../../src/hardware/links/keeper.ts";
import { SEEDED } from "../support/house.ts";

const NEVER = Number.POSITIVE_INFINITY;
const INPUT = { owner: "button.a", pin: { chip: "x", line: 0 }, pull: "up" };
const OUTPUT = { owner: "relay.a", pin: { chip: "x", line: 1 }, offDuty: 0 };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A chip that does what it is asked in order, and later. It is `well`, `stuck` or `gone`. */
function keptChip() {
  const chip = { health: "well", input: true, output: undefined, dials: 0, announced: [], edges: [] };
  let open = { jobs: [] };
  function dial(listener) {
    chip.dials++;
    if (chip.health === "gone") throw new Error("it is gone");
    const link = { listener, jobs: [] };
    open = link;
    const write = (duty) => link.jobs.push(() => Object.assign(chip, { output: duty }));
    return {
      patienceMs: 400,
      watch() {},
      open: (_spec, duty) => write(duty) && { write, close() {} },
      confirm: (_isThorough, done) => link.jobs.push(() => done(() => chip.input)),
      close: () => Object.assign(link, { jobs: [], listener: undefined }),
    };
  }
  const keeper = new ChipKeeper({ dial, announce: (problem) => chip.announced.push(problem), onChange() {} });
  const timer = setInterval(() => {
    if (chip.health === "gone") open.listener?.fail("it is gone");
    if (chip.health !== "well") return;
    open.listener?.level(0, chip.input, 0);
    while (open.jobs.length > 0) open.jobs.shift()();
  }, 20);
  const input = keeper.openInput(INPUT, { edge: (high) => chip.edges.push([high, keeper.problem]) });
  const output = keeper.openOutput(OUTPUT, 0, NEVER);
  const end = () => [clearInterval(timer), keeper.end()];
  return { chip, keeper, input, output, end };
}

it("ends with the last level on the chip and the chip's level in hand, through any outages", async () => {
  const step = fc.tuple(fc.constantFrom("well", "stuck", "gone", 0, 1, true, false), fc.constantFrom(0, 30, 500, 1500));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 15 }), async (steps) => {
      const { chip, keeper, input, output, end } = keptChip();
      let wanted = 0;
      for (const [what, ms] of [...steps, ["well", 5000]]) {
        if (typeof what === "string") chip.health = what;
        if (typeof what === "boolean") chip.input = what;
        if (typeof what === "number") {
          wanted = what;
          output.write(wanted, NEVER);
        }
        await vi.advanceTimersByTimeAsync(ms);
      }
      expect([keeper.problem, chip.output, input.read()]).toEqual([undefined, wanted, chip.input]);
      expect(chip.edges.filter(([, problem]) => problem !== undefined)).toEqual([]);
      // Each outage is told once, and so is its end.
      expect(chip.announced.map(Boolean)).toEqual(chip.announced.map((_, index) => index % 2 === 0));
      expect(chip.announced.length % 2).toBe(0);
      end();
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

it("dials a chip that is gone once a second, and never a second time one that is stuck", async () => {
  const { chip, keeper, end } = keptChip();
  await vi.advanceTimersByTimeAsync(100);
  chip.health = "stuck";
  await vi.advanceTimersByTimeAsync(60_000);
  expect([chip.dials, keeper.problem]).toEqual([1, expect.stringMatching(/does not answer in time/)]);
  chip.health = "gone";
  await vi.advanceTimersByTimeAsync(10_500);
  expect(chip.dials).toBe(11);
  end();
});
