import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isRoutine } from "../../src/engine/happening.ts";
import { diagnose, diagnoseScenario, play, SEEDED } from "../support/house.ts";
import { liveHouse } from "../support/live.ts";

const [ROWS, COLUMNS] = [
  [5, 6, 13, 19],
  [12, 16, 20, 21],
];
const KEYPAD = `[keypad.front]\nrows = ${ROWS}\ncolumns = ${COLUMNS}\n`;
const DOOR = "[access]\ntokens = t.json\n[strike.front]\npin = 17\n[door.front]\nreader = front\nstrike = front\n";
const tokens = [{ user: "owner", type: "code", token: "4711" }];
const LABELS = "123A456B789C*0#D";

/** A running keypad whose keys are worked one contact at a time. */
function byHand(more = "") {
  const house = liveHouse(KEYPAD + more, tokens);
  const heard = [];
  house.control.listen(({ type, name, detail }) => type === "event" && heard.push(detail?.code ?? name));
  function touch(key, isDown, thenMs) {
    const place = LABELS.indexOf(key);
    house.port.setLevel({ line: COLUMNS[place % 4], to: { line: ROWS[Math.floor(place / 4)] } }, !isDown);
    house.pass(thenMs);
  }
  const type = (keys) => {
    for (const key of keys) for (const isDown of [true, false]) touch(key, isDown, 100);
  };
  return { ...house, heard, touch, type };
}

it("opens a door one debounce after the last key of a good code goes down", () => {
  const { pin, decisions } = play(KEYPAD + DOOR, "1s keys front 4712#\n5s keys front 9*4711#", { tokens });
  expect(decisions()).toEqual([expect.stringMatching(/^2220 denied/), expect.stringMatching(/^6820 granted owner/)]);
  expect(pin(17)).toEqual(["0 0%", "6820 100%", "11820 0%"]);
});

it("disarms an alarm", () => {
  const alarm = "[access]\ntokens = t.json\n[alarm.home]\nreader = front\nexit_delay = 0";
  const { states } = play(KEYPAD + alarm, "1s do home arm_away\n2s keys front 4711#", { tokens });
  expect(states("alarm.home")).toEqual(["0 disarmed", "1000 armed_away", "3220 disarmed"]);
});

it("gives letters as events of their own, and ticks at each key", () => {
  const config = `${KEYPAD}buzzer = tick\n[buzzer.tick]\npin = 18`;
  const { events, pin } = play(config, "1s keys front a1");
  expect(events("keypad.front")).toEqual(["1020 key_a"]);
  expect(pin(18)).toEqual(["0 0%", "1020 100%", "1080 0%", "1320 100%", "1350 0%"]);
});

it("keeps the ticks, which would tell a code's length, out of the log", () => {
  const { history } = play(`${KEYPAD}buzzer = tick\n[buzzer.tick]\npin = 18`, "1s keys front 4711#");
  const logged = history.filter((entry) => entry.type === "change" && entry.at > 0 && !isRoutine(entry));
  expect(logged.map(({ at }) => at / 1000)).toEqual([2280]);
});

describe("the matrix", () => {
  it("is left alone while no key is down, and once a key has been stuck for 3 s", () => {
    const { writes, pass, touch, heard, type } = byHand();
    pass(60_000);
    expect(writes).toEqual(ROWS.map((row) => `0 ${row}=0`));
    touch("A", true, 4000);
    writes.length = 0;
    pass(60_000);
    expect(writes).toEqual([]);
    type("12#");
    expect(heard).toEqual(["key_a", "12"]);
  });

  it("takes a key that lands before the last has left, and neither of two that land together", () => {
    const { touch, type, heard } = byHand();
    for (const [key, isDown] of [
      ["1", true],
      ["5", true],
      ["1", false],
      ["5", false],
    ])
      touch(key, isDown, 60);
    touch("7", true, 0);
    touch("0", true, 100);
    for (const key of "70") touch(key, false, 100);
    type("#");
    expect(heard).toEqual(["15"]);
  });

  it("reads any code through any bounce, and no glitch as a key", () => {
    const bounce = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 3 });
    const stroke = fc.record({ key: fc.constantFrom(..."0123456789"), bounce, glitch: fc.constantFrom(...LABELS) });
    fc.assert(
      fc.property(fc.array(stroke, { minLength: 1, maxLength: 8 }), (strokes) => {
        const { touch, type, heard } = byHand();
        for (const { key, bounce: gaps, glitch } of strokes) {
          for (const isDown of [true, false]) {
            for (const ms of gaps) for (const level of [isDown, !isDown]) touch(key, level, ms);
            touch(key, isDown, 70);
          }
          touch(glitch, true, 5);
          touch(glitch, false, 60);
        }
        type("#");
        expect(heard).toEqual([strokes.map(({ key }) => key).join("")]);
      }),
      { ...SEEDED, numRuns: 60 },
    );
  });
});

it("forgets half a code when its chip goes, and works again when it is back", () => {
  const config = `[chip.x]\nlabel = pcf8574\n[keypad.front]\nrows = x:0, x:1\ncolumns = x:2, x:3\nlayout = 47 1#\n${DOOR}`;
  const scenario = "1s keys front 47\n2s unplug chip.x\n3s plug chip.x\n3s keys front 11#\n5s keys front 4711#";
  const { states, decisions } = play(config, scenario, { tokens });
  expect(states("keypad.front")).toEqual(["0 ready", "2000 unavailable", "3000 ready"]);
  expect(decisions()).toEqual([expect.stringMatching(/^3620 denied/), expect.stringMatching(/^6220 granted/)]);
});

it("gives neither its code nor its pins away to watch, why, status or a recording, which still replays", async () => {
  const source = `${KEYPAD}buzzer = tick\n[buzzer.tick]\npin = 18\n${DOOR}`;
  const { control, play: act, writes } = liveHouse(source, tokens);
  const told = [];
  control.watch((item) => told.push(item));
  act(1000, "keys front 4711#", 6000);
  const recording = await control.record(60e6);
  const shown = JSON.stringify([told, control.why("strike.front"), control.why("keypad.front"), control.status()]);
  expect(shown).toMatch(/keypad\.front code/);
  expect(shown + recording).not.toMatch(/\b4711\b|(GPIO|pin )(5|6|13|19|12|16|20|21)\b/);
  const { failures, pin } = play(source, recording);
  expect([failures, pin(17)]).toEqual([[], ["0 0%", "2220 100%", "7220 0%"]]);
  expect(writes).toContain("2220 17=1");
});

it.for([
  [`${KEYPAD}layout = 123 456`, /^c:4: error: .*layout must have 4 rows of 4 keys/],
  [`${KEYPAD}layout = 12x`, /^c:4: error: .*Use 0 to 9/],
  ["[keypad.a]\nrows = 5, 6\ncolumns = 12", /^c:1: error: .*it has no # key/],
  ["[keypad.a]\nrows = 5\ncolumns = 5\ncode_length = 4", /^c:3: error: GPIO5 is used twice/],
  ["[chip.x]\nlabel = pcf8574\n[keypad.a]\nrows = 5\ncolumns = x:1", /^c:5: error: .*on different chips/],
])("refuses %j", ([source, message]) => {
  expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
});

it("refuses keys that it lacks, without repeating them", () => {
  expect(diagnoseScenario(KEYPAD, "1s keys front 4711x")).toEqual([
    "s:1: error: these are no keys of that keypad. Use only 123A456B789C*0#D.",
  ]);
});
