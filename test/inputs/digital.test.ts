import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, play, SEEDED } from "../support/house.ts";

const CONTACT = "[contact.a]\npin = 17\n";
const edges = (line, list) => list.map(([ms, high]) => `${ms}ms pin ${line} ${high ? "high" : "low"}`).join("\n");

describe("debounce", () => {
  it("ends on the final level of each burst, and nothing else", () => {
    const bounces = [
      [0, 1],
      [2, 0],
      [5, 1],
      [500, 0],
      [503, 1],
      [506, 0],
    ];
    expect(play(CONTACT, edges(17, bounces)).states("contact.a")).toEqual(["0 closed", "55 open", "556 closed"]);
  });

  it("ignores six inputs dropping together for 5 µs", () => {
    const lines = [20, 21, 22, 23, 24, 25];
    const buttons = lines.map((line) => `[button.b${line}]\npin = ${line}`).join("\n");
    const config = `${buttons}\n[light.a]\npin = 12\n[lightswitch.a]\nlight = a\nbutton = ${lines.map((line) => `b${line}`)}`;
    const glitch = [...lines.map((line) => `1s pin ${line} low`), ...lines.map((line) => `1000005us pin ${line} high`)];
    const run = play(config, glitch.join("\n"));
    expect(run.history.filter(({ type, at }) => at > 0 && type !== "clock")).toEqual([]);
  });

  it("passes every edge at once when it is 0", () => {
    const run = play(
      `${CONTACT}debounce = 0`,
      edges(17, [
        [1, 1],
        [1.001, 0],
      ]),
    );
    expect(run.events("contact.a")).toEqual(["1 open", "1.001 closed"]);
  });

  it("reports exactly the levels that stay for its time", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 110 }), { minLength: 1, maxLength: 50 }), (gaps) => {
        let time = 0;
        const flips = gaps.map((gap, index) => {
          time += gap;
          return [time, index % 2 === 0];
        });
        const steady = flips.filter((_, index) => (gaps[index + 1] ?? 50) >= 50);
        const changes = steady.filter(([, high], index) => high !== (steady[index - 1]?.[1] ?? false));
        const expected = changes.map(([ms, high]) => `${ms + 50} ${high ? "open" : "closed"}`);
        expect(play(CONTACT, edges(17, flips)).events("contact.a")).toEqual(expected);
      }),
      SEEDED,
    );
  });
});

describe("chatter", () => {
  it("is one warning, however long it lasts, and one note when it ends", () => {
    const flips = Array.from({ length: 600 }, (_, index) => [index * 100, index % 2 === 0]);
    const run = play(CONTACT, edges(17, flips));
    expect(run.notices("contact.a")).toEqual([
      expect.stringMatching(/^5950 warning: is chattering/),
      "75950 info: has stopped chattering",
    ]);
    expect(run.events("contact.a")).toHaveLength(600);
  });
});

describe("polarity", () => {
  it.for([
    ["button", "", "low", "pressed"],
    ["button", "pull = down", "high", "pressed"],
    ["button", "active = high", "high", "pressed"],
    ["button", "pull = none\nactive = low", "low", "pressed"],
    ["contact", "", "high", "open"],
    ["contact", "pull = down", "low", "open"],
    ["contact", "active = low", "low", "open"],
    ["motion", "", "high", "detected"],
    ["motion", "pull = up\nactive = low", "low", "detected"],
  ])("a %s with %j starts at rest, and at %s is %s", ([kind, keys, level, state]) => {
    const states = play(`[${kind}.a]\npin = 17\ndebounce = 0\n${keys}`, `1s pin 17 ${level}`).states(`${kind}.a`);
    expect(states).toEqual([expect.stringMatching(/^0 (released|closed|clear)$/), `1000 ${state}`]);
  });

  it.for(["button", "contact"])("a %s without a pull must state active", (kind) => {
    expect(diagnose(`[${kind}.a]\npin = 17\npull = none`)).toEqual([
      expect.stringMatching(/^c:3: error: .*Add active/),
    ]);
  });
});

describe("the level at start", () => {
  it.for([
    ["button", "pressed"],
    ["contact", "open"],
    ["motion", "detected"],
  ])("of a %s is a state and no event", ([kind, state]) => {
    const run = play(`[${kind}.a]\npin = 17`, `before set a ${state}`);
    expect([run.states(`${kind}.a`), run.events(`${kind}.a`)]).toEqual([[`0 ${state}`], []]);
  });
});

describe("a motion sensor's warm-up", () => {
  const config = "[motion.a]\npin = 17\nwarm_up = 30s";

  it("hides what the pin does", () => {
    const run = play(config, "before set a detected\n5s set a clear\n40s set a detected");
    expect(run.states("motion.a")).toEqual(["0 clear", "40050 detected"]);
  });

  it("ends with the motion that is there", () => {
    expect(play(config, "20s set a detected\n35s set a clear").events("motion.a")).toEqual([
      "30000 detected",
      "35050 clear",
    ]);
  });
});
