// The web panel under the installed unit, whose sandbox keeps it from writing in /etc.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { attempt, levelOf, read, sh, until } from "./board.ts";
import { configFile, logFromNow } from "./installed.ts";
import { cardFrame, sendFrames } from "./reader.ts";

const STRIKE = 17;
const PASSWORD = "a few plain words";
const GUEST = { user: "guest", card: "12:3456" };
const CONFIG = `
[access]\ntokens = tokens.json
[wiegand.a]\nd0 = 23\nd1 = 24
[strike.a]\npin = ${STRIKE}
[door.a]\nreader = a\nstrike = a
[web]
`;
let cookie = "";

async function call(path, body) {
  const options = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const reply = await fetch(`http://127.0.0.1:8080/${path}`, { ...options, headers: { cookie, connection: "close" } });
  cookie = reply.headers.get("set-cookie")?.split(";")[0] ?? cookie;
  return { status: reply.status, ...(await reply.json()) };
}

describe("the web panel", () => {
  it("lets nobody in until root sets a password, and has no link and no bench", async () => {
    const log = logFromNow();
    configFile("tokens.json", "[]");
    sh(`/job/tree/scripts/install ${configFile("web.ini", CONFIG)}`);
    await until("it asks for a password", () => log().includes("sudo homewire web password"));
    assert.doesNotMatch(log(), /#key=/);
    assert.equal((await call("api/state")).status, 401);
    sh(`echo '${PASSWORD}' | homewire web password`);
    assert.equal(sh("stat -c '%U %G %a' /etc/homewire/web-credentials.json"), "root homewire 640");
    assert.equal((await call("login", { password: PASSWORD })).status, 200);
    assert.equal((await call("api/bench", { action: "card a 12:3456" })).status, 404);
  });

  it("unlocks the real strike, and audits it", async () => {
    await call("api/do", { id: "door.a", command: "unlock 1m" });
    assert.equal(levelOf(STRIKE), 1);
    await call("api/do", { id: "door.a", command: "lock" });
    await until("it is audited", () => /granted.*the panel/.test(attempt("homewire audit").output));
  });

  it("refuses to edit tokens, with a fix that works", async () => {
    const { status, fix } = await call("api/tokens/add", GUEST);
    assert.equal(status, 409);
    sh(/^Run sudo (.*)\.$/.exec(fix)[1]);
    assert.equal((await call("api/tokens/add", GUEST)).status, 200);
    sendFrames([cardFrame(12, 3456)]);
    assert.equal(levelOf(STRIKE), 1);
  });

  it("goes on editing after root's own edit and a reconfigure, until that is taken back", async () => {
    sh("homewire token add owner --card 0A0B0C0D; /job/tree/scripts/reconfigure");
    const { tokens } = await call("api/tokens");
    assert.equal((await call("api/tokens/revoke", { ref: tokens[0].ref })).status, 200);
    sh("homewire web token-edits off");
    assert.equal(sh("stat -c '%F %U %G %a' /etc/homewire/tokens.json"), "regular file root homewire 640");
    assert.deepEqual(read("/etc/homewire/tokens.json").match(/owner|guest/g), ["owner"]);
    assert.equal((await call("api/tokens")).storage, "read_only");
  });
});
