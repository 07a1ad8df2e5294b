// The example house in virtual time, lived in at random, with crashes, a failing sensor and a clock that jumps.
import { expect, it } from "vitest";
import { play } from "../support/house.ts";
import { HOUSE_TOKENS, WHOLE_HOUSE } from "../support/live.ts";
import { dice, SEED, sized } from "./campaign.ts";

const DAYS = sized(30, 365);
const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];
const PINS = { strike: 17, siren: 20, heater: 26, up: 9, down: 11 };
const OUTPUTS = [...Object.values(PINS), 12, 16, 19, 21];
const [DEBOUNCE, UNLOCK_TIME, SIREN_TIME, REVERSE_PAUSE] = [20, 5 * SECOND, 3 * MINUTE, 500];
/** A sensor's `stale`, and the reading that is due in between. */
const SENSOR_PATIENCE = 2 * MINUTE;

/** Returns the scenario, and the times at which its story has something that the checks need. */
function liveThrough(days) {
  const { between, pick } = dice();
  const lines = [];
  const marks = { exits: [], kills: [], blind: [] };
  let now = 0;
  function say(line, afterMs = between(100, 4000)) {
    now += afterMs;
    lines.push(`${now}ms ${line}`);
    return now;
  }
  function press(id, ms = pick([60, 150, 700, 2500])) {
    const at = say(`set ${id} pressed`);
    say(`set ${id} released`, ms);
    return at;
  }
  function pass(id, active, rest) {
    say(`set ${id} ${active}`);
    say(`set ${id} ${rest}`, pick([30, 3000, 45_000]));
  }
  const everyday = [
    () => press("button.hall"),
    () => press("button.bell"),
    () => press("button.blind"),
    () => marks.exits.push(press("button.exit")),
    () => pass("contact.front", "open", "closed"),
    () => pass("contact.window", "open", "closed"),
    () => pass("motion.hall", "detected", "clear"),
    () => say(`card front ${pick(["A1EEB099", "A1EEB099", "01020304"])}`),
    () => say(`keys front ${pick(["987654", "111111", "222222"])}#`) && say("wait", 3000),
    () => say(`do ${pick(["relay.up on", "relay.down on", "cover.lounge set 40%", "cover.lounge open"])}`),
    () => say(`set sensor.lounge ${between(15, 23)}`),
  ];
  const mishaps = [
    () => marks.kills.push(say("kill")) && say("start", 2000),
    () => say("restart"),
    () => marks.blind.push([say("set sensor.lounge failed"), say("set sensor.lounge 18", between(1, 30) * MINUTE)]),
    () => say(`clock ${new Date(Date.UTC(2026, 0) + between(-400 * 24, 800 * 24) * 3_600_000).toISOString()}`),
    () => say("clock unsynced"),
    () => {
      for (let guess = 0; guess < 12; guess++) say(`card front ${10_000_000 + guess}`, 500);
      marks.exits.push(press("button.exit", 100));
    },
  ];
  while (now < days * DAY) {
    for (let acts = between(1, 12); acts > 0; acts--) pick(between(0, 24) === 0 ? mishaps : everyday)();
    now += between(1, 480) * MINUTE;
  }
  return { scenario: lines.join("\n"), marks };
}

/** The spans in milliseconds over which a pin was not low. */
function spansOf(history, line) {
  const spans = [];
  for (const { type, pin, duty, at } of history) {
    if (type !== "pin" || pin.line !== line) continue;
    const open = spans.at(-1)?.to === Number.POSITIVE_INFINITY ? spans.at(-1) : undefined;
    if (duty > 0 && !open) spans.push({ from: at / 1000, to: Number.POSITIVE_INFINITY, line });
    if (duty === 0 && open) open.to = at / 1000;
  }
  return spans;
}

it(`keeps every safety property through ${DAYS} days (seed ${SEED})`, () => {
  const { scenario, marks } = liveThrough(DAYS);
  const { history } = play(WHOLE_HOUSE, scenario, { tokens: HOUSE_TOKENS });
  const spans = Object.fromEntries(OUTPUTS.map((line) => [line, spansOf(history, line)]));
  const isOn = (line, ms) => spans[line].some(({ from, to }) => from <= ms && ms < to);
  const decisions = history.filter(({ type }) => type === "decision");
  const grants = decisions.filter(({ decision }) => decision.result === "granted" && decision.user);
  const permits = [...grants.map(({ at }) => at / 1000), ...marks.exits.map((ms) => ms + DEBOUNCE)];
  const alarmChanges = history.filter(({ type, thing }) => type === "change" && thing === "alarm.home");
  const motor = [...spans[PINS.up], ...spans[PINS.down]].sort((a, b) => a.from - b.from);

  /** Each has the cases that it applies to, and what must hold for them. */
  const properties = {
    "the exit button unlocks at once": [marks.exits, (ms) => isOn(PINS.strike, ms + DEBOUNCE)],
    "the strike opens only for a grant or the exit button": [spans[PINS.strike], ({ from }) => permits.includes(from)],
    "the strike relocks on time": [
      spans[PINS.strike],
      ({ to }) => permits.some((ms) => ms <= to && to <= ms + UNLOCK_TIME),
    ],
    "a code is not granted past its uses": [
      grants.filter(({ decision }) => decision.user === "guest"),
      (_, index) => index < 3,
    ],
    "the siren ends on time": [spans[PINS.siren], ({ from, to }) => to - from <= SIREN_TIME],
    "the alarm is disarmed only by a grant, and never by a restart": [
      alarmChanges.filter(
        ({ status }, index) =>
          status.state === "disarmed" && (alarmChanges[index - 1]?.status.state ?? "disarmed") !== "disarmed",
      ),
      ({ at }) => grants.some((grant) => grant.at === at),
    ],
    "the motor pauses before it reverses": [
      motor.slice(1),
      ({ from, line }, index) => from - motor[index].to >= (line === motor[index].line ? 0 : REVERSE_PAUSE),
    ],
    "the heater is off while its sensor is dead": [
      marks.blind.filter(([from, to]) => to - from > SENSOR_PATIENCE),
      ([from, to]) => !spans[PINS.heater].some((span) => span.from < to && span.to > from + SENSOR_PATIENCE),
    ],
    "every output is off after a crash": [marks.kills, (ms) => !OUTPUTS.some((line) => isOn(line, ms))],
  };
  const counts = Object.entries(properties).map(([name, [cases, holds]]) => {
    expect(cases.length, name).toBeGreaterThan(0);
    expect(cases.filter((each, index) => !holds(each, index)).slice(0, 3), name).toEqual([]);
    return `${cases.length} times: ${name}`;
  });
  console.log([`${DAYS} days, ${history.length} entries of history`, ...counts].join("\n"));
});
