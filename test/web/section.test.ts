import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { converse } from "../support/command.ts";
import { configOf, diagnose } from "../support/house.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";
import { clientOf, eventually, example, runPanel } from "../support/web.ts";

const LAMP = "[light.a]\npin = 12\n";

it.for([
  ["", "127.0.0.1", 8080],
  ["listen = 81", "127.0.0.1", 81],
  ["listen = LocalHost:81", "127.0.0.1", 81],
  ["listen = [0:0::1]:81", "::1", 81],
  ["listen = 0.0.0.0:81\nallow_plain_http = yes", "0.0.0.0", 81],
  ["listen = [::]:81\ntls_cert = a\ntls_key = b", "::", 81],
])("reads [web] %j", ([lines, host, port]) => {
  expect(configOf(`${LAMP}[web]\n${lines}`).web.listen).toEqual({ host, port });
});

it.for([
  ["listen = 0.0.0.0:8080", /:4: error: .*without TLS.*allow_plain_http = yes/],
  ["listen = [::]:8080", /without TLS/],
  ["listen = 0127.0.0.1:8080", /without TLS/],
  ["listen = http://127.0.0.1:8080", /Use 127.0.0.1:8080/],
  ["listen = 127.0.0.1:80800", /the last port is 65535/],
  ["tls_cert = a", /tls_cert and tls_key go together/],
  ["hosts = https://door.example.org", /Leave out the scheme/],
])("refuses [web] %j", ([lines, message]) => {
  expect(diagnose(`${LAMP}[web]\n${lines}`)).toEqual([expect.stringMatching(message)]);
});

it("keeps the server's code out of the main bundle", () => {
  expect(readFileSync(HOMEWIRE, "utf8")).not.toContain("text/event-stream");
});

it("opens and closes with a reload that adds or removes [web]", async () => {
  const { reload, stranger, service } = await runPanel();
  expect(reload("", example("house.ini")).status).toBe(0);
  await eventually(() => stranger.send("/").catch(({ code }) => code)).toBe("ECONNREFUSED");
  service.output = "";
  expect(reload().status).toBe(0);
  await service.sees(/the web panel is at \S+\n/);
  expect((await clientOf(/is at (\S+)/.exec(service.output)[1]).send("/")).status).toBe(200);
});

it("runs the house while its port is taken, says so, and listens once it is free", async () => {
  const other = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => other.close());
  await once(other, "listening");
  const folder = scratchFolder({ "c.ini": `${LAMP}[web]\nlisten = ${other.address().port}` });
  const service = converse(HOMEWIRE, ["run", "c.ini", "--web"], folder);
  await service.sees(/cannot listen on 127.0.0.1:\d+, and keeps trying: another program has that port/);
  service.type("do light.a on");
  await service.sees("light.a on");
  other.close();
  await service.sees("the web panel is at");
});

it("runs the house without a certificate that cannot be read", async () => {
  const folder = scratchFolder({ "c.ini": `${LAMP}[web]\nlisten = 0\ntls_cert = gone.pem\ntls_key = c.ini` });
  const service = converse(HOMEWIRE, ["run", "c.ini", "--simulated"], folder);
  await service.sees(/\[web\] is not running: cannot read \S+gone.pem/);
  service.type("do light.a on");
  await service.sees("light.a on");
});

it("gives each of two runs with --web and no section a port and a link of its own", async () => {
  const folder = scratchFolder({ "c.ini": LAMP });
  const runs = [1, 2].map(() => converse(HOMEWIRE, ["run", "c.ini", "--web"], folder));
  for (const run of runs) await run.sees(/#key=\S+\n/);
  const [[, url, key], [, otherUrl]] = runs.map(({ output }) => /(http:\/\/127.0.0.1\S+)#key=(\S+)/.exec(output));
  const logIn = async (base) => (await clientOf(base).send("login", { body: { key } })).status;
  expect([await logIn(url), await logIn(otherUrl)]).toEqual([200, 401]);
});
