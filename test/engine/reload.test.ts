import fc from "fast-check";
import { expect, it } from "vitest";
import { doorConfig } from "../support/door.ts";
import { SEEDED } from "../support/house.ts";
import { houseTimeline, liveHouse, WHOLE_HOUSE } from "../support/live.ts";

const lamp = (keys = "", pin = 17) => `[light.a]\npin = ${pin}\n${keys}\n`;
const heating = (onAt) =>
  `[sensor.a]\nsource = w1:28-01\n[relay.a]\npin = 17\n${onAt ? `[thermostat.a]\nsensor = a\noutput = a\non_at = ${onAt}\noff_at = ${onAt + 1}` : ""}`;
const RELAYS = "[relay.a]\npin = 17\n[relay.b]\npin = 18\n";
const STRIKE = "[strike.a]\npin = 17\n";
const delayedOff = (time) => `${RELAYS}[when.a]\nevent = relay.b on\ndo = relay.a on, wait ${time}, relay.a off`;
const WARM_UP = ["set sensor.a 15", 10_000];

it("over random timelines of the whole house, a reload after every step changes no write", async () => {
  let total = 0;
  await fc.assert(
    fc.asyncProperty(houseTimeline, async (timeline) => {
      const [quiet, busy] = [liveHouse(WHOLE_HOUSE), liveHouse(WHOLE_HOUSE)];
      let reloads = 0;
      await quiet.playTimeline(timeline);
      await busy.playTimeline(timeline, () =>
        busy.reload(`${WHOLE_HOUSE}\n${reloads++ % 2 ? "[button.spare]\npin = 13" : ""}`),
      );
      expect(busy.writes).toEqual(quiet.writes);
      total += quiet.writes.length;
    }),
    { ...SEEDED, numRuns: 25 },
  );
  expect(total).toBeGreaterThan(1000);
});

it.for([
  ["a lamp whose options change stays lit", lamp(), ["do a on"], lamp("stop = keep"), ""],
  ["start = on does not switch it on again", lamp(), [], lamp("start = on"), ""],
  ["its pulse ends on time", lamp(), ["do a pulse 5s"], lamp("max_on = 1m"), "5000 17=0"],
  ["a new max_on counts from the reload", lamp(), ["do a on"], lamp("max_on = 1m"), "61000 17=0"],
  ["a lamp that moves takes its state along", lamp(), ["do a on"], lamp("", 18), "1000 17=0,1000 18=1"],
  ["a lamp that is gone gets its stop level", lamp(), ["do a on"], "[service]", "1000 17=0"],
  ["a fan keeps running", "[fan.a]\npin = 12", ["do a on"], "[fan.a]\npin = 12\nkick = 1ms", ""],
  [
    "a new interlock parts two relays that are on",
    RELAYS,
    ["do a on", "do b on"],
    `${RELAYS}interlock = a`,
    "1000 18=0",
  ],
  ["a thermostat with new limits goes on heating", heating(20), WARM_UP, heating(21), ""],
  ["or stops at once", heating(20), WARM_UP, heating(10), "11000 17=0"],
  ["a new one starts at once", heating(), WARM_UP, heating(20), "11000 17=1"],
  ["one that is gone leaves no heater on", heating(20), WARM_UP, heating(), "11000 17=0"],
  [
    "a changed sensor keeps its value meanwhile",
    heating(20),
    WARM_UP,
    heating(20).replace("[relay", "interval = 5s\n[relay"),
    "",
  ],
  [
    "a schedule that is gone leaves no door unlocked",
    `${STRIKE}[schedule.a]\noutput = a\non = 00:01\noff = 23:59`,
    [],
    STRIKE,
    "1000 17=0",
  ],
  ["a when that was waiting leaves nothing on", delayedOff("1m"), ["do b on"], delayedOff("2m"), "1000 17=0"],
  ["one that was not disturbs nothing", delayedOff("1m"), ["do a on"], delayedOff("2m"), ""],
  [
    "an alarm that is gone leaves no beep on",
    `${RELAYS}[alarm.a]\nbuzzer = a`,
    ["do alarm.a arm_away"],
    RELAYS,
    "1200 17=0",
  ],
])("at a reload, %s", ([, before, steps, after, expected]) => {
  const house = liveHouse(before);
  house.play(...steps, 1000);
  house.writes.length = 0;
  house.reload(after);
  house.pass(3_600_000);
  expect(house.writes.join()).toBe(expected);
});

it("an armed alarm stays armed and a lockout goes on, although their options change", () => {
  const config = (time) =>
    doorConfig({
      access: `lockout_window = ${time}`,
      more: `[alarm.a]\ninstant = contact.a\nexit_delay = 0\nsiren_time = ${time}`,
    });
  const house = liveHouse(config("1m"));
  house.play("do alarm.a arm_away", "keys a 1#2#3#4#", 1000);
  expect(house.reload(config("2m"))).toEqual({ added: [], changed: ["access", "alarm.a"], removed: [] });
  house.play(1000, "card a A1EEB099", 1000);
  expect(["alarm.a", "door.a"].map(house.stateOf)).toEqual(["armed_away", "locked"]);
  house.play(600_000, "card a A1EEB099", 1000);
  expect(house.stateOf("door.a")).toBe("unlocked");
});

it("a reader whose options change reads its next card", () => {
  const house = liveHouse(doorConfig());
  house.play("card a 01020304", 2000);
  house.reload(doorConfig({ reader: "code_timeout = 9s" }));
  house.play("card a A1EEB099", 100);
  expect(house.stateOf("door.a")).toBe("unlocked");
});

it("two things may swap pins, but a pin that another holds changes nothing", () => {
  const house = liveHouse(RELAYS);
  house.port.openOutput({ owner: "a rival", pin: { line: 19 }, offDuty: 0 }, 0, Number.POSITIVE_INFINITY);
  house.play("do a on");
  house.writes.length = 0;
  expect(() => house.reload(RELAYS.replace("17", "19"))).toThrow("relay.a: GPIO19 is held by a rival");
  house.reload("[relay.a]\npin = 18\n[relay.b]\npin = 17");
  expect(house.writes).toEqual(["0 17=0", "0 18=1"]);
});
