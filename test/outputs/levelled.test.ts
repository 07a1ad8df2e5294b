// The outputs that have a level as a lamp does: rgb_light, servo and analog.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, diagnoseScenario, play, presses, SEEDED } from "../support/house.ts";

describe("an rgb_light", () => {
  const STRIP = "[rgb_light.a]\nred = 17\ngreen = 27\nblue = 22\ngamma = 1\n";
  const pins = ({ pin }) => [17, 27, 22].map(pin);

  it("mixes its colour with its level, and takes black for off", () => {
    const outcome = play(STRIP, "1s do a colour FF3300\n2s do a set 50%\n3s do a color black\n4s do a on");
    expect(pins(outcome)).toEqual([
      ["0 0%", "1000 100%", "2000 50%", "3000 0%", "4000 50%"],
      ["0 0%", "1000 20%", "2000 10%", "3000 0%", "4000 10%"],
      ["0 0%"],
    ]);
    expect(outcome.states("rgb_light.a").slice(0, 3)).toEqual([
      "0 off, #ffffff",
      "1000 on 100%, #ff3300",
      "2000 on 50%, #ff3300",
    ]);
  });

  it("has its colour again after a crash, on a common anode too", () => {
    const outcome = play(`${STRIP}active = low\nstart = restore`, "1s do a colour blue\n2s kill\n3s start");
    expect(pins(outcome)).toEqual([["0 100%"], ["0 100%"], ["0 100%", "1000 0%", "2000 100%", "3000 0%"]]);
  });

  it("is worked by a light switch, and no change of colour outlasts max_on", () => {
    const config = `${STRIP}max_on = 5s\n[button.b]\npin = 25\n[lightswitch.s]\nbutton = b\nlight = a`;
    expect(pins(play(config, `${presses("b", [1000, 1100])}\n3s do rgb_light.a colour red`))).toEqual([
      ["0 0%", "1020 100%", "6020 0%"],
      ["0 0%", "1020 100%", "3000 0%"],
      ["0 0%", "1020 100%", "3000 0%"],
    ]);
  });

  it("gives each pin (level × share)^gamma", () => {
    const byte = fc.integer({ min: 1, max: 255 });
    fc.assert(
      fc.property(fc.tuple(byte, byte, byte), fc.integer({ min: 1, max: 100 }), (bytes, level) => {
        const expectations = [17, 27, 22].map(
          (pin, index) => `+0 expect pin ${pin} ${(100 * ((level / 100) * (bytes[index] / 255)) ** 2.2).toFixed(3)}%`,
        );
        const hex = Buffer.from(bytes).toString("hex");
        const scenario = [
          `1s do a set ${level}%`,
          `2s do a colour ${hex}`,
          `+0 expect a shows ${hex}`,
          ...expectations,
        ];
        expect(play(STRIP.replace("gamma = 1", ""), scenario.join("\n")).failures).toEqual([]);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it("suggests a colour's name", () => {
    expect(diagnoseScenario(STRIP, "1s do a colour ornage")).toEqual([expect.stringMatching(/Did you mean orange/)]);
  });
});

describe("a servo", () => {
  const SERVO = "[servo.a]\npin = 18\n";

  it("has pulses of 1 ms to 2 ms in 20, and none after a crash", () => {
    const { pin } = play(
      SERVO,
      "1s do a on\n2s do a angle 45\n3s do a angle 181\n4s do a off\n5s do a pulse 1s\n7s kill",
    );
    expect(pin(18)).toEqual(["0 5%", "1000 10%", "2000 6.25%", "4000 5%", "5000 6.25%", "6000 5%", "7000 0%"]);
  });

  it("goes limp after `hold`, and points again at any command", () => {
    const { pin, states } = play(`${SERVO}hold = 500ms\nreverse = yes`, "1s do a set 100%\n2s do a off\n3s do a off");
    expect(pin(18)).toEqual(["0 10%", "500 0%", "1000 5%", "1500 0%", "2000 10%", "2500 0%", "3000 10%", "3500 0%"]);
    expect(states("servo.a").slice(2, 4)).toEqual(["1000 on 100%", "1500 on 100%, limp"]);
  });

  it("moves over `travel`, and stops moving when it is released", () => {
    const { pin } = play(`${SERVO}travel = 50ms`, "1s do a on\n+25ms do a release");
    expect(pin(18)).toEqual(["0 5%", "1010 6%", "1020 7%", "1025 0%"]);
  });

  it("never gets a pulse outside its limits", () => {
    const command = fc.constantFrom("on", "off", "toggle", "release", "set 30% 80ms", "angle 180", "pulse 30ms");
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.integer({ min: 0, max: 300 }), command), { minLength: 1 }), (steps) => {
        const config = `${SERVO}min_pulse = 600us\nmax_pulse = 2400us\ntravel = 100ms\nhold = 200ms\nmax_on = 400ms`;
        const duties = play(config, steps.map(([ms, words]) => `+${ms}ms do a ${words}`).join("\n"))
          .pin(18)
          .map((entry) => Number.parseFloat(entry.split(" ")[1]));
        expect(duties.filter((duty) => duty !== 0 && (duty < 3 || duty > 12))).toEqual([]);
        expect(duties.at(-1)).toBe(0);
      }),
      SEEDED,
    );
  });
});

describe("an analog output", () => {
  const VALVE = "[chip.dac]\ndevice = 1-0060\n[analog.a]\npin = dac:0\n";

  it("spans min to max, is 0 V when off, and refuses a voltage outside them", () => {
    const scenario = "1s do a set 50%\n2s do a volts 2\n3s do a volts 9.5\n4s do a volts 9\n5s do a volts 0";
    const { pin, states } = play(`${VALVE}reference = 10\nmin = 2\nmax = 9`, scenario);
    expect(pin(0)).toEqual(["0 0%", "1000 55%", "2000 20%", "4000 90%", "5000 0%"]);
    expect(states("analog.a").map((state) => state.split(", ")[1])).toEqual(["0 V", "5.5 V", "2 V", "9 V", "0 V"]);
  });

  it.for([
    ["off", ["0 0%", "1000 40%", "2000 0%"]],
    ["keep", ["0 0%", "1000 40%"]],
  ])("with stop = %s after a crash", ([stop, expected]) => {
    expect(play(`${VALVE}stop = ${stop}`, "1s do a set 40%\n2s kill").pin(0)).toEqual(expected);
  });
});

it.for([
  ["[servo.a]\npin = 18\npwm = off", /^c:3: error: .*a servo needs PWM/],
  ["[servo.a]\npin = 18\nmin_pulse = 2ms", /^c:3: error: .*use reverse = yes/],
  ["[analog.a]\npin = 18", /^c:2: error: .*the header has no analogue output/],
  ["[chip.d]\ndevice = 1-0060\n[analog.a]\npin = d:0\nmax = 5", /^c:5: error: .*beyond the reference of 3.3 V/],
  ["[rgb_light.a]\nred = 17\ngreen = 27\nblue = 17", /^c:4: error: GPIO17 is used twice/],
])("refuses %j", ([source, message]) => {
  expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
});
