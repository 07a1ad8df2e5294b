import fc from "fast-check";
import { expect, it } from "vitest";
import { createRunner, userCommand } from "../../src/engine/runner.ts";
import { SimulatedPort } from "../../src/hardware/simulated.ts";
import { displayOracle } from "../../src/outputs/display/screen.ts";
import { VirtualClock } from "../../src/simulate/virtual-clock.ts";
import { configOf, diagnose, play, SEEDED } from "../support/house.ts";

const THINGS = "[light.hall]\npin = 12\npwm = auto\n[sensor.air]\nsource = w1:28-000000000001\n[display.a]\n";

/** A display whose driver the test answers for. */
function withDriver() {
  const clock = new VirtualClock();
  const [asked, notices] = [[], []];
  const runner = createRunner({
    house: configOf("[display.a]\nline1 = Hello").house,
    clock,
    port: new SimulatedPort(() => clock.now()),
    memories: new Map(),
    oracles: [{ oracle: displayOracle, answer: (screen, reply) => asked.push({ ...screen, reply }) }],
    observe: ({ type, message }) => type === "notice" && notices.push(message),
  });
  runner.start();
  const pass = (ms) => clock.advanceTo(clock.now() + 1000 * ms);
  pass(1);
  const show = (text) => runner.give("display.a", userCommand({ name: "show", text }));
  return { asked, notices, pass, show, state: () => runner.statusOf("display.a").state };
}

it("shows live states, ten times a second at most", () => {
  const config = `${THINGS}line1 = {air} {{{hall:state}}}\nline2 = {light.hall} {air:0} cut off at 16`;
  const { states } = play(
    config,
    "before set air 21.46\n1s do hall set 40%\n+10ms do hall set 50%\n+10ms do hall set 60%",
  );
  expect(states("display.a")).toEqual([
    "0 on",
    "0 on, 21.5°C {off} | off 21 cut off a",
    "1000 on, 21.5°C {on} | 40% 21 cut off a",
    "1100 on, 21.5°C {on} | 60% 21 cut off a",
  ]);
});

it("shows the local time, and none that is not synchronised", () => {
  const config = "[service]\ntimezone = Europe/Berlin\n[display.a]\nline1 = {time}";
  const { states } = play(config, "130s clock unsynced");
  expect(states("display.a").slice(1)).toEqual([
    "0 on, 13:00",
    "60000 on, 13:01",
    "120000 on, 13:02",
    "130000 on, --:--",
  ]);
});

it("wraps a message, takes no field from it, and goes back to its lines", () => {
  const { states } = play(`${THINGS}line1 = Hi\nmax_on = 1m`, "1s do display.a show Café {air} at the back door, dear");
  expect(states("display.a").slice(1)).toEqual([
    "0 on, Hi",
    "1000 on, Cafe {air} at | the back door,",
    "11000 on, Hi",
    "60000 off, Hi",
  ]);
});

it("hands its driver whole lines with no control code, whatever the text", () => {
  fc.assert(
    fc.property(
      fc.string({
        unit: fc.oneof(fc.string({ unit: "binary", maxLength: 1 }), fc.constantFrom("\x1b[L", "\n", "\b", " ")),
        maxLength: 60,
      }),
      (text) => {
        const { asked, show, pass } = withDriver();
        asked[0].reply({});
        show(text);
        pass(100);
        expect(asked[1].lines).toEqual(Array(2).fill(expect.stringMatching(/^[ -}°äßµñöΩü→←]{16}$/)));
      },
    ),
    SEEDED,
  );
});

it("keeps only the latest screen while its driver hangs", () => {
  const { asked, show, pass } = withDriver();
  for (const text of ["one", "two", "three"]) {
    show(text);
    pass(1000);
  }
  asked[0].reply({});
  pass(1);
  expect(asked.map(({ lines }) => lines[0].trim())).toEqual(["Hello", "three"]);
});

it("is unavailable while its driver fails, says so once, and keeps trying", () => {
  const { asked, notices, pass, state } = withDriver();
  for (const attempt of [0, 1]) {
    asked[attempt].reply({ problem: "it is gone" });
    pass(5000);
  }
  expect([state(), notices]).toEqual(["unavailable", ["is unavailable: it is gone"]]);
  asked[2].reply({});
  expect(state()).toBe("on");
});

it.for([
  ["line1 = {aire}", /^c:7: error: .*Did you mean air/],
  ["line1 = {air", /^c:7: error: .*is no field/],
  ["line3 = Hi", /^c:7: error: .*it has no line3, as rows is 2/],
  ["[display.b]", /^c:7: error: .*the kernel drives one display/],
])("refuses %j", ([line, message]) => {
  expect(diagnose(THINGS + line)).toEqual([expect.stringMatching(message)]);
});
