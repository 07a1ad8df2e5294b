// The real service and Debian's Mosquitto, on loopback.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { linkedAlarm, startBroker, startDetour, startNode, until } from "../support/broker.ts";
import { converse } from "../support/command.ts";
import { snippets } from "../support/manual.ts";
import { HOMEWIRE, ROOT, scratchFolder } from "../support/project.ts";

const GARAGE = `[contact.door]\npin = 5\n[relay.opener]\npin = 23\n[light.lamp]\npin = 12\npwm = auto\n[button.b]\npin = 6
  [lightswitch.s]\nbutton = b\nlight = lamp`;
const [SET, LAMP] = ["relay.opener", "light.lamp"].map((id) => `homewire/g/${id}/set`);
const times = (text, pattern) => text.split(pattern).length - 1;
const configsIn = ({ kept }) => [...kept.keys()].filter((topic) => topic.endsWith("/config")).sort();

/** Everything that was sent before this has been dealt with once it returns. */
async function roundTrip(home, level) {
  await home.send(LAMP, `set ${level}%`);
  await until(() => home.kept.get("homewire/g/light.lamp/state")).toMatch(`"level":${level},`);
}

async function garage(config = GARAGE) {
  const broker = await startBroker();
  const [home, node] = [await broker.listen(), startNode("g", broker.url, config)];
  await until(() => home.on("homewire/g/status").length).toBeGreaterThan(1);
  return { broker, home, node };
}

describe("one board", () => {
  it.for(["v5", "v3.1.1"])("publishes, obeys, and says goodbye or leaves its will, with %s", async (protocol) => {
    const { broker, home, node } = await garage(`protocol = ${protocol}\n${GARAGE}`);
    node.type("click b");
    await until(() => home.on("homewire/g/button.b/event")).toEqual(
      ["press", "release", "click"].map((name) => `{"event_type":"${name}"}`),
    );
    await home.send(LAMP, '{"state":"ON","brightness":102}');
    await node.sees("light.lamp on 40% (by mqtt)");
    expect(await node.stop("SIGTERM")).toBe(0);
    const later = await broker.listen();
    await until(() => Object.fromEntries([...later.kept].filter(([topic]) => topic.startsWith("homewire/")))).toEqual({
      "homewire/g/status": "offline",
      "homewire/g/contact.door/state": '{"state":"closed"}',
      "homewire/g/button.b/state": '{"state":"released"}',
      "homewire/g/relay.opener/state": '{"state":"OFF"}',
      "homewire/g/light.lamp/state": '{"state":"ON","level":40,"brightness":102,"color_mode":"brightness"}',
    });
    const again = startNode("g", broker.url, `protocol = ${protocol}\n${GARAGE}`);
    await until(() => later.kept.get("homewire/g/status")).toBe("online");
    await again.stop("SIGKILL");
    await until(() => later.kept.get("homewire/g/status")).toBe("offline");
  });

  it("never runs a retained command, or one sent while it was away, and runs a live one once", async () => {
    const { broker, home, node: first } = await garage();
    await first.stop("SIGKILL");
    await home.send(SET, "pulse 100ms", true);
    await home.send(SET, "pulse 100ms");
    const node = startNode("g", broker.url, GARAGE);
    await node.sees(`dropped a message on ${SET}: a retained command never runs`);
    await home.send(SET, "pulse 100ms", true);
    await until(() => home.on(SET)).toEqual(["", ""]);
    expect(node.output).not.toMatch("relay.opener on");
    await home.send(SET, "pulse 100ms");
    await node.sees("relay.opener off (on its off timer)");
    expect(times(node.output, "relay.opener on")).toBe(1);
  });

  it("works with the broker down, reconnects unaided, and publishes what changed meanwhile", async () => {
    const { broker, node } = await garage();
    await broker.stop();
    await node.sees("lost the broker");
    node.type("set door open\nclick b");
    await node.sees(/light.lamp on/);
    await node.sees("nothing listens there");
    await broker.start();
    const home = await broker.listen();
    await until(() => [home.stateOf("g", "contact.door"), home.stateOf("g", "light.lamp")]).toEqual(["open", "ON"]);
    await roundTrip(home, 7);
  });

  it("announces everything again when the broker comes back empty or Home Assistant restarts, and switches nothing", async () => {
    const { broker, home: before, node } = await garage();
    await broker.stop();
    await broker.start();
    const home = await broker.listen();
    await until(() => home.kept).toEqual(before.kept);
    await sleep(500);
    home.kept.clear();
    await home.send("homeassistant/status", "online");
    await until(() => home.kept).toEqual(before.kept);
    expect(configsIn(home)).toHaveLength(5);
    expect(node.output).not.toMatch(/(opener|lamp) on/);
  });

  it("takes removed things away at a reload, across a restart, and with its state lost", async () => {
    const [a, b, c] = ["a", "b", "c"].map((name, index) => `[relay.${name}]\npin = ${16 + index}\n`);
    const { broker, home, node } = await garage(`${a}${b}${c}[relay.d]\npin = 22`);
    await home.send("homewire/other/relay.a/state", "on", true);
    const relaysIn = ({ kept }) =>
      [...kept.keys()]
        .flatMap((topic) => /\/(?:g|homewire-g)\/relay.(\w)/.exec(topic)?.[1] ?? [])
        .sort()
        .join("");
    node.reload(a + b + c);
    await until(() => relaysIn(home)).toBe("aabbcc");
    await until(() => readFileSync(join(node.folder, "state/mqtt.json"), "utf8")).not.toMatch("relay.d");
    await node.stop("SIGKILL");
    const fresh = startNode("g", broker.url, `${a}${b}[remote.r]\ntopic = homewire/other/relay.a/state`);
    await until(() => relaysIn(home)).toBe("aabb");
    await fresh.sees("remote.r on");
    await fresh.stop("SIGTERM");
    expect(home.on("homewire/other/relay.a/state")).toEqual([]);

    // An empty broker no longer knows what Home Assistant still shows.
    await broker.stop();
    await broker.start();
    const later = await broker.listen();
    startNode("g", broker.url, a, fresh.folder);
    await until(() => later.on("homeassistant/switch/homewire-g/relay-b/config")).toEqual([""]);
  });

  it("drops and reports malformed, oversized and flooding messages, in bounded memory and log", async () => {
    const { home, node } = await garage();
    await home.send(SET, Buffer.from([0xff, 0, 0x0a, 0x7b]));
    await node.sees("it is no command of relay.opener. Send on, off");
    await home.send("homewire/g/relay.none/set", "on");
    await node.sees("no thing of that id takes commands");
    const before = node.residentMiB();
    await home.send(SET, Buffer.alloc(200 * 2 ** 20, "on "));
    await node.sees(/relay.opener\/set: it has 2097\d+ bytes, and the limit is 16384/);
    for (let index = 0; index < 50_000; index++) home.client.publish(SET, "toggle");
    node.type("click b");
    await node.sees("light.lamp on");
    await node.sees("there are more than 5 a second");
    await node.sees(/\[\d{4,} more left out\]/);
    expect(node.residentMiB() - before).toBeLessThan(60);
    expect(times(node.output, "dropped a message")).toBeLessThan(20);
    await roundTrip(home, 9);
  });

  it("works on through a black hole, and runs no command that was caught in it", async () => {
    const broker = await startBroker();
    const [home, detour] = [await broker.listen(), await startDetour(broker)];
    const node = startNode("g", detour.url, `keepalive = 2s\n${GARAGE}`);
    await until(() => home.kept.get("homewire/g/status")).toBe("online");
    detour.blackHole(true);
    await home.send(SET, "on");
    node.type("set door open\nclick b");
    await node.sees("light.lamp on");
    await node.sees(/lost the broker .*: it does not answer/);
    detour.blackHole(false);
    await until(() => [home.stateOf("g", "contact.door"), home.kept.get("homewire/g/status")]).toEqual([
      "open",
      "online",
    ]);
    await roundTrip(home, 3);
    expect(node.output).not.toMatch("relay.opener on");
  });

  it("stays bounded while the broker is frozen under a busy house, and stops cleanly all the same", async () => {
    const relays = Array.from({ length: 1000 }, (_, index) => `[alarm.${"x".repeat(55)}${index}]\nexit_delay = 0`);
    const { broker, home, node } = await garage(
      `keepalive = 10m\ndiscovery = no\n${GARAGE}\n${relays.join("\n")}\n[log]\nlevel = warning`,
    );
    broker.signal("SIGSTOP");
    const round = ["arm_away", "disarm"].flatMap((verb) =>
      relays.map((_, index) => `do alarm.${"x".repeat(55)}${index} ${verb}`),
    );
    node.type(`${round.join("\n")}\nset door open\ndo lamp on\nstatus`);
    await node.sees("light.lamp on 100%", 120_000);
    await node.sees("the broker is over 1000 messages behind");
    broker.signal("SIGCONT");
    await until(() => home.stateOf("g", "contact.door")).toBe("open");
    await until(() =>
      relays.filter((_, index) => home.stateOf("g", `alarm.${"x".repeat(55)}${index}`) !== "disarmed"),
    ).toEqual([]);
    broker.signal("SIGSTOP");
    expect(await node.stop("SIGTERM")).toBe(0);
  });

  it("checks a code on the board, and lets no code or card number reach the broker or the log", async () => {
    const tokens = [
      { user: "owner", type: "code", token: "987654" },
      { user: "owner", type: "card", token: "A1EEB099" },
    ];
    const config = `unlock = code\n[access]\ntokens = t.json\n[wiegand.r]\nd0 = 14\nd1 = 15\n[strike.s]\npin = 17
      [door.d]\nstrike = s\nreader = r\n[log]\nlevel = debug`;
    const broker = await startBroker();
    const home = await broker.listen();
    const node = startNode("g", broker.url, config, scratchFolder({ "t.json": JSON.stringify(tokens) }));
    await until(() => home.on("homewire/g/status").length).toBeGreaterThan(1);
    for (const payload of ["UNLOCK", "unlock 987654", '{"action":"UNLOCK","code":"987653"}'])
      await home.send("homewire/g/door.d/set", payload);
    await home.send("homewire/g/door.d/set", '{"action":"UNLOCK","code":"987654"}', true);
    await node.sees("a retained command never runs");
    expect(node.output).not.toMatch("strike.s on");
    await home.send("homewire/g/door.d/set", '{"action":"UNLOCK","code":"987654"}');
    await until(() => home.on("homewire/g/door.d/event")).toEqual([
      '{"event_type":"denied"}',
      '{"event_type":"granted","user":"owner"}',
    ]);
    node.type("keys r 987654#");
    await until(() => home.on("homewire/g/wiegand.r/event")).toEqual(['{"event_type":"code"}']);
    node.type("card r A1EEB099");
    await until(() => home.on("homewire/g/wiegand.r/event")[1]).toMatch(/^{"event_type":"card","tag":"[\da-f]{16}"}$/);
    await node.stop("SIGTERM");

    const again = startNode("g", broker.url, config, node.folder);
    await until(() => home.kept.get("homewire/g/status")).toBe("online");
    again.type("card r A1EEB099");
    await until(() => home.on("homewire/g/wiegand.r/event")[2]).toBe(home.on("homewire/g/wiegand.r/event")[1]);
    const later = await broker.listen();
    await until(() => later.kept.size).toBeGreaterThan(5);
    const audit = readFileSync(join(node.folder, "state/audit.jsonl"), "utf8");
    expect(audit).toMatch('"reader":"mqtt"');
    expect(JSON.stringify([home.heard, later.heard, node.output, audit])).not.toMatch(/98765[34]|A1EEB099/i);
  });
});

describe("what is kept and loaded", () => {
  it("opens mqtt.json in its first format, with its topics and its key", async () => {
    const folder = scratchFolder();
    cpSync(join(ROOT, "test/formats/mqtt-1.json"), join(folder, "state/mqtt.json"));
    const broker = await startBroker();
    const home = await broker.listen();
    const node = startNode("g", broker.url, "[wiegand.r]\nd0 = 23\nd1 = 24", folder);
    await until(() => home.on("homeassistant/switch/homewire-g/relay-old/config")).toEqual([""]);
    node.type("card r A1EEB099");
    await until(() => home.on("homewire/g/wiegand.r/event")).toEqual([
      '{"event_type":"card","tag":"0ab40dfac5314377"}',
    ]);
  });

  it("loads the client only once the config has [mqtt]", async () => {
    const spy = `process.on("SIGURG", () => console.log("client:", Object.keys(require.cache).some((path) => path.endsWith("mqtt.cjs"))))`;
    const folder = scratchFolder({ "c.ini": GARAGE, "spy.cjs": spy });
    const node = converse("node", ["-r", "./spy.cjs", HOMEWIRE, "run", "c.ini", "--simulated"], folder);
    await node.sees(" runs ");
    node.child.kill("SIGURG");
    await node.sees("client: false");
    writeFileSync(join(folder, "c.ini"), `[service]\nname = g\n[mqtt]\nurl = ${(await startBroker()).url}\n${GARAGE}`);
    node.child.kill("SIGHUP");
    await node.sees("connected to the broker");
    node.child.kill("SIGURG");
    await node.sees("client: true");
  });
});

describe("several boards", () => {
  it("share an input and a command, and see each other go", async () => {
    const { broker, home, node: first } = await garage();
    const second = startNode(
      "h",
      broker.url,
      `[remote.b]\nnode = g\nid = button.b\n[remote.opener]\nnode = g\nid = relay.opener
      [light.l]\npin = 12\n[lightswitch.s]\nbutton = b\nlight = l\n[when.w]\nevent = b click\ndo = opener pulse 1h`,
    );
    await second.sees("remote.opener off");
    await second.sees("remote.b released");
    first.type("click b");
    await second.sees("light.l on (by lightswitch.s on remote.b press)");
    await first.sees("relay.opener on (by mqtt)");
    await second.sees("remote.opener on");
    await first.stop("SIGKILL");
    await until(() => home.stateOf("h", "remote.b")).toBe("unavailable");
  });

  it("keep three alarms linked through a broker restart and a killed node", async () => {
    const broker = await startBroker("allow_anonymous true\npersistence true\npersistence_location DIR/");
    const names = ["a", "b", "c"];
    const start = (name, folder) =>
      startNode(
        name,
        broker.url,
        linkedAlarm(
          names.filter((other) => other !== name),
          name === "a" ? "tamper = c\ntamper_delay = 12s" : "",
        ),
        folder,
      );
    const nodes = Object.fromEntries(names.map((name) => [name, start(name)]));
    let home = await broker.listen();
    const shown = () => names.map((name) => `${home.stateOf(name, "alarm.a")} ${home.stateOf(name, "relay.siren")}`);
    const SOUNDING = Array(3).fill("triggered ON");
    const mirrors = () =>
      names.flatMap((name) =>
        names.filter((other) => other !== name).map((other) => home.stateOf(name, `remote.${other}`)),
      );
    await until(mirrors).toEqual(Array(6).fill("disarmed"));

    for (const name of ["a", "b"]) await home.send(`homewire/${name}/alarm.a/set`, "ARM_AWAY");
    await until(shown).toEqual(["armed_away OFF", "armed_away OFF", "disarmed OFF"]);
    nodes.b.type("set window open");
    await until(shown).toEqual(SOUNDING);
    nodes.c.type("do alarm.a disarm");
    await until(shown).toEqual(["armed_away OFF", "armed_away OFF", "disarmed OFF"]);

    // A trip while the broker is away is heard once it is back, over the old states that it has kept.
    await broker.stop("SIGTERM");
    for (const node of Object.values(nodes)) await node.sees("lost the broker");
    nodes.a.type("set window open");
    await nodes.a.sees("tripped by contact.window");
    await broker.start();
    home = await broker.listen();
    await until(shown).toEqual(SOUNDING);

    // A node that dies sounding starts sounding, and then hears of the disarm that it missed.
    await until(() => readFileSync(join(nodes.c.folder, "state/state.json"), "utf8")).toMatch('"triggered"');
    await nodes.c.stop("SIGKILL");
    await until(() => home.stateOf("b", "remote.c")).toBe("unavailable");
    nodes.b.type("do alarm.a disarm");
    await until(() => shown().slice(0, 2)).toEqual(["armed_away OFF", "disarmed OFF"]);
    nodes.c = start("c", nodes.c.folder);
    await nodes.c.sees(/relay.siren on[\s\S]*falls quiet/);
    await until(shown).toEqual(["armed_away OFF", "disarmed OFF", "disarmed OFF"]);
    await until(() => home.stateOf("a", "remote.c")).toBe("disarmed");

    await nodes.c.stop("SIGKILL");
    await nodes.a.sees("tripped by the loss of remote.c");
    await until(() => shown().slice(0, 2)).toEqual(SOUNDING.slice(1));
    expect(["a", "b"].map((name) => times(nodes[name].output, "relay.siren on"))).toEqual([3, 3]);
  });
});

describe("a broker with TLS, passwords and the manual's ACL", () => {
  async function guarded(more = "") {
    const [[, acl]] = snippets("acl");
    const folder = scratchFolder({
      acl,
      users: "garage:gärage pw\nhouse:house\nhomeassistant:home\n",
      right: "\ufeffgärage pw\r\n",
      wrong: "hunter2",
    });
    const run = (command, words) => execFileSync(command, words.split(" "), { cwd: folder, stdio: "ignore" });
    run("mosquitto_passwd", "-U users");
    for (const name of ["broker", "other"]) {
      const subject = `-subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
      run(
        "openssl",
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 ${subject} -keyout ${name}.key -out ${name}.pem`,
      );
    }
    const broker = await startBroker(
      `certfile DIR/broker.pem\nkeyfile DIR/broker.key\npassword_file DIR/users\nacl_file DIR/acl\n${more}`,
      folder,
    );
    broker.url = broker.url.replace("mqtt:", "mqtts:");
    const login = (file = "right") =>
      `username = garage\npassword_file = ${folder}/${file}\nca = ${folder}/broker.pem\n`;
    const listenAs = (username, password) =>
      broker.listen({ username, password, ca: readFileSync(join(folder, "broker.pem")) });
    return { broker, folder, login, listenAs };
  }

  it("refuses a wrong password, which is reported once and can be mended by a reload", async () => {
    const { broker, login, listenAs } = await guarded();
    const home = await listenAs("homeassistant", "home");
    const node = startNode("garage", broker.url, login("wrong") + GARAGE);
    await node.sees(/cannot connect to the broker .*: it refuses the login. Check username and the password/);
    node.type("click b");
    await node.sees("light.lamp on");
    await sleep(2000);
    expect(times(node.output, "cannot connect")).toBe(1);
    node.reload(login() + GARAGE);
    await until(() => configsIn(home)).toHaveLength(5);
    await home.send("homewire/garage/relay.opener/set", "ON");
    await until(() => home.stateOf("garage", "relay.opener")).toBe("ON");
    expect(node.output).not.toMatch(/hunter2|gärage pw|ACL/);

    const house = await listenAs("house", "house");
    await house.send("homewire/garage/light.lamp/set", "off");
    await until(() => house.stateOf("garage", "light.lamp")).toBe("OFF");
    for (const client of [home, house])
      await expect(client.send("homewire/garage/alarm.a/state", "x")).rejects.toThrow("Not authorized");
    await expect(house.send(configsIn(home)[0], "x")).rejects.toThrow("Not authorized");
  });

  it("names the fix for each other mistake", async () => {
    const { broker, folder, login } = await guarded();
    const cases = [
      ["garage", broker.url, login().replace("broker.pem", "other.pem"), "its certificate is not trusted"],
      ["garage", broker.url.replace("127.0.0.1", "localhost"), login(), "its certificate is for another name"],
      ["garage", broker.url.replace("mqtts", "mqtt"), "", "TLS"],
      ["garage", (await startBroker()).url.replace("mqtt", "mqtts"), "", "TLS"],
      ["garage", broker.url, login("none"), `password_file ${folder}/none: there is no such file`],
      ["shed", broker.url, login(), /Check its ACL|refuses the login/],
    ];
    for (const [name, url, settings, expected] of cases) {
      const node = startNode(name, url, settings + GARAGE);
      await node.sees(expected);
      expect(await node.stop("SIGTERM")).toBe(0);
    }
  });

  it("takes a password from a systemd credential, and a client certificate", async () => {
    const { broker, folder } = await guarded("cafile DIR/other.pem\nrequire_certificate true");
    const settings =
      "username = garage\npassword_credential = right\nca = broker.pem\ncertificate = other.pem\nkey = other.key";
    writeFileSync(join(folder, "c.ini"), `[service]\nname = garage\n[mqtt]\nurl = ${broker.url}\n${settings}`);
    const run = (...variables) =>
      converse("env", [...variables, HOMEWIRE, "run", join(folder, "c.ini"), "--simulated"]);
    await run().sees("Add LoadCredential=right:PATH");
    await run(`CREDENTIALS_DIRECTORY=${folder}`).sees("connected to the broker");
  });
});
