import { expect, it } from "vitest";
import { diagnoseScenario, play } from "../support/house.ts";

const PASSIVE = "[buzzer.a]\npin = 18\npwm = auto\n";

it("plays each note at its pitch, with a breath between them", () => {
  const { states, pin } = play(PASSIVE, "1s do a melody A4:100ms a4 rest:50ms c#5:20ms");
  expect(states("buzzer.a")).toEqual([
    "0 off",
    "1000 on, 440Hz",
    "1090 off",
    "1100 on, 440Hz",
    "1340 off",
    "1400 on, 554Hz",
    "1410 off",
  ]);
  expect(pin(18)).toEqual(["0 0%", "1000 50%", "1090 0%", "1100 50%", "1340 0%", "1400 50%", "1410 0%"]);
});

it("ends a melody at any other command", () => {
  const { states } = play(PASSIVE, "1s do a melody westminster\n+100ms do a tone 1kHz 50ms");
  expect(states("buzzer.a")).toEqual(["0 off", "1000 on, 1.319kHz", "1100 on, 1kHz", "1150 off"]);
});

it("gives an active buzzer the rhythm alone", () => {
  const { pin } = play("[buzzer.a]\npin = 18", "1s do a melody ding_dong");
  expect(pin(18)).toEqual(["0 0%", "1000 100%", "1390 0%", "1400 100%", "2090 0%"]);
});

it.for([
  ["melody westminstr", /Did you mean westminster/],
  ["melody c5 h5", /"h5" is no note/],
  ["melody c5:100", /100ms/],
  [`melody ${"c5 ".repeat(201)}`, /at most 200 notes/],
  ["tone 5Hz", /20Hz/],
])("refuses mistake %#", ([command, message]) => {
  expect(diagnoseScenario(PASSIVE, `1s do a ${command}`)).toEqual([expect.stringMatching(message)]);
});
