import { expect, it } from "vitest";
import { configOf, diagnose } from "../support/house.ts";

const CHIPS = `[chip.io]\nlabel = MCP23017\n[chip.pwm]\ndevice = 1-0040\n[chip.shift]\nlabel = 74hc595
[chip.far]\npigpiod = shed.local\n`;
const HEATING =
  "[sensor.a]\nsource = thermal:cpu-thermal\n[thermostat.a]\nsensor = a\noutput = a\non_at = 18\noff_at = 20";

it.for([
  ["[wiegand.a]\nd0 = io:0\nd1 = io:1", /^c:10: error: wiegand\.a: it cannot be on chip\.io: its pulses are too short/],
  ["[wiegand.a]\nd0 = far:5\nd1 = far:6", /^c:10: error: .*the network would tear its frames apart/],
  ["[button.a]\npin = shift:0", /^c:10: error: .*shift register, which has no inputs/],
  ["[light.a]\npin = io:0\npwm = auto", /^c:10: error: .*too slow for software PWM/],
  ["[light.a]\npwm = pwm:0\n[servo.b]\npwm = pwm:1", /^c:12: error: servo\.b: .*light\.a/],
  ["[fan.a]\npwm = pwm:0", /^c:10: warning: fan\.a: .*PCA9685/],
  ["[relay.a]\npin = io:0\ninterlock = b\n[relay.b]\npin = 17", /^c:10: error: .*interlock_pause = 1s/],
  ["[relay.a]\npin = far:28", /^c:10: error: .*from 0 to 27/],
  ["[light.a]\npwm = far:18", /^c:10: error: .*Write pin = far:18 and pwm = auto/],
  ["[strike.a]\npin = far:17", /^c:10: warning: strike\.a: a strike on pigpiod stays on if the link drops/],
  ["[relay.a]\npin = far:17\n[alarm.a]\nsiren = a", /^c:10: warning: relay\.a: a siren on pigpiod/],
  [`[relay.a]\npin = far:17\n${HEATING}`, /^c:10: warning: relay\.a: a heater on pigpiod/],
  ["[keypad.a]\nrows = far:5\ncolumns = far:6\ncode_length = 4", /^c:11: warning: .*cross the network unencrypted/],
  [
    "[button.a]\npin = io:0\n[strike.a]\npin = 17\n[door.a]\nstrike = a\nexit_button = a",
    /^c:10: warning: button\.a: it lets nobody out/,
  ],
  ["[chip.twin]\npigpiod = Shed.local:8888", /^c:10: error: chip\.twin is the same pigpiod as chip\.far/],
  ["[chip.odd]\npigpiod = shed:99999", /^c:10: error: .*a host and perhaps a port/],
  ["[chip.odd]\nlabel = a\nlag = 5ms", /^c:11: warning: chip\.odd: lag does nothing here/],
])("objects to %j", ([source, message]) => {
  expect(diagnose(CHIPS + source)).toEqual([expect.stringMatching(message)]);
});

it.for([
  "[relay.a]\npin = far:17\n[light.b]\npin = far:18\npwm = auto\n[button.c]\npin = far:25",
  "[relay.a]\npin = io:0\ninterlock = b\n[relay.b]\npin = io:1",
  "[chip.soc]\nlabel = 300b000.pinctrl\n[wiegand.a]\nd0 = soc:1\nd1 = soc:2",
])("has nothing against %j", (source) => {
  expect(diagnose(CHIPS + source)).toEqual([]);
});

it("reads an IPv6 address", () => {
  expect(configOf("[chip.a]\npigpiod = [FD00::1]:7777").chips.named[0].pigpiod).toEqual({
    host: "fd00::1",
    port: 7777,
  });
});
