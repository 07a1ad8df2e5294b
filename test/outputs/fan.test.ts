import { describe, expect, it } from "vitest";
import { diagnose, play } from "../support/house.ts";

const NAMES = { 12: "speed", 13: "forward", 18: "reverse" };
const BRIDGE = "pin = 12\nforward = 13\nreverse = 18\n";

/** Every write after the start, in order. */
function writes(keys, scenario) {
  const entries = play(`[fan.a]\n${keys}`, scenario).history.filter(({ type, at }) => type === "pin" && at > 0);
  return entries.map(({ at, pin, duty }) => `${at / 1000} ${NAMES[pin.line]} ${Math.round(duty * 100)}`).join();
}

describe("a fan", () => {
  it.for([
    [
      "is kicked once",
      "kick = 500ms",
      "1s do a set 25%\n5s do a set 30%",
      "1000 speed 100,1500 speed 25,5000 speed 30",
    ],
    [
      "keeps its kick through a change of speed",
      "kick = 500ms",
      "1s do a set 25%\n1.2s do a set 30%",
      "1000 speed 100,1500 speed 30",
    ],
    [
      "is kicked again after a stop",
      "kick = 1s",
      "1s do a set 50%\n3s do a off\n4s do a on",
      "1000 speed 100,2000 speed 50,3000 speed 0,4000 speed 100,5000 speed 50",
    ],
    ["never runs below min_duty", "min_duty = 30%", "1s do a set 1%\n2s do a set 0%", "1000 speed 31,2000 speed 0"],
    ["ends a pulse within its kick", "kick = 1s", "1s do a pulse 100ms", "1000 speed 100,1100 speed 0"],
    ["is restored", "start = restore", "1s do a set 40%\n2s restart", "1000 speed 40,2000 speed 0,2000 speed 40"],
    ["without a bridge does not run forward when told to reverse", "", "1s do a reverse", ""],
  ])("%s", ([, keys, scenario, expected]) => {
    expect(writes(`pin = 12\n${keys}`, scenario)).toBe(expected);
  });
});

describe("an H-bridge", () => {
  const FORWARD = "1000 forward 100,1000 speed 60";
  const COAST = "5000 speed 0,5000 forward 0";

  it.for([
    ["coasts before it reverses", "", "5s do a reverse", `${COAST},7000 reverse 100,7000 speed 60`],
    [
      "counts the pause from when it stopped",
      "",
      "5s do a coast\n6s do a reverse 20%",
      `${COAST},7000 reverse 100,7000 speed 20`,
    ],
    [
      "needs no pause to go on the same way",
      "",
      "5s do a reverse\n6s do a forward",
      `${COAST},6000 forward 100,6000 speed 60`,
    ],
    ["can be stopped in the pause", "", "5s do a reverse\n6s do a off", COAST],
    [
      "brakes with both inputs high",
      "",
      "5s do a brake\n6s do a brake",
      `${COAST},5000 forward 100,5000 reverse 100,5000 speed 100`,
    ],
    ["brakes with both low where the driver wants that", "brake = low", "5s do a brake", `${COAST},5000 speed 100`],
    ["only coasts where both high would short the supply", "brake = none", "5s do a brake", COAST],
    [
      "leaves the brake before it runs",
      "brake = low",
      "5s do a brake\n6s do a on",
      `${COAST},5000 speed 100,6000 speed 0,6000 forward 100,6000 speed 60`,
    ],
    ["coasts at max_on", "max_on = 4s", "", COAST],
    ["coasts at a crash", "", "5s kill", COAST],
  ])("%s", ([, keys, scenario, expected]) => {
    expect(writes(BRIDGE + keys, `1s do a forward 60%\n${scenario}`)).toBe(`${FORWARD},${expected}`);
  });

  it("with two inputs takes its PWM on them", () => {
    expect(writes("forward = 13\nreverse = 18", "1s do a forward 60%\n5s do a reverse\n9s do a brake")).toBe(
      "1000 forward 60,5000 forward 0,7000 reverse 60,9000 reverse 0,9000 forward 100,9000 reverse 100",
    );
  });
});

it.for([
  ["pin = 12\nforward = 13", /error: .*needs both forward and reverse/],
  ["pin = 12\npwm = software", /error: .*20kHz is beyond software PWM/],
  ["pin = 17", /warning: .*20kHz is beyond software PWM/],
  ["kick = 1s", /error: .*pin is missing/],
])("a fan with %j is questioned", ([keys, message]) => {
  expect(diagnose(`[fan.a]\n${keys}`)).toEqual([expect.stringMatching(message)]);
});

it("pauses before reversing across a restart too", () => {
  const run = play(`[fan.a]\n${BRIDGE}start = on\nreverse_pause = 2s`, "1s do a reverse\n10s restart");
  expect(run.pin(13)).toEqual(["0 100%", "1000 0%", "12000 100%"]);
});
