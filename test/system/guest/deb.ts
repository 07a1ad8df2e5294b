// The Debian package, on a board with no network, npm, compiler or nodejs package.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { describe, it } from "node:test";
import { attempt, levelOf, press, read, sh, until } from "./board.ts";
import { CONFIG, property } from "./installed.ts";

const DEB = "/job/tree/debs/*.deb";
const STATE = "/var/lib/homewire/state.json";
const PROGRAM = ["/usr/bin/homewire", "/usr/lib/homewire", "/lib/systemd/system/homewire.service"];
const LAMP = "[button.a]\npin = 25\n[light.a]\npin = 12\nstart = restore\n[lightswitch.a]\nbutton = a\nlight = a";

const install = (deb) => sh(`dpkg --install ${deb} </dev/null`);

/** The package with another version. Its stop hook logs which version it is of. */
function repacked(version) {
  sh(`rm -rf /job/unpacked; dpkg-deb --raw-extract ${DEB} /job/unpacked; cd /job/unpacked
    sed -i 's/^Version: .*/Version: ${version}/' DEBIAN/control
    sed -i 's/"version": ".*"/"version": "${version}"/' usr/lib/homewire/package.json
    sed -i '$a if (process.argv[2] === "stop-outputs") console.log("stop hook of ${version}");' usr/lib/homewire/dist/homewire.cjs
    dpkg-deb -Znone --build . /job/${version}.deb`);
  return `/job/${version}.deb`;
}

describe("installing", () => {
  it("is refused over scripts/install", () => {
    sh("mkdir -p /opt/homewire/current");
    const { status, output } = attempt(`dpkg --install ${DEB}`);
    sh("rm -r /opt/homewire");
    assert.match(output, /already installed, by scripts\/install/);
    assert.deepEqual([status, existsSync("/usr/lib/homewire")], [1, false]);
  });

  it("with an old Node, says so and starts nothing", () => {
    sh("printf '#!/bin/sh\\necho v18.20.4\\n' >/usr/local/bin/node; chmod +x /usr/local/bin/node");
    const output = install(DEB);
    sh("rm /usr/local/bin/node");
    assert.match(output, /not started\. It needs Node 20\.19 or later/);
    assert.equal(property("ActiveState"), "inactive");
    sh("dpkg --purge homewire");
  });

  it("runs an enabled service, whose config only root and the service can read", () => {
    assert.doesNotMatch(install(DEB), /warning/);
    assert.deepEqual([property("ActiveState"), property("UnitFileState")], ["active", "enabled"]);
    assert.equal(sh(`stat -c '%U:%G %a' ${CONFIG}; dpkg --verify homewire`), "root:homewire 640");
  });

  it("drives a lamp after an edit and homewire reload", async () => {
    writeFileSync(CONFIG, LAMP);
    sh("homewire reload");
    await press(25);
    assert.equal(levelOf(12), 1);
    await until("the state is stored", () => existsSync(STATE) && read(STATE).includes("light.a"));
  });

  it("makes scripts/install refuse", () => {
    const { status, output } = attempt("/job/tree/scripts/install </dev/null");
    assert.match(output, /the Debian package homewire owns/);
    assert.deepEqual([status, existsSync("/opt/homewire")], [1, false]);
  });
});

describe("upgrading", () => {
  it("runs the new version with the config and the state, after the old version's stop hook", async () => {
    for (const version of ["7.0.0", "7.0.1"]) {
      install(repacked(version));
      assert.ok(property("StatusText").startsWith(`homewire ${version} `));
      assert.deepEqual([read(CONFIG), levelOf(12)], [LAMP, 1]);
    }
    assert.equal(sh("journalctl --sync; journalctl -u homewire -o cat | grep 'stop hook of'"), "stop hook of 7.0.0");
    await press(25);
    assert.equal(levelOf(12), 0);
    await press(25);
  });

  it("neither starts nor enables a service that its owner has turned off", () => {
    sh("systemctl disable --now homewire");
    assert.match(install("/job/7.0.1.deb"), /was stopped, and stays so/);
    assert.deepEqual([property("ActiveState"), property("UnitFileState")], ["inactive", "disabled"]);
    sh("systemctl enable --now homewire");
  });
});

describe("removing", () => {
  it("stops the service and keeps config and state, which a new install uses", () => {
    sh("dpkg --remove homewire");
    assert.deepEqual([...PROGRAM, CONFIG, STATE].filter(existsSync), [CONFIG, STATE]);
    assert.equal(sh("gpioinfo | grep homewire || true"), "");
    install(DEB);
    assert.deepEqual([property("ActiveState"), levelOf(12)], ["active", 1]);
  });

  it("with purge, leaves no file and no user", () => {
    sh("touch /var/log/homewire/homewire.log; dpkg --purge homewire");
    assert.equal(sh("find /etc /usr /var /run -name '*homewire*' ! -name homewire-scripts.lock"), "");
    assert.notEqual(attempt("id homewire").status, 0);
  });
});
