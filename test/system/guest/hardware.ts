// The Linux port and `homewire run`, against the kernel and without systemd.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, it } from "node:test";
import { loadAddon } from "../../../src/hardware/linux/addon.ts";
import { LinuxPort } from "../../../src/hardware/linux/linux-port.ts";
import { SystemClock } from "../../../src/service/system-clock.ts";
import { portSuite } from "../../hardware/port-suite.ts";
import {
  assertNear,
  attempt,
  cycleDuties,
  levelOf,
  mean,
  pca9685Duty,
  press,
  read,
  readTrace,
  setInput,
  sh,
  sleep,
  startTrace,
  until,
  writesTo,
} from "./board.ts";
import { configFile } from "./installed.ts";

const HOMEWIRE = "/job/tree/dist/homewire.cjs";
const NEVER = Number.POSITIVE_INFINITY;
const clock = new SystemClock(() => true);
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function openPort(context) {
  const named = [
    { name: "dimmer", device: "0-0040" },
    { name: "expander", label: "0-0020" },
    { name: "same", device: "0-0020" },
  ];
  const port = new LinuxPort({ addon: loadAddon(), chips: { named } });
  context?.after(() => port.close());
  return port;
}

const runToEnd = (config, as = "") =>
  attempt(`${as} ${HOMEWIRE} run ${configFile("a.ini", config)} --state-dir /tmp/a`);

async function startHomewire(context, config) {
  const child = spawn(HOMEWIRE, ["run", configFile("b.ini", config), "--state-dir", sh("mktemp -d")]);
  const service = { child, log: "", exited: new Promise((resolve) => child.on("close", resolve)) };
  child.stdout.on("data", (data) => {
    service.log += data;
  });
  context.after(async () => {
    child.kill();
    await service.exited;
  });
  await until("it runs", () => / runs |stopped/.test(service.log));
  assert.match(service.log, / runs /);
  return service;
}

describe("the port suite", () => {
  portSuite(it, () => ({
    port: openPort(),
    now: () => clock.now(),
    setInput,
    levelOf,
    async dutyOver(line, ms) {
      startTrace();
      await sleep(ms);
      const duties = cycleDuties(line);
      return duties.length > 0 ? mean(duties) : levelOf(line);
    },
    wait: sleep,
    block,
  }));
});

describe("the timing thread", () => {
  it("holds 20% at 1 kHz in every cycle while JavaScript spins", (context) => {
    const pwm = { source: "software", hertz: 1000 };
    openPort(context).openOutput({ owner: "light.a", pin: { line: 18 }, offDuty: 0, pwm }, 0.2, NEVER);
    block(10);
    startTrace();
    for (const end = clock.now() + 200_000; clock.now() < end; );
    const duties = cycleDuties(18);
    assert.ok(duties.length >= 195, `${duties.length} cycles`);
    for (const duty of duties) assertNear(duty, 0.2, 0.02);
    context.diagnostic(`mean ${mean(duties).toFixed(4)}, from ${Math.min(...duties)} to ${Math.max(...duties)}`);
  });

  it("ends a 100 ms pulse within 1 ms while JavaScript is blocked for 6 s", (context) => {
    const line = openPort(context).openOutput({ owner: "relay.a", pin: { line: 17 }, offDuty: 0 }, 0, NEVER);
    startTrace();
    line.write(1, clock.now() + 100_000);
    block(6000);
    const [on, off, ...rest] = writesTo(17);
    assert.deepEqual([on.level, off.level, rest], [1, 0, []]);
    assertNear(off.ms - on.ms, 100, 1);
    context.diagnostic(`it lasted ${(off.ms - on.ms).toFixed(3)} ms`);
  });
});

describe("kernel PWM, through the PCA9685's driver", () => {
  const channel = (line, hertz) => ({
    owner: `light.l${line}`,
    pin: { chip: "dimmer", line },
    offDuty: 0,
    pwm: { source: "channel", hertz },
  });
  const attribute = (line, name) => Number(read(`/sys/class/pwm/pwmchip0/pwm${line}/${name}`));

  it("has its period and duty, and meets a deadline while JavaScript is blocked", (context) => {
    openPort(context).openOutput(channel(0, 1000), 0.2, clock.now() + 5_000_000);
    block(200);
    assert.deepEqual([attribute(0, "period"), attribute(0, "duty_cycle")], [1_000_000, 200_000]);
    assertNear(pca9685Duty(0), 0.2, 0.001);
    block(5000);
    assert.equal(pca9685Duty(0), 0);
  });

  it("takes a new frequency although the last run left several channels enabled", () => {
    for (const hertz of [1000, 200, 800]) {
      const port = openPort();
      port.verify([], [channel(0, hertz), channel(1, hertz)]);
      for (const line of [0, 1]) port.openOutput(channel(line, hertz), 0.5, NEVER);
      port.close();
      for (const line of [0, 1])
        assert.deepEqual([attribute(line, "period"), attribute(line, "enable")], [1e9 / hertz, 1]);
      assertNear(pca9685Duty(1), 0.5, 0.001);
    }
  });

  it("explains two frequencies on one chip, and a channel that another homewire drives", (context) => {
    const port = openPort(context);
    port.openOutput(channel(0, 800), 0, NEVER);
    assert.throws(() => port.openOutput(channel(2, 300), 0.5, NEVER), /one frequency for all its channels/);
    assert.throws(() => openPort(context).openOutput(channel(0, 800), 1, NEVER), /driven by another homewire/);
  });
});

describe("a second chip", () => {
  it("is found by label and by device, and drives an output", (context) => {
    const port = openPort(context);
    port.openOutput({ owner: "relay.a", pin: { chip: "expander", line: 1 }, offDuty: 0 }, 1, NEVER);
    port.openOutput({ owner: "relay.b", pin: { chip: "same", line: 3 }, offDuty: 0 }, 1, NEVER);
    assert.equal(sh("i2cget -f -y 0 0x20 1"), "0x0a");
  });
});

describe("homewire run", () => {
  const SWITCH = "[button.a]\npin = 25\n[relay.a]\npin = 17\n[lightswitch.a]\nbutton = a\nlight = a\n";

  it("touches no pin with a bad config", () => {
    startTrace();
    assert.equal(runToEnd("[relay.a]\npin = 17\nstart = on\n[button.a]\npin = 25\ndebounce = 20").status, 2);
    assert.deepEqual(readTrace(), []);
  });

  it("names the holder of a busy line, and drives no other line meanwhile", async (context) => {
    const holder = spawn("gpioset", ["--mode=signal", "gpiochip0", "27=0"]);
    context.after(() => holder.kill());
    await sleep(500);
    startTrace();
    const { status, output } = runToEnd("[relay.a]\npin = 17\nstart = on\n[relay.b]\npin = 27");
    assert.equal(status, 1);
    assert.match(output, /relay\.b: GPIO27 is held by "gpioset"\. Stop that program/);
    assert.deepEqual(writesTo(17), []);
  });

  it("names the remedy for a missing permission and a missing chip", () => {
    const asNobody = "setpriv --reuid=nobody --regid=nogroup --clear-groups";
    assert.match(
      runToEnd(SWITCH, asNobody).output,
      /no permission to open \/dev\/gpiochip0\. Add this user to the group gpio/,
    );
    const elsewhere = runToEnd(`[service]\nchip = other\n${SWITCH}`);
    assert.match(elsewhere.output, /no GPIO chip is labelled other\. There is: pinctrl-bcm2711/);
    const pwm = runToEnd("[chip.x]\ndevice = 0-0040\n[light.a]\npwm = x:0", asNobody);
    assert.match(pwm.output, /no permission to write \S+pwm0\/period\. Add this user/);
  });

  it("decodes presses that were made during a stall by their own times", async (context) => {
    const { child } = await startHomewire(context, SWITCH);
    startTrace();
    child.kill("SIGSTOP");
    for (const ms of [100, 5, 100, 5, 100]) await press(25, ms);
    child.kill("SIGCONT");
    await sleep(500);
    assert.deepEqual(
      writesTo(17).map(({ level }) => level),
      [1, 0, 1],
    );
  });

  it("reports lost edges, and ends on the true level", async (context) => {
    const service = await startHomewire(context, "[contact.a]\npin = 24");
    service.child.kill("SIGSTOP");
    for (let edge = 0; edge < 301; edge++) {
      setInput(24, edge % 2 === 1);
      block(1);
    }
    service.child.kill("SIGCONT");
    await sleep(500);
    assert.match(service.log, /warning contact\.a lost 45 edges/);
    assert.deepEqual(service.log.match(/contact\.a (open|closed)/g), ["contact.a open", "contact.a closed"]);
  });

  it("finds a Pi 5's header under a new number, beside a link and without sysfs GPIO", async (context) => {
    const bank = (name, label) =>
      `mkdir -p ${name}/bank0; echo 54 >${name}/bank0/num_lines; printf ${label} >${name}/bank0/label`;
    sh(`cd /sys/kernel/config/gpio-sim; echo 0 >header/live
      for n in $(seq 10); do ${bank("inner$n", "gpio-brcmstb@$n")}; echo 1 >inner$n/live; done
      ${bank("rp1", "pinctrl-rp1")}; echo 1 >rp1/live; echo 0 >inner3/live; mount -t tmpfs none /sys/class/gpio`);
    const chip = read("/sys/kernel/config/gpio-sim/rp1/bank0/chip_name");
    assert.match(chip, /^gpiochip1\d$/);
    assert.ok(!existsSync("/dev/gpiochip4"));
    sh(`ln -s ${chip} /dev/gpiochip4`);
    const service = await startHomewire(context, `[relay.b]\npin = GPIO16\nstart = on\n${SWITCH}`);
    assert.equal(read(`/sys/bus/gpio/devices/${chip}/sim_gpio16/value`), "1");

    sh("echo 0 >/sys/kernel/config/gpio-sim/rp1/live");
    assert.equal(await service.exited, 1, "a service whose chip is gone does not stay up, deaf");
    assert.match(service.log, /button\.a: GPIO25 has gone, with its chip/);
  });
});
