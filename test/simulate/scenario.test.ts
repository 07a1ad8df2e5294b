import { expect, it } from "vitest";
import { diagnoseScenario, play } from "../support/house.ts";

const HOUSE =
  "[button.a]\npin = 25\n[light.a]\npin = 12\npwm = auto\ngamma = 1\n[relay.a]\npin = 17\n[lightswitch.a]\nbutton = a\nlight = a";
const failures = (scenario) => play(HOUSE, scenario).failures.map(({ line, message }) => `${line}: ${message}`);

it("fires the timers that are due at a line's time before that line", () => {
  expect(failures("1s set a pressed\n1019ms expect light.a off\n1020ms expect light.a on")).toEqual([]);
});

it("reports each failed expectation with its line, and goes on", () => {
  const expectations = [
    "light.a off",
    "light.a 41%",
    "light.a on 40%",
    "pin 12 40.1%",
    "pin 12 40.2%",
    "pin 12 high",
    "pin 25 high",
    "relay.a 0%",
  ];
  expect(failures(`0 do light.a set 40%\n${expectations.map((words) => `+1s expect ${words}`).join("\n")}`)).toEqual([
    "2: expected light.a off, but it is on 40%",
    "3: expected light.a 41%, but it is on 40%",
    "6: expected GPIO12 40.2%, but it is 40%",
    "7: expected GPIO12 high, but it is 40%",
  ]);
});

it("carries input levels over a crash, where they are states and no events", () => {
  const run = play(HOUSE, "1s kill\n2s set a pressed\n3s start");
  expect([run.states("button.a"), run.events("button.a")]).toEqual([["0 released", "3000 pressed"], []]);
});

it("takes any letter case, tabs and trailing comments", () => {
  expect(
    failures(
      "  BEFORE\tPIN GPIO25 LOW # held\n0 EXPECT Button.A Pressed ; so\n+1S Do Light.A ON\n+0 Expect PIN board32 HIGH",
    ),
  ).toEqual([]);
});

it.for([
  ["5 do light.a on", /^s:1: error: "5".*5ms or 5s/],
  ["2s restart\n1s restart", /^s:2: error: 1s is earlier than the line above, at 2s/],
  ["1s restart\nbefore pin 25 low", /^s:2: error: a before line follows/],
  ["before do light.a on", /^s:1: error: only pin, set, unplug and clock/],
  ["1s expct light.a on", /^s:1: .*Did you mean expect/],
  ["1s expect light.b on", /^s:1: error: there is no thing called "light\.b"/],
  ["1s expect light.a open", /^s:1: .*expected on, off or unavailable/],
  ["1s expect button.a 40%", /^s:1: error: button\.a has no level/],
  ["1s expect lightswitch.a on", /^s:1: error: lightswitch\.a has no state/],
  ["1s expect pin 13 low", /^s:1: error: nothing in the config uses GPIO13/],
  ["1s pin 12 low", /^s:1: error: GPIO12 is an output/],
  ["1s set light.a on", /^s:1: error: light\.a is no input/],
  ["1s set a", /^s:1: .*Write set ID STATE/],
  ["1s do a on", /^s:1: error: "a" could be light\.a or relay\.a/],
  ["1s do button.a on", /^s:1: error: button\.a takes no commands/],
  ["1s do relay.a togle", /^s:1: .*Did you mean toggle/],
  ["1s do relay.a pulse", /^s:1: .*Write pulse DURATION/],
  ["1s clock 2026-02-30T00:00:00Z", /^s:1: error: .* is no date and time/],
  ["1s clock 2026-03-29T01:55:00", /^s:1: error: .* with a zone/],
  ["1s start", /^s:1: error: the service is already running/],
  ["1s kill\n2s expect light.a off", /^s:2: error: the service has been killed/],
  ["3000d restart\n+3000d restart", /^s:2: error: this is past the limit of 3650d/],
  ["# nothing", /^s: error: the scenario is empty/],
])("refuses %j", ([scenario, message]) => {
  expect(diagnoseScenario(HOUSE, scenario)).toEqual([expect.stringMatching(message)]);
});

it("refuses a history without end", () => {
  expect(() => play(`${HOUSE}\ndim = hold`, "0 set a pressed\n3000d set a released")).toThrow(
    "limit of 500000 entries",
  );
});
