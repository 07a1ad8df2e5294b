// The installed service under one fault after another, and then under all at once, while people go on using the house.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { describe, it } from "node:test";
import { dice, SEED, sized } from "../../faults/campaign.ts";
import { assertNear, setInput, sh, sleep, startTrace, writesTo } from "./board.ts";
import { configFile, mainPid } from "./installed.ts";
import { cardFrame, sendFrames } from "./reader.ts";

const [EXIT, STRIKE, BUTTON, LIGHT, LOOSE_WIRE] = [22, 17, 25, 12, 5];
const [DEBOUNCE_MS, UNLOCK_MS, MAX_ON_MS] = [20, 150, 100];
/** A storm fills the core, and a press then waits behind the edges that came before it. */
const PATIENCE_MS = { calm: 50, storm: 200 };
const STORM = "a 10 kHz storm on one input";
const STATE = "/var/lib/homewire";
const CONFIG = `
[access]
tokens = tokens.json
[wiegand.a]
d0 = 23
d1 = 24
[button.exit]
pin = ${EXIT}
[strike.a]
pin = ${STRIKE}
[door.a]
reader = a
strike = a
exit_button = exit
unlock_time = ${UNLOCK_MS}ms
[button.a]
pin = ${BUTTON}
[light.a]
pin = ${LIGHT}
max_on = ${MAX_ON_MS}ms
start = restore
[lightswitch.a]
button = a
light = a
[button.loose]
pin = ${LOOSE_WIRE}
debounce = 0
[relay.loose]
pin = 16
[follow.loose]
source = button.loose
output = relay.loose
[sensor.a]
source = file:/opt/reading
interval = 1s
[relay.porch]
pin = 19
[schedule.porch]
output = porch
on = 18:00
off = 23:00
`;

const { between, pick } = dice();
const nowMs = () => Number(process.hrtime.bigint()) / 1e6;

function commands(begin, end) {
  return () => {
    sh(begin);
    return () => sh(end);
  };
}

/** Each begins its fault, and returns what ends it. */
const FAULTS = {
  "a full disk": commands(`cat /dev/zero >${STATE}/filler || true`, `rm ${STATE}/filler`),
  "a read-only disk": commands(
    `until mount -o remount,ro ${STATE}; do sleep 0.1; done`,
    `mount -o remount,rw ${STATE}`,
  ),
  "a stalled journal": commands("systemctl kill -s STOP systemd-journald", "systemctl kill -s CONT systemd-journald"),
  "a hung sensor": commands(
    "rm /opt/reading; mkfifo /opt/reading; sleep 2",
    "echo 1 1<>/opt/reading; rm /opt/reading; echo 20 >/opt/reading",
  ),
  "clock steps"() {
    const step = () =>
      spawn("date", ["-s", pick(["+1 year", "-1 year", "+5 hours", "-1 hour", "-1 second"])], { stdio: "ignore" });
    sh("/job/sync-clock");
    const timer = setInterval(step, 130);
    return () => clearInterval(timer);
  },
  [STORM]() {
    const storm = spawn("/job/storm", [LOOSE_WIRE, 10_000, 2 ** 30], { stdio: "ignore" });
    return () => storm.kill();
  },
};

/** Returns how long the output took to answer, in milliseconds. It must also have ended on time. */
async function answerTo(act, line, lengthMs) {
  startTrace(line);
  const due = await act();
  await sleep(lengthMs + between(60, 100));
  if (writesTo(line).length < 2) await sleep(PATIENCE_MS.storm);
  const [on, off, ...more] = writesTo(line);
  assert.deepEqual([on?.level, off?.level, more], [1, 0, []]);
  assertNear(off.ms - on.ms, lengthMs, 2);
  return on.ms - due;
}

async function click(line) {
  setInput(line, false);
  const at = nowMs();
  await sleep(between(30, 60));
  setInput(line, true);
  return at + DEBOUNCE_MS;
}

const USES = [
  () => answerTo(() => click(EXIT), STRIKE, UNLOCK_MS),
  () => answerTo(() => click(BUTTON), LIGHT, MAX_ON_MS),
  () => answerTo(() => sendFrames([cardFrame(7, 1)], { pauseMs: 0 })[0] + 25, STRIKE, UNLOCK_MS),
];

describe(`the exit button, a light switch, a card and their deadlines (seed ${SEED})`, () => {
  it("are installed", () => {
    configFile("tokens.json", JSON.stringify([{ user: "owner", facility: 7, number: 1 }]));
    sh(`echo 20 >/opt/reading; mkdir ${STATE}; mount -t tmpfs -o size=256k,mode=750 none ${STATE}
      /job/tree/scripts/install ${configFile("faults.ini", CONFIG)}`);
  });

  const alone = Object.entries(FAULTS).map(([name, fault]) => [name, [fault]]);
  for (const [name, faults] of [...alone, ["all of these at once", Object.values(FAULTS)]]) {
    it(`work on through ${name}`, async (context) => {
      const pid = mainPid();
      const ends = faults.map((begin) => begin());
      const delays = [];
      try {
        for (let use = 0; use < sized(6, 30); use++) delays.push(await USES[use % USES.length]());
      } finally {
        for (const end of ends.reverse()) end();
      }
      context.diagnostic(`at worst ${Math.max(...delays).toFixed(1)} ms late`);
      assert.ok(Math.max(...delays) < PATIENCE_MS[faults.includes(FAULTS[STORM]) ? "storm" : "calm"]);
      await sleep(40_000);
      assert.equal(mainPid(), pid);
    });
  }

  it("have every unlocking in the audit log once the disk is back", () => {
    const records = JSON.parse(sh("homewire audit --json --user owner"));
    assert.equal(records.length, ((alone.length + 1) * sized(6, 30)) / USES.length);
  });
});
