import { describe, expect, it } from "vitest";
import { configOf, diagnose } from "../support/house.ts";

it("reports all faults at once, each with its line, value, expectation and fix", () => {
  const source = `[button.hall]
pin = BOARD6
debounse = 20ms
long_press = 2

[ligth.porch]
pin = 13

[light.hall]
pin = 12
gamma = steep

[relay.fan]
pin = BOARD32

[contact.door]

[lightswitch.hall]
button = hal
light = button.hall`;
  expect(diagnose(source)).toEqual([
    'c:2: error: button.hall: pin = "BOARD6": BOARD6 is a ground pin, not a GPIO. Did you mean GPIO6, which is BOARD31?',
    'c:3: error: button.hall has no key "debounse". Did you mean debounce?',
    'c:4: error: button.hall: long_press = "2": expected a duration with a unit, such as 20ms or 1.5s. Add the unit: 2ms or 2s?',
    'c:6: error: "ligth" is no kind. Did you mean light?',
    'c:11: error: light.hall: gamma = "steep": expected a number from 0.1 to 100.',
    "c:14: error: GPIO12 is used twice: by relay.fan here, and by light.hall on line 10. Give each its own pin.",
    "c:16: error: contact.door: pin is missing. Add it: a pin, such as 17, GPIO17, BOARD11, WPI0 or CHIP:3.",
    'c:19: error: there is no button called "hal". Did you mean hall?',
    "c:20: error: button.hall is not a light, relay or rgb_light. Name a light, relay or rgb_light here.",
  ]);
});

it.for([
  ["[button.a]\npim = 17", /^c:2: .*Did you mean pin\?/],
  ["[light]\npin = 12", /^c:1: error: this light has no name/],
  ["[light hall]\npin = 12", /^c:1: .*Write \[light\.hall\]/],
  ["[light.front door]\npin = 12", /^c:1: .*Did you mean front_door/],
  ["[log.a]", /^c:1: error: \[log\] takes no name/],
  ["[light.a]\npin = 40", /^c:2: .*no GPIO40\. Did you mean BOARD40, which is GPIO21/],
  ["[light.a]\npin = porch:1", /^c:2: .*no chip called "porch"/],
  ["[chip.a]", /^c:1: error: chip\.a needs one of label, device and pigpiod/],
  ["[relay.a]\npin = 17\ninterlock = a", /^c:3: error: relay\.a names itself/],
  ["[relay.a]\npin = 17\n[relay.b]\npin = 18\ninterlock = a, relay.a", /^c:5: error: relay\.a is listed twice/],
  ["[relay.a]\npin = 17\ninterlock =", /^c:3: .*expected the id or name of a relay/],
])("refuses %j", ([source, message]) => {
  expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
});

it("takes a bare name for the key's own kind before another that would fit", () => {
  const source =
    "[button.a]\npin = 25\n[relay.a]\npin = 17\n[light.a]\npin = 12\n[lightswitch.a]\nbutton = a\nlight = a, relay.a";
  expect(configOf(source).house.get("lightswitch.a").options.light).toEqual(["light.a", "relay.a"]);
});

describe("wiring hazards", () => {
  it.for([
    ["[relay.a]\npin = 4", /^c:2: warning: relay\.a: GPIO4 is pulled up at power-on.*gpio=4=op,dl/],
    ["[relay.a]\nactive = low\npin = 17", /^c:3: warning: .*pulled down at power-on.*gpio=17=op,dh/],
    [
      "[light.a]\npin = 12\npwm = auto\n[light.b]\npin = 18\npwm = auto",
      /^c:5: warning: .*channel 0 with GPIO12 \(light\.a, line 2\)/,
    ],
    ["[light.a]\npin = 17\npwm = auto\nfrequency = 20kHz", /^c:2: warning: .*no hardware PWM/],
    ["[motion.a]\npin = 3", /^c:2: warning: .*fixed pull-up/],
    ["[button.a]\npin = 0", /^c:2: warning: .*EEPROM/],
    ["[relay.a]\npin = 14", /^c:2: warning: .*serial console/],
  ])("%j is warned of, and runs", ([source, message]) => {
    expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
    expect(configOf(source).house.things).not.toEqual([]);
  });

  it.for([
    "[relay.a]\npin = 17\n[relay.b]\npin = 8\nactive = low",
    "[light.a]\npin = 12\npwm = auto\n[light.b]\npin = 19\npwm = auto\n[light.c]\npin = 18\npwm = software",
    "[service]\nchip = 300b000.pinctrl\n[relay.a]\npin = 4\n[relay.b]\npin = 227",
  ])("%j is not", (source) => {
    expect(diagnose(source)).toEqual([]);
  });
});
