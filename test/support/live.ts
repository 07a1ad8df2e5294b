import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { Control } from "../../src/control/control.ts";
import { createRunner } from "../../src/engine/runner.ts";
import { Sensors } from "../../src/hardware/sensors.ts";
import { SimulatedPort } from "../../src/hardware/simulated.ts";
import { ActionReader } from "../../src/simulate/actions.ts";
import { restInputs } from "../../src/simulate/simulation.ts";
import { VirtualClock } from "../../src/simulate/virtual-clock.ts";
import { configOf, tokensOf } from "./house.ts";
import { ROOT } from "./project.ts";

export const WHOLE_HOUSE = readFileSync(join(ROOT, "config/house.ini"), "utf8");
export const HOUSE_TOKENS = [
  { user: "owner", type: "card", token: "A1EEB099" },
  { user: "guest", type: "code", token: "987654", uses: 3 },
];

/** Random lines for the whole house, each with the milliseconds that pass after it. */
export const houseTimeline = fc.array(
  fc.tuple(
    fc.constantFrom(
      ...["button.hall", "button.exit", "button.bell", "button.blind"].flatMap((id) => [
        `set ${id} pressed`,
        `set ${id} released`,
      ]),
      ...["contact.front", "contact.window"].flatMap((id) => [`set ${id} open`, `set ${id} closed`]),
      ...["detected", "clear"].map((state) => `set motion.hall ${state}`),
      ...["15", "25", "failed"].map((value) => `set sensor.lounge ${value}`),
      ...["card front A1EEB099", "card front 01020304", "keys front 987654#", "keys front 987655#"],
      ...[
        "do alarm.home arm_away force",
        "do cover.lounge set 40%",
        "do light.hall set 30%",
        "do door.front unlock 1m",
      ],
      ...["clock 2026-01-01T22:59:50Z", "clock unsynced"],
    ),
    fc.constantFrom(5, 100, 700, 4000, 40_000, 200_000),
  ),
  { maxLength: 60, size: "max" },
);

/** A running house in virtual time, which can be asked and reloaded. Histories are "MS WHAT". */
export function liveHouse(source, tokens = HOUSE_TOKENS) {
  let config = configOf(source);
  const clock = new VirtualClock();
  const writes = [];
  const port = new SimulatedPort(
    () => clock.now(),
    ({ line }, duty) => writes.push(`${clock.now() / 1000} ${line}=${Number(duty.toFixed(4))}`),
  );
  const sensors = new Sensors();
  const oracles = [tokensOf(tokens).answerer, sensors];
  const observe = (happening) => control.observe(happening);
  const runner = createRunner({ house: config.house, clock, port, memories: new Map(), oracles, observe });
  const control = new Control({ runner, clock, configPath: "c", config: () => config, fail() {} });
  restInputs(config.house, port);
  runner.start();
  control.beginRecording();
  const pass = (ms) => clock.advanceTo(clock.now() + ms * 1000);

  function act(line) {
    const words = line.split(" ");
    const action = new ActionReader(config.house).read(words);
    const start = clock.now();
    if (action.verb === "level") port.setLevel(action.pin, action.high);
    if (action.verb === "reading") sensors.set(action.id, action.value);
    if (action.verb === "clock") clock.setWall(action.epochMs);
    for (const { after, pin, high } of action.frames?.flat() ?? []) {
      clock.advanceTo(start + after);
      port.setLevel(pin, high);
    }
    if (action.verb === "do") control.do(action.id, words.slice(2));
  }

  return {
    control,
    port,
    writes,
    pass,
    /** A line, or a number of milliseconds. */
    play(...steps) {
      for (const step of steps) (typeof step === "number" ? pass : act)(step);
    },
    async playTimeline(timeline, afterEach = () => undefined) {
      for (const [line, ms] of timeline) {
        try {
          act(line);
        } catch (error) {
          if (!error.message.includes("not armed")) throw error;
        }
        afterEach();
        await nextTurn();
        pass(ms);
      }
    },
    stateOf: (id) => runner.statusOf(id).state,
    reload(text) {
      const next = configOf(text);
      runner.verify(next.house);
      config = next;
      restInputs(next.house, port);
      return runner.reload(next.house);
    },
  };
}
