// Living with the installed service: its socket, reloads, recordings, doctor, and gpio before it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { describe, it } from "node:test";
import { ask } from "../../../src/control/client.ts";
import {
  assertNear,
  attempt,
  cycleDuties,
  levelOf,
  mean,
  pca9685Duty,
  press,
  read,
  setInput,
  sh,
  sleep,
  startTrace,
  until,
  writesTo,
} from "./board.ts";
import { CONFIG, configFile, logFromNow, mainPid, property, untilRestartedBy } from "./installed.ts";
import { cardFrame, keyFrames, sendFrames } from "./reader.ts";

const [BUTTON, LAMP, STEADY, STRIKE, WINDOW, SIREN, SPARE] = [25, 12, 16, 17, 27, 20, 26];
const SOCKET = "/run/homewire/control.sock";
const GPIO = "/job/tree/dist/homewire.cjs gpio";
const HOUSE = `
[chip.pwm]
device = 0-0040
[button.a]
pin = ${BUTTON}
[light.a]
pin = ${LAMP}
[lightswitch.a]
button = a
light = a
[relay.steady]
pin = ${STEADY}
[light.dimmed]
pwm = pwm:0
gamma = 1
[access]
tokens = tokens.json
[wiegand.a]
d0 = 23
d1 = 24
[strike.a]
pin = ${STRIKE}
[door.a]
reader = a
strike = a
[contact.window]
pin = ${WINDOW}
pull = none
active = high
[relay.siren]
pin = ${SIREN}
[alarm.a]
instant = window
siren = siren
exit_delay = 1s
siren_time = 5s
[sensor.air]
source = hwmon:lm75/temp1
`;

function inBackground(command) {
  const child = spawn("bash", ["-c", `exec ${command} 2>&1`]);
  const run = { child, output: "", status: once(child, "close").then(([status]) => status) };
  child.stdout.on("data", (data) => {
    run.output += data;
  });
  return run;
}

const untilHeld = (line) =>
  until("it holds the line", () => new RegExp(`line +${line}:.*homewire gpio`).test(sh("gpioinfo")));

describe("gpio", () => {
  it("finds the chips, and reads", () => {
    assert.match(sh(`${GPIO} detect`), /pinctrl-bcm2711 .* 58 lines[\s\S]*0-0040 +17 channels/);
    setInput(SPARE, true);
    assert.match(sh(`${GPIO} readall`), /in +high +25 +GPIO26 +37/);
    assert.deepEqual([sh(`${GPIO} read BOARD37`), sh(`${GPIO} read 26 --pull down`)], ["high", "low"]);
  });

  it("writes, toggles, blinks and dims", () => {
    const levelsDuring = (words) => {
      startTrace();
      sh(`${GPIO} ${words}`);
      return writesTo(SPARE)
        .map(({ level }) => level)
        .join("");
    };
    assert.equal(levelsDuring("write 26 high --for 100ms"), "10");
    assert.equal(levelsDuring("toggle 26"), "1");
    assert.equal(levelsDuring("blink 26 --every 100ms --for 450ms"), "101010");
    levelsDuring("pwm 26 25% --for 200ms");
    assertNear(mean(cycleDuties(SPARE).slice(1, -1)), 0.25, 0.01);
  });

  it("waits for an edge, and measures bounce", async () => {
    assert.equal(attempt(`${GPIO} wait 26 --for 100ms`).status, 1);
    const waiting = inBackground(`${GPIO} wait 26 falling`);
    await untilHeld(SPARE);
    await press(SPARE);
    assert.deepEqual([await waiting.status, waiting.output], [0, "low\n"]);
    const monitor = inBackground(`${GPIO} monitor 26 --count 1`);
    await until("it listens", () => monitor.output.includes("It is high"));
    for (const high of [false, true, false]) {
      setInput(SPARE, high);
      await sleep(8);
    }
    assert.equal(await monitor.status, 0);
    assert.match(monitor.output, /low +3 edges[\s\S]*debounce = 20ms/);
  });
});

describe("the installed service", () => {
  it("answers root and its group, and nobody else", () => {
    sh(`/job/tree/scripts/install ${configFile("house.ini", HOUSE)}`);
    const statusAs = (group) => attempt(`setpriv --reuid=nobody --regid=${group} --clear-groups homewire status`);
    assert.match(statusAs("homewire").output, /^door\.a +locked +since /m);
    assert.match(statusAs("nogroup").output, /no permission/);
  });

  it("is found sound by doctor, which sees a busy line and a rival", async (context) => {
    assert.match(sh("homewire doctor"), /lines can be had[\s\S]*sensor\.air reads[\s\S]*gpio=12,16,17,20=op,dl/);
    const holder = spawn("gpioset", ["--mode=signal", "gpiochip0", `${SPARE}=0`]);
    context.after(() => holder.kill());
    sh("systemd-run --unit diyac sleep infinity");
    const { status, output } = attempt(`homewire doctor ${configFile("busy.ini", `[relay.a]\npin = ${SPARE}`)}`);
    assert.equal(status, 1);
    assert.match(output, /GPIO26 is held by "gpioset"[\s\S]*diyac\.service is active/);
    sh("systemctl stop diyac");
  });

  it("refuses a bad config and a busy pin, and runs on", async (context) => {
    const holder = spawn("gpioset", ["--mode=signal", "gpiochip0", `${SPARE}=0`]);
    context.after(() => holder.kill());
    const [pid, log] = [mainPid(), logFromNow()];
    sh("homewire do steady on");
    startTrace();
    for (const [pin, reason] of [
      ["BOARD6", /ground/],
      [SPARE, /held by "gpioset"/],
    ]) {
      writeFileSync(CONFIG, HOUSE.replace(`pin = ${STEADY}`, `pin = ${pin}`));
      assert.notEqual(attempt("systemctl reload homewire").status, 0);
      assert.match(log("-p err"), reason);
    }
    assert.deepEqual([mainPid(), property("ActiveState"), writesTo(STEADY), levelOf(STEADY)], [pid, "active", [], 1]);
    assert.equal(read("/etc/homewire/last-good.ini"), HOUSE.trim());
  });

  it("loses no press and disturbs no output in 100 reloads", async (context) => {
    sh("homewire do dimmed set 40%; homewire do alarm.a arm_away; echo 1 >/sys/kernel/tracing/events/pwm/enable");
    const [pid, log] = [mainPid(), logFromNow()];
    startTrace();
    let [presses, isDone] = [0, false];
    const traffic = (async () => {
      for (; !isDone; presses++) {
        for (const high of [false, true]) {
          setInput(BUTTON, high);
          await sleep(31);
        }
      }
    })();
    for (let round = 1; round <= 100; round++) {
      writeFileSync(CONFIG, `${HOUSE}${round % 2 ? `[relay.spare]\npin = ${SPARE}` : ""}`);
      if (round % 25 === 0) assert.equal(await inBackground("systemctl reload homewire").status, 0);
      else if (round % 10 === 0) process.kill(pid, "SIGHUP");
      else assert.match((await ask(SOCKET, { command: "reload" })).summary, /(added|removed) relay\.spare/);
      await sleep(200 + round);
    }
    isDone = true;
    await traffic;
    context.diagnostic(`${presses} presses`);
    assert.equal(log().match(/reloaded: (added|removed)/g).length, 100);
    assert.ok(presses > 300);
    assert.deepEqual(
      writesTo(LAMP).map(({ level }) => level),
      Array.from({ length: presses }, (_, index) => 1 - (index % 2)),
    );
    assert.deepEqual([STEADY, STRIKE, SIREN].flatMap(writesTo), []);
    // The chip's health check sends the same wave again, by way of a period that is 1 ns longer.
    const waves = read("/sys/kernel/tracing/trace").match(/pwm_apply.*/g) ?? [];
    const isSame = (wave) => / period=250000[01] duty_cycle=1000000 polarity=0 enabled=1 /.test(wave);
    assert.deepEqual(
      waves.filter((wave) => !isSame(wave)),
      [],
    );
    assertNear(pca9685Duty(0), 0.4, 0.001);
    assert.equal(mainPid(), pid);
    assert.match(sh("homewire status"), /alarm\.a +armed_away/);
  });

  it("enrols a card, and makes a recording that replays to the same history", async () => {
    const enrol = inBackground("homewire token enrol owner");
    await until("it waits", () => enrol.output.includes("Show the card"));
    sendFrames([cardFrame(1, 7)]);
    assert.equal(await enrol.status, 0, enrol.output);
    sh("homewire token add guest --code 987654");
    const watch = inBackground("homewire watch --json");
    await sleep(2000);
    sendFrames([cardFrame(1, 7), ...keyFrames("987654#111#")]);
    await press(BUTTON);
    setInput(WINDOW, true);
    await sleep(7000);
    sh("homewire do alarm.a disarm");
    assert.match(sh("homewire why light.a"), /because the pin of button\.a changed/);
    sh("homewire record /job/night.scenario");
    await sleep(100);
    watch.child.kill();
    assert.doesNotMatch(read("/job/night.scenario"), /"987654|070001/);

    sh(`mkdir /job/laptop; cp ${CONFIG} /job/laptop`);
    const { history } = JSON.parse(
      sh("homewire simulate /job/laptop/homewire.ini /job/night.scenario --json 2>/dev/null"),
    );
    const changes = (entries) => entries.filter(({ type }) => type === "change");
    const seen = changes(
      watch.output
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    );
    const replayed = changes(history).slice(-seen.length);
    const words = ({ id, state }) => `${id} ${state}`;
    assert.deepEqual(replayed.map(words), seen.map(words));
    assert.ok(["strike.a on", "relay.siren on", "relay.siren off"].every((change) => seen.map(words).includes(change)));
    for (const [index, { time }] of seen.entries())
      assertNear(Date.parse(time) - Date.parse(seen[0].time), replayed[index].ms - replayed[0].ms, 20);
  });

  it("after a crash, sets the stop level of an output that a reload added", async () => {
    sh(
      `/job/tree/scripts/reconfigure ${configFile("more.ini", `${HOUSE}[relay.spare]\npin = ${SPARE}`)}; homewire do spare on`,
    );
    startTrace();
    await untilRestartedBy((pid) => sh(`kill -KILL ${pid}`));
    assert.deepEqual(
      writesTo(SPARE).map(({ level }) => level),
      [0, 0],
    );
  });

  it("is restarted by reconfigure for a change that a reload cannot make", () => {
    const pid = mainPid();
    sh(`/job/tree/scripts/reconfigure ${configFile("chip.ini", `[service]\nchip = pinctrl-bcm2711\n${HOUSE}`)}`);
    assert.notEqual(mainPid(), pid);
  });
});
