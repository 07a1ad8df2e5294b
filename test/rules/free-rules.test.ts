import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, play, presses, SEEDED } from "../support/house.ts";

const THINGS = `
[service]
timezone = UTC
latitude = 52.5
longitude = 13.4
[button.a]
pin = 20
debounce = 0
[contact.x]
pin = 21
debounce = 0
[contact.y]
pin = 22
debounce = 0
[contact.z]
pin = 23
debounce = 0
[sensor.lux]
source = file:lux
[light.lamp]
pin = 12
pwm = auto
gamma = 1
[relay.r]
pin = 17
`;
const following = (source) => `${THINGS}[follow.f]\nsource = ${source}\noutput = r`;
const when = (keys) => `${THINGS}[when.w]\n${keys}\n`;

describe("a condition", () => {
  it.for([
    ["x open", "before set x open", true],
    ["X", "before set x open", true],
    ["not contact.x open", "", true],
    ["lux < 30", "before set lux 29.9", true],
    ["lux<30", "before set lux 30", false],
    ["lux >= -2.5 and lux != 4", "before set lux -2.5", true],
    ["lux > 60%", "before set lux 61", true],
    ["lux < 30", "", false],
    ["not lux < 30", "", false],
    ["lux < 30 or x closed", "", true],
    ["not (lux < 30 and x open)", "", true],
    ["lux failed", "60s expect lux failed", true],
    ["lamp >= 40%", "0 do lamp set 40%", true],
    ["lamp > 0%", "", false],
    ["11:00-13:00", "", true],
    ["22:00 - 06:00", "before clock 2026-01-01T05:59Z", true],
    ["sunset-30m to 23:00", "before clock 2026-01-01T14:40Z", true],
    ["night", "before clock 2026-01-01T15:30Z", true],
    ["day", "", true],
    ["day", "before clock unsynced", false],
    ["night", "before clock unsynced", false],
  ])("%j after %j is %s", ([source, scenario, expected]) => {
    expect(play(following(source), `${scenario}\n+0 expect r ${expected ? "on" : "off"}`).failures).toEqual([]);
  });

  it("agrees with JavaScript on any mix of and, or, not and brackets", () => {
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom("x", "y", "z"),
        tie("expression").map((inner) => `not ${inner}`),
        tie("expression").map((inner) => `(${inner})`),
        fc.tuple(tie("expression"), fc.constantFrom("and", "or"), tie("expression")).map((parts) => parts.join(" ")),
      ),
    }));
    fc.assert(
      fc.property(expression, fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()), (source, values) => {
        const script = source.replaceAll("not", "!").replaceAll("and", "&&").replaceAll("or", "||");
        const expected = new Function("x", "y", "z", `return ${script}`)(...values);
        const scenario = values
          .map((isOpen, index) => `before set ${"xyz"[index]} ${isOpen ? "open" : "closed"}`)
          .join("\n");
        expect(play(following(source.replace(/\b[xyz]\b/g, "$& open")), scenario).pin(17)).toEqual([
          expected ? "0 100%" : "0 0%",
        ]);
      }),
      SEEDED,
    );
  });

  it.for([
    ["x opne", /contact\.x has no state "opne"\. Did you mean open/],
    ["w open", /there is no thing called "w"/],
    ["contact.x < 3", /contact\.x has no value to compare/],
    ["light.lamp > 40", /Write its level with a %/],
    ["x open && y open", /found "&&"\. Write and/],
    ["(x open", /expected a \), and found the end/],
    ["x open y open", /expected "and" or "or"/],
    ["lux <", /expected a number/],
    ["process.exit(1)", /expected "and" or "or"/],
    ["10:00-25:00", /no time of day/],
    [`${"(".repeat(99)}x${")".repeat(99)}`, /limit of 32/],
    [`${"x or ".repeat(999)}x`, /limit of 4000/],
  ])("is refused in case %#", ([source, message]) => {
    expect(diagnose(following(source))).toEqual([expect.stringMatching(message)]);
  });
});

describe("follow", () => {
  it("acts on changes, and leaves a command standing until the next", () => {
    const scenario = "1s set x open\n2s do r off\n3s set y open\n4s set x closed\n5s set y closed\n6s set y open";
    expect(play(following("x open or y open"), scenario).pin(17).join()).toBe("0 0%,1000 100%,2000 0%,6000 100%");
  });

  it("wakes for the edges of a span of time", () => {
    expect(
      play(following("12:10-12:20 or 12:30-12:40"), "")
        .pin(17)
        .map((entry) => Number.parseFloat(entry) / 60_000),
    ).toEqual([0, 10, 20, 30, 40]);
  });

  it("starts at the right level for a rule that stands below it in the file", () => {
    expect(play(`${following("alarm.home disarmed")}\n[alarm.home]`, "").pin(17)).toEqual(["0 100%"]);
  });
});

describe("when", () => {
  const CLICKS = presses("a", [1000, 1100], [3000, 3100]);

  it.for([
    ["event = a long_press\ndo = r toggle", presses("a", [0, 100], [1000, 2500]), "2000 100%"],
    [
      "event = a click\nif = x open\ndo = r pulse 1s",
      `${presses("a", [0, 100])}\n1s set x open\n${presses("a", [2000, 2100])}`,
      "2100 100%,3100 0%",
    ],
    ["event = a press\ndo = r on, wait 5s, r off", CLICKS, "1000 100%,8000 0%"],
    ["event = a press\ndo = r on, wait 5s, r off\nretrigger = ignore", CLICKS, "1000 100%,6000 0%"],
    ["event = a press\ndo = wait 5s, r on", `${presses("a", [0, 100])}\n1s restart`, ""],
    ["event = lamp on, x open\ndo = r toggle", "1s do lamp on\n2s do lamp set 10%\n3s set x open", "1000 100%,3000 0%"],
    ["event = x open, alarm.home disarmed\ndo = r on\n[alarm.home]", "before set x open", ""],
    [
      "event = a click\ndo = r toggle\n[when.v]\nevent = a double_click\ndo = lamp on",
      presses("a", [0, 100], [200, 300], [1000, 1100]),
      "1400 100%",
    ],
  ])("%j", ([keys, scenario, expected]) => {
    expect(play(when(keys), scenario).pin(17).slice(1).join()).toBe(expected);
  });

  it.for([
    ["event = button.a long_pres\ndo = r on", /Did you mean long_press/],
    ["event = a press\ndo = relay.r pulse 5", /5ms or 5s/],
    ["event = a press\ndo = contact.x open", /contact\.x takes no commands/],
    ["event = a\ndo = r on", /expected a thing and its event/],
  ])("refuses %j", ([keys, message]) => {
    expect(diagnose(when(keys))).toEqual([expect.stringMatching(message)]);
  });
});

describe("a feedback loop", () => {
  it.for([following("r off"), `${when("event = r on, r off\ndo = r toggle")}[when.v]\nevent = a press\ndo = r on`])(
    "is warned of, and cut as it runs while other rules go on: case %#",
    (source) => {
      const config = `${source}\n[lightswitch.s]\nbutton = a\nlight = lamp`;
      const run = play(config, presses("a", [1000, 1100]));
      expect(diagnose(config)).toEqual([
        expect.stringMatching(/warning: .*feedback loop: relay\.r → \w+\.\w → relay\.r/),
      ]);
      expect(
        run.history
          .filter(({ type, thing }) => type === "notice" && thing !== "sensor.lux")
          .map(({ message }) => message),
      ).toEqual([expect.stringContaining("was cut off")]);
      expect(run.pin(17).length).toBeLessThanOrEqual(4);
      expect(run.pin(12).join()).toBe("0 0%,1000 100%");
    },
  );

  it("of many rules that set each other off still ends", () => {
    const rules = Array.from({ length: 30 }, (_, index) => `[when.w${index}]\nevent = r on, r off\ndo = r toggle`).join(
      "\n",
    );
    const run = play(THINGS + rules, "1s do r on");
    expect(run.history.filter(({ type, thing }) => type === "notice" && thing !== "sensor.lux")).toHaveLength(30);
  });

  it("with a wait in it is a blinker", () => {
    const blinker = when("event = r on, r off\nif = x closed\ndo = wait 1s, r toggle");
    expect([diagnose(blinker), play(blinker, "0 do r on\n2.5s set x open").pin(17).join()]).toEqual([
      [],
      "0 0%,0 100%,1000 0%,2000 100%,3000 0%",
    ]);
  });

  it("is not seen in a chain of 1,000 rules, which runs to its end", () => {
    const links = Array.from(
      { length: 1000 },
      (_, index) =>
        `[relay.r${index + 1}]\npin = ${index + 1}\n[follow.f${index}]\nsource = r${index}\noutput = r${index + 1}`,
    );
    const config = `[service]\nchip = large\n[relay.r0]\npin = 0\n${links.join("\n")}`;
    expect([diagnose(config), play(config, "1s do r0 on").pin(1000)]).toEqual([[], ["0 0%", "1000 100%"]]);
  });
});

it("check reports rules that fight over an output, and not those that share one", () => {
  const sharing = `${when("event = x open\ndo = r on")}[lightswitch.s]\nbutton = a\nlight = r\n[schedule.s]\noutput = r\noff = 23:00\n`;
  expect(diagnose(sharing)).toEqual([]);
  expect(diagnose(`${following("x")}\n[follow.g]\nsource = y\noutput = r`)).toEqual([
    expect.stringMatching(/warning: follow\.g: it fights with follow\.f over relay\.r/),
  ]);
  expect(diagnose(`${sharing}[follow.f]\nsource = y\noutput = r`)).toHaveLength(3);
});

it("a condition on a rule that starts later is not true in between", () => {
  const config = `[contact.a]\npin = 17\n[light.a]\npin = 20\n[follow.a]\nsource = not alarm.a disarmed\noutput = a\n[alarm.a]\ninstant = a`;
  expect(play(config, "1s do alarm.a arm_away").states("light.a")).toEqual(["0 off", "1000 on"]);
});
