import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { join } from "node:path";
import { text as readAll } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { converse, ENVIRONMENT, homewire } from "./command.ts";
import { HOMEWIRE, ROOT, scratchFolder } from "./project.ts";

export const PASSWORD = "a few plain words";
export const TOKEN_FILE = "front-door.tokens.json";
export const example = (name) => readFileSync(join(ROOT, "config", name), "utf8");
export const like = (fields) => expect.objectContaining(fields);
export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

export function setPassword(folder, password = PASSWORD) {
  const options = { cwd: folder, env: ENVIRONMENT, encoding: "utf8", input: `${password}\n` };
  return spawnSync(HOMEWIRE, ["web", "password", "--config", "c.ini"], options);
}

/** Resolves once the headers are in. Unlike fetch, it lets a test choose Host and Origin. */
function open(url, { body, method = body === undefined ? "GET" : "POST", ...options }) {
  return new Promise((resolve, reject) => {
    const send = url.protocol === "https:" ? secureRequest : plainRequest;
    const request = send(url, { method, agent: false, ...options }, resolve).on("error", reject);
    options.signal ?? onTestFinished(() => request.destroy());
    request.end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

/** One that sends these headers with every request. */
export function clientOf(base, own = {}) {
  const begin = (path, options = {}) =>
    open(new URL(path, base), { ...options, headers: { ...own, ...options.headers } });

  async function send(path, options) {
    const response = await begin(path, options);
    const [text, { statusCode: status, headers }] = [await readAll(response), response];
    return { status, headers, text, json: headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined };
  }
  async function sound(path, body) {
    const { status, text, json } = await send(path, { body });
    expect(status, text).toBe(200);
    return json ?? text;
  }
  async function stream() {
    const response = await begin("api/events");
    const seen = { status: response.statusCode, response, events: [], text: "", isOpen: true };
    let rest = "";
    response.setEncoding("utf8").on("error", () => undefined);
    response.on("close", () => Object.assign(seen, { isOpen: false }));
    response.on("data", (data) => {
      const frames = (rest + data).split("\n\n");
      [rest, seen.text] = [frames.pop(), seen.text + data];
      for (const [, type, json] of frames.map((frame) => /^event: (\w+)\ndata: (.*)$/s.exec(frame)))
        seen.events.push({ type, ...JSON.parse(json) });
    });
    return seen;
  }
  const stateOf = async (id) => (await sound("api/state")).things.find((thing) => thing.id === id);
  return {
    send,
    stream,
    stateOf,
    get: (path) => sound(path),
    post: sound,
    act: (action) => sound("api/bench", { action }),
    reaches: (id, state) => eventually(() => stateOf(id)).toMatchObject({ state }),
    audits: (record) => eventually(async () => (await sound("api/audit")).records).toContainEqual(like(record)),
  };
}

/** The built service on simulated pins and a free port, in a folder of its own. By default it runs the whole house. */
export async function runPanel({ house = example("house.ini"), web = "", files = {}, isStoring = true } = {}) {
  const config = (more = "") => `${house}\n${more}\n[web]\nlisten = 127.0.0.1:0\n${web}\n`;
  const folder = scratchFolder({ "c.ini": config(), [TOKEN_FILE]: example(TOKEN_FILE), ...files });
  const socket = ["--socket", join(folder, "socket")];
  const state = isStoring ? ["--state-dir", join(folder, "state")] : [];
  const service = converse(HOMEWIRE, ["run", "c.ini", "--simulated", ...socket, ...state], folder);
  await service.sees(/#key=\S+\n/);
  const [link, url, key] = /(http\S+)#key=(\S+)/.exec(service.output);
  const command = (line) => homewire([...line.split(" "), "--config", "c.ini"], folder);
  const stranger = clientOf(url);
  return {
    folder,
    service,
    link,
    url,
    key,
    stranger,
    command,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    bearer: (words) => clientOf(url, { authorization: `Bearer ${command(`web add-bearer ${words}`).stdout.trim()}` }),
    async logIn(shown = { key }) {
      const { status, text, headers } = await stranger.send("login", { body: shown });
      expect(status, text).toBe(200);
      return clientOf(url, { cookie: headers["set-cookie"][0].split(";")[0] });
    },
    reload(more, text = config(more)) {
      writeFileSync(join(folder, "c.ini"), text);
      return homewire(["reload", ...socket], folder);
    },
  };
}
