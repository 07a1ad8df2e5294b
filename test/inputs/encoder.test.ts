import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, play, presses, SEEDED } from "../support/house.ts";

const KNOB = "[encoder.knob]\na = 23\nb = 24\n";
/** The levels of a and b through one clockwise cycle. */
const CYCLE = ["high high", "low high", "low low", "high low"].map((levels) => levels.split(" "));
const names = (events) => events.map((event) => event.split(" ")[1]);

it.for([
  ["", ["1020 clockwise", "1040 clockwise", "2020 anticlockwise"]],
  ["edges = 2", ["1020 clockwise", "1040 clockwise", "2020 anticlockwise"]],
  ["edges = 1\npull = down\nreverse = yes", ["1020 clockwise", "1040 clockwise", "2020 anticlockwise"]],
])("gives one event for each click with %j", ([more, expected]) => {
  expect(play(KNOB + more, "1s turn knob 2\n2s turn knob -1").events("encoder.knob")).toEqual(expected);
});

it("counts whole cycles, however the shaft bounces to and fro", () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(1, 1, -1), { maxLength: 60, size: "max" }),
      fc.boolean(),
      (moves, isReversed) => {
        let [position, rest] = [400, 400];
        const expected = [];
        const lines = moves.map((move) => {
          position += move;
          if (Math.abs(position - rest) === 4) {
            expected.push(move > 0 !== isReversed ? "clockwise" : "anticlockwise");
            rest = position;
          }
          return `+1ms pin 23 ${CYCLE[position % 4][0]}\n+0 pin 24 ${CYCLE[position % 4][1]}`;
        });
        const { events } = play(`${KNOB}reverse = ${isReversed}`, lines.join("\n"));
        expect(names(events("encoder.knob"))).toEqual(expected);
      },
    ),
    SEEDED,
  );
});

describe("a dimmer", () => {
  const DIMMER = `${KNOB}[light.a]\npin = 12\npwm = auto\ngamma = 1\n[button.push]\npin = 25
    [dimmer.a]\nencoder = knob\nlight = a\nbutton = push\nstep = 40%`;

  it("goes from off by steps, stops at full, and ends in off", () => {
    expect(play(DIMMER, "1s turn knob 4\n2s turn knob -4").pin(12)).toEqual([
      "0 0%",
      "1020 40%",
      "1040 80%",
      "1060 100%",
      "2020 80%",
      "2040 40%",
      "2060 0%",
    ]);
  });

  it("goes on from a level that something else set, and its button switches at the last level", () => {
    const { pin } = play(
      DIMMER,
      `1s do light.a set 55%\n2s turn knob -1\n${presses("push", [3000, 3100], [4000, 4100])}`,
    );
    expect(pin(12)).toEqual(["0 0%", "1000 55%", "2020 40%", "3020 0%", "4020 40%"]);
  });

  it("needs something that has levels", () => {
    expect(diagnose(DIMMER.replace("pwm = auto\ngamma = 1\n", ""))).toEqual([
      expect.stringMatching(/error: .*light\.a has no levels\. Give it pwm = auto/),
    ]);
  });
});
