// Another Pi's pins. Debian's own clients check the stand-in daemon, and the stand-in checks homewire.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { converse, ENVIRONMENT } from "../support/command.ts";
import { startPigpiod } from "../support/pigpiod.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";
import { eventually } from "../support/web.ts";

const clientOf = ({ port }) => ({ env: { ...ENVIRONMENT, PIGPIO_ADDR: "127.0.0.1", PIGPIO_PORT: String(port) } });
const outputOf = async (...call) => (await promisify(execFile)(...call).catch((failure) => failure)).stdout.trim();
const pigs = (daemon, words) => outputOf("pigs", words.split(" "), clientOf(daemon));
const python = (daemon, lines) =>
  outputOf("/usr/bin/python3", ["-c", `import pigpio, queue\npi = pigpio.pi()\n${lines}\npi.stop()`], clientOf(daemon));

/** What each of the three clients is to bring about. */
const DRIVES = ["17 high", "22 25% at 400Hz", "23 1500us", "18 50% at 20000Hz in hardware"];
const HOUSE = `
  [button.shed]\npin = far:25\n[relay.lamp]\npin = far:17\n[lightswitch.shed]\nbutton = shed\nlight = lamp
  [light.bench]\npin = far:22\npwm = auto\ngamma = 1\n[servo.flap]\npin = far:23\n[fan.vent]\npin = far:18
  [relay.pump]\npin = far:27\nactive = low\n[contact.door]\npin = far:24\n[log]\nlevel = debug`;
const AT_START = ["17 low", "22 low", "18 low", "27 high", "23 1000us"];

function startHomewire({ port }, house = HOUSE) {
  const folder = scratchFolder({ "c.ini": `[chip.far]\npigpiod = 127.0.0.1:${port}\n${house}` });
  const run = converse(HOMEWIRE, ["run", "c.ini", "--state-dir", ".", "--runtime-dir", ".", "--socket", "s"], folder);
  const homewire = (words) => outputOf(HOMEWIRE, words.split(" "), { cwd: folder, env: ENVIRONMENT });
  return Object.assign(run, { folder, homewire, do: (words) => homewire(`do ${words} --socket s`) });
}

async function running() {
  const daemon = await startPigpiod();
  daemon.setInput(24, false);
  const run = startHomewire(daemon);
  await run.sees("button.shed released");
  await eventually(() => daemon.history).toEqual(AT_START);
  daemon.history.length = 0;
  return { daemon, run };
}

describe("the stand-in", () => {
  it("is understood by pigs", async () => {
    const daemon = await startPigpiod();
    expect(await pigs(daemon, "w 17 1 pfs 22 400 prs 22 10000 p 22 2500 s 23 1500 hp 18 20000 500000")).toBe(
      "400\n500",
    );
    expect(daemon.history).toEqual(DRIVES);
    expect(await pigs(daemon, "r 25 pud 25 u m 25 r r 25 br1 s 23 100 hp 17 100 1")).toBe("0\n1\n020201FF\n-7\n-95");
  });

  it("is understood by python3-pigpio, which gets its reports with their ticks", async () => {
    const daemon = await startPigpiod();
    daemon.setInput(25, true);
    const heard = python(
      daemon,
      `edges = queue.Queue(); pi.callback(25, pigpio.EITHER_EDGE, lambda *edge: edges.put(edge))
pi.write(17, 1); pi.set_PWM_frequency(22, 400); pi.set_PWM_range(22, 10000); pi.set_PWM_dutycycle(22, 2500)
pi.set_servo_pulsewidth(23, 1500); pi.hardware_PWM(18, 20000, 500000)
print([edges.get(timeout=60) for _ in range(2)])`,
    );
    await eventually(() => daemon.history).toEqual(DRIVES);
    daemon.setInput(25, false, 0xffff_fff0);
    daemon.setInput(25, true, 34);
    expect(await heard).toBe("[(25, 0, 4294967280), (25, 1, 34)]");
  });
});

describe("homewire", () => {
  it("drives what those clients do, and sets the stop levels", async () => {
    const { daemon, run } = await running();
    for (const command of ["lamp on", "bench set 25%", "flap angle 90", "vent set 50%"]) await run.do(command);
    await eventually(() => daemon.history).toEqual(DRIVES);
    expect(await run.homewire("doctor c.ini")).toMatch(/^ok +chip\.far: pigpiod answers/m);
    run.child.kill();
    expect(await run.exited).toBe(0);
    expect(daemon.history.slice(DRIVES.length).sort()).toEqual(["17 low", "18 low", "22 low", "23 low"]);
  });

  it("debounces by the daemon's ticks, and not by when its reports come", async () => {
    const { daemon, run } = await running();
    expect(daemon.pullOf(25)).toBe("up");
    for (const lengthMs of [1, 100, 1]) {
      const now = daemon.tick();
      daemon.setInput(25, false, now - 1000 * lengthMs);
      daemon.setInput(25, true, now);
      daemon.setInput(24, lengthMs === 1);
      const changes = run.output.split("contact.door").length;
      await eventually(() => run.output.split("contact.door").length).toBeGreaterThan(changes);
    }
    await eventually(() => daemon.history).toEqual(["17 high"]);
    expect(run.output.match(/button\.shed pressed/g)).toHaveLength(1);
  });

  it("restores the levels after a reboot over there, and takes no level that it finds for a press", async () => {
    const { daemon, run } = await running();
    await run.do("bench set 25%");
    await run.do("pump pulse 1h");
    await daemon.stop();
    await run.sees("relay.pump unavailable");
    await run.do("pump pulse 10ms");
    daemon.setInput(25, false);
    daemon.history.length = 0;
    await daemon.start();
    await run.sees(/chip\.far is back.*button\.shed pressed/s);
    expect(daemon.history).toEqual(["17 low", "18 low", "27 high", "22 25% at 400Hz", "23 1000us"]);
  });

  it("notices a link that has gone silent", async () => {
    const { daemon, run } = await running();
    daemon.isDeaf = true;
    await run.sees(/chip\.far is unavailable: .*does not answer.*contact\.door unavailable/s);
    await run.do("lamp on");
    daemon.isDeaf = false;
    await run.sees("chip.far is back");
    expect(daemon.history).toEqual(["17 high"]);
  });

  it("has the stop hook switch off over there after a crash, and keeps the record while it cannot", async () => {
    const { daemon, run } = await running();
    await run.do("pump on");
    await eventually(() => daemon.history).toEqual(["27 low"]);
    run.child.kill("SIGKILL");
    await run.exited;
    daemon.isDeaf = true;
    const failed = converse(HOMEWIRE, ["stop-outputs", "--runtime-dir", "."], run.folder);
    expect(await failed.exited).toBe(1);
    await failed.sees("the outputs of chip.far stay as they are");
    daemon.isDeaf = false;
    await run.homewire("stop-outputs --runtime-dir .");
    expect(daemon.history.sort()).toEqual(["23 low", "27 high", "27 low"]);
    expect(existsSync(join(run.folder, "stop-levels.json"))).toBe(false);
  });

  it("starts while the daemon is down, and says what to do about each way in which it fails", async () => {
    const daemon = await startPigpiod({ forbidden: [17] });
    await daemon.stop();
    const run = startHomewire(daemon);
    await run.sees(/ECONNREFUSED\)\. Start pigpiod there.* runs 8 things/s);
    await daemon.start();
    await startHomewire(daemon).sees("pigpiod refuses GPIO17: it may not use that pin");

    const web = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => web.close());
    await new Promise((resolve) => web.on("listening", resolve));
    await startHomewire(web.address()).sees("what answers there is no pigpiod");
  });
});
