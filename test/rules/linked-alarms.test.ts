import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readState, writeState } from "../../src/mqtt/state-payload.ts";
import { play, SEEDED } from "../support/house.ts";
import { liveHouse } from "../support/live.ts";

const board = (name, others, { alarm = "", remote = "" } = {}) => `
  [service]\nname = ${name}\n[mqtt]\nurl = mqtt://127.0.0.1\n[relay.siren]\npin = 23\n[contact.window]\npin = 5
  ${others.map((other) => `[remote.${other}]\nnode = ${other}\nid = alarm.a\n${remote}`).join("\n")}
  [alarm.a]\nsiren = siren\ninstant = window\nexit_delay = 0\nlink = ${others.join(", ")}\n${alarm}`;

/** Boards in virtual time. Each link is a queue of the states that one board has published for another. */
function estate(neighbours, extras) {
  const boards = Object.fromEntries(
    Object.entries(neighbours).map(([name, others]) => [name, liveHouse(board(name, others, extras))]),
  );
  const payloadOf = (name) => {
    const { control } = boards[name];
    return writeState(control.config.house.get("alarm.a").kind, control.statusOf("alarm.a"));
  };
  const links = Object.entries(neighbours).flatMap(([to, others]) =>
    others.map((from) => ({ from, to, queue: [payloadOf(from)], isCut: false })),
  );
  const trips = Object.fromEntries(Object.keys(boards).map((name) => [name, 0]));
  for (const [index, [name, house]] of Object.entries(boards).entries()) {
    house.pass(index + 1);
    house.control.listen(({ type, thing, status, was }) => {
      if (type !== "change" || thing !== "alarm.a") return;
      if (status.state === "triggered" && was !== "triggered") trips[name]++;
      for (const link of links) if (link.from === name && !link.isCut) link.queue.push(payloadOf(name));
    });
  }
  function step({ from, to, queue }) {
    const { control } = boards[to];
    const payload = queue.shift();
    if (payload) control.deliver(`remote.${from}`, readState(control.config.house.get(`remote.${from}`).kind, payload));
  }
  return {
    boards,
    links,
    trips,
    step,
    settle() {
      for (let steps = 0; links.some(({ queue }) => queue.length > 0); steps++) {
        expect(steps).toBeLessThan(100);
        links.forEach(step);
      }
    },
    /** Cuts a board off, or lets it back to hear the retained states. */
    connect(name, isUp) {
      for (const link of links.filter(({ from, to }) => from === name || to === name))
        Object.assign(link, { isCut: !isUp, queue: [isUp ? payloadOf(link.from) : "unavailable"] });
    },
    pass(ms) {
      for (const house of Object.values(boards)) house.pass(ms);
    },
    states: () => Object.values(boards).map((house) => `${house.stateOf("alarm.a")} ${house.stateOf("relay.siren")}`),
  };
}

const MESH = { a: ["b", "c"], b: ["a", "c"], c: ["a", "b"] };
const CHAIN = { a: ["b"], b: ["a", "c"], c: ["b"] };
const RING = { a: ["c"], b: ["a"], c: ["b"] };
const SOUNDING = Array(3).fill("triggered on");

function tripped(neighbours, extras) {
  const all = estate(neighbours, extras);
  all.boards.a.play("do alarm.a arm_away");
  all.boards.b.play("do alarm.a arm_home");
  all.settle();
  all.boards.a.play("set contact.window open", 100);
  all.settle();
  return all;
}

describe.for([MESH, CHAIN, RING])("alarms linked as %j", (neighbours) => {
  it("all sound for one trip, and one disarm quiets them and disarms no other", () => {
    const all = tripped(neighbours);
    expect(all.states()).toEqual(SOUNDING);
    all.boards.c.play("do alarm.a disarm");
    all.settle();
    expect(all.states()).toEqual(["armed_away off", "armed_home off", "disarmed off"]);
    expect(all.trips).toEqual({ a: 1, b: 1, c: 1 });
  });

  it("are all disarmed where the links are trusted", () => {
    const all = tripped(neighbours, { remote: "trusted = yes" });
    all.boards.b.play("do alarm.a disarm");
    all.settle();
    expect(all.states()).toEqual(Array(3).fill("disarmed off"));
  });

  it("sound at most once for each trip and come to rest, however messages are delayed and boards cut off", () => {
    const name = fc.constantFrom("a", "b", "c");
    const move = fc.oneof(
      fc.tuple(fc.constantFrom("trigger", "disarm", "cut", "mend"), name),
      fc.tuple(fc.constant("step"), fc.nat(5)),
      fc.tuple(fc.constant("pass"), fc.constantFrom(10, 100_000)),
    );
    const property = fc.property(fc.array(move, { maxLength: 40, size: "max" }), name, (moves, last) => {
      const all = estate(neighbours);
      for (const [verb, object] of moves) {
        all.pass(verb === "pass" ? object : 10);
        if (verb === "step") all.step(all.links[object % all.links.length]);
        if (verb === "cut" || verb === "mend") all.connect(object, verb === "mend");
        if (verb === "trigger" || verb === "disarm") all.boards[object].play(`do alarm.a ${verb}`);
      }
      for (const each of Object.keys(neighbours)) all.connect(each, true);
      all.settle();
      const own = moves.filter(([verb]) => verb === "trigger").length;
      expect(Math.max(...Object.values(all.trips))).toBeLessThanOrEqual(own);
      all.pass(180_000);
      all.settle();
      expect(all.states()).toEqual(Array(3).fill("disarmed off"));
      all.boards[last].play("do alarm.a trigger");
      all.settle();
      expect(all.states()).toEqual(SOUNDING);
    });
    fc.assert(property, { ...SEEDED, numRuns: 60 });
  });
});

describe("a board that was cut off", () => {
  it("falls quiet when it hears of the disarm that it missed", () => {
    const all = tripped(MESH);
    all.connect("b", false);
    all.boards.a.play("do alarm.a disarm");
    all.settle();
    expect(all.states()[1]).toBe("triggered on");
    all.connect("b", true);
    all.settle();
    expect(all.states()).toEqual(["disarmed off", "armed_home off", "disarmed off"]);
  });

  it("is not disarmed by an old disarm, and sounds the others for its own trip", () => {
    const all = estate(MESH, { remote: "trusted = yes" });
    all.connect("b", false);
    all.boards.a.play("do alarm.a trigger", 1000, "do alarm.a disarm");
    all.settle();
    all.boards.b.play("do alarm.a arm_away", "set contact.window open", 100);
    all.connect("b", true);
    all.settle();
    expect(all.states()).toEqual(SOUNDING);
  });
});

describe("an armed alarm whose remotes are lost", () => {
  const config = `[service]\nname = a\n[mqtt]\nurl = mqtt://127.0.0.1\n[remote.gate]\nnode = b\nid = contact.gate
    [remote.b]\nnode = b\n[remote.key]\nnode = b\nid = contact.key\ntrusted = yes
    [alarm.a]\ninstant = gate\ntamper = b\nkey = key\nexit_delay = 10s`;
  const FOUND = "before set gate closed\nbefore set b online\nbefore set key closed\n";
  const ARMED = ["0 disarmed", "1000 arming", "11000 armed_away"];
  const history = (lines) => play(config, `${FOUND}1s do alarm.a arm_away\n${lines}`).states("alarm.a");

  it("trips once, after tamper_delay, and not for a shorter loss", () => {
    expect(history("20s set b unavailable\n79s set b online\n100s set b unavailable")).toEqual([
      ...ARMED,
      "160000 triggered, tripped by the loss of remote.b",
      "340000 armed_away, tripped by the loss of remote.b",
    ]);
  });

  it("waits three minutes for the network after its own start", () => {
    expect(history("20s kill\n21s set b unavailable\n30s start")[4]).toBe(
      "210000 triggered, tripped by the loss of remote.b",
    );
  });

  it("is not disarmed by its key being lost, or coming back as it was", () => {
    expect(history("20s set key unavailable\n21s set key closed")).toEqual(ARMED);
  });

  it("warns of a zone that it cannot see, and trips if that comes back open", () => {
    const { states, notices } = play(
      config,
      `${FOUND}1s do alarm.a arm_away\n20s set gate unavailable\n30s set gate open`,
    );
    expect(notices("alarm.a")[0]).toBe("20000 warning: cannot watch remote.gate while it is unavailable");
    expect(states("alarm.a")[3]).toBe("30000 triggered, tripped by remote.gate");
  });

  it("keeps a zone bypassed through a loss and a restart", () => {
    const lines =
      "1s set gate open\n2s do alarm.a arm_away force\n20s set gate unavailable\n30s set gate open\n40s restart";
    expect(
      play(config, FOUND + lines)
        .states("alarm.a")
        .at(-1),
    ).toBe("40000 armed_away");
  });

  it("refuses to arm without them, and ignores a loss while disarmed", () => {
    const { states, decisions } = play(config, "1s do alarm.a arm_away");
    expect(decisions()).toEqual(["1000 alert: not armed: remote.gate is unavailable, remote.b is unavailable"]);
    expect(states("alarm.a")).toEqual(["0 disarmed"]);
  });
});
