// The real service and the real `token add`, killed while they write.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { readAudit } from "../../src/access/audit-log.ts";
import { ask } from "../../src/control/client.ts";
import { ENVIRONMENT } from "../support/command.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";
import { dice, SEED, sized } from "./campaign.ts";

const KILLS = sized(40, 1000);
const ALARMS = ["alarm.a", "alarm.b", "alarm.c"];
const CONFIG = `[access]\ntokens = tokens.json\n[wiegand.r]\nd0 = 23\nd1 = 24\n[strike.s]\npin = 17\n[door.d]\nreader = r\nstrike = s
${ALARMS.map((id) => `[${id}]\nexit_delay = 0`).join("\n")}`;
const NEXT = {
  disarmed: ["arm_away", "armed_away"],
  armed_away: ["arm_home", "armed_home"],
  armed_home: ["disarm", "disarmed"],
};

it(`starts after each of ${KILLS} kills, and has lost nothing that was acknowledged (seed ${SEED})`, async () => {
  const { between } = dice();
  const folder = scratchFolder({ "c.ini": CONFIG, "tokens.json": "[]\n" });
  const socket = join(folder, "socket");
  const children = new Set();
  onTestFinished(() => {
    for (const child of children) child.kill("SIGKILL");
  });

  function launch(...words) {
    const child = spawn(HOMEWIRE, [...words, "--socket", socket], { cwd: folder, env: ENVIRONMENT });
    const run = { child, output: "", ended: once(child, "close").finally(() => children.delete(child)) };
    children.add(child);
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (run.output += data));
    return run;
  }

  /** For each alarm, the state that was last acknowledged and the one that was asked for since. */
  const allowed = new Map(ALARMS.map((id) => [id, ["disarmed"]]));
  const acknowledged = { commands: 0, users: [] };
  const caught = { state: 0, tokens: 0 };
  let audited = 0;

  async function keepArming(id, from) {
    for (let state = from; ; ) {
      const [command, next] = NEXT[state];
      allowed.set(id, [state, next]);
      const answer = await ask(socket, { command: "do", id, words: [command] }).catch(() => undefined);
      if (!answer) return;
      expect(answer.state).toBe(next);
      acknowledged.commands++;
      state = next;
    }
  }

  for (let round = 0; round <= KILLS; round++) {
    const service = launch("run", "c.ini", "--simulated", "--state-dir", "state", "--log-level", "notice");
    await expect.poll(() => service.output, { timeout: 60_000, interval: 5 }).toMatch(" runs ");
    expect(service.output).not.toMatch(/warning|error|damaged|refused/i);
    const { things } = await ask(socket, { command: "status" });
    const states = ALARMS.map((id) => things.find((thing) => thing.id === id).state);
    for (const [index, id] of ALARMS.entries()) expect(allowed.get(id), `round ${round}`).toContain(states[index]);
    const { records } = readAudit(join(folder, "state"));
    expect(records.length - audited, `round ${round}`).toBeGreaterThanOrEqual(acknowledged.commands);
    const users = JSON.parse(readFileSync(join(folder, "tokens.json"), "utf8")).map(({ user }) => user);
    expect(users).toEqual(expect.arrayContaining(acknowledged.users));
    [audited, acknowledged.commands] = [records.length, 0];
    if (round === KILLS) break;

    const watcher = watch(folder);
    const adding = launch("token", "add", `user${round}`, "--card", `7:${round}`, "--config", "c.ini");
    await Promise.race([once(watcher, "change"), adding.ended]);
    watcher.close();
    const arming = ALARMS.map((id, index) => keepArming(id, states[index]));
    if (between(0, 2) === 0) await adding.ended;
    else await sleep(between(0, 40));
    for (const { child } of [service, adding]) child.kill("SIGKILL");
    const [[status, signal]] = await Promise.all([adding.ended, service.ended, ...arming]);
    if (!signal) expect(status, adding.output).toBe(0);
    if (!signal) acknowledged.users.push(`user${round}`);
    if (readdirSync(folder).some((name) => name.includes(".lock"))) caught.tokens++;
    if (readdirSync(folder).includes("state") && readdirSync(join(folder, "state")).includes("state.json.new"))
      caught.state++;
  }
  console.log(
    `${KILLS} kills left ${caught.state} drafts of the state and ${caught.tokens} of the tokens. Kept: ${audited} audit records and ${acknowledged.users.length} acknowledged tokens`,
  );
  expect(Math.min(audited, acknowledged.users.length)).toBeGreaterThan(0);
});
