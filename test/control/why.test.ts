import { expect, it } from "vitest";
import { liveHouse, WHOLE_HOUSE } from "../support/live.ts";

function why(id, steps, config = WHOLE_HOUSE) {
  const house = liveHouse(config);
  house.play(...steps, 100);
  const { causes, refusals } = house.control.why(id);
  return { causes, refusals: refusals.map(({ reason }) => reason) };
}

it.for([
  ["light.porch", ["do light.porch on"], ["a user sent on to light.porch"]],
  ["light.porch", ["do light.porch pulse 1s", 1000], ["the off timer of light.porch ran out"]],
  [
    "strike.front",
    ["card front A1EEB099"],
    [
      "door.front sent pulse to strike.front",
      "access sent verdict to door.front",
      "door.front sent attempt to access",
      "wiegand.front reported card",
      "the frame timer of wiegand.front ran out",
    ],
  ],
  [
    "relay.siren",
    ["do alarm.home arm_away", 60_000, "set contact.window open"],
    ["alarm.home sent pulse to relay.siren", "contact.window became open", "the pin of contact.window changed"],
  ],
])("why %s, after %j", ([id, steps, causes]) => {
  expect(why(id, steps).causes).toEqual(causes);
});

it("names the tests of a condition that were false, and no others", () => {
  const config = `[button.a]\npin = 25\n[contact.a]\npin = 24\n[relay.a]\npin = 17\n[when.a]\nevent = button.a press
if = contact.a closed and (button.a released or not relay.a off) and 22:00-06:00\ndo = relay.a on\n[service]\ntimezone = UTC`;
  expect(why("relay.a", ["set button.a pressed"], config).refusals).toEqual([
    "when.a did nothing, as button.a is pressed and relay.a is off and it is the wrong time of day",
  ]);
});

it("keeps the last five refusals of a door, without their codes", () => {
  const { refusals } = why("door.front", ["keys front 11#22#33#44#55#66#"]);
  expect(refusals.map((line) => line.split(": ")[1])).toEqual([
    ...Array(2).fill("unknown code"),
    ...Array(3).fill("locked out"),
  ]);
});
