import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { writeIni } from "../../src/config/formats/ini.ts";
import { diyacSettings } from "../support/diyac.ts";
import { TOKENS } from "../support/door.ts";
import { configOf, diagnose, modelOf, play } from "../support/house.ts";
import { scratchFolder } from "../support/project.ts";

/** Ends with a kill, which spares the heartbeat its hour. */
const run = (scenario, changes) => play(diyacSettings(changes), `${scenario}\n+10s kill`, { tokens: TOKENS });
const things = (changes) => modelOf(configOf(diyacSettings(changes))).things;
const said = (severity, changes) => diagnose(diyacSettings(changes)).filter((line) => line.includes(` ${severity}: `));
const verdicts = (scenario, changes) =>
  run(scenario, changes)
    .decisions()
    .map((line) => line.split(" ")[1].replace(":", ""));

describe("DIYAC's pins", () => {
  it.for([
    [1, { 17: 0, 4: 0, 26: 100, 27: 100, 22: 100, 13: 100, 19: 0 }, [5, 6, 14, 15]],
    [2, { 27: 0, 22: 0, 17: 100, 6: 100, 5: 100, 4: 100, 3: 0 }, [26, 20, 19, 13]],
    [2.1, { 27: 0, 22: 0, 17: 100, 6: 100, 5: 100, 4: 100, 3: 0 }, [26, 20, 19, 13]],
  ])("of PCB %s start at their levels", ([pcbVersion, levels, inputs]) => {
    const writes = run("", { pinDef: { pcbVersion } }).history.filter(({ type, at }) => type === "pin" && at === 0);
    expect(Object.fromEntries(writes.map(({ pin, duty }) => [pin.line, duty * 100]))).toEqual(levels);
    const { "button.main": bell, "contact.main": sensor, "wiegand.main": reader } = things({ pinDef: { pcbVersion } });
    expect([bell.pin, sensor.pin, reader.d0, reader.d1].map(({ line }) => line)).toEqual(inputs);
  });

  it("may be removed, and the strike still relocks and the bell still stops", () => {
    const pinDef = { pcbVersion: 2, readerLed: null, doorbellCc: null, doorSensor: null, piActiveLed: null };
    const outcome = run("0 card main A1EEB099\n1s pin 26 low", { pinDef });
    expect([outcome.pin(27).at(-1), outcome.pin(22).at(-1)]).toEqual(["5091 0%", "3100 0%"]);
  });

  it("leave the exit button unwired", () => {
    expect(() => run("1s pin 10 low")).toThrow("nothing in the config uses GPIO10");
  });
});

describe("DIYAC's door", () => {
  it("opens for doorOpenTime with its LED low, whatever the door sensor does, and never buzzes", () => {
    const outcome = run("909ms card main A1EEB099\n1.5s pin 20 high\n2s pin 20 low\n5s card main 01020304", {
      outputHandling: { doorOpenTime: 2 },
    });
    expect([27, 7, 5].map((line) => outcome.pin(line).join())).toEqual([
      "0 0%,1000 100%,3000 0%",
      "0 100%,1000 0%,3000 100%",
      "0 100%",
    ]);
  });

  it("rings its bell on two opposite outputs", () => {
    const outcome = run("0 pin 26 low\n99ms pin 26 high\n900ms pin 26 low");
    expect(outcome.pin(22).join()).toBe("0 0%,1000 100%,1700 0%,2000 100%,2400 0%,2600 100%,3000 0%");
    expect(outcome.pin(17).join()).toBe("0 100%,1000 0%,1700 100%,2000 0%,2400 100%,2600 0%,3000 100%");
  });

  it.for([
    ["0 keys main #1234#", ["granted"]],
    ["0 keys main 1234#", []],
    ["0 keys main ##", ["denied"]],
    ["0 keys main #9*1234#", ["denied"]],
    ["0 keys main #12\n9s keys main #1234#", ["granted"]],
    ["0 bits main 0100110011011000011101110101000010", ["granted"]],
    ["0 card main 1:1 37\n1s bits main 01001011", []],
    ["0 bits main 1011\n100ms bits main 0001\n1s card main A1EEB099", ["lockout", "refused"]],
  ])("makes of %j: %j", ([scenario, expected]) => {
    expect(verdicts(scenario)).toEqual(expected);
  });
});

describe("DIYAC's settings", () => {
  it("are carried over", () => {
    const inputHandling = {
      delimiter: "*",
      timeout: 3,
      bruteforceThresholdAttempts: 5,
      bruteforceThresholdTime: 60,
      overspeedThresholdTime: 0.05,
      lockoutTime: 30,
      doorSensorOpen: 0,
    };
    expect(things({ inputHandling })).toMatchObject({
      "wiegand.main": { code_start: "*", code_end: "*", code_timeout: 3e6 },
      "contact.main": { active: "low" },
      access: {
        lockout_attempts: 5,
        lockout_window: 60e6,
        min_key_interval: 50_000,
        lockout_time: 30e6,
        short_cards: false,
      },
    });
  });

  it.for(["wiegandLength", "__wiegandLength"])("honour %s", (key) => {
    expect(things({ [key]: 26 }).access.short_cards).toBe(true);
  });

  it("find files under root, with or without its slash, or else beside themselves", () => {
    const root = scratchFolder();
    const paths = [root, `${root}/`, "/no/such/"].map((each) => configOf(diyacSettings({ root: each })).tokensPath);
    expect(paths).toEqual([`${root}/allowedTokens.json`, `${root}/allowedTokens.json`, resolve("allowedTokens.json")]);
  });

  it("set each log's level and redaction", () => {
    const logging = {
      redact: ["us.r"],
      syslog: { level: "WARN" },
      file: { level: "DBUG", path: "/l", redact: { token: 1 } },
      display: { level: "loud" },
    };
    expect(configOf(diyacSettings({ logging })).log).toMatchObject({
      format: "diyac",
      level: "none",
      journal_level: "warning",
      file: "/l",
      file_level: "debug",
      redact: ["user"],
      file_redact: ["token"],
    });
  });

  it("read alike in any letter case, and import to an INI that means the same", () => {
    const source = diyacSettings({ inputHandling: { lockoutTime: 30 }, outputHandling: { doorOpenTime: 2 } });
    const config = configOf(source);
    expect(modelOf(configOf(source.replace(/"\w+":/g, (key) => key.toUpperCase())))).toEqual(modelOf(config));
    expect(modelOf(configOf(writeIni(config.document)))).toEqual(modelOf(config));
  });

  it("get a note for each difference", () => {
    const notes = said("note", { wiegandLength: 26, outputHandling: { doorOpenTime: 2 } }).join("\n");
    for (const topic of [
      "root",
      "syslog",
      "parity",
      "exitButton on GPIO10",
      "doorbellCc",
      "wiegandLength",
      "always took 5 s",
      "lockout",
    ]) {
      expect(notes).toContain(topic);
    }
  });

  it("ignore a retired key, with a warning", () => {
    expect(things({ inputHandling: { timeOut: 1 } })["wiegand.main"].code_timeout).toBe(5e6);
    expect(said("warning", { inputHandling: { timeOut: 1 } }).join()).toContain("timeOut is a retired name");
  });

  it.for([
    [{ pinDef: { pcbVersion: 3 } }, /^c:17: error: pinDef\.pcbVersion = "3": expected 1, 2 or 2\.1/],
    [{ pinDef: { pcbVersion: 2, doorStrike: null } }, /^c:18: error: the pin doorStrike is missing/],
    [{ pinDef: { pcbVersion: 2, readerLed: 27 } }, /^c:18: error: GPIO27 is used twice/],
    [{ inputHandling: { bruteforceThresholdAttempts: 0 } }, /^c:21: error: .*from 1 to 1000/],
  ])("refuse %j", ([changes, message]) => {
    expect(said("error", changes)).toEqual([expect.stringMatching(message)]);
  });
});
