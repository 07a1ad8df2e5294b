import { describe, expect, it } from "vitest";
import { restoreGuard } from "../../src/rules/access/guard.ts";
import { access } from "../../src/rules/access/index.ts";
import { cardAt, doorConfig, playDoor, TOKENS } from "../support/door.ts";
import { configOf } from "../support/house.ts";

const bad = (...times) => times.map((seconds) => cardAt(seconds, "01020304"));
const grantTimes = (lines, keys) =>
  playDoor(lines.join("\n"), keys)
    .decisions()
    .filter((line) => line.includes("granted"))
    .map((line) => Number.parseFloat(line) / 1000);

describe("the lockout", () => {
  it.for([
    [
      "starts with the attempt after three denials, and is not extended",
      [...bad(1, 2, 3), cardAt(4), ...bad(500), cardAt(603), cardAt(604)],
      [604],
    ],
    ["does not start once the first denial has left the window", [...bad(1, 2, 3), cardAt(22)], [22]],
    ["still starts at the window's very end", [...bad(1, 2, 3), cardAt(21)], []],
    ["is not put off by a success", [...bad(1, 2), cardAt(3), ...bad(4), cardAt(5)], [3]],
    ["checks three guesses of a burst, whatever came long before", [...bad(1, 100, 101, 102), cardAt(103)], []],
    [
      "outlasts a crash and a restart, and ends on time",
      [...bad(1, 2, 3, 4), "9s kill\n20s start\n30s restart", cardAt(603), cardAt(604)],
      [604],
    ],
    ["counts denials across a crash", [...bad(1, 2), "3s kill\n4s start", ...bad(5), cardAt(6)], []],
    ["ends while the service is down", [...bad(1, 2, 3, 4), "9s kill\n700s start", cardAt(701)], [701]],
    [
      "ignores the wall clock",
      [...bad(1, 2, 3, 4), "5s clock 2027-06-01T00:00:00Z", cardAt(6), "7s clock 2025-01-01T00:00:00Z", cardAt(604)],
      [604],
    ],
    ["is not fed by bad frames", ["1s bits a 101\n2s bits a 101\n3s bits a 101", cardAt(4)], [4]],
  ])("%s", ([, lines, expected]) => {
    expect(grantTimes(lines)).toEqual(expected);
  });

  it("is told in the audit log", () => {
    expect(
      playDoor(bad(1, 2, 3, 4).join("\n"))
        .decisions()
        .slice(2),
    ).toEqual([
      "3000 denied: unknown card",
      "4000 lockout: too many denials",
      "4000 refused: locked out",
      "604000 lockout_ended: its time is up",
    ]);
  });

  it("leaves another reader alone", () => {
    const more = "[wiegand.b]\nd0 = 5\nd1 = 6\n[strike.b]\npin = 18\n[door.b]\nreader = b\nstrike = b";
    expect(grantTimes([...bad(1, 2, 3, 4), "4909ms card b A1EEB099", cardAt(6)], { more })).toEqual([5]);
  });

  it("goes on after a reboot from where it was last saved, and never lasts longer than it could", () => {
    const stored = { denials: [90, 5000], guesses: [10], lockout: { until: 400, place: "door.a" } };
    expect(restoreGuard(stored, -95, 5, { lockout_time: 600 })).toEqual({
      denials: [-5, 5],
      guesses: [-85],
      lockout: { until: 305, place: "door.a" },
    });
    expect(restoreGuard(stored, 9000, 5, { lockout_time: 600 }).lockout.until).toBe(605);
  });

  it("follows keys that come too fast, if min_key_interval is set", () => {
    const typed = (apart) =>
      ["0001", "0010", "0011", "0100", "1011"].map((bits) => `+${apart}ms bits a ${bits}`).join("\n");
    const verdicts = (apart) =>
      playDoor(`${typed(apart)}\n${cardAt(9)}`, { access: "min_key_interval = 100ms" }).verdicts();
    expect(verdicts(101)).toEqual(["granted owner: code", "granted owner: card"]);
    expect(verdicts(100)).toEqual(["lockout: overspeed", "refused: locked out", "lockout_ended: its time is up"]);
  });

  it("lets no second attempt be looked up while the first is being hashed", () => {
    const { house } = configOf(doorConfig());
    const machine = access.machine(house.get("access"), house);
    const asked = [];
    const turn = { now: 0, ask: (_oracle, question) => asked.push(question), command() {}, decide() {} };
    const attempt = {
      type: "command",
      command: { name: "attempt", reader: "wiegand.a", shown: { type: "code", code: "1" } },
    };
    [attempt, attempt].reduce((state, input) => machine.step(state, input, turn), machine.start({}, turn));
    expect(asked).toHaveLength(1);
  });
});

describe("a guesser", () => {
  const DAY_MS = 86_400_000;

  it.for([
    ["who paces under the window", () => "+11s keys a 9#"],
    ["who bursts and waits", (index) => `+${index % 3 ? 1 : 31}s keys a 9#`],
    [
      "who also cuts the power and sets the clock",
      (index) => `+60s kill\n+1s start\n+0 clock 20${30 + (index % 60)}-01-01T00:00:00Z\n+0 keys a 9#`,
    ],
  ])("%s gets at most 50 codes checked in any 24 hours", ([, guess]) => {
    const run = playDoor(
      Array.from({ length: 12_000 }, (_, index) => guess(index))
        .slice(0, guess(0).includes("kill") ? 2000 : undefined)
        .join("\n"),
    );
    const checked = run
      .decisions()
      .filter((line) => line.includes("denied"))
      .map(Number.parseFloat);
    expect(checked).toHaveLength(100);
    for (const [index, time] of checked.slice(50).entries()) expect(time - checked[index]).toBeGreaterThan(DAY_MS);
  });

  it("blocks codes for a day, and never cards", () => {
    const scenario = `${Array(60).fill("+11s keys a 9#").join("\n")}\n+1s keys a 1234#\n+2s keys a 1#2#3#4#\n+3s card a A1EEB099\n+1d keys a 1234#`;
    const verdicts = playDoor(scenario).verdicts();
    expect(verdicts.filter((line) => !line.startsWith("denied"))).toEqual([
      "alert: codes are blocked after 50 wrong ones in a day",
      ...Array(15).fill("refused: too many wrong codes today"),
      "granted owner: card",
      "granted owner: code",
    ]);
  });
});

describe("a token", () => {
  /** In Berlin. The card is read 91 ms after the clock is set. */
  function verdictAt(time, limits) {
    const tokens = [{ ...TOKENS[0], ...limits }];
    return playDoor(`0 clock ${time}\n0 card a A1EEB099`, { tokens })
      .verdicts()
      .join()
      .replace(/^granted.*/, "granted")
      .replace("denied owner: ", "");
  }
  const OFFICE = { hours: "Mon-Fri 08:00-18:00" };
  const OUTSIDE = "outside the hours of its schedule";
  const NO_TIME = "its schedule needs the time, and the clock is not synchronised";

  it.for([
    [OFFICE, "2026-01-06T07:59:59+01:00", OUTSIDE],
    [OFFICE, "2026-01-06T08:00:00+01:00", "granted"],
    [OFFICE, "2026-01-06T17:59:59+01:00", "granted"],
    [OFFICE, "2026-01-06T18:00:00+01:00", OUTSIDE],
    [OFFICE, "2026-01-10T12:00:00+01:00", OUTSIDE],
    [OFFICE, "2026-07-07T06:00:00Z", "granted"],
    [OFFICE, "unsynced", NO_TIME],
    [{ hours: "Fri 22:00-06:00" }, "2026-01-10T05:00:00+01:00", "granted"],
    [{ hours: "Fri 22:00-06:00" }, "2026-01-09T05:00:00+01:00", OUTSIDE],
    [{ hours: ["mon, wed 8:00 - 9:00, 12:00-13:00", "Sat-Sun"] }, "2026-01-07T12:30:00+01:00", "granted"],
    [{ hours: ["mon, wed 8:00 - 9:00, 12:00-13:00", "Sat-Sun"] }, "2026-01-06T12:30:00+01:00", OUTSIDE],
    [{ hours: ["mon, wed 8:00 - 9:00, 12:00-13:00", "Sat-Sun"] }, "2026-01-11T23:30:00+01:00", "granted"],
    [{ from: "2026-02-01" }, "2026-01-31T23:59:59+01:00", "not valid yet"],
    [{ from: "2026-02-01" }, "2026-02-01T00:00:00+01:00", "granted"],
    [{ until: "2026-02-01" }, "2026-02-01T23:59:59+01:00", "granted"],
    [{ until: "2026-02-01" }, "2026-02-02T00:00:00+01:00", "expired"],
    [{ until: "2026-02-01T12:00Z" }, "2026-02-01T12:30:00+01:00", "granted"],
    [{ until: "2030-01-01" }, "unsynced", NO_TIME],
    [{ uses: 5 }, "unsynced", "granted"],
    [{ doors: ["A"] }, "unsynced", "granted"],
    [{ doors: "door.b, c" }, "unsynced", "not allowed at this door"],
    [{ doors: [] }, "unsynced", "not allowed at this door"],
  ])("with %j at %s: %s", ([limits, time, expected]) => {
    expect(verdictAt(time, limits)).toBe(expected);
  });

  it("has its uses counted across a crash, and only when it opens", () => {
    const tokens = [{ ...TOKENS[0], uses: 2, from: "2026-01-01" }];
    const lines = [
      "0 clock unsynced",
      cardAt(1),
      "30s clock 2026-02-01T00:00:00Z",
      cardAt(31),
      "32s kill\n33s start",
      cardAt(34),
      cardAt(35),
    ];
    expect(grantTimes(lines, { tokens })).toEqual([31, 34]);
  });

  it("that is listed twice opens if either entry allows", () => {
    expect(
      grantTimes([cardAt(1)], {
        tokens: [
          { ...TOKENS[0], doors: ["b"] },
          { ...TOKENS[0], doors: ["a"] },
        ],
      }),
    ).toEqual([1]);
  });
});
