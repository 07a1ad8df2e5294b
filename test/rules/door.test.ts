import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BUZZER, cardAt, doorConfig, exitAt, LED, playDoor, STRIKE, TOKENS } from "../support/door.ts";
import { diagnose, SEEDED } from "../support/house.ts";

const story = (lines, keys) => playDoor(lines.join("\n"), keys);
const strike = (lines, keys) => story(lines, keys).pin(STRIKE).slice(1).join();
const states = (lines, keys) => story(lines, keys).states("door.a").slice(1).join();
const open = (from, to) => `${from}s set contact.a open\n${to}s set contact.a closed`;

describe("the strike", () => {
  it.for([
    ["unlocks for unlock_time", [cardAt(1)], "1000 100%,6000 0%"],
    ["has one timer, which a second grant restarts", [cardAt(1), cardAt(5)], "1000 100%,10000 0%"],
    ["stays shut for a stranger", [cardAt(1, "01020304"), "2s keys a 4321#"], ""],
    ["opens for the exit button", [exitAt(1)], "1000 100%,6000 0%"],
    ["relocks once the door has opened and shut", [cardAt(1), open(2, 3)], "1000 100%,3000 0%"],
    [
      "is not relocked on someone leaving by a door that was falling shut",
      ["before set contact.a open", exitAt(1), "1.1s set contact.a closed"],
      "1000 100%,6000 0%",
    ],
    ["nor by one that rattles", [exitAt(1), open(1.1, 1.2), open(3, 4)], "1000 100%,4000 0%"],
    ["keeps its time when the clock is stepped", [cardAt(1), "2s clock 2027-01-01T00:00:00Z"], "1000 100%,6000 0%"],
    ["locks at a crash, and stays locked", [cardAt(1), "2s kill\n3s start"], "1000 100%,2000 0%"],
    [
      "obeys unlock and lock",
      ["1s do door.a unlock\n2s do door.a lock\n3s do door.a unlock"],
      "1000 100%,2000 0%,3000 100%,8000 0%",
    ],
    [
      "is held whoever passes",
      ["1s do door.a hold_open", cardAt(2), exitAt(3), open(4, 5), "99s do door.a lock"],
      "1000 100%,99000 0%",
    ],
    ["is unlocked for a time whoever passes", ["1s do door.a unlock 1m", cardAt(2), open(4, 5)], "1000 100%,61000 0%"],
    ["gives a grant at the end of that time its own", ["1s do door.a unlock 1m", cardAt(60)], "1000 100%,65000 0%"],
    [
      "is not held after a restart",
      ["1s do door.a hold_open\n2s restart", cardAt(3)],
      "1000 100%,2000 0%,3000 100%,8000 0%",
    ],
  ])("%s", ([, lines, expected]) => {
    expect(strike(lines)).toBe(expected);
  });

  it("is held no longer than its max_on, and then works as before", () => {
    expect(strike(["1s do door.a hold_open", exitAt(70)], { strike: "max_on = 1m" })).toBe(
      "1000 100%,61000 0%,70000 100%,75000 0%",
    );
  });

  it("gives an exit press its full time, although max_on runs out", () => {
    expect(strike(["1s do door.a hold_open", exitAt(60.9)], { strike: "max_on = 1m" })).toBe(
      "1000 100%,61000 0%,61000 100%,65900 0%",
    );
    expect(strike([exitAt(1)], { strike: "max_on = 2s" })).toBe("1000 100%,3000 0%");
    expect(diagnose(doorConfig({ strike: "max_on = 2s" }))).toEqual([
      expect.stringContaining("shorter than unlock_time"),
    ]);
  });

  it("cannot be restored or kept on", () => {
    expect(diagnose(doorConfig({ strike: "start = restore\nstop = keep" }))).toHaveLength(2);
    expect(diagnose(doorConfig({ strike: "stop = on" }))).toEqual([
      expect.stringMatching(/warning: .*unlocks the door/),
    ]);
  });
});

describe("the door's state", () => {
  it.for([
    ["is forced while it stands open without a grant", [open(1, 99)], "1000 forced,99000 locked"],
    ["is not forced by a pull at the last moment", [cardAt(1), open(6.1, 8)], "1000 unlocked,6000 locked"],
    ["is forced by a pull after that", [cardAt(1), open(7, 8)], "1000 unlocked,6000 locked,7000 forced,8000 locked"],
    ["is held open after its time", [cardAt(1), open(2, 40)], "1000 unlocked,6000 locked,32000 held_open,40000 locked"],
    ["counts that time from the start, if it was open then", ["before set contact.a open"], "30000 held_open"],
    [
      "counts it from the end of a hold",
      ["1s do door.a hold_open\n2s set contact.a open\n100s do door.a lock"],
      "1000 unlocked,100000 locked,130000 held_open",
    ],
    [
      "follows a strike that is commanded directly",
      ["1s do strike.a pulse 9s", open(2, 3)],
      "1000 unlocked,3000 locked",
    ],
  ])("%s", ([, lines, expected]) => {
    expect(states(lines)).toBe(expected);
  });
});

describe("the exit button", () => {
  it.for([
    ["locked out", "1s keys a 1#2#3#4#"],
    ["forced", "1s set contact.a open"],
    ["held open", "before set contact.a open"],
    ["in the middle of a code", "49s keys a 12"],
    ["without a trusted clock", "0 clock unsynced"],
  ])("works while the door is %s", ([, before]) => {
    expect(strike([before, exitAt(50)])).toBe("50000 100%,55000 0%");
  });
});

describe("feedback", () => {
  const run = story([cardAt(1), cardAt(10, "01020304"), cardAt(20, "01020304")], { access: "lockout_attempts = 1" });
  const times = (line) => run.pin(line).slice(1).map(Number.parseFloat);
  const refusals = [10000, 10100, 10200, 10300, 10400, 10500, 20000, 20600, 20900, 21500, 21800, 22400];

  it("tells granted, denied and locked out apart, by ear and by eye", () => {
    expect([times(BUZZER), times(LED)]).toEqual([
      [1000, 1200, ...refusals],
      [1000, 6000, ...refusals],
    ]);
  });

  it("leaves the LED steady while unlocked, and hushes an alert when the door shuts", () => {
    expect(
      story([cardAt(1), cardAt(2, "01020304")])
        .pin(LED)
        .join(),
    ).toBe("0 0%,1000 100%,6000 0%");
    expect(
      story([open(1, 2.2)])
        .pin(BUZZER)
        .join(),
    ).toBe("0 0%,1000 100%,1500 0%,2000 100%,2200 0%");
  });

  it("is the same for a duress code, which only the logs and rules hear of", () => {
    const [usual, duress] = [false, true].map((flag) =>
      story(["1s keys a 1234#"], { tokens: [{ ...TOKENS[1], duress: flag }] }),
    );
    expect([STRIKE, LED, BUZZER].map(duress.pin)).toEqual([STRIKE, LED, BUZZER].map(usual.pin));
    expect([duress.events("door.a"), duress.verdicts()]).toEqual([
      ["2231 granted", "2231 duress"],
      ["granted owner: code", "alert owner: duress"],
    ]);
  });
});

describe("card plus code", () => {
  const tokens = [
    ...TOKENS,
    { user: "guest", type: "code", token: "5678" },
    { type: "card", token: "01020304" },
    { type: "code", token: "9" },
  ];
  const [waitsForCode, waitsForCard] = ["pending owner: waiting for the code", "pending owner: waiting for the card"];

  it.for([
    [
      [cardAt(1), "2s keys a 1234#"],
      [waitsForCode, "granted owner: card and code"],
    ],
    [
      ["1s keys a 1234#", cardAt(5), cardAt(6)],
      [waitsForCard, "granted owner: card and code", waitsForCode],
    ],
    [
      [cardAt(1), cardAt(2)],
      [waitsForCode, waitsForCode],
    ],
    [
      [cardAt(1), "20s keys a 1234#"],
      [waitsForCode, waitsForCard],
    ],
    [
      [cardAt(1), "2s keys a 0#1234#"],
      [waitsForCode, "denied: unknown code", waitsForCard],
    ],
    [
      [cardAt(1), "2s keys a 5678#"],
      [waitsForCode, "denied guest: card and code belong to different users"],
    ],
    [
      [cardAt(1, "01020304"), "2s keys a 9#"],
      ["pending: waiting for the code", "denied: card and code belong to different users"],
    ],
  ])("%j gives %j", ([lines, expected]) => {
    const run = story(lines, { door: "require = card+code", tokens });
    expect(run.verdicts()).toEqual(expected);
    expect(run.pin(STRIKE).length > 1).toBe(expected.includes("granted owner: card and code"));
  });

  it.for([{}, { uses: 5 }])("works in either order for two people with the same code and %j", (limits) => {
    const shared = [{ user: "guest", type: "code", token: "1234", ...limits }, ...TOKENS];
    const run = story([cardAt(1), "2s keys a 1234#", "20s keys a 1234#", cardAt(25)], {
      door: "require = card+code",
      tokens: shared,
    });
    expect(run.verdicts().filter((line) => !line.startsWith("pending"))).toEqual(
      Array(2).fill("granted owner: card and code"),
    );
  });
});

it("two doors cannot share a strike or a reader", () => {
  expect(diagnose(doorConfig({ more: "[door.b]\nstrike = a\nreader = a" }))).toEqual([
    expect.stringContaining("strike.a already belongs to door.a"),
    expect.stringContaining("wiegand.a already belongs to door.a"),
  ]);
});

it("over random timelines, the strike is on only within unlock_time of a right card or code, an exit press or a command", () => {
  // Each is over within 2 s. The number is when it may unlock the door, in milliseconds after it begins.
  const step = fc.constantFrom(
    ["card a A1EEB099", 91],
    ["keys a *1234#", 1531],
    ["set exit pressed\n+10ms set exit released", 0],
    ["do door.a unlock", 0],
    ...[
      "card a 01020304",
      "card a A1EEB0",
      "keys a *123#",
      "keys a *01234#",
      "keys a 12",
      "bits a 1100110011011000011101110101000011",
    ].map((line) => [line]),
    ...["set contact.a open", "set contact.a closed", "do door.a lock", "restart", "kill\n+10ms start"].map((line) => [
      line,
    ]),
    ...["clock 2031-01-01T00:00:00Z", "clock 2020-01-01T00:00:00Z", "clock unsynced"].map((line) => [line]),
    ["card a A1EEB099\n+30ms kill\n+1ms start"],
  );
  let unlocks = 0;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(step, fc.integer({ min: 2000, max: 7000 })), { maxLength: 30, size: "max" }),
      (steps) => {
        let ms = 0;
        const timed = steps.map(([[line, delay], gap]) => {
          ms += gap;
          return { text: `${ms}ms ${line}`, mayUnlockAt: delay === undefined ? [] : [ms + delay] };
        });
        const causes = timed.flatMap(({ mayUnlockAt }) => mayUnlockAt);
        const [, ...changes] = story(timed.map(({ text }) => text))
          .pin(STRIKE)
          .map(Number.parseFloat);
        expect(changes.length % 2).toBe(0);
        for (let index = 0; index < changes.length; index += 2, unlocks++) {
          const [on, off] = changes.slice(index);
          expect(causes).toContain(on);
          const renewals = [...causes.filter((time) => time >= on && time < off), off];
          for (const [at, time] of renewals.slice(1).entries()) expect(time - renewals[at]).toBeLessThanOrEqual(5000);
        }
      },
    ),
    SEEDED,
  );
  expect(unlocks).toBeGreaterThan(200);
});
