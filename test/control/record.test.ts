import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { diagnoseScenario, play, SEEDED } from "../support/house.ts";
import { houseTimeline, liveHouse, WHOLE_HOUSE } from "../support/live.ts";
import { ROOT } from "../support/project.ts";

const MINUTE = 60e6;
const frozen = (name) => readFileSync(join(ROOT, "test/formats", name), "utf8");

it("over random timelines, a recording holds no secret and replays to the same writes, without the tokens", async () => {
  const totals = { writes: 0, lateStarts: 0 };
  await fc.assert(
    fc.asyncProperty(houseTimeline, async (timeline) => {
      const house = liveHouse(WHOLE_HOUSE);
      await house.playTimeline(timeline);
      const text = await house.control.record(10 * MINUTE);
      expect(text).not.toMatch(/"98765|A1EEB099|01020304|"token [^"]{4}/);
      const origin = Number(/^before recording 1 (\d+)$/m.exec(text)[1]);
      const end = origin + Math.round(Number(/^(\S+)s wait$/m.exec(text)[1]) * 1e6);
      const { history, failures } = play(WHOLE_HOUSE, text);
      const isInside = (line) =>
        Math.round(Number.parseFloat(line) * 1000) > origin && Math.round(Number.parseFloat(line) * 1000) <= end;
      const replayed = history
        .filter(({ type }) => type === "pin")
        .map(({ at, pin, duty }) => `${(origin + at) / 1000} ${pin.line}=${Number(duty.toFixed(4))}`)
        .filter(isInside);
      expect(failures).toEqual([]);
      expect(replayed).toEqual(house.writes.filter(isInside));
      totals.writes += replayed.length;
      totals.lateStarts += Number(origin > 0);
    }),
    { ...SEEDED, numRuns: 60 },
  );
  expect(totals.writes).toBeGreaterThan(1000);
  expect(totals.lateStarts).toBeGreaterThan(10);
});

it("keeps a bounded ring under a storm of edges", async () => {
  const house = liveHouse("[button.a]\npin = 25");
  await house.playTimeline(Array.from({ length: 30_000 }, (_, index) => [`pin 25 ${index % 2 ? "high" : "low"}`, 1]));
  const { length } = (await house.control.record(10 * MINUTE)).split("\n");
  expect(length).toBeGreaterThan(10_000);
  expect(length).toBeLessThan(13_100);
});

it("a recording of format 1 still replays", () => {
  const { expectations, failures } = play(frozen("recording-1.ini"), frozen("recording-1.scenario"));
  expect(failures).toEqual([]);
  expect(expectations).toBeGreaterThan(20);
});

it.for([
  ["before recording 2 0", /^s:1: error: this release replays recordings of format 1/],
  ["before state relay.a {", /^s:1: error: the recorded data on this line is damaged/],
  [`before state relay.a ${"[".repeat(9999)}`, /^s:1: error: .*damaged/],
  ["before state relay.b {}", /^s:1: error: .*relay\.b/],
  ["1s recording 1 0", /^s:1: error: recording belongs before the start/],
])("refuses damage of sort %#", ([line, message]) => {
  expect(diagnoseScenario("[relay.a]\npin = 17", line)).toEqual([expect.stringMatching(message)]);
});

it("refuses a state that does not fit its thing", () => {
  const state = '{"timers":[],"lines":[],"outward":{"status":{"state":"off"},"changedAt":0}}';
  expect(() => play("[relay.a]\npin = 17", `before state relay.a ${state}\n1s do a toggle`)).toThrow(
    "does not fit this config",
  );
});
