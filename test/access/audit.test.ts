import { appendFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { appendToAudit, MOST_AUDIT_BYTES, readAudit } from "../../src/access/audit-log.ts";
import { Audit } from "../../src/service/audit.ts";
import { homewire } from "../support/command.ts";
import { collectingLog } from "../support/log.ts";
import { scratchFolder } from "../support/project.ts";

afterEach(() => vi.useRealTimers());

const FORMAT_1 = `\
{"version":1,"time":"2026-03-01T10:00:00.000Z","synced":true,"door":"door.front","reader":"wiegand.a","user":"=1+1,\\"x\\"\\n","result":"granted","reason":"code","type":"code"}
{"version":1,"time":"2026-03-02T10:00:00.000Z","synced":false,"door":"door.back","reader":"wiegand.b","result":"denied","reason":"unknown card","type":"card","bits":26,"card":"6EB27B","facility":123,"number":45678}
{"version":1,"time":"2026-03-03T10:00:00.000Z","synced":true,"door":"door.front","user":"Zoë","result":"granted","reason":"card"}
`;
const [FIRST_LINE] = FORMAT_1.split(/(?<=\n)/);

describe("the audit log", () => {
  it("is written in format 1, showing a card only if it is unknown", async () => {
    const folder = scratchFolder();
    const audit = new Audit(folder, collectingLog().log);
    const card = { bits: 26, hex: "6EB27B", facility: 123, number: 45678 };
    const wall = { epochMs: Date.UTC(2026, 2, 2, 10), isSynchronised: false };
    audit.record(
      { place: "door.back", reader: "wiegand.b", result: "denied", reason: "unknown card", credential: "card", card },
      wall,
      0,
    );
    audit.record({ place: "door.back", result: "granted", reason: "card", card }, wall, 0);
    await audit.flush();
    const [unknown, known] = readAudit(folder).records;
    expect(unknown).toEqual(JSON.parse(FORMAT_1.split("\n")[1]));
    expect(known).not.toHaveProperty("card");
  });

  it("loses only the torn line of a power cut", async () => {
    const folder = scratchFolder({ "audit.jsonl": FORMAT_1 });
    appendFileSync(join(folder, "audit.jsonl"), '{"version":1,"ti\0\0\0');
    await appendToAudit(folder, FIRST_LINE);
    const { records, unreadableLines } = readAudit(folder);
    expect([records.length, unreadableLines]).toEqual([4, 1]);
  });

  it("stays within two files, and keeps the latest", async () => {
    const folder = scratchFolder();
    for (let batch = 0; batch < 60; batch++)
      await appendToAudit(folder, FIRST_LINE.replace("door.front", batch).repeat(1500));
    const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
    expect(sizes.map((size) => size <= MOST_AUDIT_BYTES)).toEqual([true, true]);
    const batches = [...new Set(readAudit(folder).records.map(({ door }) => Number(door)))];
    expect(batches).toEqual(Array.from({ length: batches.length }, (_, index) => 60 - batches.length + index));
    expect(batches.length).toBeGreaterThanOrEqual(16);
  });

  it("holds decisions back while the disk fails, and says so once", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    const obstacle = join(scratchFolder({ state: "a file where the folder should be" }), "state");
    const { log, lines } = collectingLog();
    const audit = new Audit(obstacle, log);
    const record = (reason) =>
      audit.record({ place: "door.a", result: "granted", reason }, { epochMs: 0, isSynchronised: true }, 0);
    record("first");
    while (lines.length === 0) await new Promise(setImmediate);
    record("second");
    rmSync(obstacle);
    vi.advanceTimersByTime(30_000);
    await audit.flush();
    expect(readAudit(obstacle).records.map(({ reason }) => reason)).toEqual(["first", "second"]);
    expect(lines).toEqual([
      expect.stringMatching(/^<4>cannot write the audit log/),
      "<5>the audit log is being written again",
    ]);
  });
});

describe("homewire audit", () => {
  const audit = (...options) =>
    homewire(["audit", "--state-dir", scratchFolder({ "audit.jsonl": FORMAT_1 }), ...options]);

  it.for([
    ["--door FRONT", [1, 3]],
    ["--user ZOË", [3]],
    ["--result denied", [2]],
    ["--since 2026-03-02T00:00Z --until 2026-03-02T23:00Z", [2]],
    ["--since 1s", []],
    ["--door door.front --last 1", [3]],
  ])("%s picks the days %j", ([options, days]) => {
    expect(JSON.parse(audit("--json", ...options.split(" ")).stdout).map(({ time }) => Number(time[9]))).toEqual(days);
  });

  it("keeps a user's name as text, in CSV and in the table", () => {
    expect(audit("--csv").stdout).toContain(
      `\n2026-03-01T10:00:00.000Z,true,door.front,wiegand.a,"'=1+1,""x""\n",granted,code,code,,,,,,\n`,
    );
    const table = audit().stdout.trimEnd().split("\n");
    expect(table).toHaveLength(4);
    expect(table[2]).toMatch(
      /:00\? +door\.back +denied +unknown card \(26 bits, 6EB27B, facility 123, number 45678\)$/,
    );
  });
});
