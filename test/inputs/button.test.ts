import { describe, expect, it } from "vitest";
import { House } from "../../src/engine/kind.ts";
import { configOf, play, presses } from "../support/house.ts";

const BUTTON = "[button.a]\npin = 17\ndebounce = 0\n";

function gestures(spans, house) {
  const events = play(BUTTON, presses("a", ...spans), { house }).events("button.a");
  return events.filter((event) => !/ (press|release)$/.test(event));
}

describe("a button", () => {
  it("gives one long press and then one click, never both for one press", () => {
    expect(play(BUTTON, presses("a", [0, 1500], [3000, 3150])).events("button.a")).toEqual([
      "0 press",
      "1000 long_press",
      "1250 repeat",
      "1500 repeat",
      "1500 release",
      "3000 press",
      "3150 release",
      "3150 click",
    ]);
  });

  it("clicks at once where nothing listens for a double click", () => {
    expect(
      gestures([
        [0, 100],
        [200, 300],
        [400, 500],
      ]),
    ).toEqual(["100 click", "300 click", "300 double_click", "500 click"]);
  });

  it("stops repeating after a minute", () => {
    expect(gestures([[0, 600_000]]).slice(-2)).toEqual(["59750 repeat", "60000 repeat"]);
  });

  it("makes no gesture of a press that began before the start", () => {
    expect(play(BUTTON, "before set a pressed\n5s set a released").events("button.a")).toEqual(["5000 release"]);
  });
});

describe("a button whose double click something listens for", () => {
  const machine = () => ({ listens: [{ thing: "button.a", event: "double_click" }], start: () => 0, step: () => 0 });
  const listener = { id: "ear.a", options: {}, kind: { name: "ear", role: "rule", options: {}, machine } };
  const house = new House([...configOf(BUTTON).house.things, listener]);

  it.for([
    ["holds a click back", [[0, 100]], ["400 click"]],
    [
      "makes one double click of two",
      [
        [0, 100],
        [399, 900],
      ],
      ["900 double_click"],
    ],
    [
      "makes two clicks of a slow pair",
      [
        [0, 100],
        [400, 500],
      ],
      ["400 click", "800 click"],
    ],
    [
      "starts afresh at a third click",
      [
        [0, 100],
        [200, 300],
        [400, 500],
      ],
      ["300 double_click", "800 click"],
    ],
    [
      "keeps the click before a long press",
      [
        [0, 100],
        [200, 1300],
      ],
      ["1200 click", "1200 long_press"],
    ],
  ])("%s", ([, spans, expected]) => {
    expect(gestures(spans, house)).toEqual(expected);
  });
});
