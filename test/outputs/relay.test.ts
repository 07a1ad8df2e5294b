import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, play, SEEDED } from "../support/house.ts";

const pair = (up = "", down = "") => `[relay.up]\npin = 17\ninterlock = down\n${up}\n[relay.down]\npin = 18\n${down}`;

/** Both pins in the order of their writes, without the two at start. */
function writes(config, scenario) {
  const entries = play(config, scenario).history.filter(({ type }) => type === "pin");
  return entries
    .slice(2)
    .map(({ at, pin, duty }) => `${at / 1000} ${pin.line === 17 ? "up" : "down"} ${duty ? "on" : "off"}`);
}

describe("an interlock", () => {
  it("switches the other off first, whichever side names it", () => {
    expect(writes(pair(), "1s do up on\n2s do down on\n3s do up on")).toEqual([
      "1000 up on",
      "2000 up off",
      "2000 down on",
      "3000 down off",
      "3000 up on",
    ]);
  });

  it.for([
    ["leaves both off in between", "10s do down on", ["10000 up off", "10500 down on"]],
    ["counts from when the other went off", "10s do up off\n10.2s do down on", ["10000 up off", "10500 down on"]],
    ["does not shorten a pulse", "10s do down pulse 1s", ["10000 up off", "10500 down on", "11500 down off"]],
    ["can be called off", "10s do down on\n10.2s do down toggle", ["10000 up off"]],
    ["gives way to a later command", "10s do down on\n10.2s do up on", ["10000 up off", "10200 up on"]],
  ])("with a pause %s", ([, scenario, expected]) => {
    expect(writes(pair("interlock_pause = 500ms"), `0 do up on\n${scenario}`)).toEqual(["0 up on", ...expected]);
  });

  it("holds at start, where one is restored and the other starts on", () => {
    expect(writes(pair("start = restore", "start = on"), "1s do up on\n2s restart").slice(-2)).toEqual([
      "2000 up off",
      "2000 up on",
    ]);
  });

  it.for([
    ["start = on", "start = on"],
    ["stop = on", "stop = keep"],
    ["stop = on", "interlock_pause = 1s"],
    ["start = on", "stop = keep\ninterlock_pause = 1s"],
  ])("refuses %j beside %j", ([up, down]) => {
    expect(diagnose(pair(up, down))[0]).toMatch(
      /^c:4: error: relay\.up: .* could break the interlock with relay\.down/,
    );
  });

  it("never has two of three on together, nor within the pause", () => {
    const names = ["a", "b", "c"];
    const config = names
      .map(
        (name, index) =>
          `[relay.${name}]\npin = ${17 + index}\ninterlock = ${names[(index + 1) % 3]}\ninterlock_pause = 100ms\nstart = restore`,
      )
      .join("\n");
    const command = fc.tuple(fc.constantFrom(...names), fc.constantFrom("on", "on", "off", "toggle", "pulse 150ms"));
    const line = fc.oneof(
      { weight: 8, arbitrary: command.map((words) => `do ${words.join(" ")}`) },
      { weight: 1, arbitrary: fc.constant("kill\n+100ms start") },
    );
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.constantFrom(0, 0, 30, 100, 250), line), { maxLength: 40, size: "max" }),
        (steps) => {
          const freeSince = new Map();
          for (const { type, pin, duty, at } of play(config, steps.map(([ms, text]) => `+${ms}ms ${text}`).join("\n"))
            .history) {
            if (type !== "pin" || (duty === 0 && !freeSince.has(pin.line))) continue;
            freeSince.set(pin.line, duty === 1 ? Number.POSITIVE_INFINITY : at + 100_000);
            for (const [other, time] of freeSince)
              if (duty === 1 && other !== pin.line) expect(time).toBeLessThanOrEqual(at);
          }
        },
      ),
      SEEDED,
    );
  });
});

it.for([
  ["1s do up on\n5s restart\n6s do down on", "65000 100%"],
  ["1s do up on\n2s do up off\n5s kill\n6s start\n7s do down on", "62000 100%"],
  ["1s do up on\n2s do up off\n99s restart\n100s do down on", "100000 100%"],
])("an interlock's pause outlasts a restart: %j", ([scenario, expected]) => {
  expect(play(pair("interlock_pause = 1m"), scenario).pin(18)).toEqual(["0 0%", expected]);
});
