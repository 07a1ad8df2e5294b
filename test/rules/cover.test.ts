import fc from "fast-check";
import { expect, it } from "vitest";
import { play, presses, SEEDED } from "../support/house.ts";

const config = (keys = "") => `
[relay.up]
pin = 17
[relay.down]
pin = 18
${["one", "up", "down"].map((name, index) => `[button.${name}]\npin = ${20 + index}\ndebounce = 0`).join("\n")}
[contact.top]
pin = 23
debounce = 0
[cover.a]
up = up
down = down
travel = 20s
button = one
up_button = up
down_button = down
${keys}`;
const pressAt = (name, ...seconds) => presses(`button.${name}`, ...seconds.map((at) => [at * 1000, at * 1000 + 10]));
const relayWrites = (run) => run.history.filter(({ type }) => type === "pin").slice(2);
const STOP = "open_stop = top";

it.for([
  ["reverses with a pause", "", "0 do a open\n10s do a close", "0 up,10000 -,10500 down,20500 -", "closed 0%"],
  [
    "goes to a position",
    "travel_down = 10s",
    "0 do a set 80%\n30s do a set 30%",
    "0 up,16000 -,30000 down,35000 -",
    "stopped 30%",
  ],
  ["changes its goal on the way", "", "0 do a open\n5s do a set 50%", "0 up,10000 -", "stopped 50%"],
  ["does nothing at the end that it is known to be at", "", "0 do a open\n30s do a open", "0 up,20000 -", "open 100%"],
  ["runs the whole way while its position is only a guess", "", "0 do a close", "0 down,20000 -", "closed 0%"],
  [
    "overruns only at the ends",
    "overrun = 2s",
    "0 do a set 50%\n30s do a open",
    "0 up,10000 -,30000 up,42000 -",
    "open 100%",
  ],
  [
    "works from one button",
    "",
    pressAt("one", 0, 10, 11, 13, 14),
    "0 up,10000 -,11000 down,13000 -,14000 up,26000 -",
    "open 100%",
  ],
  [
    "works from two, either of which stops it",
    "",
    `${pressAt("up", 0, 8, 9)}\n${pressAt("down", 10, 12)}`,
    "0 up,8000 -,9000 up,10000 -,12000 down,21000 -",
    "closed 0%",
  ],
  ["is stopped in the pause", "", "0 do a open\n10s do a close\n10.2s do a stop", "0 up,10000 -", "stopped 50%"],
  [
    "remembers its position",
    "",
    "0 do a set 50%\n30s kill\n31s start\n32s do a open",
    "0 up,10000 -,32000 up,42000 -",
    "open 100%",
  ],
  [
    "runs the whole way after a crash on the move",
    "",
    "0 do a open\n10s kill\n11s start\n12s do a close",
    "0 up,10000 -,12000 down,32000 -",
    "closed 0%",
  ],
  [
    "follows a relay that is switched directly, and ends its run",
    "",
    "0 do relay.up pulse 5s\n9s do relay.up on",
    "0 up,5000 -,9000 up,29000 -",
    "open 100%",
  ],
  [
    "stops at an end stop, and does not run into it",
    STOP,
    "before set top open\n0 do a open\n15s set top closed\n20s do a open",
    "0 up,15000 -",
    "open 100%",
  ],
  ["gives up looking for one", STOP, "before set top open\n0 do a open", "0 up,25000 -", "open 100%"],
  [
    "takes its position from one at start",
    STOP,
    "1s do a set 50%\n2s set top open",
    "1000 down,11000 -",
    "stopped 50%",
  ],
])("a cover %s", ([, keys, scenario, expected, end]) => {
  const run = play(config(keys), scenario);
  const written = relayWrites(run).map(
    ({ at, pin, duty }) => `${at / 1000} ${duty ? { 17: "up", 18: "down" }[pin.line] : "-"}`,
  );
  expect([written.join(), run.states("cover.a").at(-1).replace(/^\S+ /, "")]).toEqual([expected, end]);
});

it("a cover's position moves with it, and stands in the pause", () => {
  const scenario =
    "0 do a open\n5s expect a opening 25%\n10s do a close\n10.4s expect a 50%\n20.4s expect a closing\n20.5s expect a closed";
  expect(play(config(), scenario).failures).toEqual([]);
});

it("over random timelines, a cover's relays are never on together or within the pause, and none stays on", () => {
  const line = fc.constantFrom(
    ...["open", "close", "stop", "toggle", "set 30%", "set 70%"].map((command) => `do cover.a ${command}`),
    ...["up", "down"].flatMap((relay) =>
      ["on", "off", "toggle", "pulse 1s"].map((command) => `do relay.${relay} ${command}`),
    ),
    ...["set top open", "set top closed", "set one pressed\n+0 set one released", "kill\n+500ms start"],
  );
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom(0, 0, 100, 499, 500, 3000, 21_000), line), { maxLength: 40, size: "max" }),
      (steps) => {
        const freeAt = { 17: 0, 18: 0 };
        for (const { at, pin, duty } of relayWrites(
          play(config(STOP), steps.map(([ms, text]) => `+${ms}ms ${text}`).join("\n")),
        )) {
          if (duty) expect(freeAt[35 - pin.line]).toBeLessThanOrEqual(at);
          freeAt[pin.line] = duty ? Number.POSITIVE_INFINITY : at + 500_000;
        }
        expect(Object.values(freeAt).every(Number.isFinite)).toBe(true);
      },
    ),
    { ...SEEDED, numRuns: 500 },
  );
});

it("follows a relay that someone keeps on past its goal", () => {
  expect(play(config(), "1s do cover.a set 40%\n2s do relay.up on").states("cover.a").at(-1)).toBe("21100 open 100%");
});
