// Finding chips and PWM on boards that the emulated one cannot be: against folders laid out like their /dev and /sys.
import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Board } from "../../src/hardware/linux/board.ts";
import { scratchFolder } from "../support/project.ts";

const TREE = "sys/firmware/devicetree/base";
const addon = {
  chipInfo: (path) => ({ label: readFileSync(path, "utf8"), lines: 54 }),
  lineInfo: () => ({ used: false }),
};
const cells = (...numbers) => Buffer.from(numbers.flatMap((number) => [0, 0, 0, number]));

/** A value of `{ linkTo }` makes a symbolic link. */
function boardWith(files, chips = { named: [] }) {
  const root = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    if (content.linkTo) symlinkSync(join(root, content.linkTo), join(root, name));
    else writeFileSync(join(root, name), content);
  }
  return { root, board: new Board(root, addon, chips) };
}

function pwmChip(number, device, pinGroup) {
  const group = Object.entries(pinGroup ?? {}).map(([name, value]) => [`${TREE}/soc/gpio/pwm_pins/${name}`, value]);
  return {
    [`sys/class/pwm/pwmchip${number}/npwm`]: "4\n",
    [`sys/class/pwm/pwmchip${number}/device`]: { linkTo: `sys/devices/${device}` },
    [`sys/devices/${device}/of_node`]: { linkTo: `${TREE}/soc/${device}` },
    [`${TREE}/soc/${device}/pinctrl-0`]: pinGroup ? cells(77) : "",
    [`${TREE}/soc/gpio/pwm_pins/phandle`]: cells(77),
    ...Object.fromEntries(group),
  };
}

const auto = (line, hertz = 400) => ({ owner: "light.a", pin: { line }, offDuty: 0, pwm: { source: "auto", hertz } });
const overlay = (pins, functions) => ({ "brcm,pins": cells(...pins), "brcm,function": cells(...functions) });

describe("the header chip", () => {
  it.for([
    ["Pi 3", { "dev/gpiochip0": "pinctrl-bcm2835", "dev/gpiochip1": "raspberrypi-exp-gpio" }, "gpiochip0"],
    ["Pi 4", { "dev/gpiochip0": "raspberrypi-exp-gpio", "dev/gpiochip1": "pinctrl-bcm2711" }, "gpiochip1"],
    ["early Pi 5", { "dev/gpiochip0": "gpio-brcmstb@107d508500", "dev/gpiochip4": "pinctrl-rp1" }, "gpiochip4"],
    ["Pi 5 with a link", { "dev/gpiochip0": "pinctrl-rp1", "dev/gpiochip4": { linkTo: "dev/gpiochip0" } }, "gpiochip0"],
    ["late Pi 5", { "dev/gpiochip11": "gpio-brcmstb@107d508500", "dev/gpiochip15": "pinctrl-rp1" }, "gpiochip15"],
  ])("is found on a %s", ([, files, name]) => {
    const { root, board } = boardWith(files);
    expect(board.freeLine({ line: 17 })).toBe(join(root, "dev", name));
  });

  it("is the one that [service] names, and has only its own lines", () => {
    const { root, board } = boardWith({ "dev/gpiochip2": "300b000.pinctrl" }, { header: "300b000.pinctrl", named: [] });
    expect(board.freeLine({ line: 53 })).toBe(join(root, "dev/gpiochip2"));
    expect(() => board.freeLine({ line: 54 })).toThrow("300b000.pinctrl has lines 0 to 53");
  });
});

it("refuses to guess between chips with one label", () => {
  const twins = { "dev/gpiochip2": "mcp23017", "dev/gpiochip3": "mcp23017" };
  const { board } = boardWith(twins, { named: [{ name: "x", label: "mcp23017" }] });
  expect(() => board.freeLine({ chip: "x", line: 0 })).toThrow(/several GPIO chips .* the device of one/);
});

describe("pwm = auto", () => {
  const fan = pwmChip(1, "1f0009c000.pwm");

  it.for([
    ["Pi 4, both channels", pwmChip(0, "fe20c000.pwm", overlay([12, 19], [4, 2])), { 12: "0/0", 19: "0/1" }],
    ["Pi 4, two pins on one channel", pwmChip(0, "fe20c000.pwm", overlay([18, 12], [2, 4])), { 12: "0/0" }],
    ["Pi 4, the wrong func", pwmChip(0, "fe20c000.pwm", overlay([12], [2])), {}],
    ["Pi 3, a chip with no pins", pwmChip(0, "3f20c000.pwm"), {}],
    [
      "Pi 4, generic names",
      pwmChip(0, "fe20c000.pwm", { "pin/pins": "gpio13\0", "pin/function": "alt0\0" }),
      { 13: "0/1" },
    ],
    [
      "Pi 5, as chip 2",
      { ...fan, ...pwmChip(2, "1f00098000.pwm", overlay([18, 19], [2, 2])) },
      { 18: "2/2", 19: "2/3" },
    ],
    [
      "Pi 5, as chip 0",
      { ...fan, ...pwmChip(0, "1f00098000.pwm", { pins: "gpio14\0", function: "pwm0\0" }) },
      { 14: "0/2" },
    ],
    ["the pwm-gpio overlay", pwmChip(3, "pwm_gpio@11"), { 17: "3/0" }],
  ])("takes only routed pins: %s", ([, files, expected]) => {
    const { board } = boardWith(files);
    const routes = [12, 13, 14, 15, 17, 18, 19].flatMap((line) => {
      const route = board.pwmChannel(auto(line))?.route;
      return route ? [[line, `${route.chip.path.at(-1)}/${route.channel}`]] : [];
    });
    expect(Object.fromEntries(routes)).toEqual(expected);
  });

  it("refuses a frequency beyond software PWM, with the overlay to add", () => {
    expect(() => boardWith({}).board.pwmChannel(auto(18, 20_000))).toThrow(
      /beyond software PWM.*dtoverlay=pwm,pin=18,func=2/,
    );
  });
});

describe("a PWM channel", () => {
  function channelOf(attributes = {}) {
    const files = Object.entries(attributes).map(([name, value]) => [`sys/class/pwm/pwmchip0/pwm0/${name}`, value]);
    const { board } = boardWith({ ...pwmChip(0, "pwm_gpio@c"), ...Object.fromEntries(files) });
    const channel = board.pwmChannel(auto(12));
    const folder = dirname(channel.dutyFile);
    return { channel, folder, read: (name) => readFileSync(join(folder, name), "utf8").trim() };
  }

  it("is exported, and waited for while udev is slow", () => {
    const { channel, folder, read } = channelOf();
    spawn("sh", ["-c", 'sleep 0.2; mkdir "$0"; cd "$0"; touch period duty_cycle enable', folder]);
    channel.makeWritable();
    expect(read("../export")).toBe("0");
  });

  it.for([
    ["fresh", "0", "2500000"],
    ["faster", "1000000", "2500000"],
    ["slower", "9000000", "9000000"],
  ])("that was %s never has a duty above its period, and is enabled last", ([, before, periodAtDuty]) => {
    const { channel, read } = channelOf({ period: before, enable: "0", polarity: "inversed" });
    const seen = [];
    channel.start(() => seen.push(read("period"), read("enable"), read("polarity")), []);
    expect([...seen, read("period"), read("enable")]).toEqual([periodAtDuty, "0", "normal", "2500000", "1"]);
  });
});
