import { describe, expect, it } from "vitest";
import { diagnose, play, presses } from "../support/house.ts";

const times = (history) => history.slice(1).map(Number.parseFloat);

describe("a doorbell", () => {
  const bell = (keys = "") =>
    `[button.a]\npin = 25\ndebounce = 0\n[relay.x]\npin = 17\n[buzzer.y]\npin = 18\n[doorbell.a]\nbutton = a\noutput = x, y\n${keys}`;
  const RING = [0, 700, 1000, 1400, 1600, 2000];

  it("rings once on every output, however long the press", () => {
    const run = play(bell(), presses("a", [0, 60_000]));
    expect([times(run.pin(17)), times(run.pin(18))]).toEqual([RING, RING]);
    expect(run.states("doorbell.a")).toEqual(["0 idle", "0 ringing", "2000 idle"]);
  });

  it("drops presses until it has been quiet", () => {
    const run = play(bell(), presses("a", [0, 50], [500, 550], [3900, 3950], [4000, 4050]));
    expect(times(run.pin(17))).toEqual([...RING, ...RING.map((ms) => ms + 4000)]);
  });

  it("takes a written pattern, and a command", () => {
    expect(times(play(bell("pattern = 100 ms, 50ms 1s"), "1s do doorbell.a ring").pin(17))).toEqual([
      1000, 1100, 1150, 2150,
    ]);
    expect(diagnose(bell("pattern = 100 50"))).toEqual([expect.stringContaining("100ms or 100s")]);
    expect(diagnose(bell("pattern = rign"))).toEqual([expect.stringContaining("Did you mean ring")]);
  });
});

describe("a buzzer", () => {
  const sound = (scenario, keys = "") => play(`[buzzer.a]\npin = 18\n${keys}`, scenario).pin(18).slice(1).join();

  it.for([
    ["0 do a play double", "0 100%,100 0%,200 100%,300 0%"],
    ["0 do a play 10ms 20ms 30ms", "0 100%,10 0%,30 100%,60 0%"],
    ["0 do a play triple\n250ms do a off", "0 100%,100 0%,200 100%,250 0%"],
    ["0 do a play triple\n150ms do a play tick", "0 100%,100 0%,150 100%,190 0%"],
  ])("plays %j", ([scenario, expected]) => {
    expect(sound(scenario)).toBe(expected);
  });

  it("that is passive gets a square wave", () => {
    expect(sound("0 do a play beep", "pwm = auto")).toBe("0 50%,200 0%");
  });
});

it.for(["heartbeat = GPIO16", "heartbeat = a\n[light.a]\npin = 16"])("%j blinks until the service dies", (keys) => {
  expect(play(`[service]\n${keys}`, "2.5s kill").pin(16).join()).toBe("0 100%,1000 0%,2000 100%,2500 0%");
});
