import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { COMMAND_BURST, Commands } from "../../src/mqtt/commands.ts";
import { Permissions } from "../../src/mqtt/permissions.ts";
import { diagnose, play, SEEDED } from "../support/house.ts";
import { liveHouse, WHOLE_HOUSE } from "../support/live.ts";

const HOUSE = `
  [service]\nname = a\n[access]\ntokens = t.json
  [light.hall]\npin = 12\npwm = auto\n[relay.siren]\npin = 23\n[relay.spare]\npin = 24\n[strike.front]\npin = 17
  [button.exit]\npin = 5\n[wiegand.front]\nd0 = 14\nd1 = 15
  [door.front]\nstrike = front\nreader = front\nexit_button = exit\nalarm = home
  [alarm.home]\nsiren = siren\nexit_delay = 0
  [mqtt]\nurl = mqtt://127.0.0.1\n`;
const TOKENS = [
  { user: "owner", type: "code", token: "987654" },
  { user: "cleaner", type: "code", token: "555123", disarm: false },
  { user: "owner", type: "code", token: "987655", duress: true },
];

function networked(more = "", base = HOUSE) {
  const house = liveHouse(base + more, TOKENS);
  const { control } = house;
  const permissions = new Permissions(control.config.mqtt, control.config.house);
  const commands = new Commands(control.config.mqtt, control, () => permissions);
  const told = [];
  control.listen((happening) => happening.type === "event" && commands.observe(happening));
  control.watch(({ text }) => told.push(text));
  const send = (id, payload) => commands.take(id, typeof payload === "string" ? payload : JSON.stringify(payload));
  return { ...house, told, send, source: base + more };
}

describe("a light", () => {
  it.for([
    ["ON", "on 100%"],
    ["  Set 40%\n", "on 40%"],
    ["25", "on 25%"],
    [{ state: "ON", brightness: 51 }, "on 20%"],
    [{ state: "ON", brightness: 255, transition: 2 }, "on 100%"],
    [{ state: "ON", flash: 10 }, "on 100%"],
    [{ state: "OFF", transition: 1 }, "off"],
    [{ command: "set 10%" }, "on 10%"],
  ])("takes %j", ([payload, text]) => {
    const { send, control, pass } = networked();
    expect(send("Light.Hall", payload)).toBeUndefined();
    pass(3000);
    expect(control.report("light.hall").text).toBe(text);
  });

  it("fades over Home Assistant's transition", () => {
    const { send, writes, pass } = networked();
    send("light.hall", { state: "ON", transition: 2 });
    pass(3000);
    expect(writes.at(-1)).toBe("2000 12=1");
  });

  it.for(["987654", "on 987654", '{"state":"987654"}', '{"state":"ON","brightness":"987654"}', '{"987654', "{}"])(
    "drops %j, and does not repeat it",
    (payload) => {
      const { send, stateOf } = networked();
      expect(send("light.hall", payload)).toMatch(/^it is no command of light.hall. Send on, off, toggle, \D*$/);
      expect(stateOf("light.hall")).toBe("off");
    },
  );

  it("drops a flood, which costs no other thing its commands", () => {
    const { send } = networked();
    const reasons = Array.from({ length: 500 }, () => send("light.hall", "toggle"));
    expect(reasons.slice(0, COMMAND_BURST).filter(Boolean)).toEqual([]);
    expect(reasons).toContain("there are more than 5 a second");
    expect(send("relay.spare", "on")).toBeUndefined();
  });

  it("takes nothing while it is read_only or hidden", () => {
    expect(networked("read_only = hall").send("light.hall", "on")).toBe("light.hall is in [mqtt] read_only");
    expect(networked("hide = hall").send("light.hall", "on")).toMatch("no thing of that id");
  });
});

describe("by default", () => {
  it("no payload on any topic unlocks, disarms or silences", () => {
    const words = [
      "unlock",
      "UNLOCK",
      "hold_open",
      "on",
      "toggle",
      "pulse 1s",
      "set 100%",
      "100",
      "off",
      "disarm",
      "arm_home",
      "arm_away force",
    ];
    const payload = fc.oneof(
      fc.constantFrom(...words),
      fc.record({ action: fc.constantFrom(...words), code: fc.constant("987654") }),
      fc.record(
        { state: fc.constantFrom("ON", "OFF"), flash: fc.constant(2), brightness: fc.nat(255) },
        { requiredKeys: [] },
      ),
      fc.jsonValue(),
      fc.string({ unit: "binary" }),
    );
    const base = `${WHOLE_HOUSE.replace(/^name = .*$/m, "").replace("[service]", "[service]\nname = a")}\n[mqtt]\nurl = mqtt://127.0.0.1\n`;
    const { things } = networked("", base).control.config.house;
    const ids = things.filter(({ kind }) => kind.commands).map(({ id }) => id);
    const [siren] = things.find(({ id }) => id === "alarm.home").options.siren;
    const property = fc.property(
      fc.boolean(),
      fc.array(fc.tuple(fc.constantFrom(...ids), payload), { size: "+1" }),
      (isTripped, sent) => {
        const house = networked("", base);
        house.play("do alarm.home arm_away", 60_000, ...(isTripped ? ["do alarm.home trigger"] : []));
        for (const [id, each] of sent) {
          house.send(id, each);
          expect([house.stateOf("strike.front"), house.stateOf("alarm.home")]).toEqual([
            "off",
            isTripped ? "triggered" : "armed_away",
          ]);
          if (isTripped) expect(house.stateOf(siren)).toBe("on");
        }
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 60 });
  });

  it("the network can lock and arm, and is told what would allow more", () => {
    const house = networked();
    house.play("do door.front hold_open");
    expect([house.send("door.front", "LOCK"), house.send("alarm.home", "ARM_AWAY")]).toEqual([undefined, undefined]);
    expect([house.stateOf("door.front"), house.stateOf("alarm.home")]).toEqual(["locked", "armed_away"]);
    expect(house.send("strike.front", "on")).toBe(
      "on for strike.front could unlock, which [mqtt] unlock = off does not allow",
    );
  });

  const INDIRECT =
    "[when.w]\nevent = light.hall on\ndo = wait 1s, relay.spare on\n[follow.f]\nsource = relay.spare\noutput = strike.front\n";

  it("a thing that unlocks through other rules takes no commands, and check says so", () => {
    expect(networked(INDIRECT).send("light.hall", "on")).toMatch("could unlock");
    expect(diagnose(HOUSE + INDIRECT).filter((line) => line.includes("network"))).toEqual([
      expect.stringContaining("warning: light.hall can unlock through follow.f, so the network may not command it"),
      expect.stringContaining("warning: relay.spare can unlock through follow.f"),
    ]);
    expect(networked(`unlock = on\n${INDIRECT}`).send("light.hall", "on")).toBeUndefined();
  });

  it.for([
    ["[when.w]\nevent = remote.r press\ndo = door.front unlock", "unlock", "when.w"],
    ["[when.w]\nevent = remote.r long_press\ndo = wait 1s, alarm.home disarm", "disarm", "when.w"],
    ["[strike.b]\npin = 27\n[door.b]\nstrike = b\nexit_button = r", "unlock", "door.b"],
    ["[alarm.b]\nbutton = r", "disarm", "alarm.b"],
  ])("a remote must be trusted for %j", ([rule, permission, id]) => {
    const config = (more) => `${HOUSE}[remote.r]\nnode = b\nid = button.r\n${more}\n${rule}`;
    const errorsOf = (text) => diagnose(text).filter((line) => line.includes("error"));
    expect(errorsOf(config(""))).toEqual([
      expect.stringContaining(`remote.r can ${permission} from the network, through ${id}`),
    ]);
    expect(errorsOf(config("trusted = yes"))).toEqual([]);
  });
});

describe("with codes", () => {
  const CODED = "unlock = code\ndisarm = code\n";
  const unlock = (code) => ({ action: "UNLOCK", code });

  it("a good one unlocks and disarms, and nothing else does", () => {
    const house = networked(CODED);
    house.play("do alarm.home arm_away");
    expect(house.send("door.front", "UNLOCK")).toMatch("it needs a code");
    expect(house.send("strike.front", { action: "on", code: "987654" })).toMatch("unlock = code does not allow");
    expect(house.send("door.front", unlock("111111"))).toBe("door.front denied at mqtt: unknown code");
    expect(house.send("alarm.home", { action: "DISARM", code: "555123" })).toMatch("may not disarm");
    expect([house.stateOf("door.front"), house.stateOf("alarm.home")]).toEqual(["locked", "armed_away"]);
    expect(house.send("door.front", unlock("987654"))).toBeUndefined();
    expect([house.stateOf("door.front"), house.stateOf("alarm.home")]).toEqual(["unlocked", "disarmed"]);
    expect(house.told).toContain("door.front granted for owner at mqtt: code");
  });

  it("a code does what it came with: a second disarm does not arm", () => {
    const house = networked(CODED);
    house.play("do alarm.home arm_away");
    house.send("alarm.home", { action: "ARM_HOME", code: "987654" });
    expect(house.stateOf("alarm.home")).toBe("armed_home");
    for (const code of ["987655", "987654"]) house.send("alarm.home", { action: "DISARM", code });
    expect(house.stateOf("alarm.home")).toBe("disarmed");
    expect(house.told).toContain("alarm.home: duress");
  });

  it("a door's code leaves the alarm armed while the network may not disarm", () => {
    const house = networked("unlock = code");
    house.play("do alarm.home arm_away");
    house.send("door.front", unlock("987654"));
    expect([house.stateOf("door.front"), house.stateOf("alarm.home")]).toEqual(["unlocked", "armed_away"]);
  });

  it("a wrong one opens nothing even where none is needed", () => {
    expect(networked("unlock = on").send("door.front", unlock("1"))).toMatch("denied");
  });

  it("guessing locks out the network at every door and alarm, and leaves the keypad working", () => {
    const house = networked(CODED);
    for (const code of ["1", "2", "3"]) house.send("door.front", unlock(code));
    expect(house.send("door.front", unlock("987654"))).toMatch("locked out");
    expect(house.send("alarm.home", { action: "disarm", code: "987654" })).toMatch("locked out");
    house.play("keys front 987654#", 100);
    expect(house.stateOf("door.front")).toBe("unlocked");
    house.play(600_000);
    expect(house.send("door.front", unlock("987654"))).toBeUndefined();
  });

  it("a lockout at the keypad holds for the network too", () => {
    const house = networked(CODED);
    house.play(...["1111", "2222", "3333", "4444"].flatMap((code) => [`keys front ${code}#`, 500]));
    expect(house.send("door.front", unlock("987654"))).toMatch("locked out");
  });

  it("a recording replays them, and holds none", async () => {
    const house = networked(`${CODED}[remote.r]\nnode = b\nid = contact.r\n[follow.f]\nsource = r\noutput = spare`);
    house.pass(1000);
    house.send("door.front", unlock("123123"));
    house.send("door.front", { action: "unlock 20s", code: "987654" });
    house.control.deliver("remote.r", { state: "open" });
    house.pass(30_000);
    const recording = await house.control.record(60e6);
    expect(recording).not.toMatch(/987654|123123/);
    const { failures, states } = play(house.source, recording);
    expect([failures, states("strike.front"), states("relay.spare")]).toEqual([
      [],
      ["0 off", "1000 on", "21000 off"],
      ["0 off", "1000 on"],
    ]);
  });
});

it("the network cannot lock a door on someone who is leaving", () => {
  const house = networked("unlock = on");
  house.play("set button.exit pressed", 50);
  const reasons = [
    house.send("door.front", "lock"),
    house.send("strike.front", "off"),
    house.send("door.front", "unlock 1ms"),
  ];
  expect(reasons).toEqual(Array(3).fill("someone is leaving by the exit button"));
  expect(house.stateOf("strike.front")).toBe("on");
});
