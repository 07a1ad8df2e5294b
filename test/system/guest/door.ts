// The installed service as a door controller.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { describe, it } from "node:test";
import { diyacSettings } from "../../support/diyac.ts";
import { assertNear, levelOf, press, read, sh, sleep, startTrace, until, writesTo } from "./board.ts";
import { configFile, logFromNow, mainPid, untilRestartedBy, useStaller } from "./installed.ts";
import { cardFrame, keyFrames, sendFrames } from "./reader.ts";

const [STRIKE, EXIT] = [17, 22];
const CONFIG = `
[access]
tokens = tokens.json
[wiegand.a]
d0 = 23
d1 = 24
[strike.a]
pin = ${STRIKE}
[button.exit]
pin = ${EXIT}
[door.a]
reader = a
strike = a
exit_button = exit
unlock_time = 2s
`;
const CARDS = Array.from({ length: 1000 }, (_, index) => ({
  user: `user${index}`,
  facility: (index * 37) % 256,
  number: index * 65,
}));
const OWNER = cardFrame(CARDS[1].facility, CARDS[1].number);

const levels = () => writesTo(STRIKE).map(({ level }) => level);
const audit = (options) => JSON.parse(sh(`homewire audit --json ${options}`));

async function opens(frames) {
  startTrace();
  sendFrames(frames);
  await sleep(2500);
  return levels().join() === "1,0";
}

describe("a door", () => {
  it("is installed with its tokens, and opens for its time to real 50 µs pulses", async () => {
    configFile("tokens.json", JSON.stringify([...CARDS, { user: "staff", facility: 1, number: 1, hours: "daily" }]));
    sh(`/job/tree/scripts/install ${configFile("door.ini", CONFIG)}`);
    assert.equal(sh("stat -c '%U %G %a' /etc/homewire/tokens.json"), "root homewire 640");
    const log = logFromNow();
    assert.ok(await opens([OWNER]));
    const [on, off] = writesTo(STRIKE);
    assertNear(off.ms - on.ms, 2000, 2);
    assert.match(log(), /^door\.a granted for user1 at wiegand\.a: card$/m);
  });

  it("reads 1,000 of 1,000 frames while a busy loop competes for the core", async (context) => {
    const busy = spawn("sh", ["-c", "while :; do :; done"]);
    context.after(() => busy.kill());
    sendFrames(
      CARDS.map(({ facility, number }) => cardFrame(facility, number)),
      { pauseMs: 28 },
    );
    busy.kill();
    await sleep(3000);
    assert.deepEqual(
      audit("")
        .slice(1)
        .map(({ user, result }) => `${user} ${result}`),
      CARDS.map(({ user }) => `${user} granted`),
    );
  });

  it("reads a frame that is sent during a 200 ms stall", async () => {
    const pid = mainPid();
    startTrace();
    process.kill(pid, "SIGSTOP");
    sendFrames([OWNER], { pauseMs: 175 });
    assert.deepEqual(levels(), []);
    process.kill(pid, "SIGCONT");
    await sleep(2500);
    assert.deepEqual(levels(), [1, 0]);
  });

  it("ends locked after a kill or a freeze while unlocked", async () => {
    for (const signal of ["KILL", "STOP"]) {
      startTrace();
      sendFrames([OWNER]);
      await untilRestartedBy((pid) => sh(`kill -${signal} ${pid}`));
      assert.deepEqual(levels(), [1, 0, 0], "the grant, the stop hook, the new start");
    }
  });

  it("relocks on time with its event loop hung", async (context) => {
    useStaller(context);
    startTrace();
    sendFrames([OWNER]);
    await untilRestartedBy((pid) => sh(`kill -XCPU ${pid}`));
    const [on, off] = writesTo(STRIKE);
    assert.equal(off.task, "homewire-timing");
    assertNear(off.ms - on.ms, 2000, 2);
  });

  it("takes up an added and a removed code at once, without a restart, and logs it nowhere", async () => {
    const pid = mainPid();
    assert.match(sh("echo 987654 | homewire token add guest --code"), /has taken it up/);
    await sleep(2000);
    assert.ok(await opens(keyFrames("987654#")));
    sh("homewire token remove guest");
    await sleep(2000);
    assert.ok(!(await opens(keyFrames("987654#"))));
    assert.equal(mainPid(), pid);
    assert.doesNotMatch(sh("journalctl -u homewire -o cat; cat /var/lib/homewire/* /etc/homewire/*"), /987654/);
  });

  it("denies a token with hours until the kernel says that the clock is synchronised", async () => {
    assert.ok(!(await opens([cardFrame(1, 1)])));
    assert.match(audit("--last 1")[0].reason, /clock is not synchronised/);
    sh("/job/sync-clock");
    assert.ok(await opens([cardFrame(1, 1)]));
  });

  it("stays locked out after a kill and a clock step, lets people out, and recovers on time", async () => {
    await sleep(30_000);
    sendFrames(Array(4).fill(cardFrame(9, 9)));
    await untilRestartedBy((pid) => sh(`kill -KILL ${pid}`));
    sh("date -s '+1 year'");
    assert.ok(!(await opens([OWNER])));
    await press(EXIT);
    assert.equal(levelOf(STRIKE), 1);
    await sleep(570_000);
    assert.ok(!(await opens([OWNER])));
    await sleep(30_000);
    assert.ok(await opens([OWNER]));
  });
});

describe("DIYAC's files, in a home folder", () => {
  it("are installed as they are, and open the door", async () => {
    sh("/job/tree/scripts/uninstall --purge; mkdir -p /home/pi/DIYAC; chmod 700 /home/pi");
    writeFileSync("/home/pi/DIYAC/settings.json", diyacSettings({ root: "/home/pi/DIYAC/" }));
    writeFileSync("/home/pi/DIYAC/allowedTokens.json", '[{"token": "1234", "type": "code", "user": "Me"}]');
    assert.match(
      sh("/job/tree/scripts/install /home/pi/DIYAC/settings.json"),
      /tokens are now in \/etc\/homewire\/tokens\.json/,
    );
    const log = logFromNow();
    sendFrames(keyFrames("#1234#"), { lines: "19 13" });
    assert.deepEqual([levelOf(27), levelOf(7)], [1, 0]);
    await until("it relocks", () => levelOf(27) === 0, 6000);
    assert.match(log(), /^ACCESS ALLOWED BY TOKEN$/m);
    assert.match(
      read("/var/log/homewire/logFile"),
      /\[INFO\] ACCESS ALLOWED BY TOKEN - \{"token":"-REDACTED-","type":"code","user":"Me"\}/,
    );
  });

  it("do not bring a removed token back at the next reconfigure", () => {
    sh("homewire token remove Me");
    assert.match(
      sh("/job/tree/scripts/reconfigure /home/pi/DIYAC/settings.json"),
      /keeping the existing \/etc\/homewire\/tokens\.json/,
    );
    assert.equal(sh("homewire token list --json"), "[]");
  });
});
