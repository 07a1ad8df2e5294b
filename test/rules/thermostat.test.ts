import fc from "fast-check";
import { expect, it } from "vitest";
import { diagnose, play, SEEDED } from "../support/house.ts";

const config = (keys, output = "") =>
  `[sensor.a]\nsource = w1:28-01\n[fan.a]\npin = 12\n${output}\n[thermostat.a]\nsensor = a\noutput = a\n${keys}`;
const HEAT = "mode = heat\non_at = 20\noff_at = 21\n";
const COOL = "on_at = 28\noff_at = 26\n";
/** One for each reading, 10 s apart. The last lasts. */
const readings = (...values) =>
  values.map((value, index) => `${index ? `${index * 10 - 5}s` : "before"} set sensor.a ${value}`).join("\n");
const duties = (keys, scenario, output) => play(config(keys, output), scenario).pin(12).join();

it.for([
  ["heats with hysteresis", HEAT, readings(20.1, 20, 20.9, 21, 20.1), "0 0%,10000 100%,30000 0%"],
  ["cools with hysteresis", COOL, readings(27.9, 28, 26.1, 26, 27.9), "0 0%,10000 100%,30000 0%"],
  [
    "ramps its speed",
    `${COOL}full_at = 34`,
    readings(28, 30, 40, 26.01, 26),
    "0 25%,10000 50%,20000 100%,30000 1%,40000 0%",
  ],
  ["stays on for min_on", `${HEAT}min_on = 45s`, readings(18, 25), "0 100%,45000 0%"],
  ["stays off for min_off", `${HEAT}min_off = 45s`, readings(18, 25, 18), "0 100%,10000 0%,55000 100%"],
  [
    "keeps min_off across a crash",
    `${HEAT}min_off = 45s`,
    `${readings(18)}\n10s kill\n12s start`,
    "0 100%,10000 0%,57000 100%",
  ],
  [
    "stops heating on a stale reading, whatever min_on says",
    `${HEAT}min_on = 1h`,
    readings(18, "failed"),
    "0 100%,60000 0%",
  ],
  ["never heats without a reading", HEAT, "", "0 0%"],
  ["goes to its safe speed when the sensor never answers", `${COOL}on_fault = 60%`, "", "0 0%,60000 60%"],
  ["comes back from a fault", `${COOL}on_fault = on`, "65s set sensor.a 20", "0 0%,60000 100%,70000 0%"],
  ["lets a command prevail for ten minutes", HEAT, `${readings(25)}\n1m do fan.a on`, "0 0%,60000 100%,660000 0%"],
  ["ends that when its sensor fails", HEAT, `${readings(25, "failed")}\n30s do fan.a on`, "0 0%,30000 100%,60000 0%"],
])("a thermostat %s", ([, keys, scenario, expected]) => {
  expect(duties(keys, scenario)).toBe(expected);
});

it("a thermostat gives an output that reached max_on a rest, and does not leave the house to freeze", () => {
  expect(duties(HEAT, readings(10), "max_on = 40m")).toBe("0 100%,2400000 0%,3000000 100%");
});

it.for([
  ["mode = heat\non_at = 21\noff_at = 20", /error: .*to heat, on_at must be below off_at/],
  ["on_at = 20\noff_at = 20", /error: .*must be above/],
  [`${COOL}full_at = 27`, /error: .*full_at must be at or above on_at/],
  [`${HEAT}on_fault = on`, /warning: .*heat without limit/],
])("a thermostat with %j is questioned", ([keys, message]) => {
  expect(diagnose(config(keys))).toEqual([expect.stringMatching(message)]);
});

it("over random timelines, nothing heats more than `stale` after the last good reading", () => {
  const line = fc.constantFrom(
    ...[10, 20.5, 30, "failed", "failed"].map((value) => `set sensor.a ${value}`),
    "restart",
    "kill\n+3s start",
    "clock unsynced",
  );
  let heatings = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.integer({ min: 1, max: 90 }), line), { maxLength: 30, size: "max" }), (steps) => {
      const run = play(
        config(`${HEAT}min_on = 5m\nmin_off = 15s`, "start = restore"),
        [...steps, [1, "set sensor.a failed"]].map(([seconds, text]) => `+${seconds}s ${text}`).join("\n"),
      );
      const changes = run.pin(12).map((entry) => entry.split(" ").map(Number.parseFloat));
      let [ms, failingSince] = [0, -60_000];
      for (const [seconds, text] of [...steps, [1, "set sensor.a failed"], [999, ""]]) {
        const staleFrom = Math.max(ms, failingSince + 60_000);
        ms += seconds * 1000;
        const meanwhile = [
          changes.findLast(([at]) => at <= staleFrom),
          ...changes.filter(([at]) => at > staleFrom && at < ms),
        ];
        if (staleFrom < ms) expect(meanwhile.filter(([, duty]) => duty > 0)).toEqual([]);
        if (text.startsWith("set"))
          failingSince = text.endsWith("failed") ? Math.min(failingSince, ms) : Number.POSITIVE_INFINITY;
        if (text.startsWith("kill")) ms += 3000;
      }
      heatings += changes.length;
    }),
    SEEDED,
  );
  expect(heatings).toBeGreaterThan(600);
});

it("takes back a speed that was set by hand", () => {
  expect(duties(`${COOL}full_at = 34`, `${readings(40)}\n1m do fan.a set 5%`)).toBe("0 100%,60000 5%,660000 100%");
});

it("warns of a heater that outlasts the service", () => {
  expect([HEAT, COOL].map((keys) => diagnose(config(keys, "stop = keep")).join())).toEqual([
    expect.stringContaining("can heat without limit"),
    "",
  ]);
});
