import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { converse, homewire } from "../support/command.ts";
import { diyacSettings } from "../support/diyac.ts";
import { doorConfig, TOKENS } from "../support/door.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";

function doorFolder(tokens, keys) {
  const folder = scratchFolder({ "door.ini": doorConfig(keys), ...(tokens && { "tokens.json": tokens }) });
  return {
    folder,
    path: join(folder, "tokens.json"),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    token: (line) => homewire(["token", ...line.split(" "), "--config", "door.ini"], folder),
    run: (...options) => converse(HOMEWIRE, ["run", "door.ini", "--simulated", "--state-dir", ".", ...options], folder),
  };
}

describe("homewire token", () => {
  it("adds, lists and removes, and never stores or shows a code", () => {
    const { token, read } = doorFolder();
    for (const line of [
      "owner --card a1:ee:b0:99",
      "owner --code 987654",
      "guest --card 12:345 --doors a --hours Sat --uses 2",
      "guest --code 876543 --duress",
    ]) {
      expect(token(`add ${line}`)).toMatchObject({ status: 0, stderr: "" });
    }
    expect(token("list").stdout).toBe(`\
USER   TYPE  TOKEN     LIMITS
owner  card  A1EEB099
owner  code  (hashed)
guest  card  12:345    doors a; hours Sat; uses 2
guest  code  (hashed)  duress true
`);
    expect(read("tokens.json")).not.toContain("87654");
    expect(new Set(read("tokens.json").match(/scrypt\$\d+\$[\w-]+/g)).size).toBe(1);
    expect([token("remove --code 987654").stdout, token("remove GUEST").stdout]).toEqual([
      expect.stringContaining("1 token."),
      expect.stringContaining("2 tokens."),
    ]);
    expect(JSON.parse(read("tokens.json"))).toEqual([{ user: "owner", type: "card", token: "A1EEB099" }]);
  });

  it("keeps comments, unknown fields, accents and the file's mode", () => {
    const original = '[\n  // kept\n  {"token": "1", "type": "code", "user": "Zoë", "phone": {"n": 1}}';
    const { token, read, path } = doorFolder(Buffer.from(`\ufeff${original}\n]`, "utf16le"));
    chmodSync(path, 0o604);
    expect(token("add guest --code 22 --plain").status).toBe(0);
    expect(read("tokens.json")).toBe(`${original},\n  {"user":"guest","type":"code","token":"22"}\n]`);
    expect(statSync(path).mode & 0o777).toBe(0o604);
  });

  it.for([
    ["add a --card A1EEB099", "already on line 1"],
    ["add a --code 1234", "already on line 1"],
    ["add a --code 12x", "no code"],
    ["add a --card 1 --code 2", "cannot be used with"],
    ["add a --code 5 --until soon", "expected a date"],
    ["add a", "Give --card or --code"],
    ["remove nobody", "no token matches"],
    ["remove", "nothing says which"],
  ])("%s changes nothing", ([line, message]) => {
    const { token, read, folder } = doorFolder(JSON.stringify(TOKENS));
    expect(token(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect([read("tokens.json"), readdirSync(folder).sort()]).toEqual([
      JSON.stringify(TOKENS),
      ["door.ini", "tokens.json"],
    ]);
  });

  it("loses none of several edits made at once, with codes from standard input", async () => {
    const { folder, read } = doorFolder();
    const edits = [1, 2, 3, 4, 5].map((digit) => {
      const edit = converse(HOMEWIRE, ["token", "add", `user${digit}`, "--code", "--file", "tokens.json"], folder);
      edit.child.stdin.end(`${digit}000\n`);
      return edit.exited;
    });
    expect(await Promise.all(edits)).toEqual([0, 0, 0, 0, 0]);
    expect(JSON.parse(read("tokens.json"))).toHaveLength(5);
  });
});

describe("a running door", () => {
  it("opens for a hashed code, and shows no code or near miss anywhere, even at debug level", async () => {
    const { token, run, folder, read } = doorFolder(undefined, { more: "[log]\nfile = door.log" });
    token("add owner --code 987654 --uses 9");
    const door = run("--log-level", "debug");
    door.type("keys a 987655#987654#");
    await door.sees(/door\.a denied at wiegand\.a: unknown code[\s\S]*door\.a granted for owner at wiegand\.a: code/);
    door.type("card a 123:45678");
    await door.sees("denied at wiegand.a: unknown card (26 bits, 6EB27B, facility 123, number 45678)");
    door.type("quit");
    await door.exited;
    expect(homewire(["audit", "--state-dir", folder]).stdout.match(/granted|denied/g)).toEqual([
      "denied",
      "granted",
      "denied",
    ]);
    expect([door.output, ...readdirSync(folder).map(read)].join()).not.toContain("98765");
  });

  it("reloads on SIGHUP, and keeps the old list when the file is bad or gone", async () => {
    const { run, path } = doorFolder("[]");
    const door = run();
    await door.sees(" runs ");
    const steps = [
      [() => writeFileSync(path, JSON.stringify(TOKENS)), "loaded 2 tokens", "granted"],
      [() => writeFileSync(path, '[\n{"token": "1"}]'), /tokens\.json:2: error[\s\S]*runs on as before/, "granted"],
      [() => rmSync(path), /no such file[\s\S]*from before stay/, "granted"],
      [() => writeFileSync(path, "[]"), "loaded 0 tokens", "denied"],
    ];
    for (const [change, message, result] of steps) {
      change();
      door.output = "";
      door.child.kill("SIGHUP");
      await door.sees(message);
      door.type("card a A1EEB099");
      await door.sees(`door.a ${result}`);
    }
  });

  it("starts with a bad token file, which check refuses, and lets people out", async () => {
    const { run, folder } = doorFolder("[{");
    expect(homewire(["check", "door.ini"], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("tokens.json:1: error"),
    });
    const door = run();
    door.type("click exit");
    await door.sees(/is refused\. Every card and code is denied[\s\S]*strike\.a on/);
  });

  it("is still locked out after SIGKILL", async () => {
    const { run, read } = doorFolder(JSON.stringify(TOKENS), { access: "lockout_attempts = 1" });
    const first = run();
    first.type("keys a 1#2#");
    await expect.poll(() => read("state.json"), { timeout: 30_000 }).toContain("until");
    first.child.kill("SIGKILL");
    await first.exited;
    const second = run();
    second.type("card a A1EEB099");
    await second.sees("door.a refused at wiegand.a: locked out");
  });
});

it("DIYAC's files get DIYAC's log lines, redacted for each destination", async () => {
  const logging = {
    redact: ["user"],
    file: { level: "INFO", path: "log/logFile", redact: ["token"] },
    display: { level: "INFO" },
  };
  const settings = diyacSettings({ logging, inputHandling: { bruteforceThresholdAttempts: 1, lockoutTime: 2 } });
  const folder = scratchFolder({ "settings.json": settings, "allowedTokens.json": JSON.stringify(TOKENS) });
  const door = converse(HOMEWIRE, ["run", join(folder, "settings.json"), "--simulated"]);
  const steps = [
    ["card main A1EEB099", 'ACCESS ALLOWED BY TOKEN - {"token":"A1EEB099","type":"card","user":"-REDACTED-"}'],
    ["keys main #1#", 'ACCESS DENIED BY TOKEN - {"token":"-REDACTED-","type":"code"}'],
    ["card main A1EEB099", 'Lockout started - {"method":"bruteforce","duration":2}'],
    ["status", 'ACCESS DENIED BY LOCKOUT - {"token":"A1EEB099"}'],
    ["click button.main", "Start Doorbell"],
    ["status", "Stop Doorbell"],
    ["status", "Lockout ended"],
  ];
  for (const [typed, logged] of steps) {
    door.type(typed);
    await door.sees(`[INFO] ${logged}\n`);
  }
  door.type("quit");
  await door.exited;
  const file = readFileSync(join(folder, "log/logFile"), "utf8");
  expect(file).toMatch(
    /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d \[INFO\] ACCESS ALLOWED BY TOKEN - \{"token":"-REDACTED-","type":"card","user":"-REDACTED-"\}$/m,
  );
  expect(file).not.toMatch(/A1EEB099|owner/);
});

it("token add and remove know a card by both of its names, and keep CRLF", () => {
  const file = join(scratchFolder({}), "t.json");
  writeFileSync(file, '[\r\n  {"user": "a", "type": "card", "token": "A1B2C3D4"}\r\n]\r\n');
  const token = (...words) => homewire(["token", ...words, "--file", file]);
  expect(token("add", "b", "--card", "54467:45729").stderr).toContain("already on line 2");
  expect(token("add", "b", "--card", "12:3456").status).toBe(0);
  expect(readFileSync(file, "utf8")).not.toMatch(/[^\r]\n/);
  expect(["800D0C", "54467:45729"].map((card) => token("remove", "--card", card).status)).toEqual([0, 0]);
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual([]);
});
