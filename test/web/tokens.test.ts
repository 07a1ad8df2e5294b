import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { eventually, example, like, runPanel, TOKEN_FILE } from "../support/web.ts";

const refOf = async (owner, user) => (await owner.get(`api/tokens?search=${user}`)).tokens[0].ref;

it("adds, limits and revokes, at once and leaving the rest of the file as it was", async () => {
  const original = example(TOKEN_FILE).replaceAll("\n", "\r\n");
  const { logIn, read } = await runPanel({ files: { [TOKEN_FILE]: original } });
  const owner = await logIn();
  await owner.post("api/tokens/add", { user: "guest", code: "550132" });
  expect(read(TOKEN_FILE)).toMatch(/"guest".*"hash"/);
  expect(read(TOKEN_FILE)).not.toContain("550132");
  await owner.act("keys front 550132#");
  await owner.audits({ result: "granted", user: "guest" });

  await owner.post("api/tokens/limit", { ref: await refOf(owner, "guest"), limits: { until: "2020-01-01" } });
  await owner.act("keys front 550132#");
  await owner.audits({ result: "denied", user: "guest" });

  await owner.post("api/tokens/revoke", { ref: await refOf(owner, "guest") });
  expect(read(TOKEN_FILE)).toBe(original);
  const { records } = await owner.get("api/audit?result=tokens");
  expect(records.map(({ text }) => text)).toEqual(
    ["revoked a code", "changed the limits of a code", "added a code"].map((deed) => `the panel ${deed}`),
  );
});

it("refuses a bad edit, and one made on an old list, and changes nothing", async () => {
  const { logIn, read, folder } = await runPanel();
  const owner = await logIn();
  const ref = await refOf(owner, "cleaner");
  for (const [path, body, words] of [
    ["add", { user: "x", card: "A1B2C3D4" }, /already on line 3/],
    ["add", { user: "x", code: "12ab" }, /no code/],
    ["add", { user: "x" }, /a card or a code/],
    ["add", { user: "x", card: "0A0B0C0D", limits: { until: "soon" } }, /soon/],
    ["enrol", { user: "x", limits: { hours: "whenever" } }, /whenever/],
    ["limit", { ref, limits: { hours: "Mon-Fry" } }, /Fry/i],
  ])
    expect(await owner.send(`api/tokens/${path}`, { body })).toMatchObject({
      status: 400,
      text: expect.stringMatching(words),
    });
  expect(read(TOKEN_FILE)).toBe(example(TOKEN_FILE));

  const byHand = example(TOKEN_FILE).replace("cleaner", "plumber");
  writeFileSync(join(folder, TOKEN_FILE), byHand);
  expect((await owner.send("api/tokens/revoke", { body: { ref } })).status).toBe(409);
  expect(read(TOKEN_FILE)).toBe(byHand);
  expect((await owner.get("api/tokens")).tokens).toContainEqual(like({ user: "plumber" }));
});

it("loses none of many edits at once", async () => {
  const { logIn, command } = await runPanel();
  const owner = await logIn();
  const adds = [1, 2, 3, 4, 5].map((n) => owner.post("api/tokens/add", { user: `guest ${n}`, card: `7:${n}` }));
  await Promise.all(adds);
  expect(command("token list").stdout.match(/guest \d/g)).toHaveLength(5);
});

it("enrols the next card, and none once the asker has gone", async () => {
  const owner = await (await runPanel()).logIn();
  const gone = new AbortController();
  const abandoned = owner.send("api/tokens/enrol", { body: { user: "nobody" }, signal: gone.signal });
  await owner.get("api/tokens");
  gone.abort();
  await expect(abandoned).rejects.toThrow();

  let outcome = {};
  void owner.post("api/tokens/enrol", { user: "guest" }).then((reply) => (outcome = reply));
  await owner.get("api/tokens");
  await expect
    .poll(async () => outcome.summary ?? void (await owner.act("card front 0A0B0C0D")), {
      timeout: 30_000,
      interval: 1000,
    })
    .toBe("Added a card for guest.");
  expect((await owner.get("api/tokens")).tokens.slice(4)).toEqual([like({ user: "guest", ending: "0D" })]);
});

it("keeps the edits of a run that stores nothing in memory", async () => {
  const { logIn, read } = await runPanel({ isStoring: false });
  const owner = await logIn();
  for (const [user, card] of [
    ["guest", "0A0B0C0D"],
    ["second", "0A0B0C0E"],
  ])
    await owner.post("api/tokens/add", { user, card });
  await owner.post("api/bench/token", { ref: await refOf(owner, "guest"), reader: "wiegand.front" });
  await owner.audits({ result: "granted", user: "guest" });
  expect(await owner.get("api/tokens")).toMatchObject({ storage: "memory", total: 6 });
  expect(read(TOKEN_FILE)).toBe(example(TOKEN_FILE));
});

it("keeps a name as text in the file, the stream and the CSV", async () => {
  const user = '=SUM(1,2) "<b>" \\';
  const owner = await (await runPanel()).logIn();
  const { events } = await owner.stream();
  await owner.post("api/tokens/add", { user, card: "0A0B0C0D" });
  await owner.act("card front 0A0B0C0D");
  await eventually(() => events).toContainEqual(like({ type: "decision", result: "granted", user }));
  expect(await owner.get("api/audit.csv?result=granted")).toContain(`,"'=SUM(1,2) ""<b>"" \\",granted,`);
});

it("token-edits moves the file to the state folder and back, with the panel's edits", async () => {
  const { logIn, read, command, folder } = await runPanel();
  const owner = await logIn();
  const isLink = () => lstatSync(join(folder, TOKEN_FILE)).isSymbolicLink();
  mkdirSync(join(folder, "state"), { recursive: true });
  for (const _ of ["first", "again"]) expect(command("web token-edits on --state-dir state").status).toBe(0);
  await owner.post("api/tokens/add", { user: "guest", card: "0A0B0C0D" });
  expect([isLink(), read("state/tokens.json")]).toEqual([true, expect.stringContaining("guest")]);
  expect(command("web token-edits off --state-dir state").status).toBe(0);
  expect([isLink(), read(TOKEN_FILE)]).toEqual([false, expect.stringContaining("guest")]);
});
