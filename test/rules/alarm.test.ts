import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { alarm } from "../../src/rules/alarm/index.ts";
import { cardAt, doorConfig, exitAt, STRIKE, TOKENS } from "../support/door.ts";
import { configOf, diagnose, play, SEEDED } from "../support/house.ts";

const [SIREN, BUZZER, LED] = [16, 18, 19];
const inputs = (kind, pins) =>
  Object.entries(pins)
    .map(([name, pin]) => `[${kind}.${name}]\npin = ${pin}\ndebounce = 0`)
    .join("\n");
const alarmConfig = (keys = "") => `
${inputs("contact", { front: 4, window: 5, smoke: 6, key: 7 })}
${inputs("motion", { hall: 8, left: 9, right: 10 })}
[button.arm]
pin = 11
[relay.siren]
pin = ${SIREN}
[buzzer.panel]
pin = ${BUZZER}
[light.panel]
pin = ${LED}
[alarm.home]
delayed = front, hall
instant = window
always = smoke
home_bypass = hall
siren = siren
button = arm
${keys}`;

const story = (lines, keys) => play(alarmConfig(keys), lines.join("\n"));
const phases = (run) =>
  run
    .states("alarm.home")
    .map((line) => line.replace(/,.*/, ""))
    .filter((line, index, all) => line.split(" ")[1] !== all[index - 1]?.split(" ")[1])
    .slice(1)
    .join();
const open = (zone, from, to) => `${from}s set ${zone} open${to ? `\n${to}s set ${zone} closed` : ""}`;
const ARM = "0 do home arm_away";
const ARMED = "0 arming,30000 armed_away";

describe("an alarm", () => {
  it.for([
    ["arms after the exit delay, with the door used meanwhile", [ARM, open("front", 5, 10)], ARMED],
    ["can be cancelled at the delay's last moment", [ARM, "29999ms do home disarm"], "0 arming,29999 disarmed"],
    [
      "gives the entry delay, sounds, and is armed again",
      [ARM, open("front", 60, 61)],
      `${ARMED},60000 pending,90000 triggered,270000 armed_away`,
    ],
    [
      "is disarmed in the entry delay",
      [ARM, open("front", 60, 61), "70s do home disarm"],
      `${ARMED},60000 pending,70000 disarmed`,
    ],
    [
      "cuts the entry delay short for an instant zone",
      [ARM, open("front", 60, 61), open("window", 65, 66)],
      `${ARMED},60000 pending,65000 triggered,245000 armed_away`,
    ],
    [
      "ignores the bypassed zones at home",
      ["0 do home arm_home", "60s set hall detected"],
      "0 arming,30000 armed_home",
    ],
    [
      "trips by an always-on zone while disarmed, and goes back to that",
      [open("smoke", 1, 2)],
      "1000 triggered,181000 disarmed",
    ],
    [
      "trips by one during the exit delay, and is then armed",
      [ARM, open("smoke", 1, 2)],
      "0 arming,1000 triggered,181000 armed_away",
    ],
    [
      "is not re-armed out of its entry delay",
      [ARM, open("front", 60, 61), "62s do home arm_home"],
      `${ARMED},60000 pending,90000 triggered,270000 armed_away`,
    ],
    [
      "arms once for a bouncy button, and disarms at the next press",
      ["0 pin 11 low\n2ms pin 11 high\n5ms pin 11 low\n1s pin 11 high\n40s pin 11 low"],
      "25 arming,30025 armed_away,40020 disarmed",
    ],
    [
      "is armed although whoever arms it is seen on the way out",
      ["0 set hall detected", ARM, "9s set hall clear"],
      ARMED,
    ],
  ])("%s", ([, lines, expected]) => {
    expect(phases(story(lines))).toBe(expected);
  });

  it("follows a key switch, which a cut wire turns to armed", () => {
    expect(phases(story([open("key", 0, 40)], "key = key"))).toBe(`${ARMED},40000 disarmed`);
  });

  it("sounds for its time, however many zones open, and remembers them until it is armed again", () => {
    const run = story([
      ARM,
      open("window", 40, 41),
      open("front", 50, 51),
      "300s do home disarm\n301s restart\n302s do home arm_away",
    ]);
    expect(run.pin(SIREN).join()).toBe("0 0%,40000 100%,220000 0%");
    expect(run.states("alarm.home").slice(-3, -1)).toEqual([
      "301000 disarmed, tripped by contact.window, contact.front",
      "302000 arming",
    ]);
  });

  it("needs two sensors to agree, where asked to", () => {
    const seen = [
      "0 do home arm_away",
      "100s set left detected\n102s set left clear",
      "700s set left detected\n702s set left clear",
      "710s set right detected",
    ];
    const run = story(seen, "confirm = left, right");
    expect(run.pin(SIREN).slice(1, 2)).toEqual(["710000 100%"]);
    expect(run.notices("alarm.home")[0]).toMatch(/^100000 info: saw motion\.left/);
  });

  it("beeps and blinks through its delays, and shows a steady light when armed", () => {
    const run = story(
      [ARM, open("front", 10, 11), "11s do home disarm"],
      "buzzer = panel\nled = panel\nexit_delay = 2s",
    );
    const times = (line) => run.pin(line).slice(1).map(Number.parseFloat).join();
    expect(times(BUZZER)).toBe("0,100,1000,1100,10000,10100,10500,10600,11000,11000");
    expect(times(LED)).toBe("0,100,1000,1100,2000,10100,10500,10600,11000,11000");
  });

  it("chimes for a door that trips nothing", () => {
    expect(
      story([open("front", 1, 2)], "buzzer = panel\nchime = front")
        .pin(BUZZER)
        .join(),
    ).toBe("0 0%,1000 100%,1100 0%,1200 100%,1300 0%");
  });
});

describe("an open zone", () => {
  it("refuses arming at once, by name, unless forced", () => {
    const run = story([open("window", 0), "1s do home arm_away\n2s do home arm_away force"]);
    expect(run.decisions()).toEqual(["1000 alert: not armed: contact.window is open", "2000 armed: away, by command"]);
    expect(phases(run)).toBe("2000 arming,32000 armed_away");
  });

  it("at the end of the exit delay is bypassed with a warning, while the others are armed", () => {
    const run = story([ARM, open("front", 5), open("window", 60, 61)]);
    expect(run.notices("alarm.home")[0]).toBe("30000 warning: bypasses contact.front for as long as it is open");
    expect(phases(run)).toBe(`${ARMED},60000 triggered,240000 armed_away`);
  });

  it("at the end of the siren is bypassed until it shuts, and then counts again", () => {
    expect(
      story([ARM, open("window", 40, 400), open("window", 500, 501)])
        .pin(SIREN)
        .join(),
    ).toBe("0 0%,40000 100%,220000 0%,500000 100%,680000 0%");
  });
});

describe("across a crash", () => {
  const down = (from, to, meanwhile = "") => `${from}s kill\n${meanwhile}\n${to}s start`;

  it.for([
    ["it stays armed", [ARM, down(40, 50)], ARMED],
    ["the exit delay runs on", [ARM, down(5, 10)], ARMED],
    ["the exit delay may end", [ARM, down(5, 50)], "0 arming,50000 armed_away"],
    [
      "a door that was opened meanwhile starts the entry delay",
      [ARM, down(40, 50, open("front", 45)), "60s do home disarm"],
      `${ARMED},50000 pending,60000 disarmed`,
    ],
    [
      "a window that was opened as the exit delay ran out counts",
      [ARM, down(5, 50, open("window", 45)), "60s do home disarm"],
      "0 arming,50000 triggered,60000 disarmed",
    ],
    ["a bypassed zone stays bypassed", [open("window", 0), "0 do home arm_away force", down(40, 50)], ARMED],
    [
      "the entry delay runs on, with no clock to trust",
      [ARM, open("front", 40, 41), "42s clock unsynced", down(45, 50)],
      `${ARMED},40000 pending,70000 triggered,250000 armed_away`,
    ],
    [
      "an entry delay that ran out sounds in full",
      [ARM, open("front", 40, 41), down(45, 500)],
      `${ARMED},40000 pending,500000 triggered,680000 armed_away`,
    ],
    [
      "an always-on zone that opened meanwhile counts",
      [down(1, 5, open("smoke", 2))],
      "5000 triggered,185000 disarmed",
    ],
  ])("%s", ([, lines, expected]) => {
    expect(phases(story(lines))).toBe(expected);
  });

  it("the siren goes off with the process, and sounds for the rest of its time", () => {
    expect(
      story([ARM, open("window", 40), down(50, 60)])
        .pin(SIREN)
        .join(),
    ).toBe("0 0%,40000 100%,50000 0%,60000 100%,220000 0%");
  });

  it("and a reboot, a delay goes on from where it was last saved", () => {
    const { house } = configOf(alarmConfig());
    const timers = {};
    const turn = {
      now: 9e6,
      statusOf: () => ({}),
      command() {},
      setTimer: (name, due) => Object.assign(timers, { [name]: due }),
    };
    const memory = { phase: "pending", mode: "away", endsAt: 5030e6, bypassed: [], trippedBy: ["contact.front"] };
    alarm.machine(house.get("alarm.home"), house).start({ memory, timeShift: 9e6 - 5018e6 }, turn);
    expect(timers.delay).toBe(9e6 + 12e6);
  });
});

describe("with a door", () => {
  const tokens = [
    ...TOKENS,
    { user: "cleaner", type: "card", token: "01020304", disarm: false },
    { user: "owner", type: "code", token: "99", duress: true },
  ];
  const more = (keys) => `${alarmConfig(keys)}\n[wiegand.panel]\nd0 = 25\nd1 = 26`;
  const run = (lines, keys = "reader = panel", door = "alarm = home") =>
    play(doorConfig({ door, more: more(keys) }), lines.join("\n"), { tokens });

  it("a grant disarms, and the exit button does not", () => {
    const outcome = run([ARM, exitAt(40), cardAt(50)]);
    expect(phases(outcome)).toBe(`${ARMED},50000 disarmed`);
    expect(outcome.decisions().at(-1)).toBe("50000 disarmed owner: by door.a");
  });

  it("a user who may not disarm stays out while it is armed", () => {
    const outcome = run([cardAt(1, "01020304"), "10s do home arm_away", cardAt(50, "01020304")]);
    expect([outcome.pin(STRIKE).join(), outcome.decisions().at(-1)]).toEqual([
      "0 0%,1000 100%,6000 0%",
      "50000 denied cleaner: may not disarm the alarm",
    ]);
  });

  it("its own reader arms and disarms by the same tokens, with duress", () => {
    const outcome = run(["0 keys panel 1234#", "40s keys panel 99#"]);
    expect([phases(outcome), outcome.events("alarm.home")]).toEqual([
      "1231 arming,31231 armed_away,40631 disarmed",
      ["40631 duress"],
    ]);
  });

  it("its own reader has the lockout", () => {
    expect(phases(run([ARM, "40s keys panel 1#2#3#1234#"]))).toBe(ARMED);
  });

  it("a reader that both name judges each attempt once", () => {
    const outcome = run([ARM, "40s keys a 1#2#1234#"], "reader = a", "");
    expect([phases(outcome), outcome.pin(STRIKE)[1]]).toEqual([`${ARMED},42431 disarmed`, "42431 100%"]);
  });
});

it.for([
  ["confirm = left", /one zone alone/],
  ["key = window", /contact\.window is also a zone/],
])("%s is refused", ([keys, message]) => {
  expect(diagnose(alarmConfig(keys))).toEqual([expect.stringMatching(message)]);
});

it("over random timelines, the siren sounds only once it has tripped from armed, and only a disarm disarms", () => {
  const line = fc.constantFrom(
    ...["front", "window"].flatMap((zone) => [`set ${zone} open`, `set ${zone} closed`]),
    ...[
      "set hall detected",
      "set hall clear",
      "do home arm_away",
      "do home arm_away force",
      "do home arm_home force",
      "do home disarm",
    ],
    ...[
      "restart",
      "kill\n+1s start",
      "kill\n+1s set window open\n+200s start",
      "clock unsynced",
      "clock 2020-01-01T00:00:00Z",
    ],
  );
  let soundings = 0;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom(0, 1, 29, 30, 31, 180), line), { maxLength: 40, size: "max" }),
      (steps) => {
        const { history } = story(steps.map(([seconds, text]) => `+${seconds}s ${text}`));
        let [isArmed, state, sirenSince] = [false, "disarmed", undefined];
        for (const [index, entry] of history.entries()) {
          if (entry.type === "decision" && entry.decision.result.endsWith("armed"))
            isArmed = entry.decision.result === "armed";
          if (entry.type === "change" && entry.thing === "alarm.home") {
            state = entry.status.state;
            expect(state === "disarmed").toBe(!isArmed);
          }
          if (entry.type === "pin" && entry.pin.line === SIREN) {
            expect(entry.at - (sirenSince ?? entry.at)).toBeLessThanOrEqual(180e6);
            sirenSince = entry.duty ? entry.at : undefined;
            soundings += entry.duty;
          }
          const isLastOfInstant = history[index + 1]?.at !== entry.at;
          if (isLastOfInstant && sirenSince !== undefined) expect([isArmed, state]).toEqual([true, "triggered"]);
        }
        expect(
          history
            .filter(({ decision }) => decision?.result === "disarmed")
            .every(({ decision }) => decision.reason === "by command"),
        ).toBe(true);
      },
    ),
    SEEDED,
  );
  expect(soundings).toBeGreaterThan(100);
});

it("a buzzer that is also the siren is not silenced by a refusal, and sharing it with a door is warned of", () => {
  const alarmed = "[alarm.a]\ninstant = contact.a\nsiren = buzzer.a\nbuzzer = a\nexit_delay = 0";
  const run = play(
    `[contact.a]\npin = 4\ndebounce = 0\n[buzzer.a]\npin = 18\n${alarmed}`,
    "1s do alarm.a arm_away\n2s set contact.a open\n3s do alarm.a arm_home",
  );
  expect(run.pin(18)).toEqual(["0 0%", "2000 100%", "182000 0%"]);
  expect(diagnose(doorConfig({ more: alarmed }))).toEqual([
    expect.stringContaining("fights with alarm.a over buzzer.a"),
  ]);
});

it.for([
  ["+1s set window closed\n+1s kill\n1h set window open", "triggered"],
  ["+1s kill", "armed_away"],
])("after a crash while tripped, only a new opening trips it again: %j", ([lines, expected]) => {
  const run = story(["0 do home arm_away\n40s set window open", lines, `2h start\n+1s expect alarm.home ${expected}`]);
  expect(
    run
      .states("alarm.home")
      .filter((line) => line.startsWith("7200000 "))
      .at(-1),
  ).toContain(expected);
});

it("warns of a zone that nothing can confirm in home mode", () => {
  expect(diagnose(alarmConfig("confirm = hall, left"))).toEqual([
    expect.stringContaining("nothing can confirm motion.left"),
  ]);
});
