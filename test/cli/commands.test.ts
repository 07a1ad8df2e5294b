import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { homewire } from "../support/command.ts";
import { ROOT, scratchFolder } from "../support/project.ts";

const FILES = { "good.ini": "[relay.a]\npin = 17", "bad.ini": "[relay.a]\npin = 17\nmax_on = 5" };

describe("each example", () => {
  const examples = readdirSync(join(ROOT, "config")).filter((name) => !/\.scenario$|tokens\.json$/.test(name));

  it.for(examples)("%s has no warnings, and meets its scenario", (name) => {
    const { status, stdout, stderr } = homewire([
      "simulate",
      `config/${name}`,
      `config/${name.replace(/\.\w+$/, ".scenario")}`,
    ]);
    expect(stdout).toMatch(/\n([1-9]\d*) of \1 expectations met\n$/);
    expect([status, stderr]).toEqual([0, ""]);
  });
});

it.for([
  ["check good.ini", 0, "good.ini: ok, 1 thing"],
  ["check bad.ini", 2, "bad.ini:3: error"],
  ["check absent.ini", 2, "absent.ini: error: there is no such file"],
  ["run bad.ini --simulated", 2, "bad.ini:3: error"],
  ["import bad.ini", 2, "bad.ini:3: error"],
  ["import good.ini", 0, "[relay.a]\npin = 17\n"],
  ["simulate good.ini good.ini", 2, "good.ini:1: error"],
  ["schema", 0, '"title": "homewire config"'],
  ["stop-outputs --runtime-dir .", 0, /^$/],
  ["--help", 0, "Usage: homewire"],
  ["", 2, "Usage: homewire"],
  ["chek good.ini", 2, "Did you mean check"],
  ["check", 2, "missing required argument"],
  ["run good.ini --log-level loud", 2, "Allowed choices"],
])("homewire %s exits with %i", ([line, expected, text]) => {
  const { status, stdout, stderr } = homewire(line.split(" ").filter(Boolean), scratchFolder(FILES));
  expect(stdout + stderr).toMatch(text);
  expect(status).toBe(expected);
});

describe("simulate", () => {
  const folder = () => scratchFolder({ ...FILES, s: "1s do a pulse 250ms\n2s expect a on" });

  it("prints every change and each failure, and writes nothing", () => {
    const cwd = folder();
    expect(homewire(["simulate", "good.ini", "s"], cwd)).toEqual({
      status: 1,
      stderr: "",
      stdout: `    0.000s  relay.a off  (at start)
    1.000s  relay.a on  (by command)
    1.250s  relay.a off  (on its off timer)
s:2: failed at 2.000s: expected relay.a on, but it is off
0 of 1 expectation met
`,
    });
    expect(readdirSync(cwd).sort()).toEqual(["bad.ini", "good.ini", "s"]);
  });

  it("prints JSON, with the pins", () => {
    const { history, ...verdict } = JSON.parse(homewire(["simulate", "good.ini", "s", "--json"], folder()).stdout);
    expect(verdict).toEqual({
      version: 1,
      passed: false,
      expectations: 1,
      failures: [{ line: 2, ms: 2000, message: "expected relay.a on, but it is off" }],
    });
    expect(history.filter(({ ms }) => ms === 1000)).toEqual([
      { ms: 1000, type: "pin", pin: "GPIO17", duty: 100 },
      { ms: 1000, type: "change", id: "relay.a", state: "on", cause: "by command" },
    ]);
  });
});
