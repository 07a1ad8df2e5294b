import { describe, expect, it } from "vitest";
import { diagnose, diagnoseScenario, play } from "../support/house.ts";

const NET = "[service]\nname = here\n[mqtt]\nurl = mqtt://127.0.0.1\n";
const mirror = (name, id, more = "") => `[remote.${name}]\nnode = there\nid = ${id}\n${more}\n`;

describe("a mirror", () => {
  it("takes its first state as found, and tells of what changed while it was away", () => {
    const { states, events } = play(
      NET + mirror("gate", "contact.gate"),
      `1s set gate open\n2s set gate unavailable\n3s set gate open\n4s set gate unavailable\n5s set gate closed`,
    );
    expect(states("remote.gate")).toEqual([
      "0 unavailable",
      "1000 open",
      "2000 unavailable",
      "3000 open",
      "4000 unavailable",
      "5000 closed",
    ]);
    expect(events("remote.gate")).toEqual(["3000 available", "5000 available", "5000 closed"]);
  });

  it("ends a press when its board is lost, and makes none of a button that comes back held", () => {
    const { events } = play(
      NET + mirror("b", "button.b"),
      `before set b released\n1s set b press\n2s set b unavailable\n3s set b pressed\n4s set b long_press`,
    );
    expect(events("remote.b")).toEqual([
      "1000 press",
      "1000 pressed",
      "2000 release",
      "3000 available",
      "4000 long_press",
    ]);
  });

  it("lets a motion light go off when the sensor's board is lost in mid-motion", () => {
    const { states } = play(
      `${NET}${mirror("pir", "motion.hall")}[light.a]\npin = 12\n[motion_light.a]\nmotion = pir\nlight = a`,
      "before set pir clear\n1s set pir detected\n2s set pir unavailable",
    );
    expect(states("light.a")).toEqual(["0 off", "1000 on", "122000 off"]);
  });

  it("is unknown to a condition while it is unavailable, with or without not", () => {
    const { states } = play(
      `${NET}${mirror("gate", "contact.gate")}[relay.a]\npin = 12\n[follow.a]\nsource = not gate open\noutput = a
      [relay.b]\npin = 13\n[follow.b]\nsource = gate unavailable\noutput = b`,
      "1s set gate closed\n2s set gate unavailable",
    );
    expect(states("relay.a")).toEqual(["0 off", "1000 on", "2000 off"]);
    expect(states("relay.b")).toEqual(["0 off", "0 on", "1000 off", "2000 on"]);
  });

  const HEATING = `${NET}[remote.t]\ntopic = a/t\nas = sensor\n[relay.heat]\npin = 12
    [thermostat.a]\nsensor = t\noutput = heat\non_at = 19\noff_at = 21`;

  it("takes a heater off when its sensor's topic falls silent", () => {
    const { states } = play(HEATING, "1s set t 18\n30m set t 18\n2h wait");
    expect(states("thermostat.a")).toEqual(["0 off", "1000 on", "5400000 fault"]);
    expect(states("relay.heat")).toEqual(["0 off", "1000 on", "5400000 off"]);
  });

  it("gives a sensor a minute for its first value", () => {
    expect(play(HEATING, "1s wait").states("thermostat.a")).toEqual(["0 off", "60000 fault"]);
  });

  it("makes a click of each message of a plain button", () => {
    const { events } = play(`${NET}[remote.b]\ntopic = a/b\nas = button`, "1s set b press");
    expect(events("remote.b")).toEqual(["1000 press", "1000 pressed", "1100 release", "1100 released", "1100 click"]);
  });

  it("sends commands on, and keeps none for a board that is away", () => {
    const { history, notices } = play(
      `${NET}${mirror("lamp", "light.porch")}[button.a]\npin = 5\n[when.a]\nevent = a press\ndo = lamp set 40% 2s`,
      "1s do lamp toggle\n2s set lamp 10%\n2s expect lamp 10%\n3s set a pressed",
    );
    expect(notices("remote.lamp")).toEqual(["1000 warning: is unavailable, so toggle was not sent"]);
    expect(history.filter(({ name }) => name === "sent").map(({ at, detail }) => [at, detail])).toEqual([
      [3020000, "set 40% 2s"],
    ]);
  });

  it("is set again after a restart, as by a broker", () => {
    const { failures } = play(
      NET + mirror("gate", "contact.gate"),
      "1s kill\n2s set gate open\n3s start\n3s expect gate open",
    );
    expect(failures).toEqual([]);
  });

  it("does not make a door forced by coming back open", () => {
    const { states } = play(
      `${NET}${mirror("c", "contact.c")}[strike.s]\npin = 12\n[door.d]\nstrike = s\ncontact = c`,
      "1s set c open\n2s set c closed\n3s set c open\n4s set c unavailable\n5s set c open\n6s set c closed",
    );
    expect(states("door.d")).toEqual(["0 locked", "3000 forced", "6000 locked"]);
  });
});

describe("check", () => {
  it.for([
    ["[remote.a]\nnode = b", "c:1: error: remote.a needs a broker"],
    ["[mqtt]\nurl = mqtt://a", "c:1: error: mqtt: the board has no name"],
    [`${NET}[remote.a]`, "c:5: error: remote.a: it needs one of node and topic"],
    [`${NET}[remote.a]\nnode = here`, "c:6: error: remote.a: here is this board"],
    [`${NET}[remote.a]\ntopic = a/#`, "Name one topic, without + or #."],
    [NET + mirror("a", "hall"), "expected a full id"],
    [NET + mirror("a", "wiegand.front"), "cards and codes stay on its own board"],
    [NET + mirror("a", "contact.a", "field = x"), "c:8: error: remote.a: field goes with topic"],
    [`${NET}${mirror("a", "light.a")}[alarm.a]\ninstant = remote.a`, "remote.a is not a contact, motion or button"],
    [`${NET}${mirror("a", "light.a")}[alarm.b]\nlink = a`, "remote.a mirrors no alarm"],
    [
      `${NET}${mirror("a", "light.a")}[when.a]\nevent = remote.a open\ndo = remote.a on`,
      'has no event or state "open"',
    ],
    [`${NET}password_file = p`, "there is a password and no username"],
    [`${NET}ca = ca.pem`, "c:5: error: mqtt: ca is set, and the url has no TLS"],
    [`${NET}key = k.pem`, "a client certificate needs its key and TLS"],
    [`${NET}hide = light.none`, 'c:5: error: there is no thing called "light.none"'],
    [`${NET}unlock = code`, "c:5: warning: mqtt: there is no token file"],
    [NET.replace("mqtt://", "ws://"), "Begin it with mqtt:// or mqtts://"],
  ])("of %j says %s", ([config, expected]) => {
    expect(diagnose(config)).toEqual([expect.stringContaining(expected)]);
  });

  it("does not repeat a password that stands in a url", () => {
    expect(diagnose(NET.replace("//", "//me:hunter2@"))).toEqual([
      "c:4: error: mqtt: url: it holds a user or a password. Use the keys username and password_file.",
    ]);
  });

  it("names the words that a scenario can set", () => {
    expect(diagnoseScenario(NET + mirror("a", "contact.a"), "1s set a ajar")).toEqual([
      's:1: error: that remote has no state or event "ajar". Use open, closed or unavailable.',
    ]);
  });
});
