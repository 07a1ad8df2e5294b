import { describe, expect, it } from "vitest";
import { diagnose, play } from "../support/house.ts";

const dimmer = (keys, scenario) => play(`[light.a]\npin = 12\npwm = auto\n${keys}`, scenario);

describe("a dimmable light", () => {
  it.for([
    ["", "50%", "21.76%"],
    ["gamma = 2", "25%", "6.25%"],
    ["gamma = 2\nmin_duty = 20%", "50%", "40%"],
    ["gamma = 1\nactive = low", "30%", "70%"],
  ])("with %j at %s has the duty %s", ([keys, level, duty]) => {
    expect(dimmer(keys, `1s do a set ${level}`).pin(12).slice(1)).toEqual([`1000 ${duty}`]);
  });

  it("is dark at 0% despite min_duty", () => {
    expect(dimmer("min_duty = 20%", "1s do a on\n2s do a set 0%").pin(12)).toEqual(["0 0%", "1000 100%", "2000 0%"]);
  });

  it("comes back at its last level, after a crash too", () => {
    const run = dimmer("", "1s do a set 40%\n2s do a set 0%\n3s do a on\n4s kill\n5s start\n6s do a toggle");
    expect(run.states("light.a")).toEqual([
      "0 off",
      "1000 on 40%",
      "2000 off",
      "3000 on 40%",
      "5000 off",
      "6000 on 40%",
    ]);
  });

  it("is restored at its level, with no fade and no other duty first", () => {
    expect(dimmer("gamma = 1\nstart = restore\nfade = 1s", "0 do a set 40% 0\n1s kill\n2s start").pin(12)).toEqual([
      "0 0%",
      "0 40%",
      "1000 0%",
      "2000 40%",
    ]);
  });
});

describe("a fade", () => {
  const fading = (scenario, keys = "") => dimmer(`gamma = 1\nfade = 40ms\n${keys}`, scenario).pin(12).slice(1);

  it("goes evenly to the level, and out again", () => {
    expect(fading("0 do a set 80%\n100ms do a off").join()).toBe(
      "10 20%,20 40%,30 60%,40 80%,110 60%,120 40%,130 20%,140 0%",
    );
  });

  it("turns round from where it is", () => {
    expect(fading("0 do a on\n20ms do a off").join()).toBe("10 25%,20 50%,30 37.5%,40 25%,50 12.5%,60 0%");
  });

  it("takes its time from the command, and can be stopped", () => {
    const run = dimmer("gamma = 1", "0 do a set 100% 100ms\n25ms do a stop");
    expect(run.pin(12)).toEqual(["0 0%", "10 10%", "20 20%", "25 25%"]);
    expect(run.states("light.a").at(-1)).toBe("25 on 25%");
  });

  it("does not soften a pulse, nor outlast one or max_on", () => {
    expect(fading("0 do a pulse 100ms").join()).toBe("0 100%,100 0%");
    expect(fading("0 do a pulse 100ms\n85ms do a off").join()).toBe("0 100%,95 75%,100 0%");
    expect(fading("0 do a on", "max_on = 25ms").join()).toBe("10 25%,20 50%,25 0%");
  });

  it("of an hour takes a thousand steps", () => {
    expect(dimmer("gamma = 1", "0 do a set 100% 1h").pin(12)).toHaveLength(1001);
  });
});

describe("a light's keys", () => {
  it.for([
    ["pwm = auto", /^c:1: error: .*pin is missing/],
    ["pin = 12\npwm = x:0\n[chip.x]\ndevice = 1-0040", /^c:2: error: .*replaces pin/],
    ["pin = 12\nfade = 1s", /^c:3: warning: .*Add pwm = auto/],
    ["pin = 12\npwm = software\nfrequency = 20kHz", /^c:4: error: .*20kHz is beyond software PWM, which ends at 2kHz/],
  ])("%j are questioned", ([keys, message]) => {
    expect(diagnose(`[light.a]\n${keys}`)).toEqual([expect.stringMatching(message)]);
  });
});

it("keeps its max_on when it is switched on again before it has faded out", () => {
  expect(dimmer("fade = 2s\nmax_on = 10s", "0 do a on\n8s do a off\n8.5s do a on").pin(12).at(-1)).toBe("10000 0%");
});
