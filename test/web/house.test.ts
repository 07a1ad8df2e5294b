import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { routesOf } from "../../src/web/routes.ts";
import { homewire } from "../support/command.ts";
import { eventually, example, like, runPanel } from "../support/web.ts";

const OWNERS_CODE = "048261";

it("gives the state, obeys a command, and says who sent it", async () => {
  const script = (await runPanel()).bearer("garden");
  expect(await script.post("api/do", { id: "light.hall", command: "set 40%" })).toMatchObject({
    state: "on",
    level: 40,
  });
  const state = await script.get("api/state");
  expect(state).toMatchObject({ version: 1, pins: { GPIO25: 100, GPIO17: 0 } });
  expect(state.things).toContainEqual(like({ id: "light.hall", text: "on 40%" }));
  expect((await script.get("api/why?id=light.hall")).causes.join()).toContain("the panel's API (garden) sent set");
});

it("refuses bad requests with the cause and the fix", async () => {
  const owner = await (await runPanel()).logIn();
  await owner.act("set contact.window open");
  await owner.reaches("contact.window", "open");
  for (const [path, body, status, words] of [
    ["api/do", { id: "light.hal", command: "on" }, 400, /Did you mean light.hall/],
    ["api/do", { id: "light.hall", command: "set 140%" }, 400, /100%/],
    ["api/do", { id: "light.hall", comand: "on" }, 400, /no field .*comand.*Send JSON such as/],
    ["api/do", { id: 7, command: "on" }, 400, /id is missing, or of the wrong type/],
    ["api/do", "id=light.hall", 400, /no JSON/],
    ["api/do", "[".repeat(8000) + "]".repeat(8000), 400, /no JSON object/],
    ["api/do", { id: "alarm.home", command: "arm_away" }, 409, /contact.window is open/],
    ["api/do", undefined, 405, /Use POST/],
    ["api/stat", undefined, 404, /there is no/],
    ["api/why?id=__proto__", undefined, 400, /__proto__/],
    ["api/audit?last=lots", undefined, 400, /last: expected a whole number/],
    ["api/audit?since=yesterdayish", undefined, 400, /yesterdayish/],
    ["api/bench", { action: "kill" }, 400, /no command/],
  ])
    expect(await owner.send(path, { body })).toMatchObject({ status, text: expect.stringMatching(words) });
  await owner.post("api/do", '\uFEFF{"id": "Light.Hall", "command": " ON "}\r\n');
});

it("streams the state, then changes with their causes, and the state again after a reload", async () => {
  const { logIn, reload } = await runPanel();
  const owner = await logIn();
  const { events } = await owner.stream();
  await owner.act("click button.hall");
  await eventually(() => events).toContainEqual(like({ type: "change", id: "light.hall", state: "on" }));
  expect(events[0]).toMatchObject({ type: "state", version: 1 });
  const lit = (await owner.get("api/timeline")).marks.findLast(({ id }) => id === "light.hall");
  expect(lit.causes.join()).toMatch(/lightswitch.hall.*button.hall/);
  await eventually(() => events).toContainEqual(like({ type: "pins", GPIO12: 100 }));
  expect(reload("[relay.new]\npin = 13").status).toBe(0);
  await eventually(() => events.findLast(({ type }) => type === "state").things).toContainEqual(
    like({ id: "relay.new" }),
  );
});

it("streams a cover's position, and keeps only its starts and stops", async () => {
  const owner = await (await runPanel()).logIn();
  const { events } = await owner.stream();
  await owner.post("api/do", { id: "cover.lounge", command: "set 5%" });
  await eventually(() => events).toContainEqual(like({ id: "cover.lounge", state: "stopped", level: 5 }));
  expect(events).toContainEqual(like({ id: "cover.lounge", isProgress: true }));
  const lane = (await owner.get("api/timeline")).marks.filter(({ id, event }) => id === "cover.lounge" && !event);
  expect(lane.slice(1).map(({ state }) => state)).toEqual(["opening", "stopped"]);
});

it("audits the panel's unlock and disarm, on the disk", async () => {
  const { logIn, read } = await runPanel({ house: `${example("house.ini")}[strike.shed]\npin = 13\n` });
  const owner = await logIn();
  for (const [id, command] of [
    ["alarm.home", "arm_home"],
    ["alarm.home", "disarm"],
    ["door.front", "unlock"],
    ["strike.shed", "pulse 1s"],
  ])
    await owner.post("api/do", { id, command });
  const byPanel = expect.stringContaining("the panel");
  await owner.audits({ door: "strike.shed" });
  const records = read("state/audit.jsonl").trim().split("\n").map(JSON.parse);
  expect(records).toContainEqual(like({ door: "alarm.home", result: "disarmed", reason: byPanel }));
  expect(records).toContainEqual(like({ door: "door.front", result: "granted", reason: byPanel }));
  expect(records).toContainEqual(like({ door: "strike.shed", result: "granted", reason: byPanel }));
});

it("arms and disarms by a code, locks a guesser out, and lets no code out", async () => {
  const { logIn, service, folder, read } = await runPanel();
  const owner = await logIn();
  const stream = await owner.stream();
  const enter = (code) => owner.send("api/code", { body: { id: "alarm.home", code } });
  expect((await enter(OWNERS_CODE)).json).toMatchObject({ state: "arming" });
  expect((await enter(OWNERS_CODE)).json).toMatchObject({ state: "disarmed" });
  await owner.audits({ result: "disarmed", user: "owner" });
  await owner.act(`keys front ${OWNERS_CODE}#`);
  await owner.reaches("door.front", "unlocked");
  for (const code of ["918273", "918274", "918275", OWNERS_CODE]) expect((await enter(code)).status).toBe(409);
  await owner.audits({ result: "lockout" });

  const paths = ["timeline", "house", "tokens", "audit", "audit.csv", "metrics", "why?id=alarm.home", "recording"];
  const replies = await Promise.all(paths.map(async (path) => (await owner.send(`api/${path}`)).text));
  for (const text of [...replies, stream.text, service.output, read("state/audit.jsonl")])
    expect(text).not.toMatch(/\b(048261|91827\d)\b/);
  writeFileSync(join(folder, "r.scenario"), replies.at(-1));
  const replay = homewire(["simulate", "c.ini", "r.scenario"], folder);
  expect(replay).toMatchObject({ status: 0, stdout: expect.stringContaining("alarm.home arming") });
});

it("gives Prometheus metrics, with a name as text", async () => {
  const house = example("house.ini").replace("source = w1", 'unit = in "Hg\\\nsource = w1');
  const owner = await (await runPanel({ house })).logIn();
  await owner.act("set sensor.lounge 17.5");
  await owner.act("card front 01020304");
  await owner.audits({ result: "denied" });
  const lines = (await owner.get("metrics")).trimEnd().split("\n");
  expect(lines).toEqual(
    expect.arrayContaining([
      'homewire_state{id="relay.heater",kind="relay",state="on"} 1',
      'homewire_state{id="relay.heater",kind="relay",state="off"} 0',
      String.raw`homewire_value{id="sensor.lounge",unit="in \"Hg\\"} 17.5`,
      'homewire_decisions_total{id="door.front",result="denied"} 1',
    ]),
  );
  const sample = /^[a-z_]+(\{(\w+="([^"\\]|\\.)*",?)+\})? -?[\d.]+$/;
  expect(lines.filter((line) => !line.startsWith("# ") && !sample.test(line))).toEqual([]);
  expect((await owner.get("api/plots"))["sensor.lounge"].at(-1)[1]).toBe(17.5);
});

it("describes the header with the warnings of check", async () => {
  const owner = await (await runPanel({ house: "[relay.pump]\npin = 4\n" })).logIn();
  const { header, uses, findings } = await owner.get("api/wiring");
  expect([header.length, header[6]]).toEqual([40, "GPIO4"]);
  expect(uses).toEqual([like({ pin: "GPIO4", id: "relay.pump", direction: "output" })]);
  expect(findings).toEqual([like({ severity: "warning", place: "c.ini:2", pins: ["GPIO4"] })]);
});

it("describes each remote as what it mirrors, drives it from the bench, and audits its unlock", async () => {
  const house = `[service]\nname = here\n[mqtt]\nurl = mqtt://127.0.0.1:1
[remote.gate]\nnode = there\nid = door.gate\n[remote.air]\ntopic = air\nas = sensor\n`;
  const owner = await (await runPanel({ house })).logIn();
  const { things, kinds } = await owner.get("api/house");
  expect(things.filter(({ id }) => id.startsWith("remote.")).map(({ kind }) => kinds[kind])).toMatchObject([
    { name: "door", isRemote: true },
    { name: "sensor", isRemote: true, commands: [] },
  ]);
  await owner.act("set remote.air 12.5");
  expect(await owner.stateOf("remote.air")).toMatchObject({ value: 12.5 });
  await owner.act("set remote.gate locked");
  await owner.post("api/do", { id: "remote.gate", command: "unlock" });
  await owner.audits({ door: "remote.gate", text: "unlock sent by the panel" });
});

it("has no bench on real pins", () => {
  const routes = routesOf({ bench: undefined });
  for (const name of ["POST /api/bench", "POST /api/bench/token"])
    expect(() => routes.get(name).answer({})).toThrow("only on simulated pins");
});
