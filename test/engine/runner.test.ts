import { describe, expect, it, vi } from "vitest";
import { House } from "../../src/engine/kind.ts";
import { createRunner, userCommand } from "../../src/engine/runner.ts";
import { SimulatedPort } from "../../src/hardware/simulated.ts";
import { VirtualClock } from "../../src/simulate/virtual-clock.ts";
import { configOf } from "../support/house.ts";

const MS = 1000;
const SWITCH = "[button.a]\npin = 25\n[relay.a]\npin = 17\nmax_on = 100ms\n[lightswitch.a]\nbutton = a\nlight = a";

/** `story` has pin writes and what observers heard, in the order in which they happened. */
function setUp(config, { extra = [], memories = new Map() } = {}) {
  const story = [];
  const clock = new VirtualClock();
  const port = new SimulatedPort(
    () => clock.now(),
    ({ line }, duty) => story.push(`${clock.now() / MS} pin ${line} = ${duty}`),
  );
  const openInput = vi.spyOn(port, "openInput");
  const observe = ({ type, thing, message }) => story.push([type, thing, message].filter(Boolean).join(" "));
  const house = new House([...configOf(config).house.things, ...extra]);
  const runner = createRunner({ house, clock, port, memories, observe });
  const pins = () => story.filter((entry) => entry.includes(" pin "));
  /** Time passes with no timer firing. */
  const stallUntil = (ms) => {
    clock.wakeAt(Number.POSITIVE_INFINITY);
    clock.advanceTo(ms * MS);
  };
  return { story, pins, clock, port, runner, stallUntil, listener: () => openInput.mock.calls[0][1] };
}

const rule = (machine) => ({
  id: "trial.a",
  options: {},
  kind: { name: "trial", role: "rule", options: {}, machine: () => machine },
});

describe("starting", () => {
  it("tells the stop levels first, then requests what is off before what is on", () => {
    const { runner, story } = setUp("[relay.a]\npin = 17\nstart = on\n[relay.b]\npin = 18");
    runner.start();
    expect(story.slice(0, 3)).toEqual(["stop_levels", "0 pin 18 = 0", "0 pin 17 = 1"]);
  });

  it("puts what a rule commands at start into the line request", () => {
    const start = (_boot, turn) => turn.command("relay.a", { name: "on" });
    const { runner, pins } = setUp("[relay.a]\npin = 17", { extra: [rule({ start })] });
    runner.start();
    expect(pins()).toEqual(["0 pin 17 = 1"]);
  });

  it("drives nothing if any line is busy", () => {
    const { runner, port, story } = setUp("[relay.a]\npin = 17\nstart = on\n[button.a]\npin = 25");
    port.openInput({ owner: "another", pin: { line: 25 }, pull: "up" }, {});
    expect(() => runner.start()).toThrow("held by another");
    expect(story).toEqual([]);
  });

  it("sets aside a memory that does not fit, and says so", () => {
    const memories = new Map([["light.a", { level: 7, on: true }]]);
    const { runner, story } = setUp("[light.a]\npin = 12\npwm = auto\nstart = restore", { memories });
    runner.start();
    expect(runner.statusOf("light.a")).toEqual({ state: "off", level: 1 });
    expect(story).toContain("notice light.a its stored state is unusable, so it starts from defaults");
  });
});

describe("running", () => {
  it("writes the output before any observer hears of the press", () => {
    const { runner, port, clock, story } = setUp(SWITCH);
    runner.start();
    story.length = 0;
    port.setLevel({ line: 25 }, false);
    clock.advanceTo(20 * MS);
    expect(story).toEqual(["input button.a", "20 pin 17 = 1", "event button.a", "change button.a", "change relay.a"]);
  });

  it("after a stall, debounces by the edges' own times and gives the output its full time", () => {
    const { runner, clock, pins, stallUntil, listener } = setUp(SWITCH);
    runner.start();
    stallUntil(6000);
    for (const [high, ms] of [
      [false, 1000],
      [true, 1005],
      [false, 2000],
      [true, 2200],
    ])
      listener().edge(high, ms * MS);
    clock.advanceTo(9000 * MS);
    expect(pins()).toEqual(["0 pin 17 = 0", "6000 pin 17 = 1", "6100 pin 17 = 0"]);
  });

  it("does not take a level for steady across edges that were lost", () => {
    const { runner, clock, pins, stallUntil, listener } = setUp(SWITCH);
    runner.start();
    stallUntil(6000);
    listener().edge(false, 1000 * MS);
    listener().lost(500, 1000 * MS);
    listener().edge(true, 5000 * MS);
    clock.advanceTo(9000 * MS);
    expect(pins()).toEqual(["0 pin 17 = 0"]);
  });

  it("reads waiting edges before it fires a timer", () => {
    const { runner, port, clock, pins, listener } = setUp(SWITCH);
    runner.start();
    listener().edge(false, 0);
    vi.spyOn(port, "drain").mockImplementationOnce(() => listener().edge(true, 19 * MS));
    clock.advanceTo(50 * MS);
    expect(pins()).toEqual(["0 pin 17 = 0"]);
  });
});

describe("after a machine has thrown", () => {
  it("fails its probes and takes no input, but still stops safely", () => {
    const step = () => {
      throw new Error("broken");
    };
    const { runner, pins } = setUp("[relay.a]\npin = 17", {
      extra: [rule({ watches: ["relay.a"], start: () => 0, step })],
    });
    const onAlive = vi.fn();
    runner.start();
    runner.probe(onAlive);
    expect(() => runner.give("relay.a", userCommand({ name: "on" }))).toThrow("broken");
    runner.probe(onAlive);
    runner.give("relay.a", userCommand({ name: "off" }));
    expect([onAlive.mock.calls.length, pins().at(-1)]).toEqual([1, "0 pin 17 = 1"]);
    runner.stop();
    expect(pins().at(-1)).toBe("0 pin 17 = 0");
  });
});
