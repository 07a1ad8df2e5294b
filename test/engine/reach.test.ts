// What a house does while a chip is away.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { play, presses, SEEDED } from "../support/house.ts";
import { liveHouse } from "../support/live.ts";

const CHIP = "[chip.x]\nlabel = mcp23017\n";
const SWITCH = `${CHIP}[button.a]\npin = x:0\n[relay.a]\npin = 17\n[lightswitch.a]\nbutton = a\nlight = a\n`;
const outage = (from, to) => `${from}ms unplug chip.x\n${to}ms plug chip.x`;

describe("an input", () => {
  it("ends a press without a click, and is not pressed anew by coming back", () => {
    const { events, states } = play(SWITCH, `1s set button.a pressed\n${outage(1100, 5000)}`);
    expect(events("button.a")).toEqual(["1020 press", "1100 release"]);
    expect(states("button.a")).toEqual(["0 released", "1020 pressed", "1100 unavailable", "5000 pressed"]);
  });

  it("reads no press, whatever its pin does during outages", () => {
    const whileAway = fc.array(fc.tuple(fc.integer({ min: 0, max: 2000 }), fc.constantFrom("low", "high")));
    fc.assert(
      fc.property(fc.array(whileAway, { minLength: 1, maxLength: 4 }), (outages) => {
        const lines = outages.flatMap((levels) => [
          "+1s unplug chip.x",
          ...levels.map(([ms, level]) => `+${ms}ms pin x:0 ${level}`),
          "+1ms plug chip.x",
        ]);
        const { events, pin } = play(SWITCH, lines.join("\n"));
        expect([events("button.a").filter((event) => !event.endsWith("release")), pin(17)]).toEqual([[], ["0 0%"]]);
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  it("tells of a contact that opened meanwhile, but not of the level that it is first found at", () => {
    const config = `${CHIP}[contact.a]\npin = x:0`;
    const opened = "2s set a open\n3s plug chip.x";
    expect(play(config, `1s unplug chip.x\n${opened}`).events("contact.a")).toEqual(["3000 open"]);
    const late = play(config, `before unplug chip.x\n${opened}`);
    expect([late.events("contact.a"), late.states("contact.a")]).toEqual([[], ["0 unavailable", "3000 open"]]);
  });
});

describe("an output", () => {
  it("gets the level that it should have by then, and no pulse that is over", () => {
    const config = `${CHIP}[relay.a]\npin = x:1\n[strike.b]\npin = x:2\n[relay.c]\npin = x:3`;
    const { pin } = play(config, "1s do c pulse 2s\n2s unplug chip.x\n3s do a on\n4s do b pulse 1s\n9s plug chip.x");
    expect([1, 2, 3].map(pin)).toEqual([["0 0%", "9000 100%"], ["0 0%"], ["0 0%", "1000 100%", "9000 0%"]]);
  });

  it("keeps its interlocked partner off, as it may be stuck on", () => {
    const config = `${CHIP}[relay.up]\npin = x:1\ninterlock = down\ninterlock_pause = 1s\n[relay.down]\npin = 17`;
    const { pin } = play(config, "1s do up on\n2s unplug chip.x\n3s do down on\n5s plug chip.x\n5s do down on");
    expect([pin(1), pin(17)]).toEqual([
      ["0 0%", "1000 100%", "5000 0%"],
      ["0 0%", "6000 100%"],
    ]);
  });
});

describe("a rule", () => {
  it("lets people out although the door's contact is away, and raises no alert", () => {
    const config = `${CHIP}[contact.a]\npin = x:0\n[button.a]\npin = 25\n[strike.a]\npin = 17
      [door.a]\ncontact = a\nexit_button = a\nstrike = a`;
    const { states } = play(config, `1s unplug chip.x\n${presses("button.a", [2000, 2100])}\n9s plug chip.x`);
    expect(states("door.a")).toEqual(["0 locked", "2020 unlocked", "7020 locked"]);
  });

  it("does not call a door locked while its strike is away", () => {
    const { states } = play(
      `${CHIP}[strike.a]\npin = x:0\n[door.a]\nstrike = a`,
      `1s do door.a unlock\n${outage(2000, 9000)}`,
    );
    expect(states("door.a")).toEqual(["0 locked", "1000 unlocked", "2000 unavailable", "9000 locked"]);
  });

  it("still times a motion light that was away for a while", () => {
    const config = `${CHIP}[motion.a]\npin = x:0\n[light.a]\npin = x:1\n[motion_light.a]\nmotion = a\nlight = a\noff_after = 10s`;
    const { pin } = play(config, "1s set motion.a detected\n2s unplug chip.x\n3s set motion.a clear\n4s plug chip.x");
    expect(pin(1)).toEqual(["0 0%", "1050 100%", "12000 0%"]);
  });

  it("stops a cover whose relay was away, and then runs it the whole way", () => {
    const config = `${CHIP}[relay.up]\npin = x:1\n[relay.down]\npin = x:2\n[cover.a]\nup = up\ndown = down\ntravel = 10s\noverrun = 0`;
    const { pin } = play(config, `1s do cover.a open\n${outage(2000, 4000)}\n20s do cover.a close`);
    expect([pin(1), pin(2)]).toEqual([
      ["0 0%", "1000 100%", "4000 0%"],
      ["0 0%", "20000 100%", "30000 0%"],
    ]);
  });
});

it("stays unavailable through a reload, and a recording replays the outage", async () => {
  const { control, port, play: act, reload, stateOf } = liveHouse(SWITCH);
  const pins = [{ chip: "x", line: 0 }];
  act(1000);
  port.setPlugged(pins, false);
  act("set button.a pressed", 1000);
  port.setPlugged(pins, true);
  act(1000, "set button.a released", 1000, "set button.a pressed", 1000);
  const { failures, states, pin } = play(SWITCH, await control.record(60e6));
  expect([failures, pin(17)]).toEqual([[], ["0 0%", "4020 100%"]]);
  expect(states("button.a").slice(1, 3)).toEqual(["1000 unavailable", "2000 pressed"]);

  port.setPlugged(pins, false);
  reload(`${SWITCH}[relay.b]\npin = 18`);
  expect(stateOf("button.a")).toBe("unavailable");
  port.setPlugged(pins, true);
  expect(stateOf("button.a")).toBe("pressed");
});
