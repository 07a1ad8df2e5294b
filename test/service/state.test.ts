import * as fs from "node:fs";
import * as promises from "node:fs/promises";
import { basename, join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { takeOverOldLevel } from "../../src/service/old-level.ts";
import { StateFile } from "../../src/service/state-file.ts";
import { StateStore } from "../../src/service/state-store.ts";
import { configOf } from "../support/house.ts";
import { collectingLog } from "../support/log.ts";
import { scratchFolder } from "../support/project.ts";

vi.mock("node:fs/promises", { spy: true });
afterEach(() => {
  vi.useRealTimers();
  vi.resetAllMocks();
});

const level = (value) => new Map([["light.a", { level: value }]]);
const stateFileIn = (folder, boot = "first", time = 900) => new StateFile(folder, { boot, now: () => time });
const FORMAT_1 = '{"version":1,"saved":{"boot":"first","at":900},"things":{"light.a":{"level":0.5}}}\n';

describe("the state file", () => {
  it("reads and writes format 1", async () => {
    expect(stateFileIn(scratchFolder({ "state.json": FORMAT_1 })).load()).toEqual({
      memories: level(0.5),
      timeShift: 0,
    });
    const file = stateFileIn(join(scratchFolder(), "not/yet"));
    expect(file.load()).toEqual({ memories: new Map(), timeShift: 0 });
    await file.save(level(0.5));
    expect(fs.readFileSync(file.path, "utf8")).toBe(FORMAT_1);
  });

  it("syncs the file and then the folder, and can be read at every step between", async () => {
    const folder = scratchFolder({ "state.json": FORMAT_1 });
    const steps = [];
    const note = (step) => steps.push(`${step}: ${stateFileIn(folder).load().memories.get("light.a").level}`);
    vi.mocked(promises.open).mockImplementation(async (path) => ({
      writeFile: async (text) => fs.writeFileSync(path, text),
      sync: async () => note(`sync ${path === folder ? "folder" : basename(path)}`),
      close: async () => {},
    }));
    vi.mocked(promises.rename).mockImplementation(async (from, to) => {
      fs.renameSync(from, to);
      note(`make ${basename(to)}`);
    });
    await stateFileIn(folder).save(level(1));
    expect(steps).toEqual([
      "sync state.json.new: 0.5",
      "make state.json.previous: 0.5",
      "make state.json: 1",
      "sync folder: 1",
    ]);
  });

  it.for([
    ["", "is empty"],
    ["\0".repeat(40), "is damaged"],
    [FORMAT_1.slice(0, 30), "is damaged"],
    ['{"version":1,"things":[]}', "is damaged"],
    ['{"version":2,"things":{}}', "has format 2"],
  ])("falls back from %j, and keeps both files at the next save", async ([content, fault]) => {
    const folder = scratchFolder({ "state.json": content, "state.json.previous": FORMAT_1 });
    const file = stateFileIn(folder);
    expect(file.load()).toMatchObject({ memories: level(0.5), problem: expect.stringContaining(fault) });
    await file.save(level(1));
    const kept = ["previous", "unreadable"].map((suffix) => fs.readFileSync(`${file.path}.${suffix}`, "utf8"));
    expect(kept).toEqual([FORMAT_1, content]);
  });

  it("makes time go on from the last save after a reboot, and run on within a boot", () => {
    const folder = scratchFolder({ "state.json": FORMAT_1 });
    expect(
      [stateFileIn(folder, "first", 5000), stateFileIn(folder, "second", 20)].map((file) => file.load().timeShift),
    ).toEqual([0, -880]);
  });

  it("starts from defaults when both copies are damaged", () => {
    const file = stateFileIn(scratchFolder({ "state.json": "{", "state.json.previous": "" }));
    expect(file.load()).toMatchObject({
      memories: new Map(),
      problem: expect.stringContaining("Starting from defaults"),
    });
  });
});

describe("the store", () => {
  function storeOnFakeDisk() {
    vi.useFakeTimers();
    const saved = [];
    const save = vi.fn(async (memories) => saved.push(memories.get("a")));
    const { log, lines } = collectingLog();
    return {
      store: new StateStore({ path: "state.json", load: () => ({ memories: new Map() }), save }, log),
      save,
      saved,
      lines,
    };
  }

  it("gathers changes into one write, and writes nothing when idle", async () => {
    const { store, saved } = storeOnFakeDisk();
    for (const value of [1, 2, 3]) store.set("a", value);
    expect(saved).toEqual([]);
    await vi.advanceTimersByTimeAsync(86_400_000);
    expect(saved).toEqual([3]);
  });

  it("under constant change writes three times a minute, and the rest at a stop", async () => {
    const { store, saved } = storeOnFakeDisk();
    for (let second = 1; second <= 3600; second++) {
      store.set("a", second);
      await vi.advanceTimersByTimeAsync(1000);
    }
    expect(saved).toHaveLength(30 + 179);
    await store.flush();
    expect(saved.at(-1)).toBe(3600);
  });

  it("saves what is urgent at once, however much has been written", async () => {
    const { store, saved } = storeOnFakeDisk();
    for (let value = 1; value <= 100; value++) {
      store.set("b", value);
      store.set("a", value, true);
      await vi.advanceTimersByTimeAsync(1);
      expect(saved.at(-1)).toBe(value);
    }
  });

  it("reports a failing disk once, and saves when it is back", async () => {
    const { store, save, saved, lines } = storeOnFakeDisk();
    for (let failure = 0; failure < 5; failure++) save.mockRejectedValueOnce(new Error("ENOSPC"));
    store.set("a", 1);
    await vi.advanceTimersByTimeAsync(600_000);
    expect(saved).toEqual([1]);
    expect(lines).toEqual([
      expect.stringMatching(/^<4>cannot save state\.json \(ENOSPC\)/),
      "<5>state.json is being saved again",
    ]);
  });
});

describe("the level that raspi-gpio-lightswitch saved", () => {
  it.for([
    ["3", "2,4,up", 0.75],
    ["3.0", "2,4,dn", 0.5],
    ["9", "2,4,up", 1],
    ["-1", "2,4,up", 0.25],
    ["", "2,4,up", undefined],
    ["garbage", "2,4,dn", undefined],
    ["3", "1,4,up", undefined],
  ])("of %j with Dim = %s is %s", async ([saved, dim, expected]) => {
    const folder = scratchFolder({ ".raspi-gpio-lightswitch.state": saved });
    const { log } = collectingLog();
    const store = new StateStore(stateFileIn(folder), log);
    takeOverOldLevel(configOf(`[GPIO]\nButton = 25,up,press\nLight = 12\nDim = ${dim}`).house, store, [folder], log);
    await store.flush();
    expect(store.memories.get("light.main")?.level).toBe(expected);
  });
});
