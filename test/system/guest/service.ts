// The installed service, under systemd.
import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { describe, it } from "node:test";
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
import { CONFIG, configFile, logFromNow, mainPid, property, untilRestartedBy, useStaller } from "./installed.ts";

const BUTTON = { hall: 25, pump: 24, heater: 23, strip: 22 };
const [HALL, PUMP, HEATER, STRIP_CHANNEL] = [12, 5, 17, 3];
const STATE = "/var/lib/homewire/state.json";
const HOUSE = `
[chip.dimmer]
device = 0-0040
[light.hall]
pin = ${HALL}
pwm = auto
gamma = 1
[relay.pump]
pin = ${PUMP}
active = low
[relay.heater]
pin = ${HEATER}
max_on = 2s
[light.strip]
pwm = dimmer:${STRIP_CHANNEL}
[log]
file = /var/log/homewire/house.log
${Object.entries(BUTTON)
  .map(([name, pin]) => `[button.${name}]\npin = ${pin}\n[lightswitch.${name}]\nbutton = ${name}\nlight = ${name}`)
  .join("\n")
  .replace("light = hall", "light = hall\ndim = hold\nlevels = 4\nhold = 1s")}
`;

const restart = () => sh("systemctl restart homewire");
const levels = (line) => writesTo(line).map(({ level }) => level);

async function hallDuty() {
  startTrace();
  await sleep(100);
  const duties = cycleDuties(HALL);
  return duties.length > 0 ? Math.round(mean(duties) * 100) : levelOf(HALL) * 100;
}

/** Switches the hall light on, says how bright it is, and switches it off. */
async function rememberedDuty() {
  await press(BUTTON.hall);
  const duty = await hallDuty();
  await press(BUTTON.hall);
  return duty;
}

describe("the installed service", () => {
  it("never drives an active-low relay low, from install through a restart and a kill", async () => {
    startTrace();
    sh(`/job/tree/scripts/install ${configFile("house.ini", HOUSE)}`);
    restart();
    await untilRestartedBy((pid) => sh(`kill -KILL ${pid}`));
    assert.deepEqual(levels(PUMP), [1, 1, 1, 1], "three starts and the stop hook");
  });

  it("holds its lines by the time it is ready, as its own user, and says what it runs", () => {
    assert.match(sh("systemctl restart homewire; gpioinfo gpiochip0"), /"GPIO5" +"homewire relay\.pump" +output/);
    assert.equal(sh(`ps -o user= -p ${mainPid()}`), "homewire");
    assert.match(property("StatusText"), /runs 12 things, from \/etc\/homewire\/homewire\.ini/);
    assert.match(read(`/proc/${mainPid()}/maps`), /sd-notify.*notify\.node/);
  });

  it("has an exposure of 2.5 or less", (context) => {
    const exposure = Number(
      /exposure level for homewire\.service: ([\d.]+)/.exec(sh("systemd-analyze security homewire"))[1],
    );
    context.diagnostic(`exposure ${exposure}`);
    assert.ok(exposure <= 2.5);
  });

  it("lights the lamp on a press, and logs why", async () => {
    const log = logFromNow();
    assert.equal(levelOf(HALL), 0);
    await press(BUTTON.hall);
    assert.equal(levelOf(HALL), 1);
    await press(BUTTON.hall);
    assert.equal(levelOf(HALL), 0);
    assert.match(log("-p info..info"), /^light\.hall on 100% \(by lightswitch\.hall on button\.hall press\)$/m);
    assert.match(read("/var/log/homewire/house.log"), /info +light\.hall on 100%/);
  });

  it("says which sort of PWM each light got", () => {
    const log = logFromNow();
    restart();
    assert.match(log("-p notice"), /light\.hall uses software PWM: .*dtoverlay=pwm,pin=12,func=4/);
    assert.match(log("-p notice"), /light\.strip uses the kernel's PWM: channel 3 of 0-0040/);
    assert.equal(log("-p warning"), "");
  });

  it("stays up and quiet for ten idle minutes", async (context) => {
    const pid = mainPid();
    const wakeUps = () =>
      readdirSync(`/proc/${pid}/task`)
        .map((task) => Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(read(`/proc/${pid}/task/${task}/status`))[1]))
        .reduce((sum, count) => sum + count);
    const before = wakeUps();
    await sleep(600_000);
    assert.equal(mainPid(), pid);
    context.diagnostic(`${((wakeUps() - before) / 600).toFixed(2)} wake-ups a second`);
    assert.ok(wakeUps() - before < 600);
  });

  it("remembers a level across a restart and a kill", async () => {
    await press(BUTTON.hall, 1500);
    restart();
    assert.equal(await hallDuty(), 0);
    assert.equal(await rememberedDuty(), 25);
    await press(BUTTON.hall, 1500);
    await sleep(1000);
    await untilRestartedBy((pid) => sh(`kill -KILL ${pid}`));
    assert.equal(await rememberedDuty(), 50);
  });

  it("sets the stop levels after SIGKILL, kernel PWM included, with the config broken", async (context) => {
    context.after(() => {
      writeFileSync(CONFIG, HOUSE);
      restart();
    });
    await press(BUTTON.pump);
    await press(BUTTON.strip);
    assert.deepEqual([levelOf(PUMP), pca9685Duty(STRIP_CHANNEL)], [0, 1]);
    writeFileSync(CONFIG, "[relay.pump\npin = ");
    const log = logFromNow();
    startTrace();
    sh(`kill -KILL ${mainPid()}`);
    await until("systemd has given up", () => property("ActiveState") === "failed");
    assert.deepEqual([levels(PUMP), pca9685Duty(STRIP_CHANNEL)], [[1], 0]);
    assert.match(log("-p warning"), /did not stop cleanly\. Set the stop levels of 4 outputs/);
    assert.match(log("-p err"), /homewire\.ini:1: error: the section's \] is missing/);
  });

  it("sets the stop levels itself at a clean stop", async () => {
    await press(BUTTON.pump);
    await press(BUTTON.strip);
    startTrace();
    sh("systemctl stop homewire");
    assert.deepEqual([levels(PUMP), pca9685Duty(STRIP_CHANNEL), property("Result")], [[1], 0, "success"]);
    restart();
  });

  it("is restarted by the watchdog when frozen, which releases the relay", async () => {
    await press(BUTTON.pump);
    const log = logFromNow();
    startTrace();
    await untilRestartedBy((pid) => sh(`kill -STOP ${pid}`));
    assert.match(log(), /Watchdog timeout/);
    assert.deepEqual(levels(PUMP), [1, 1], "the stop hook, then the new start");
  });

  it("ends max_on after its time, however the date is set meanwhile", async () => {
    for (const step of ["+1 year", "-1 hour"]) {
      startTrace();
      await press(BUTTON.heater);
      sh(`date -s '${step}'`);
      await sleep(3000);
      const [on, off] = writesTo(HEATER);
      assertNear(off.ms - on.ms, 2000, 1);
    }
  });

  it("works on while the journal is stalled", async () => {
    const [pid, journald] = [mainPid(), sh("systemctl show --value -p MainPID systemd-journald")];
    sh(`kill -STOP ${journald}`);
    startTrace();
    try {
      for (let click = 0; click < 100; click++) await Promise.all(Object.values(BUTTON).map((line) => press(line, 50)));
    } finally {
      sh(`kill -CONT ${journald}`);
    }
    assert.equal(levels(PUMP).length, 100);
    assert.equal(mainPid(), pid);
    restart();
  });

  it("warns once of a chattering input, and limits its lines", async () => {
    const log = logFromNow();
    for (let flip = 0; flip < 600; flip++) {
      setInput(BUTTON.pump, flip % 2 === 1);
      await sleep(100);
    }
    await sleep(30_000);
    assert.equal(log("-p warning").match(/button\.pump is chattering/g).length, 1);
    assert.ok(log().match(/^button\.pump (pressed|released)/gm).length <= 60);
    assert.match(log(), /button\.pump has stopped chattering/);
  });
});

describe("with its event loop blocked", () => {
  it("holds software PWM within 2 points", async (context) => {
    useStaller(context);
    await press(BUTTON.hall);
    assert.match(sh(`ps -L -o cls,comm -p ${mainPid()}`), /FF homewire-timing/);
    const pid = mainPid();
    startTrace();
    process.kill(pid, "SIGURG");
    await sleep(400);
    const duties = cycleDuties(HALL);
    assert.ok(duties.length >= 155, `${duties.length} cycles`);
    for (const duty of duties) assertNear(duty, 0.5, 0.02);
    context.diagnostic(`mean ${mean(duties).toFixed(4)}, from ${Math.min(...duties)} to ${Math.max(...duties)}`);
  });

  it("ends max_on on time, and is then restarted by the watchdog", async (context) => {
    useStaller(context);
    const log = logFromNow();
    startTrace();
    await press(BUTTON.heater);
    await untilRestartedBy((pid) => sh(`kill -XCPU ${pid}`));
    const [on, off] = writesTo(HEATER);
    assert.equal(off.task, "homewire-timing");
    assertNear(off.ms - on.ms, 2000, 1);
    assert.match(log(), /Watchdog timeout/);
  });
});

describe("with trouble in its files", () => {
  it("starts from the copy before a state file that is empty, NULs or cut", async () => {
    for (const damage of [`: >${STATE}`, `head -c 60 /dev/zero >${STATE}`, `truncate -s 20 ${STATE}`]) {
      sh(`systemctl stop homewire; cp -p ${STATE} ${STATE}.previous; ${damage}`);
      const log = logFromNow();
      restart();
      assert.equal(await rememberedDuty(), 50);
      assert.match(log("-p warning"), /state\.json is (empty|damaged)\. Starting from the copy before it/);
    }
  });

  it("works on with a full or read-only disk, and saves once that is over", async () => {
    sh("systemctl stop homewire; mount -t tmpfs -o size=64k,mode=750 none /var/lib/homewire; systemctl start homewire");
    const troubles = [
      ["ENOSPC", "cat /dev/zero >/var/lib/homewire/filler || true", "rm /var/lib/homewire/filler", 0.25],
      ["EROFS", "mount -o remount,ro /var/lib/homewire", "mount -o remount,rw /var/lib/homewire", 0.5],
    ];
    for (const [errno, begin, end, level] of troubles) {
      await sleep(1000);
      sh(begin);
      const log = logFromNow();
      await press(BUTTON.hall, 1500);
      await sleep(100_000);
      assert.equal(await hallDuty(), level * 100);
      await press(BUTTON.hall);
      assert.equal(log("-p warning").match(new RegExp(`cannot save .*${errno}`, "g")).length, 1);
      sh(end);
      await sleep(40_000);
      assert.equal(JSON.parse(read(STATE)).things["light.hall"].level, level);
    }
  });

  it("notifies systemd from the addon when sd-notify no longer loads", async () => {
    sh(
      "echo 'built for another Node' >/tmp/n; mv /tmp/n /opt/homewire/current/node_modules/sd-notify/build/Release/notify.node",
    );
    const log = logFromNow();
    restart();
    const pid = mainPid();
    await sleep(60_000);
    assert.deepEqual([mainPid(), property("ActiveState")], [pid, "active"]);
    assert.match(log(), /notifying systemd without sd-notify/);
  });

  it("says so at once when it has no way to notify", () => {
    const log = logFromNow();
    assert.notEqual(attempt("rm /opt/homewire/current/dist/addon-*.node; systemctl restart homewire").status, 0);
    assert.match(
      log("-p err"),
      /systemd cannot be notified: sd-notify does not load, and the GPIO addon does not load/,
    );
  });
});
