// Expanders, converters, a keypad and a display: installed, and on the kernel's real drivers.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { ask } from "../../../src/control/client.ts";
import {
  assertNear,
  attempt,
  levelOf,
  pca9685Duty,
  press,
  readTrace,
  setInput,
  sh,
  sleep,
  startTrace,
  until,
  writesTo,
} from "./board.ts";
import { addChips, bitOf, displayRows, look, put, setOutside } from "./chips.ts";
import { CONFIG, configFile, logFromNow, mainPid, property, untilRestartedBy, useStaller } from "./installed.ts";

const [EXIT, STRIKE, BUZZER, KNOB_A, KNOB_B] = [25, 17, 18, 23, 24];
const [WALL, WINDOW, LAMP, PUMP] = [0, 9, 1, 8];
/** Its prescaler and its first channels, as they are at power-on. */
const POWER_PCA9685_ON = "i2cset -f -y 0 0x40 0xfe 0x1e; for at in 9 13 17 21; do i2cset -f -y 0 0x40 $at 0x10; done";
const SOCKET = "/run/homewire/control.sock";
const HOUSE = `
[access]\ntokens = /opt/tokens.json
[log]\nlevel = debug
[chip.mcp]\nlabel = MCP23017
[chip.keys]\ndevice = 1-0021
[chip.pca]\ndevice = 1-0022
[chip.shift]\nlabel = 74hc595
[chip.pwm]\ndevice = 0-0040
[chip.soc]\nlabel = soc
[chip.dac]\ndevice = 1-0060
[button.wall]\npin = mcp:${WALL}
[contact.window]\npin = mcp:${WINDOW}
[relay.lamp]\npin = mcp:${LAMP}
[relay.pump]\npin = mcp:${PUMP}\nactive = low
[lightswitch.wall]\nbutton = wall\nlight = lamp
[button.shed]\npin = pca:0
[relay.shed]\npin = pca:7
[relay.shifted]\npin = shift:3
[lightswitch.shed]\nbutton = shed\nlight = relay.shed, shifted
[keypad.front]\nrows = keys:0, keys:1, keys:2, keys:3\ncolumns = keys:4, keys:5, keys:6, keys:7
[keypad.back]\nrows = soc:0, soc:1\ncolumns = soc:2, soc:3\nlayout = 47 1#
[button.exit]\npin = ${EXIT}
[button.polled]\npin = soc:4
[strike.front]\npin = ${STRIKE}
[door.front]\nreader = keypad.front, back\nstrike = front\nexit_button = exit, polled\nunlock_time = 1s
[rgb_light.strip]\nred = pwm:0\ngreen = pwm:1\nblue = pwm:2\nfrequency = 50Hz\ngamma = 1
[servo.flap]\npwm = pwm:3
[analog.valve]\npin = dac:0
[encoder.knob]\na = ${KNOB_A}\nb = ${KNOB_B}
[dimmer.valve]\nencoder = knob\nlight = valve
[buzzer.chime]\npin = ${BUZZER}\npwm = software\nfrequency = 1kHz
[sensor.ads]\nsource = iio:ads1015/in_voltage0
[sensor.mcp]\nsource = iio:mcp3008/in_voltage2\nreference = 3.3
[sensor.lux]\nsource = iio:bh1750/in_illuminance
[sensor.pressure]\nsource = iio:bme280/in_pressure
[sensor.air]\nsource = iio:bmp180/in_temp
[sensor.damp]\nsource = iio:dht11/in_humidityrelative
[display.hall]\nline1 = Air {air}\nline2 = Lamp {lamp}
`;

const mcp = (line) => bitOf("mcp_pins", line);
const now = () => Number(process.hrtime.bigint()) / 1e6;

/** As `homewire do`, without the seconds that starting Node takes here. */
function run(line) {
  const [id, ...words] = line.split(" ");
  return ask(SOCKET, { command: "do", id, words });
}

async function states() {
  const { things } = await ask(SOCKET, { command: "status" });
  return Object.fromEntries(things.map((thing) => [thing.id, thing]));
}

async function pressOn(outside, line) {
  for (const high of [false, true]) {
    setOutside(outside, line, high);
    await sleep(200);
  }
}

async function typeCode(keypad, layout) {
  for (const key of "4711#") {
    for (const place of [layout.indexOf(key), -1]) {
      put(keypad, place);
      await sleep(120);
    }
  }
}

/** The time from the exit button's edge to the strike's write, less the debounce. */
async function exitDelay() {
  startTrace();
  const pressedAt = now();
  await press(EXIT);
  await sleep(1000);
  return writesTo(STRIKE)[0].ms - pressedAt - 20;
}

describe("a house full of chips", () => {
  it("starts without a glitch on an active-low relay, and with nothing unavailable", async () => {
    addChips();
    put("adc_counts", 512);
    put("light_counts", 600);
    setOutside("mcp_outside", WINDOW, false);
    sh(`i2cset -f -y 0 0x49 0 0x0040 w; ${POWER_PCA9685_ON}`);
    sh(`echo '[{"user": "owner", "type": "code", "token": "4711"}]' >/opt/tokens.json; chmod 644 /opt/tokens.json`);
    const log = logFromNow();
    startTrace();
    sh(`/job/tree/scripts/install ${configFile("parts.ini", HOUSE)}`);
    await sleep(3000);
    assert.deepEqual([mcp(LAMP), mcp(PUMP), bitOf("pca_pins", 7)], [0, 1, 0]);
    const base = Number(sh("cat /sys/bus/i2c/devices/1-0020/gpio/*/base")) - 512;
    assert.deepEqual(
      writesTo(base + PUMP).map(({ level }) => level),
      [1],
    );
    assert.doesNotMatch(log(), /unavailable/);
  });

  it("reads the ADS1115, MCP3008, BH1750, BME280, BMP180 and DHT22", async () => {
    const things = await states();
    const expected = { ads: 1.024, mcp: 1.65, lux: 500, pressure: 1006.53, air: 15, damp: 45.6 };
    for (const [name, value] of Object.entries(expected)) assertNear(things[`sensor.${name}`].value, value, 0.01);
  });

  it("switches outputs on the MCP23017, PCA9554 and 74HC595 by polled buttons", async () => {
    await pressOn("mcp_outside", WALL);
    await pressOn("pca_outside", 0);
    assert.deepEqual([mcp(LAMP), bitOf("pca_pins", 7), look("shifted")], [1, 1, "8"]);
  });

  it("polls each chip in one transfer, however many inputs it has", async () => {
    put("transfers", 0);
    await sleep(2000);
    assertNear(Number(look("transfers")), 3 * 100, 15);
  });

  it("mixes a colour and points a servo on the PCA9685", async () => {
    await run("strip colour ff8000");
    await run("flap angle 90");
    await sleep(100);
    for (const [channel, duty] of [1, 128 / 255, 0, 1.5 / 20].entries()) assertNear(pca9685Duty(channel), duty, 0.001);
  });

  it("sets the PCA9685 up again after it has lost its supply", async () => {
    sh(POWER_PCA9685_ON);
    await until("the servo has its pulses", () => pca9685Duty(3) > 0);
    await sleep(500);
    assert.deepEqual([sh("i2cget -f -y 0 0x40 0xfe"), pca9685Duty(0)], ["0x79", 1]);
  });

  it("turns the MCP4725 up by an encoder", async () => {
    for (let click = 0; click < 10; click++) {
      for (const [line, high] of [
        [KNOB_A, false],
        [KNOB_B, false],
        [KNOB_A, true],
        [KNOB_B, true],
      ]) {
        setInput(line, high);
        await sleep(3);
      }
    }
    await sleep(100);
    assert.equal(look("dac_counts"), "2048");
  });

  it("plays a tone at its pitch", async () => {
    startTrace();
    await run("chime tone a4 1s");
    await sleep(1500);
    assertNear(writesTo(BUZZER).filter(({ level }) => level === 1).length, 440, 2);
  });

  it("shows live states on the HD44780, and a message as plain text", async () => {
    assert.deepEqual([displayRows(), look("is_lit")], [["Air 15\xdfC", "Lamp on"], "Y"]);
    await run("display.hall show Parcel \x1b[2J at the back door");
    await sleep(500);
    assert.deepEqual(displayRows(), ["Parcel ?[2J at", "the back door"]);
  });

  it("opens the door by a keypad on the PCF8574, and keeps the code out of the log and a recording", async () => {
    const log = logFromNow();
    await typeCode("key", "123A456B789C*0#D");
    assert.equal(levelOf(STRIKE), 1);
    await sleep(1500);
    assert.match(log(), /granted/);
    assert.doesNotMatch(log() + sh("homewire record"), /\b4711\b|keys:\d/);
  });

  it("opens it by a keypad on the board's own chip, which is not scanned while no key is down", async () => {
    put("row_changes", 0);
    await sleep(2000);
    assert.equal(look("row_changes"), "0");
    await typeCode("board_key", "471#");
    assert.equal(levelOf(STRIKE), 1);
    await sleep(1500);
  });

  it("polls a line of that chip that has no interrupt", async () => {
    put("is_button_down", 1);
    await sleep(100);
    assert.equal(levelOf(STRIKE), 1);
    put("is_button_down", 0);
    await sleep(1500);
  });

  it("is sound by doctor, and shows the chips' pins in pinout", () => {
    const { output } = attempt(`homewire doctor ${CONFIG}`);
    assert.doesNotMatch(output, /^problem/m);
    assert.match(output, /^ok +chip\.mcp: 4 lines can be had$/m);
    assert.match(sh("homewire pinout"), /^mcp:1 +high +relay\.lamp$/m);
  });

  it("goes on while the expander is unbound, and restores its levels when it is bound again", async () => {
    const [pid, log] = [mainPid(), logFromNow()];
    sh("echo 1-0020 >/sys/bus/i2c/drivers/mcp230xx/unbind");
    // As after a power cycle: every pin is an input again.
    sh("i2ctransfer -y 1 w3@0x20 0x00 0xff 0xff; i2ctransfer -y 1 w3@0x20 0x14 0 0");
    setOutside("mcp_outside", LAMP, false);
    await sleep(3000);
    assert.deepEqual([(await states())["relay.lamp"].state, mcp(LAMP)], ["unavailable", 0]);
    assert.ok((await exitDelay()) < 5);
    setOutside("mcp_outside", WINDOW, true);
    sh("echo 1-0020 >/sys/bus/i2c/drivers/mcp230xx/bind");
    await until("the lamp is lit again", () => mcp(LAMP) === 1, 3000);
    await sleep(500);
    assert.deepEqual([mcp(PUMP), mainPid()], [1, pid]);
    assert.deepEqual(log().match(/chip\.mcp is \w+|contact\.window (unavailable|open|closed)|button\.wall press/g), [
      "chip.mcp is unavailable",
      "contact.window unavailable",
      "chip.mcp is back",
      "contact.window open",
    ]);
    await pressOn("mcp_outside", WALL);
    assert.equal(mcp(LAMP), 0);
  });

  it("takes neither garbled reads nor a dead bus for a press", async () => {
    const log = logFromNow();
    for (let noise = 0; noise < 30; noise++) {
      put("garbled_reads", 1);
      await sleep(47);
    }
    assert.doesNotMatch(log(), /unavailable/);
    put("is_dead", 1);
    await sleep(3000);
    assert.equal((await states())["button.wall"].state, "unavailable");
    put("is_dead", 0);
    await sleep(3000);
    assert.equal((await states())["button.wall"].state, "released");
    assert.doesNotMatch(log(), /press|contact\.window closed|denied/);
    assert.deepEqual([mcp(LAMP), mcp(PUMP), bitOf("pca_pins", 7)], [0, 1, 1]);
  });

  it("switches off what it could not while the bus was dead, although the driver hid the failed write", async () => {
    await run("pump pulse 3s");
    await sleep(100);
    assert.equal(mcp(PUMP), 0);
    put("is_dead", 1);
    await sleep(4000);
    put("is_dead", 0);
    await until("the pump is off", () => mcp(PUMP) === 1, 3000);
  });

  it("answers the exit button as fast while each transfer takes two seconds", async (context) => {
    await sleep(2000);
    const usual = await exitDelay();
    put("delay_ms", 2000);
    await run("lamp on");
    const delays = [await exitDelay(), await exitDelay(), await exitDelay()];
    context.diagnostic(`${usual.toFixed(2)} ms past the debounce, and then ${delays.map((ms) => ms.toFixed(2))}`);
    assert.ok(Math.max(...delays) < 5);
    assert.equal((await states())["relay.lamp"].state, "unavailable");
    put("delay_ms", 0);
    await until("the lamp is lit", () => mcp(LAMP) === 1);
    await sleep(10_000);
    assert.deepEqual(
      Object.values(await states()).filter(({ state }) => state === "unavailable"),
      [],
    );
  });

  it("ends a pulse on the expander while JavaScript hangs, and has the stop hook see to the rest after a crash", async (context) => {
    useStaller(context);
    await run("lamp on");
    await run("pump pulse 2s");
    sh(`kill -XCPU ${mainPid()}`);
    await sleep(100);
    assert.equal(mcp(PUMP), 0);
    await sleep(2500);
    assert.deepEqual([mcp(PUMP), mcp(LAMP)], [1, 1]);
    await untilRestartedBy(async (pid) => {
      sh(`kill -KILL ${pid}`);
      await until("the lamp is off", () => mcp(LAMP) === 0, 1900);
    });
  });

  it("takes up a new pin by a reload, without touching the others", async () => {
    await run("lamp on");
    await sleep(100);
    startTrace();
    sh(
      `printf '[relay.new]\\npin = mcp:2\\nstart = on\\n[button.new]\\npin = mcp:3\\n' >>${CONFIG}; systemctl reload homewire`,
    );
    await sleep(500);
    assert.deepEqual([mcp(2), mcp(LAMP), (await states())["button.new"].state], [1, 1, "released"]);
    assert.equal(readTrace().filter(({ access, task }) => access === "set" && task === "homewire-bus").length, 1);
  });

  it("sets every chip's stop levels, and blanks the display", async () => {
    await run("valve volts 2");
    await run("strip on");
    await sleep(500);
    assert.deepEqual([mcp(LAMP), look("dac_counts"), pca9685Duty(0)], [1, "2482", 1]);
    sh("systemctl stop homewire");
    assert.equal(property("Result"), "success");
    assert.deepEqual([mcp(LAMP), mcp(PUMP), look("dac_counts"), pca9685Duty(0), pca9685Duty(3)], [0, 1, "0", 0, 0]);
    assert.deepEqual([displayRows(), look("is_lit")], [["", ""], "N"]);
  });

  it("starts without the expander and the display, and takes them up when they come", async () => {
    const [expander, display] = ["/sys/bus/i2c/drivers/mcp230xx", "/sys/bus/platform/drivers/hd44780"];
    sh(`echo 1-0020 >${expander}/unbind; echo hd44780 >${display}/unbind; systemctl start homewire`);
    assert.ok((await exitDelay()) < 10);
    assert.match(attempt(`homewire doctor ${CONFIG}`).output, /^problem +button\.wall: no driver has MCP23017/m);
    sh(`echo 1-0020 >${expander}/bind; echo hd44780 >${display}/bind`);
    await until("its relay is on", () => mcp(2) === 1, 3000);
    await until("the display is written", () => displayRows()[1] === "Lamp off", 7000);
  });
});
