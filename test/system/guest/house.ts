// Sensors, a fan, an alarm and a schedule, installed and on the kernel's real drivers.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  assertNear,
  attempt,
  levelOf,
  pca9685Duty,
  press,
  setInput,
  sh,
  sleep,
  startTrace,
  until,
  writesTo,
} from "./board.ts";
import { LOGIN, startBroker } from "./broker.ts";
import { configFile, logFromNow, mainPid, property, untilRestartedBy } from "./installed.ts";

const [FORWARD, SIREN, HIGH_VOLTAGE, PORCH, DOOR, ARM] = [20, 16, 18, 19, 27, 25];
const HUNG_SENSORS = Array.from({ length: 8 }, (_, index) => `[sensor.hung${index}]\nsource = file:/opt/pipe`);
const CONFIG = `
[service]
timezone = UTC
[chip.pwm]
device = 0-0040
[sensor.air]
source = hwmon:lm75/temp1
[fan.vent]
pwm = pwm:0
frequency = 1kHz
forward = ${FORWARD}
reverse = 21
[thermostat.vent]
sensor = air
output = vent
on_at = 28
off_at = 26
full_at = 36
on_fault = 80%
[sensor.volts]
source = iio:ads1015/in_voltage0
[relay.high]
pin = ${HIGH_VOLTAGE}
[follow.high]
source = volts > 1.02 and volts < 1.03
output = high
[contact.door]
pin = ${DOOR}
pull = none
active = high
[button.arm]
pin = ${ARM}
[relay.siren]
pin = ${SIREN}
[alarm.home]
delayed = door
button = arm
siren = siren
siren_time = 10s
[relay.porch]
pin = ${PORCH}
[schedule.porch]
output = porch
on = 18:00
off = 23:00
${HUNG_SENSORS.join("\n")}
`;

/** The LM75 sends its high byte first, and SMBus takes the low one first. */
const setCelsius = (value) => sh(`i2cset -f -y 0 0x48 0 ${(value % 1 ? 0x8000 : 0) + Math.floor(value)} w`);
const kill = () => untilRestartedBy((pid) => sh(`kill -KILL ${pid}`));

describe("a house, with eight sensors that hang", () => {
  it("sets a fan's speed on the PCA9685 by the LM75's temperature", async () => {
    setCelsius(20);
    sh(`mkfifo -m 644 /opt/pipe; /job/tree/scripts/install ${configFile("house.ini", CONFIG)}`);
    for (const [celsius, duty] of [
      [20, 0],
      [31.5, 0.55],
      [40, 1],
      [27, 0.1],
      [26, 0],
    ]) {
      setCelsius(celsius);
      await sleep(15_000);
      assertNear(pca9685Duty(0), duty, 0.001);
      assert.equal(levelOf(FORWARD), Math.ceil(duty));
    }
  });

  it("goes to on_fault while the LM75's driver is unbound, and recovers", async () => {
    const log = logFromNow();
    sh("echo 0-0048 >/sys/bus/i2c/drivers/lm75/unbind");
    await sleep(61_000);
    assertNear(pca9685Duty(0), 0.8, 0.001);
    assert.match(log("-p warning"), /sensor\.air has had no good reading for 1m: no hwmon devices are called lm75/);
    sh("echo 0-0048 >/sys/bus/i2c/drivers/lm75/bind");
    await until("the fan stops", () => pca9685Duty(0) === 0);
  });

  it("reads the ADS1115 through IIO, in volts", async () => {
    assert.equal(levelOf(HIGH_VOLTAGE), 0);
    sh("i2cset -f -y 0 0x49 0 0x0040 w");
    await until("half of its range reads as 1.024 V", () => levelOf(HIGH_VOLTAGE) === 1);
  });

  it("keeps an alarm armed across SIGKILL, and its entry delay running across another", async () => {
    await press(ARM);
    await sleep(31_000);
    const log = logFromNow();
    await kill();
    assert.match(log(), /alarm\.home armed_away \(at start\)/);
    startTrace();
    const openedAt = Number(process.hrtime.bigint()) / 1e6;
    setInput(DOOR, true);
    await sleep(5000);
    await kill();
    await sleep(40_000);
    const [on, off] = writesTo(SIREN).slice(-2);
    assert.deepEqual([on.level, off.level], [1, 0]);
    assertNear(on.ms - openedAt, 30_050, 50);
    assertNear(off.ms - on.ms, 10_000, 50);
    assert.match(sh("homewire audit"), /alarm\.home +alert +tripped by contact\.door/);
  });

  it("runs a schedule only once the clock is synchronised, and follows a step", async () => {
    sh("date -s '2027-01-01 19:00 UTC'");
    await sleep(60_000);
    assert.equal(levelOf(PORCH), 0);
    sh("/job/sync-clock");
    await until("the porch is lit", () => levelOf(PORCH) === 1, 11_000);
    sh("date -s '2027-01-01 22:59 UTC'; /job/sync-clock");
    await sleep(58_000);
    assert.equal(levelOf(PORCH), 1);
    await sleep(3000);
    assert.equal(levelOf(PORCH), 0);
  });

  it("reports those sensors as failed, and stops cleanly although their reads never end", () => {
    assert.match(
      sh("journalctl -u homewire -o cat"),
      /sensor\.hung7 has had no good reading for 1m: it does not answer/,
    );
    sh("systemctl stop homewire");
    assert.equal(property("Result"), "success");
  });
});

describe("under its unit, with a broker", () => {
  it("logs in with a systemd credential, publishes a press, obeys, and leaves its will", async () => {
    const log = logFromNow();
    const config = `[service]\nname = house\n${startBroker()}[button.a]\npin = ${ARM}\n[relay.a]\npin = ${PORCH}`;
    sh(`/job/tree/scripts/reconfigure ${configFile("mqtt.ini", config)}`);
    const retained = (topic) => attempt(`mosquitto_sub ${LOGIN} -C 1 -W 1 -t homewire/house/${topic}`).output;
    await until("it is online", () => retained("status") === "online");
    setInput(ARM, false);
    await until("the press is published", () => retained("button.a/state") === '{"state":"pressed"}');
    sh(`mosquitto_pub ${LOGIN} -t homewire/house/relay.a/set -m ON`);
    await until("the relay is on", () => levelOf(PORCH) === 1);
    assert.doesNotMatch(log("-p warning"), /mqtt|broker/);
    sh(`kill -KILL ${mainPid()}; sleep 1`);
    assert.equal(retained("status"), "offline");
  });
});
