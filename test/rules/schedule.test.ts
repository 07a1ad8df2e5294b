import { describe, expect, it } from "vitest";
import { diagnose, play } from "../support/house.ts";

const BERLIN = "timezone = Europe/Berlin\nlatitude = 52.52\nlongitude = 13.405";
const TROMSO = "timezone = Europe/Oslo\nlatitude = 69.65\nlongitude = 18.96";
const config = (keys, place = BERLIN) => `[service]\n${place}\n[relay.a]\npin = 17\n[schedule.a]\noutput = a\n${keys}`;

/** The relay's switchings as UTC "DD HH:MM", with + for on. */
function switchings(keys, start, days, { place, lines = "" } = {}) {
  const run = play(
    config(keys, place),
    `before clock ${start}\n${lines}\n${days * 24 - 1}h clock ${new Date(Date.parse(start) + (days * 24 - 1) * 3.6e6).toISOString()}`,
  );
  const writes = run.pin(17).filter((entry) => entry !== "0 0%");
  return writes
    .map(
      (entry) =>
        `${new Date(Date.parse(start) + Number.parseFloat(entry)).toISOString().slice(8, 16).replace("T", " ")}${entry.endsWith("100%") ? "+" : ""}`,
    )
    .join();
}

describe("a schedule", () => {
  it.for([
    [
      "switches at its times",
      "on = 18:30\noff = 23:00",
      "2026-01-05T12:00Z",
      2,
      "05 17:30+,05 22:00,06 17:30+,06 22:00",
    ],
    [
      "runs from sunrise into the night",
      "on = sunrise\noff = 00:00",
      "2026-01-05T12:00Z",
      1,
      "05 12:00+,05 23:00,06 07:15+",
    ],
    ["acts once at start", "on = 22:00\noff = 06:00", "2026-01-05T01:00Z", 1, "05 01:00+,05 05:00,05 21:00+"],
    [
      "begins only on its days",
      "on = 22:00\noff = 02:00\ndays = Fri, Sun",
      "2026-01-08T12:00Z",
      4,
      "09 21:00+,10 01:00,11 21:00+,12 01:00",
    ],
    [
      "fires a skipped time once, as the gap ends",
      "on = 02:30\noff = 05:00",
      "2026-03-28T12:00Z",
      2,
      "29 01:00+,29 03:00,30 00:30+,30 03:00",
    ],
    [
      "fires a repeated time once",
      "on = 02:15\noff = 02:30",
      "2026-10-24T12:00Z",
      2,
      "25 00:15+,25 00:30,26 01:15+,26 01:30",
    ],
    // Almanacs give 21:33 and 04:43 local time for Berlin at midsummer.
    ["follows the sun", "on = sunset+30m\noff = sunrise - 1h", "2026-06-21T12:00Z", 1, "21 20:03+,22 01:43"],
    ["is empty when the sun sets after its end", "on = sunset\noff = 21:00", "2026-06-21T12:00Z", 2, ""],
    ["is empty when the sun rises before its start", "on = 06:00\noff = sunrise", "2026-06-21T12:00Z", 2, ""],
  ])("%s", ([, keys, start, days, expected]) => {
    expect(switchings(keys, start, days)).toBe(expected);
  });

  it.for([
    ["on = sunset\noff = sunrise", "2026-12-15T12:00Z", "15 12:00+"],
    ["on = sunset-30m\noff = sunrise+30m", "2026-06-15T12:00Z", ""],
    ["on = sunrise\noff = sunset", "2026-06-15T12:00Z", "15 12:00+"],
    ["on = sunrise\noff = sunset", "2026-12-15T12:00Z", ""],
    ["on = sunset", "2026-06-15T12:00Z", ""],
  ])("with %j through ten polar days from %s does %j", ([keys, start, expected]) => {
    expect(switchings(keys, start, 10, { place: TROMSO })).toBe(expected);
  });

  it("with one time acts at that moment alone, once, also on the night of a repeated hour", () => {
    const lines = "12h do a on\n13h do a on";
    expect(switchings("off = 02:30", "2026-10-24T12:00Z", 2, { lines })).toBe("25 00:00+,25 00:30,25 01:00+,26 01:30");
  });

  it("leaves a command standing until its next moment", () => {
    expect(switchings("on = 18:00\noff = 23:00", "2026-01-05T12:00Z", 2, { lines: "6h do a off" })).toBe(
      "05 17:00+,05 18:00,06 17:00+,06 22:00",
    );
  });
});

describe("the clock", () => {
  const states = (keys, scenario) => play(config(keys), scenario).states("relay.a").slice(1).join();
  const EVENING = "on = 18:00\noff = 23:00";

  it.for([
    ["stepped by a year causes no burst", EVENING, "1s clock 2027-01-01T12:00Z", ""],
    [
      "stepped into the span acts once, and out of it again",
      EVENING,
      "1s clock 2027-01-01T18:00Z\n2s clock 2028-01-01T18:00Z\n3s clock 2026-01-01T10:00Z",
      "1000 on,3000 off",
    ],
    ["stepped over a lone moment skips it", "on = 18:00", "1s clock 2026-01-01T18:00Z", ""],
    [
      "stepped back over a lone moment does not repeat it",
      "on = 18:00",
      "0 clock 2026-01-01T16:59:59Z\n2s do a off\n3s clock 2026-01-01T16:59:00Z",
      "1000 on,2000 off",
    ],
    [
      "that is not synchronised runs nothing until it is",
      EVENING,
      "before clock 2026-01-02T18:00Z\nbefore clock unsynced\n1d clock 2026-01-04T18:00Z",
      "86400000 on",
    ],
  ])("%s", ([, keys, scenario, expected]) => {
    expect(states(keys, scenario)).toBe(expected);
  });
});

it.for([
  ["days = Mon", BERLIN, /it has no time/],
  ["on = 25:00", BERLIN, /no time of day/],
  ["on = sunset+30", BERLIN, /30ms or 30s/],
  ["on = sunset", "", /Set latitude and longitude/],
  ["on = 18:00", "timezone = Berlin", /expected a time zone/],
])("a schedule with %j is refused", ([keys, place, message]) => {
  expect(diagnose(config(keys, place))).toEqual([expect.stringMatching(message)]);
});

it("ends what it began although the clock is no longer trusted, and begins nothing", () => {
  expect(switchings("on = 08:00\noff = 18:00", "2026-01-05T12:00Z", 3, { lines: "1m clock unsynced" })).toBe(
    "05 12:00+,05 17:00,08 11:00+",
  );
});

it.for([
  ["on = sunset\noff = 21:00", "2026-06-21T16:00Z", "21 16:01+,21 19:00"],
  ["on = 02:00\noff = 02:30", "2026-03-29T00:00Z", "29 00:01+,29 01:00,30 00:00+"],
])("switches off on a day when %j never begins", ([keys, start, expected]) => {
  expect(switchings(keys, start, 1, { lines: "1m do relay.a on" })).toBe(expected);
});
