// install, reconfigure, update and uninstall, on a board with no network, npm, compiler or terminal.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { describe, it } from "node:test";
import { attempt, cycleDuties, levelOf, mean, press, read, readTrace, sh, sleep, startTrace } from "./board.ts";
import { CONFIG, configFile, mainPid, property } from "./installed.ts";

const lamp = (pin) => `[button.a]\npin = 25\n[light.a]\npin = ${pin}\n[lightswitch.a]\nbutton = a\nlight = a`;
const script = (words, tree = "/job/tree") => attempt(`cd /; ${tree}/scripts/${words} </dev/null`);

function succeeds(words, tree) {
  const { status, output } = script(words, tree);
  assert.equal(status, 0, output);
  return output;
}

function fails(expected, pattern, words, tree) {
  const { status, output } = script(words, tree);
  assert.match(output, pattern);
  assert.equal(status, expected, output);
}

async function assertSwitches(pin) {
  const before = levelOf(pin);
  await press(25);
  assert.equal(levelOf(pin), 1 - before);
}

/** A copy of the tree with another version, and some code ahead of its program. */
function newTree(version, preamble = "") {
  const tree = `/job/tree-${version}`;
  sh(`cp -a /job/tree ${tree}; sed -i 's/"version": ".*"/"version": "${version}"/' ${tree}/package.json`);
  writeFileSync(`${tree}/dist/homewire.cjs`, read(`${tree}/dist/homewire.cjs`).replace("\n", `\n${preamble}\n`));
  return tree;
}

describe("install", () => {
  it("refuses a user who is not root, an old Node and a bad config, and leaves nothing", () => {
    const asNobody = attempt("setpriv --reuid=nobody --regid=nogroup --clear-groups /job/tree/scripts/install");
    assert.match(asNobody.output, /needs root/);
    sh("printf '#!/bin/sh\\necho v18.20.4\\n' >/usr/local/bin/node; chmod +x /usr/local/bin/node");
    fails(1, /Node v18\.20\.4, and homewire needs 20\.19 or later/, "install");
    sh("rm /usr/local/bin/node");
    fails(2, /bad\.ini:2: error: .*ground/, `install ${configFile("bad.ini", "[light.a]\npin = BOARD6")}`);
    fails(1, /not installed/, "update");
    assert.deepEqual(["/opt/homewire", "/etc/homewire"].filter(existsSync), []);
  });

  it("without a config, runs an enabled service that touches no pin", () => {
    startTrace();
    assert.match(succeeds("install"), /drives no pin yet/);
    assert.deepEqual(readTrace(), []);
    assert.deepEqual([property("ActiveState"), property("UnitFileState")], ["active", "enabled"]);
    assert.match(sh(`cd /; homewire check ${CONFIG}`), /ok, 0 things/);
  });

  it("replaces the untouched starter with a given config, and warns of a replaced tool", async () => {
    sh("systemd-run --unit diyac sleep infinity");
    assert.match(succeeds(`install ${configFile("a.ini", lamp(12))}`), /warning: diyac\.service is active/);
    sh("systemctl stop diyac");
    await assertSwitches(12);
  });

  it("a second time, keeps the config and leaves the lamp alone", () => {
    const pid = mainPid();
    assert.match(succeeds(`install ${configFile("b.ini", lamp(13))}`), /keeping the existing/);
    succeeds("install");
    assert.deepEqual([read(CONFIG), mainPid(), levelOf(12)], [lamp(12), pid, 1]);
  });
});

describe("reconfigure", () => {
  it("changes nothing for a bad config", () => {
    const pid = mainPid();
    fails(2, /bad\.ini:2: error[\s\S]*Nothing was changed/, "reconfigure /job/bad.ini");
    fails(2, /no such file/, "reconfigure /job/absent.ini");
    assert.deepEqual([read(CONFIG), mainPid()], [lamp(12), pid]);
  });

  it("applies a file, in JSON too, and keeps the one that it replaces", async () => {
    const json = {
      button: { a: { pin: 25 } },
      light: { a: { pin: 13 } },
      lightswitch: { a: { button: "a", light: "a" } },
    };
    succeeds(`reconfigure '${configFile("my house.json", JSON.stringify(json))}'`);
    await assertSwitches(13);
    assert.equal(read("/etc/homewire/replaced.ini"), lamp(12));
  });

  it("applies an edit made in place, from the installed copy", async () => {
    sh(`rm ${CONFIG}`);
    writeFileSync(CONFIG, lamp(16), { mode: 0o600 });
    const pid = mainPid();
    succeeds("reconfigure", "/opt/homewire/current");
    assert.equal(mainPid(), pid);
    await assertSwitches(16);
  });

  it("rolls back a file or an edit that the service cannot run", async (context) => {
    const holder = spawn("gpioset", ["--mode=signal", "gpiochip0", "27=0"]);
    context.after(() => holder.kill());
    fails(1, /GPIO27 is held by "gpioset"[\s\S]*Rolled back/, `reconfigure ${configFile("busy.ini", lamp(27))}`);
    await assertSwitches(16);
    writeFileSync(CONFIG, lamp("GPIO27"));
    fails(1, /Rolled back/, "reconfigure");
    await assertSwitches(16);
    assert.deepEqual([read(CONFIG), read("/etc/homewire/rejected.ini")], [lamp(16), lamp("GPIO27")]);
  });

  it("runs a raspi-gpio-lightswitch file, and takes over its level once", async () => {
    const conf = configFile("old.conf", "[GPIO]\nButton = 25,up,press,100\nLight = 12,2\nDim = 2,4,up,1.5\n");
    for (const saved of ["2.0", "3"]) {
      sh(`mkdir -p -m 700 /home/pi; printf ${saved} >/home/pi/.raspi-gpio-lightswitch.state`);
      succeeds(`reconfigure ${conf}`);
      sh("homewire do light.main off");
      await press(25);
      startTrace();
      await sleep(100);
      assert.equal(Math.round(mean(cycleDuties(12)) * 100), 25);
    }
    succeeds(`reconfigure ${configFile("a.ini", lamp(16))}`);
  });
});

describe("update", () => {
  it("does nothing when nothing is new", () => {
    const pid = mainPid();
    assert.match(succeeds("update"), /already up to date/);
    assert.equal(mainPid(), pid);
  });

  it("switches to a new version, and keeps config and state", async () => {
    const remembered = () => JSON.parse(read("/var/lib/homewire/state.json")).things;
    const state = remembered();
    succeeds("update", newTree("7.0.0"));
    assert.match(property("StatusText"), /^homewire 7\.0\.0 /);
    assert.deepEqual([read(CONFIG), remembered()], [lamp(16), state]);
    await assertSwitches(16);
  });

  it("rolls back a version that fails at once, one that fails when ready, and one with a broken unit", async () => {
    const brokenUnit = newTree("7.0.3");
    sh(`sed -i 's/^User=.*/User=absent/' ${brokenUnit}/systemd/homewire.service`);
    const trees = [
      newTree("7.0.1", 'if (process.argv[2] === "run") process.exit(1);'),
      newTree("7.0.2", 'if (process.argv[2] === "run") setTimeout(() => process.exit(1), 1500);'),
      brokenUnit,
    ];
    for (const tree of trees) {
      fails(1, /Rolled back: the previous one is running/, "update", tree);
      assert.match(property("StatusText"), /^homewire 7\.0\.0 /);
      await assertSwitches(16);
    }
    assert.equal(readdirSync("/opt/homewire/releases").length, 1);
  });

  it("leaves the service alone for a version that does not even check the config", () => {
    const pid = mainPid();
    fails(1, /Nothing was changed/, "update", newTree("7.0.4", "throw new Error('broken');"));
    assert.equal(mainPid(), pid);
  });

  it("does not start a service that its owner has stopped", () => {
    sh("systemctl stop homewire");
    succeeds("update");
    assert.equal(property("ActiveState"), "inactive");
    assert.notEqual(sh("homewire --version"), "7.0.0");
    sh("systemctl start homewire");
  });
});

describe("uninstall", () => {
  const PROGRAM = ["/opt/homewire", "/etc/systemd/system/homewire.service", "/etc/udev/rules.d/60-homewire.rules"];
  const DATA = [CONFIG, "/var/lib/homewire/state.json"];

  it("removes the program and keeps config and state, which a new install uses", async () => {
    succeeds("uninstall", "/opt/homewire/current");
    succeeds("uninstall");
    assert.deepEqual([...PROGRAM, ...DATA].filter(existsSync), DATA);
    assert.equal(sh("ls /usr/local/bin; gpioinfo | grep homewire || true"), "");
    succeeds("install");
    await assertSwitches(16);
  });

  it("with --purge, removes those and the user too", () => {
    succeeds("uninstall --purge");
    succeeds("uninstall --purge");
    assert.deepEqual([...PROGRAM, "/etc/homewire", "/var/lib/homewire"].filter(existsSync), []);
    assert.notEqual(attempt("id homewire").status, 0);
  });
});
