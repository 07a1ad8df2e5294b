import { readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text as readAll } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { converse, homewire } from "../support/command.ts";
import { doorConfig } from "../support/door.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";

const CONFIG = doorConfig({ more: "[relay.lamp]\npin = 16\n[alarm.a]\ninstant = contact.a\n" });

async function running() {
  const folder = scratchFolder({ "c.ini": CONFIG, "tokens.json": "[]" });
  const socket = join(folder, "socket");
  const words = (line) => [...line.split(" "), "--socket", socket];
  const begin = (line) => converse(HOMEWIRE, words(line), folder);
  const service = begin("run c.ini --simulated");
  await service.sees(" runs ");
  const client = () => {
    const connection = connect(socket).on("error", () => undefined);
    onTestFinished(() => connection.destroy());
    return connection;
  };
  return { folder, socket, service, begin, client, ask: (line) => homewire(words(line), folder) };
}

it("status, do, why, watch, pinout and record talk to a service, on a socket for its owner and group", async () => {
  const { ask, begin, service, socket, folder } = await running();
  const watch = begin("watch");
  await expect.poll(() => ask("do light.a toggle") && watch.output, { timeout: 30_000 }).toContain("light.a o");
  expect(statSync(socket).mode & 0o777).toBe(0o660);
  expect(ask("do lamp on")).toEqual({ status: 0, stdout: "relay.lamp on\n", stderr: "" });
  await watch.sees(/\d\d:\d\d:\d\d\.\d{3} {2}relay\.lamp on {2}\(by command\)/);
  expect(ask("status").stdout).toMatch(/^relay\.lamp +on +since \d{4}-/m);
  expect(JSON.parse(ask("status --json").stdout).things).toContainEqual(
    expect.objectContaining({ id: "door.a", state: "locked" }),
  );
  expect(ask("why lamp").stdout).toContain("because a user sent on to relay.lamp");
  expect(ask("pinout").stdout).toMatch(/ 36 +GPIO16 +27 +high +relay\.lamp/);
  expect(ask("do lamp onn")).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean on?") });
  service.type("set contact.a open");
  await service.sees("contact.a open");
  expect(ask("do alarm.a arm_away")).toMatchObject({ status: 1, stderr: expect.stringContaining("contact.a is open") });
  expect(ask("why alarm.a").stdout).toContain("not armed: contact.a is open");
  ask("record night.scenario");
  expect(homewire(["simulate", "c.ini", "night.scenario"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("door.a forced"),
  });
  service.child.kill("SIGTERM");
  expect(await watch.exited).toBe(1);
  await service.exited;
  expect(ask("status")).toMatchObject({ status: 1, stderr: expect.stringContaining("no homewire is running") });
});

it("reload applies a good config, and refuses a bad one with its line", async () => {
  const { ask, folder, service } = await running();
  const reloadWith = (more) => {
    writeFileSync(join(folder, "c.ini"), CONFIG + more);
    return ask("reload");
  };
  ask("do lamp on");
  expect(reloadWith("[relay.new]\npin = BOARD6")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/c\.ini:\d+: error: .*ground/),
  });
  expect(reloadWith("[log]\nformat = json\n[relay.new]\npin = 26")).toMatchObject({
    status: 0,
    stdout: "reloaded: added relay.new\n",
  });
  service.type("do new on");
  await service.sees('"thing":"relay.new","state":"on"');
  expect(ask("status").stdout).toMatch(/^relay\.lamp +on /m);
});

it("token enrol adds the next card, which opens at once, and gives up when none comes", async () => {
  const { ask, begin, service, folder } = await running();
  expect(ask("token enrol guest --wait 1s")).toMatchObject({
    status: 1,
    stderr: "no card was shown. Nothing was added\n",
  });
  const enrol = begin("token enrol guest --uses 2");
  await enrol.sees("Show the card");
  writeFileSync(join(folder, "c.ini"), `${CONFIG}[relay.unfinished]\npin = 26`);
  service.type("card a 0A0B0C0D");
  expect(await enrol.exited).toBe(0);
  service.type("card a 0A0B0C0D");
  await service.sees("door.a granted for guest");
  expect(JSON.parse(readFileSync(join(folder, "tokens.json"), "utf8"))).toMatchObject([{ token: "0A0B0C0D", uses: 2 }]);
  expect(ask("status").stdout).not.toContain("unfinished");
});

it("a broken client gets an error, and one that does not read is cut off while the rules go on", async () => {
  const { ask, client, service } = await running();
  for (const request of ["nonsense\n", '{"version":2,"command":"status"}\n', "[".repeat(5000)]) {
    const connection = client();
    connection.write(request);
    expect(JSON.parse(await readAll(connection)).error).toContain("not understood");
  }
  client().write('{"version":1,');
  const stalled = client().pause();
  await new Promise((sent) => stalled.write('{"version":1,"command":"watch"}\n', sent));
  ask("status");
  service.type(`${"do lamp toggle\n".repeat(20_000)}set exit pressed`);
  await service.sees("strike.a on");
  expect((await readAll(stalled)).split("\n").length).toBeLessThan(10_000);
});

it("a second service leaves the socket alone, and a dead one's is taken over", async () => {
  const { ask, begin, service } = await running();
  await begin("run c.ini --simulated").sees("another homewire is using it");
  service.child.kill("SIGKILL");
  await service.exited;
  await begin("run c.ini --simulated").sees(" runs ");
  expect(ask("status").status).toBe(0);
});

it("doctor prints the lines for config.txt", () => {
  const config = "[light.a]\npin = 12\npwm = auto\n[light.b]\npin = 19\npwm = auto\n[relay.a]\npin = 5\nactive = low";
  const { stdout } = homewire(["doctor", "c.ini"], scratchFolder({ "c.ini": config }));
  expect(stdout).toContain("dtoverlay=pwm-2chan,pin=12,func=4,pin2=19,func2=2\ngpio=12,19=op,dl\ngpio=5=op,dh\n");
});
