import { describe, expect, it } from "vitest";
import { diagnose, play, presses } from "../support/house.ts";

const house = (keys) => `
[button.a]
pin = 25
debounce = 0
[button.b]
pin = 24
debounce = 0
[light.a]
pin = 12
pwm = auto
gamma = 1
[lightswitch.a]
button = a, b
light = a
${keys}`;

const lamp = (keys, scenario) => play(house(keys), scenario).pin(12).slice(1);

/** The duty after each edge of some clicks. */
function afterEachEdge(keys, clicks) {
  const spans = Array.from({ length: clicks }, (_, index) => [index * 200 + 100, index * 200 + 200]);
  const changes = lamp(keys, presses("a", ...spans)).map((entry) => entry.split(" ").map(Number.parseFloat));
  return spans.flat().map((ms) => Math.round(changes.findLast(([at]) => at <= ms)?.[1] ?? 0));
}

describe("dim = none", () => {
  it.for([
    ["press", [100, 100, 0, 0]],
    ["release", [0, 100, 100, 0]],
    ["press_release", [100, 100, 100, 0]],
    ["release_press", [0, 100, 0, 0]],
  ])("toggles on %s", ([trigger, expected]) => {
    expect(afterEachEdge(`trigger = ${trigger}`, 2)).toEqual(expected);
  });

  it("makes nothing of a hold", () => {
    expect(lamp("", presses("a", [0, 9000]))).toEqual(["0 100%"]);
  });
});

describe("dim = cycle", () => {
  it.for([
    ["press", [33, 33, 67, 67, 100, 100, 0, 0]],
    ["release", [0, 33, 33, 67, 67, 100, 100, 0]],
    ["press_release", [33, 33, 67, 67, 100, 100, 100, 0]],
    ["release_press", [0, 33, 33, 67, 67, 100, 0, 0]],
  ])("steps on %s", ([trigger, expected]) => {
    expect(afterEachEdge(`dim = cycle\ntrigger = ${trigger}`, 8)).toEqual([...expected, ...expected]);
  });

  it("goes down from the top", () => {
    expect(afterEachEdge("dim = cycle\ndirection = down\nlevels = 2", 4)).toEqual([100, 100, 50, 50, 0, 0, 100, 100]);
  });

  it("goes on from a level that something else set", () => {
    expect(lamp("dim = cycle", `0 do a set 40%\n${presses("a", [100, 200])}`)).toEqual(["0 40%", "100 66.67%"]);
  });
});

describe("dim = hold", () => {
  const STEPS = ["2500 25%", "4000 50%"];

  it.for([
    ["press", "off", ["1000 100%", ...STEPS]],
    ["press", "on", ["0 100%", "1000 0%"]],
    ["release", "off", STEPS],
    ["release", "on", ["0 100%", ...STEPS]],
    ["press_release", "off", ["1000 100%", ...STEPS]],
    ["press_release", "on", ["0 100%", ...STEPS]],
    ["release_press", "off", STEPS],
    ["release_press", "on", ["0 100%", "1000 0%"]],
  ])("on %s, held while %s", ([trigger, before, expected]) => {
    expect(
      lamp(`dim = hold\nlevels = 4\ntrigger = ${trigger}`, `0 do a ${before}\n${presses("a", [1000, 4200])}`),
    ).toEqual(expected);
  });

  it.for(["press", "release", "press_release", "release_press"])("on %s, clicks as without dimming", (trigger) => {
    expect(afterEachEdge(`dim = hold\ntrigger = ${trigger}`, 4)).toEqual(afterEachEdge(`trigger = ${trigger}`, 4));
  });

  it("going down, starts at 100% and wraps to it", () => {
    expect(lamp("dim = hold\ndirection = down\nhold = 1s", presses("a", [0, 3500])).join()).toBe(
      "0 100%,1000 66.67%,2000 33.33%,3000 100%",
    );
  });

  it("goes on from the remembered level after a crash", () => {
    const scenario = `${presses("a", [0, 1600])}\n2s kill\n3s start\n${presses("a", [4000, 5600])}`;
    expect(lamp("dim = hold\nlevels = 4", scenario).join()).toBe("0 100%,1500 25%,2000 0%,4000 25%,5500 50%");
  });
});

describe("dim = smooth", () => {
  const smooth = (scenario) => play(house("dim = smooth\nhold = 500ms"), scenario);
  const dutyAt = (run, ms) =>
    run
      .pin(12)
      .findLast((entry) => Number.parseFloat(entry) <= ms)
      .split(" ")[1];

  it("toggles on a click", () => {
    expect(afterEachEdge("dim = smooth", 2)).toEqual([0, 100, 100, 0]);
  });

  it("ramps while held, stays on release, and ramps back on the next hold", () => {
    const run = smooth(`0 do a on\n${presses("a", [1000, 3500], [5000, 6500], [8000, 8900])}`);
    const duties = [1500, 2500, 3500, 5500, 6500, 8500, 8900, 99_000].map((ms) => dutyAt(run, ms));
    expect(duties).toEqual(["100%", "75%", "50%", "50%", "75%", "75%", "65%", "65%"]);
  });

  it("ends at min_level and never off, and from off starts there", () => {
    const run = smooth(`0 do a on\n${presses("a", [1000, 60_000], [61_000, 61_100], [62_000, 63_500])}`);
    expect([60_000, 61_100, 62_500, 63_500].map((ms) => dutyAt(run, ms))).toEqual(["5%", "0%", "5%", "30%"]);
  });

  it("remembers where the ramp was left", () => {
    const run = smooth(`0 do a on\n${presses("a", [1000, 2500])}\n3s restart\n${presses("a", [4000, 4100])}`);
    expect(run.pin(12).slice(-2)).toEqual(["3000 0%", "4100 75%"]);
  });
});

describe("a lightswitch", () => {
  it("ignores the release of a button that was down at start", () => {
    expect(lamp("trigger = release", `before set a pressed\n1s set a released\n${presses("a", [2000, 2100])}`)).toEqual(
      ["2100 100%"],
    );
  });

  it("works from one button while another is stuck", () => {
    expect(lamp("trigger = release", `0 set a pressed\n${presses("b", [1000, 1100])}\n2s set a released`)).toEqual([
      "1100 100%",
    ]);
  });

  it("agrees with whatever else switched the light", () => {
    expect(lamp("", `0 do a on\n${presses("a", [1000, 1100])}`)).toEqual(["0 100%", "1000 0%"]);
  });

  it("brings several lights and relays into step", () => {
    const config = `${house("").replace("light = a", "light = a, fan")}\n[relay.fan]\npin = 17`;
    const run = play(config, `0 do fan on\n${presses("a", [1000, 1100], [2000, 2100])}`);
    expect([run.pin(12).join(), run.pin(17).join()]).toEqual(["0 0%,2000 100%", "0 0%,0 100%,1000 0%,2000 100%"]);
  });

  it("refuses relays that are interlocked", () => {
    const relays = "[relay.up]\npin = 17\n[relay.down]\npin = 18\ninterlock = up";
    expect(diagnose(house(relays).replace("light = a", "light = up, down"))).toEqual([
      expect.stringMatching(/^c:14: error: .*relay\.up and relay\.down are interlocked/),
    ]);
  });

  it("refuses to dim a light that has no PWM", () => {
    expect(diagnose(house("dim = hold").replace("pwm = auto", ""))).toEqual([
      expect.stringMatching(/^c:15: error: .*Add pwm = auto/),
    ]);
  });
});
