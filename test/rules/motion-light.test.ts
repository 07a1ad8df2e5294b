import { expect, it } from "vitest";
import { play, presses } from "../support/house.ts";

const config = (keys) => `
[motion.a]
pin = 22
debounce = 0
[motion.b]
pin = 23
debounce = 0
[button.a]
pin = 24
debounce = 0
[sensor.lux]
source = iio:bh1750/in_illuminance
interval = 1s
[light.a]
pin = 12
pwm = auto
gamma = 1
[motion_light.a]
motion = a, b
light = a
button = a
off_after = 10s
${keys}`;
const moves = (from, to, id = "a") => `${from}s set motion.${id} detected\n${to}s set motion.${id} clear`;
const pressAt = (seconds) => presses("button.a", [seconds * 1000, seconds * 1000 + 50]);
const DARK = "if = lux < 30";

it.for([
  ["counts from the last clear", "", [moves(1, 60)], "1000 100%,70000 0%"],
  ["is retriggered", "", [moves(1, 2), moves(11, 12, "b")], "1000 100%,22000 0%"],
  [
    "waits for every sensor",
    "",
    ["1s set motion.b detected", moves(2, 3), "50s set motion.b clear"],
    "1000 100%,60000 0%",
  ],
  [
    "is blind just after switching off",
    "",
    [moves(1, 2), moves(12.177, 12.8), moves(17, 18)],
    "1000 100%,12000 0%,17000 100%,28000 0%",
  ],
  [
    "sees motion that outlasts the blindness",
    "",
    [moves(1, 2), moves(12.177, 14)],
    "1000 100%,12000 0%,13000 100%,24000 0%",
  ],
  ["stays dark by day", DARK, ["before set lux 500", moves(1, 2)], ""],
  ["stays dark while its sensor has no value", DARK, [moves(1, 2)], ""],
  [
    "is not put out by its own light",
    DARK,
    ["before set lux 5", moves(1, 2), "2s set lux 500", moves(9, 10)],
    "1000 100%,20000 0%",
  ],
  [
    "dims before going off, and comes back at its full level",
    "warning = 3s",
    [moves(1, 2), moves(20, 21)],
    "1000 100%,9000 30%,12000 0%,20000 100%,28000 30%,31000 0%",
  ],
  [
    "is called back from the warning",
    "warning = 3s",
    [moves(1, 2), "10.5s set motion.a detected"],
    "1000 100%,9000 30%,10500 100%",
  ],
  [
    "does not remember the warning's level after a crash",
    "warning = 3s",
    [moves(1, 2), "10s kill\n11s start\n12s do light.a on"],
    "1000 100%,9000 30%,10000 0%,12000 100%",
  ],
  ["leaves on what was switched on by hand", "", [pressAt(1), moves(2, 3), pressAt(99)], "1000 100%,99000 0%"],
  [
    "leaves off what was switched off, until the room has been empty",
    "",
    [moves(1, 2), pressAt(3), moves(8, 9), moves(18, 18.5), moves(30, 31)],
    "1000 100%,3000 0%,30000 100%,41000 0%",
  ],
  ["takes any other command as a hand", "", ["1s do light.a on", moves(2, 3)], "1000 100%"],
  ["takes no motion from the level at start", "", ["before set motion.a detected"], ""],
])("a motion light %s", ([, keys, lines, expected]) => {
  expect(play(config(keys), lines.join("\n")).pin(12).slice(1).join()).toBe(expected);
});
