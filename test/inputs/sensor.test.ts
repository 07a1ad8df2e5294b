import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSensor } from "../../src/hardware/linux/sensors.ts";
import { sensor } from "../../src/inputs/sensor/index.ts";
import { sensorSource } from "../../src/inputs/sensor/source.ts";
import { parseValue } from "../../src/values/value-type.ts";
import { configOf, diagnose, play } from "../support/house.ts";
import { scratchFolder } from "../support/project.ts";

const config = (keys = "", source = "w1:28-01") => `[sensor.a]\nsource = ${source}\n${keys}`;
const readings = (...values) =>
  values.map((value, index) => `${index ? `${index * 10 - 5}s` : "before"} set a ${value}`).join("\n");

describe("a sensor", () => {
  it.for([
    ["takes a value at its next reading", "", readings(18, -2.5), "0 18 °C,10000 -2.5 °C"],
    ["keeps its value through a few failures", "", readings(18, "failed", "failed", 19), "0 18 °C,30000 19 °C"],
    [
      "fails once that is stale, and recovers",
      "stale = 25s",
      readings(18, "failed", "failed", 19),
      "0 18 °C,25000 failed,30000 19 °C",
    ],
    ["fails if it never answers", "", "", "60000 failed"],
    ["drops a lone 85", "", readings(85, 20, 85, 21), "10000 20 °C,30000 21 °C"],
    ["drops it in Fahrenheit too", "unit = F", readings(68, 185, 70), "0 68 °F,20000 70 °F"],
    [
      "believes an 85 that was coming, or that stays",
      "",
      readings(83, 85, 20, 85, 85),
      "0 83 °C,10000 85 °C,20000 20 °C,40000 85 °C",
    ],
    ["drops what a DS18B20 cannot measure", "", readings(20, 127.94, 21), "0 20 °C,20000 21 °C"],
    [
      "scales, offsets and then checks",
      "scale = 2\noffset = -1\nmax = 50",
      readings(20, 30, 21),
      "0 39 °C,20000 41 °C",
    ],
  ])("%s", ([, keys, scenario, expected]) => {
    expect(play(config(keys), scenario).states("sensor.a").slice(1).join()).toBe(expected);
  });

  function machineOf(source) {
    const { house } = configOf(source);
    const asked = [];
    const turn = { now: 0, setTimer() {}, notice() {}, ask: (_oracle, question) => asked.push(question) };
    const machine = sensor.machine(house.things[0], house);
    const after = (...inputs) =>
      machine.status(inputs.reduce((state, input) => machine.step(state, input, turn), machine.start({}, turn)));
    return { asked, after };
  }

  it("converts a real reading to Fahrenheit", () => {
    expect(machineOf(config("unit = °F")).after({ type: "answer", answer: { value: 21.5 } })).toEqual({
      state: "ok",
      value: 70.7,
      unit: "°F",
    });
  });

  it("does not ask again while a read hangs", () => {
    const { asked, after } = machineOf(config());
    after(...Array(5).fill({ type: "timer", name: "read" }));
    expect(asked).toHaveLength(1);
  });

  it.for([
    [config("stale = 5s"), /stale must be longer/],
    [config("", "hwmon:lm75"), /expected w1:ID, hwmon:NAME\/temp1/],
    [config("", "w1:../../x"), /expected w1:ID/],
    [config("offset = 2°C"), /Leave out the unit/],
  ])("refuses %j", ([source, message]) => {
    expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
  });
});

describe("a source", () => {
  const W1 = "sys/bus/w1/devices";
  const FILES = {
    [`${W1}/28-01/temperature`]: "-1250\n",
    [`${W1}/28-02/temperature`]: "",
    [`${W1}/28-03/w1_slave`]: "72 01 : crc=57 YES\n72 01 t=23125\n",
    [`${W1}/28-04/w1_slave`]: "72 01 : crc=57 NO\n72 01 t=23125\n",
    "sys/class/thermal/cooling_device0/type": "pwm-fan\n",
    "sys/class/thermal/thermal_zone3/type": "cpu-thermal\n",
    "sys/class/thermal/thermal_zone3/temp": "48312\n",
    "sys/class/hwmon/hwmon1/name": "lm75\n",
    "sys/class/hwmon/hwmon1/temp1_input": "31500\n",
    "sys/class/hwmon/hwmon2/name": "lm75\n",
    "sys/devices/1-0048/name": "",
    "sys/bus/iio/devices/iio:device0/name": "bmp280\n",
    "sys/bus/iio/devices/iio:device0/in_pressure_input": "101.325000000\n",
    "sys/bus/iio/devices/iio:device1/name": "mcp3008\n",
    "sys/bus/iio/devices/iio:device1/in_voltage2_raw": "500\n",
    "sys/bus/iio/devices/iio:device1/in_voltage2_offset": "12\n",
    "sys/bus/iio/devices/iio:device1/in_voltage_scale": "3.125\n",
    "Level.txt": "\ufeff 12.5\r\n",
    comma: "12,5",
  };

  it.for([
    ["w1:28-01", -1.25],
    ["w1:28-03", 23.125],
    ["thermal:CPU-thermal", 48.312],
    ["hwmon:1-0048/temp1", 31.5],
    ["iio:bmp280/in_pressure_input", 1013.25],
    ["iio:mcp3008/in_voltage2", 1.6],
    ["file:Level.txt", 12.5],
    ["w1:28-02", /is empty/],
    ["w1:28-04", /is empty/],
    ["w1:28-09", /no 1-Wire device 28-09/],
    ["hwmon:lm75/temp1", /several hwmon devices are called lm75.*on 1-0048/],
    ["iio:bme280/in_temp", /no iio devices are called bme280\. There is: bmp280/],
    ["file:comma", /holds no plain number/],
    ["file:absent", /ENOENT/],
  ])("%s gives %s", async ([source, expected]) => {
    const root = scratchFolder();
    for (const [name, content] of Object.entries(FILES)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    }
    symlinkSync(join(root, "sys/devices/1-0048"), join(root, "sys/class/hwmon/hwmon1/device"));
    const answer = await readSensor(parseValue(sensorSource, source), { root, configFolder: root });
    expect(answer).toEqual(
      expected instanceof RegExp
        ? { problem: expect.stringMatching(expected) }
        : { value: expect.closeTo(expected, 6) },
    );
  });
});
