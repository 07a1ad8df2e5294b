import { describe, expect, it } from "vitest";
import { writeIni } from "../../src/config/formats/ini.ts";
import { configOf, diagnose, modelOf, play } from "../support/house.ts";

const conf = ({ button = "25,upex,press,100", light = "12,2", dim = "2,4,up,1.5" } = {}) =>
  `[GPIO]\nButton = ${button}\nLight = ${light}\n${dim ? `Dim = ${dim}\n` : ""}`;
const things = (source) => modelOf(configOf(source)).things;

describe("a raspi-gpio-lightswitch file", () => {
  it("filters short taps, acts late by the bounce time, and steps through squared levels", () => {
    const scenario = "0 pin 25 low\n99ms pin 25 high\n1s pin 25 low\n7.5s pin 25 high\n9s pin 25 low\n20s pin 25 high";
    expect(play(conf(), scenario).pin(12).join()).toBe(
      "0 0%,1100 100%,2600 6.25%,4100 25%,5600 56.25%,7100 100%,9100 0%",
    );
  });

  it.for([
    ["up", "up", "low"],
    ["dn", "down", "high"],
    ["upex", "none", "low"],
    ["dnex", "none", "high"],
  ])("reads the pull %s", ([word, pull, active]) => {
    expect(things(conf({ button: `25,${word},press` }))["button.main"]).toMatchObject({
      pull,
      active,
      debounce: 100_000,
    });
  });

  it.for([
    ["", { dim: "none" }, { pwm: "off" }],
    ["0", { dim: "none" }, { pwm: "off" }],
    ["1", { dim: "cycle", levels: 3, direction: "up" }, { pwm: "auto", gamma: 1, frequency: 400 }],
    ["2,5", { dim: "hold", levels: 5, hold: 1_500_000 }, { start: "off", stop: "off" }],
    ["2,2,dn,0.5", { direction: "down", hold: 500_000 }, { active: "high", fade: 0 }],
  ])("reads Dim = %s", ([dim, rule, light]) => {
    expect(things(conf({ light: "12", dim }))).toMatchObject({ "lightswitch.main": rule, "light.main": light });
  });

  it.for([
    ["any letter case", conf().toLowerCase().replace("upex", "UPEX")],
    ["spaces round keywords", conf().replaceAll(",", " , ")],
    ["comments after values", conf().replaceAll("\n", " # note\n")],
    ["colons", conf().replaceAll(" =", ":")],
    ["text after the header", conf().replace("]", "] the hall")],
    ["[DEFAULT] and %(name)s", `[DEFAULT]\nPin = 25\nLight = 12,2\n[GPIO]\nButton = %(pin)s,upex,press\nDim = 2,4`],
    ["a continuation line", conf({ light: "12,\n    2" })],
  ])("may have %s", ([, source]) => {
    expect([things(source), diagnose(source)]).toEqual([things(conf()), []]);
  });

  it.for([
    [conf({ dim: "1,1" }), /^c:4: warning: Dim asks for 1 levels, and gets 3/],
    [`${conf()}Dimm = 1`, /^c:5: warning: "dimm" is ignored\. Did you mean dim/],
    [`${conf()}[other]\nx = 1`, /^c:5: warning: "\[other\]" is ignored/],
    [conf({ button: "25,up" }), /^c:2: error: Button lacks its event/],
    [conf({ button: "25,up,fall" }), /^c:2: error: the event of Button is "fall": expected press/],
    [conf({ button: "12,up,press" }), /^c:3: error: GPIO12 is used twice/],
    [conf({ light: "12,0.5" }), /^c:3: error: the exponent of Light/],
    [conf({ dim: "3" }), /^c:4: error: the mode of Dim/],
    [conf({ dim: "1,4,up,2" }), /^c:4: error: Dim has too many fields/],
    [conf({ light: "%(light)s" }), /^c:3: error: .*expands without end/],
    [`${conf()}light = 13`, /^c:5: error: "light" is already on line 3/],
    ["[GPIO]\nLight = 12", /^c:1: error: Button is missing/],
  ])("is questioned for %j", ([source, message]) => {
    expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
  });

  it.for(["", "1,4,dn", "2,4,up,0.25"])("with Dim = %s imports to an INI that means the same", (dim) => {
    expect(things(writeIni(configOf(conf({ dim })).document))).toEqual(things(conf({ dim })));
  });
});
