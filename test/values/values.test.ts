import { expect, it } from "vitest";
import { PHYSICAL_PINS, WIRINGPI_PINS } from "../../src/values/header.ts";
import { choice } from "../../src/values/keywords.ts";
import { pin, pwmChoice } from "../../src/values/pin.ts";
import { decimal, duration, formatDuration, frequency, percent } from "../../src/values/quantities.ts";
import { parseValue } from "../../src/values/value-type.ts";

const TYPES = {
  pin,
  pwm: pwmChoice,
  duration: duration(),
  percent: percent(),
  frequency: frequency(1, 1e6),
  number: decimal(1, 9),
  start: choice("off", "on", "restore"),
};

it.for([
  ...["17", "GPIO17", "gpio 17", "BCM17", "BOARD11", "WPI0"].map((text) => ["pin", text, { line: 17 }]),
  ["pin", "Porch:3", { chip: "porch", line: 3 }],
  ["pwm", "No", "off"],
  ["duration", "0", 0],
  ["duration", "50µs", 50],
  ["duration", "20 MS", 20_000],
  ["duration", "1.5s", 1_500_000],
  ["duration", "2m", 120e6],
  ["duration", "1d", 86_400e6],
  ["percent", "6.25 %", 0.0625],
  ["frequency", "20kHz", 20_000],
  ["start", "Yes", "on"],
  ["start", "false", "off"],
])("reads the %s %j", ([type, text, value]) => {
  expect(parseValue(TYPES[type], text)).toEqual(value);
});

it.for([
  ["pin", "BOARD6", /is a ground pin.*GPIO6, which is BOARD31/],
  ["pin", "BOARD2", /is a 5 V pin/],
  ["pin", "BOARD41", /BOARD1 to BOARD40/],
  ["pin", "WPI18", /WPI0 to WPI16/],
  ["pin", "GIPO17", /Did you mean GPIO17/],
  ["pwm", "yes", /Did you mean auto/],
  ["duration", "20", /20ms or 20s/],
  ["duration", "5 mins", /Did you mean 5m/],
  ["duration", "1,5s", /decimal point/],
  ["duration", "20ms;slow", /needs a space/],
  ["duration", "-1s", /expected a duration/],
  ["duration", "400d", /from 0 to 365d/],
  ["percent", "0.4", /Did you mean 40%/],
  ["percent", "101%", /from 0% to 100%/],
  ["frequency", "400", /Did you mean 400Hz/],
  ["number", "0x5", /expected a number from 1 to 9/],
  ["start", "restor", /Did you mean restore/],
])("refuses the %s %j", ([type, text, advice]) => {
  const told = expect.toSatisfy((error) => advice.test(`${error.message}. ${error.fix}`));
  expect(() => parseValue(TYPES[type], text)).toThrow(told);
});

it("writes durations as they would be typed", () => {
  expect([0, 50, 20_000, 1_500_000, 90e6, 120e6].map(formatDuration)).toEqual([
    "0",
    "50us",
    "20ms",
    "1.5s",
    "90s",
    "2m",
  ]);
});

it("has each header line once in both numberings", () => {
  const lines = (table) => table.filter(Number.isInteger).sort((a, b) => a - b);
  const all = Array.from({ length: 28 }, (_, line) => line);
  expect([PHYSICAL_PINS.length, lines(PHYSICAL_PINS), lines(WIRINGPI_PINS)]).toEqual([40, all, all]);
});
