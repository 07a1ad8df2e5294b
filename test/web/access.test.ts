import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { MOST_BODY_BYTES } from "../../src/web/http.ts";
import { MOST_CONNECTIONS_PER_ADDRESS } from "../../src/web/listener.ts";
import { routesOf } from "../../src/web/routes.ts";
import { scratchFolder } from "../support/project.ts";
import { eventually, PASSWORD, runPanel, setPassword } from "../support/web.ts";

const ROUTES = [...routesOf({})].map(([name, { needs }]) => [...name.split(" "), needs]);
const UNLOCK = { id: "door.front", command: "unlock" };
const CREDENTIALS = "web-credentials.json";

it("answers every route with 401 for a stranger, a wrong token and a wrong cookie, on loopback too", async () => {
  const { stranger, url } = await runPanel();
  const guesses = [{}, { authorization: "Bearer hw_wrong" }, { cookie: `homewire${new URL(url).port}=wrong` }];
  expect(ROUTES.map(([, path]) => path)).toEqual(expect.arrayContaining(["/api/state", "/api/do", "/metrics"]));
  for (const [method, path] of [...ROUTES, ["GET", "/api/nothing"]]) {
    for (const headers of guesses) {
      const reply = await stranger.send(path, { method, headers });
      expect([path, reply.status, reply.headers["www-authenticate"]]).toEqual([path, 401, 'Bearer realm="homewire"']);
    }
  }
});

it("has no password until one is set, takes it up at once, and ends logins when it changes", async () => {
  const { stranger, folder, logIn, read } = await runPanel();
  for (const body of [{}, { password: "" }, { key: "" }])
    expect((await stranger.send("login", { body })).status).toBe(401);
  expect(setPassword(folder, "short")).toMatchObject({ status: 2, stderr: expect.stringContaining("10 to 1000") });
  expect(setPassword(folder).status).toBe(0);
  expect(read(CREDENTIALS)).not.toContain(PASSWORD);
  expect(statSync(join(folder, CREDENTIALS)).mode & 0o777).toBe(0o640);
  const { headers } = await stranger.send("login", { body: { password: PASSWORD } });
  expect(headers["set-cookie"][0]).toMatch(/; HttpOnly; SameSite=Strict$/);

  const owner = await logIn({ password: PASSWORD });
  const stream = await owner.stream();
  setPassword(folder, "some other words");
  expect((await owner.send("api/state")).status).toBe(401);
  await eventually(() => stream.isOpen).toBe(false);
});

it("ends a login and its stream at logout, and leaves the others", async () => {
  const { logIn } = await runPanel();
  const [leaving, staying] = [await logIn(), await logIn()];
  const [ended, kept] = [await leaving.stream(), await staying.stream()];
  await leaving.post("logout", {});
  await eventually(() => ended.isOpen).toBe(false);
  expect([(await leaving.send("api/state")).status, kept.isOpen]).toEqual([401, true]);
  await staying.get("api/state");
});

it("counts guesses that come at once, and then refuses the right password too", async () => {
  const { stranger, folder, service, bearer } = await runPanel();
  setPassword(folder);
  const guess = (password) => stranger.send("login", { body: { password } });
  const replies = await Promise.all(Array.from({ length: 12 }, (_, n) => guess(`guess number ${n}`)));
  expect(replies.map(({ status }) => status).sort()).toEqual([...Array(5).fill(401), ...Array(7).fill(429)]);
  expect(await guess(PASSWORD)).toMatchObject({ status: 429, headers: { "retry-after": expect.any(String) } });
  await service.sees("a login to the web panel from 127.0.0.1 failed");
  expect(service.output).not.toContain("guess number");
  await bearer("script").get("api/state");
});

it("lets a read-only token read states and nothing of the door, until it is removed", async () => {
  const { bearer, command, logIn } = await runPanel();
  const [reader, owner] = [bearer("graphs --read-only"), await logIn()];
  const ownersOnly = ROUTES.filter(([method, path]) => method === "POST" || /audit|tokens|recording/.test(path));
  for (const [method, path] of ownersOnly)
    expect([path, (await reader.send(path, { method })).status]).toEqual([path, 403]);
  const stream = await reader.stream();
  await owner.act("card front A1B2C3D4");
  await eventually(() => stream.events).toContainEqual(expect.objectContaining({ id: "strike.front", state: "on" }));
  expect(stream.events.filter(({ type }) => type === "decision")).toEqual([]);

  expect(command("web list").stdout).toMatch(/No password is set[\s\S]*graphs +read/);
  expect(command("web add-bearer graphs")).toMatchObject({ status: 2, stdout: "" });
  expect(command("web remove-bearer graph").stderr).toContain("Did you mean graphs?");
  command("web remove-bearer graphs");
  expect((await reader.send("metrics")).status).toBe(401);
});

it("reads the credentials as an editor saves them, and lets nobody in by a damaged file", async () => {
  const { bearer, folder, read, service } = await runPanel();
  const script = bearer("script");
  const windows = `\uFEFF// By hand.\r\n${read(CREDENTIALS).replace("}", "},").replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"]) {
    writeFileSync(join(folder, CREDENTIALS), windows, encoding);
    await script.get("api/state");
  }
  writeFileSync(join(folder, CREDENTIALS), windows.slice(0, -9));
  expect((await script.send("api/state")).status).toBe(401);
  await service.sees(/nobody can log in .*web-credentials.json: it is damaged on line \d+.*homewire web password/);
});

it("refuses other sites and other names, even with a login", async () => {
  const { logIn, url, stranger, key } = await runPanel({ web: "hosts = Door.example.org" });
  const owner = await logIn();
  const foreign = [
    { origin: "http://elsewhere.example" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
    { "sec-fetch-site": "cross-site" },
    { host: "elsewhere.example", origin: "http://elsewhere.example" },
    { host: "127.0.0.1.elsewhere.example" },
  ];
  for (const headers of foreign) {
    expect([headers, (await owner.send("api/do", { body: UNLOCK, headers })).status]).toEqual([headers, 403]);
    expect((await stranger.send("login", { body: { key }, headers })).status).toBe(403);
  }
  await owner.reaches("door.front", "locked");
  expect((await owner.send("api/do", { body: UNLOCK, headers: { origin: new URL(url).origin } })).status).toBe(200);
  const proxied = { host: "door.example.org", origin: "https://door.example.org" };
  expect((await stranger.send("login", { body: { key }, headers: proxied })).headers["set-cookie"][0]).toMatch(
    /; Secure$/,
  );
});

it("serves its own files and no others, under a strict policy", async () => {
  const { stranger } = await runPanel();
  const { headers, text } = await stranger.send("/");
  expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
  expect(headers["content-security-policy"]).not.toMatch(/unsafe|\*|https?:/);
  const files = [...text.matchAll(/(?:href|src)="([^"]+)"/g)].map(([, name]) => name);
  expect(files).toContain("panel.js");
  for (const name of files) expect([name, (await stranger.send(name)).status]).toEqual([name, 200]);
  expect((await stranger.send("/", { headers: { "if-none-match": headers.etag } })).status).toBe(304);
  for (const path of ["/../web.cjs", "/c.ini"]) expect((await stranger.send("/", { path })).status).toBe(401);
});

it("refuses large bodies, too many requests and too many connections, and goes on", async () => {
  const { stranger, url, logIn } = await runPanel();
  const owner = await logIn();
  const body = "x".repeat(MOST_BODY_BYTES + 1);
  for (const headers of [{}, { "transfer-encoding": "chunked" }])
    expect((await stranger.send("login", { body, headers })).status).toBe(413);

  const { port } = new URL(url);
  const dial = () => connect(port, "127.0.0.1").on("error", () => undefined);
  const hasty = dial().setEncoding("utf8");
  let answers = "";
  hasty.on("data", (data) => {
    answers += data;
  });
  hasty.write("GET /api/state HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(2000));
  await eventually(() => answers.includes("429 Too Many Requests")).toBe(true);
  await owner.get("api/state");
  await once(hasty.destroy(), "close");

  const idle = Array.from({ length: MOST_CONNECTIONS_PER_ADDRESS + 5 }, () => dial().resume());
  onTestFinished(() => idle.map((socket) => socket.destroy()));
  await eventually(() => idle.filter(({ closed }) => closed).length).toBeGreaterThanOrEqual(5);
  expect(idle.filter(({ closed }) => closed).length).toBeLessThan(10);
  for (const socket of idle) socket.destroy();
  await eventually(() => owner.send("api/state").catch(() => undefined)).toMatchObject({ status: 200 });
});

it("speaks TLS with a certificate, and takes up a renewed one at a reload", async () => {
  const keys = scratchFolder();
  function certify() {
    const words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=board";
    execFileSync("openssl", [...words.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
      cwd: keys,
      stdio: "pipe",
    });
    return readFileSync(join(keys, "cert"));
  }
  const first = certify();
  const { stranger, key, url, reload } = await runPanel({ web: `tls_cert = ${keys}/cert\ntls_key = ${keys}/key` });
  expect(url).toMatch(/^https:/);
  expect((await stranger.send("login", { body: { key }, ca: first })).headers["set-cookie"][0]).toMatch(/; Secure$/);
  const ca = certify();
  expect(reload().status).toBe(0);
  await eventually(() => stranger.send("/", { ca }).catch(() => undefined)).toMatchObject({ status: 200 });
});
