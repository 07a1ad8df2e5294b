import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { SILENCE_MS } from "../../src/mqtt/mirror.ts";
import { Mirrors } from "../../src/mqtt/mirrors.ts";
import { SEEDED } from "../support/house.ts";
import { liveHouse } from "../support/live.ts";

const NET = "[service]\nname = a\n[mqtt]\nurl = mqtt://127.0.0.1\n";
const [STATUS, STATE, EVENT] = ["status", "button.x/state", "button.x/event"].map((end) => `homewire/b/${end}`);
const BUTTON = "[remote.r]\nnode = b\nid = button.x\n";

function mirrored(sections) {
  const house = liveHouse(NET + sections);
  const [complaints, events] = [[], []];
  const mirrors = new Mirrors(house.control, (_topic, reason) => complaints.push(reason));
  house.control.listen(({ type, name }) => type === "event" && events.push(name));
  const { wanted } = mirrors.refresh();
  const hear = (topic, payload, isRetained = false) => {
    mirrors.take({ topic, payload, isRetained });
    return house.control.report("remote.r").text;
  };
  return { ...house, mirrors, complaints, events, wanted, hear };
}

afterEach(() => vi.useRealTimers());

describe("another board", () => {
  it("counts only while it says that it is online, and keeps saying so", () => {
    vi.useFakeTimers();
    const { hear, stateOf } = mirrored(BUTTON);
    expect([hear(STATE, '{"state":"released"}', true), hear(STATUS, "online", true)]).toEqual([
      "unavailable",
      "released",
    ]);
    expect([hear(STATUS, "offline"), hear(STATUS, "online")]).toEqual(["unavailable", "released"]);
    vi.advanceTimersByTime(SILENCE_MS - 1);
    hear(STATUS, "online");
    vi.advanceTimersByTime(SILENCE_MS - 1);
    expect(stateOf("remote.r")).toBe("released");
    vi.advanceTimersByTime(1);
    expect(stateOf("remote.r")).toBe("unavailable");
  });

  it("presses once for an event and its state, and never for a retained event", () => {
    const { hear, events } = mirrored(BUTTON);
    hear(STATUS, "online");
    hear(STATE, "released");
    hear(EVENT, '{"event_type":"press"}', true);
    hear(EVENT, '{"event_type":"press"}');
    hear(STATE, '{"state":"pressed"}');
    expect(events).toEqual(["press", "pressed"]);
  });

  it("goes on through a reload, and only what has changed is subscribed to again", () => {
    const { hear, reload, mirrors, stateOf } = mirrored(`${BUTTON}[remote.old]\ntopic = old`);
    hear(STATUS, "online");
    hear(STATE, "released");
    reload(`${NET}${BUTTON}[remote.new]\ntopic = new`);
    expect([mirrors.refresh(), stateOf("remote.r")]).toEqual([{ wanted: ["new"], unwanted: ["old"] }, "released"]);
  });
});

describe("a plain topic", () => {
  it.for([
    ["", "ON", "on"],
    ["", '{"state":"OFF"}', "off"],
    ["unit = W", " 12.5\n", "12.5 W"],
    ["as = contact", "1", "open"],
    ["as = contact\nfield = contact\non = false", '{"contact":false}', "open"],
    ["as = contact\nfield = contact\non = false", '{"contact":true}', "closed"],
    ["as = contact\nfield = contact", '{"battery":80}', "unavailable"],
    ["as = motion\non = Alarm\noff = Ruhe", "ALARM", "detected"],
    ["as = sensor\nfield = BME280.Temperature", '{"BME280":{"Temperature":-3.5}}', "-3.5"],
    ["as = alarm", "armed_home", "armed_home"],
    ["as = button\nfield = action", '{"action":"single"}', "pressed"],
    ["as = button\nfield = action", '{"action":"hold"}', "released"],
    ["availability = t/up", "ON", "unavailable"],
  ])("with %j reads %j as %s", ([options, payload, text]) => {
    const { hear, complaints } = mirrored(`[remote.r]\ntopic = t\n${options}`);
    expect([hear("t", payload), complaints]).toEqual([text, []]);
  });

  it.for([
    ["as = sensor", "nan", "it is no number"],
    ["as = contact", "ajar", "List its payloads in on and off"],
    ["", '{"power":3}', "Set field"],
    ["field = a", "3", "it is no JSON object"],
  ])("with %j reports %j", ([options, payload, reason]) => {
    const { hear, complaints } = mirrored(`[remote.r]\ntopic = t\n${options}`);
    hear("t", payload);
    expect(complaints).toEqual([expect.stringContaining(reason)]);
  });

  it("makes no click of a retained message", () => {
    expect(mirrored("[remote.r]\ntopic = t\nas = button").hear("t", "single", true)).toBe("released");
  });

  it("ends on the last message of a flood", async () => {
    const { hear, stateOf, complaints } = mirrored("[remote.r]\ntopic = t\nas = contact");
    for (let index = 0; index < 20_000; index++) hear("t", "closed");
    hear("t", "open");
    await expect.poll(() => stateOf("remote.r")).toBe("open");
    expect(complaints).toContain("there are more than 50 a second. The latest counts");
  });
});

it("comes to one of its own states, whatever arrives", () => {
  const key = fc.constantFrom("state", "level", "value", "shared", "event_type", "detail", "toString", "a");
  const word = fc.constantFrom("online", "triggered", "press", "tripped a b", "quieted a", "ON");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 2 }, word, fc.jsonValue(), fc.dictionary(key, tie("value"))),
  }));
  const payload = fc.oneof(
    word,
    value.map((each) => JSON.stringify(each)),
    fc.string({ unit: "binary" }),
    fc.constant(`{"state":${"[".repeat(8000)}${"]".repeat(8000)}}`),
  );
  const sections = fc.constantFrom(
    BUTTON,
    "[remote.r]\nnode = b\nid = alarm.x\n[alarm.a]\nlink = r",
    "[remote.r]\ntopic = t\navailability = u",
    "[remote.r]\ntopic = t\nas = sensor\nfield = a.a",
  );
  const property = fc.property(
    sections,
    fc.array(fc.tuple(fc.nat(), payload), { minLength: 5, size: "+1" }),
    (config, messages) => {
      const { hear, wanted, control, stateOf, mirrors } = mirrored(config);
      for (const [index, each] of messages) hear(wanted[index % wanted.length], each);
      expect(control.config.house.get("remote.r").kind.states).toContain(stateOf("remote.r"));
      mirrors.loseAll();
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 80 });
});
