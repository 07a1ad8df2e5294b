import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { connectAsync } from "mqtt";
import { expect, onTestFinished } from "vitest";
import { converse } from "./command.ts";
import { HOMEWIRE, scratchFolder } from "./project.ts";

export const until = (read, timeout = 30_000) => expect.poll(read, { timeout, interval: 20 });

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Debian's Mosquitto on loopback. `settings` are further lines of its config, in which DIR is `folder`. */
export async function startBroker(settings = "allow_anonymous true", folder = scratchFolder()) {
  const finder = createServer();
  const port = await listening(finder);
  await once(finder.close(), "close");
  const config = join(folder, "mosquitto.conf");
  writeFileSync(
    config,
    `user ${userInfo().username}\nset_tcp_nodelay true\nlistener ${port} 127.0.0.1\n${settings.replaceAll("DIR", folder)}\n`,
  );
  let child: ChildProcess;
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    signal: (name) => child.kill(name),
    async start() {
      let output = "";
      child = spawn("/usr/sbin/mosquitto", ["-c", config], { stdio: ["ignore", "ignore", "pipe"] });
      child.stderr.on("data", (data) => (output += data));
      await until(() => output).toMatch("running");
    },
    async stop(signal = "SIGKILL") {
      if (child.kill(signal)) await once(child, "exit");
    },
    /** A client that hears everything, as Home Assistant would. `kept` is the latest payload of each topic. */
    async listen(options = {}) {
      const client = await connectAsync(broker.url, { reconnectPeriod: 0, protocolVersion: 5, ...options });
      const [heard, kept] = [[], new Map()];
      client.on("error", () => undefined);
      client.on("message", (topic, payload, { retain }) => {
        heard.push({ topic, payload: payload.toString(), retain });
        if (payload.length > 0) kept.set(topic, payload.toString());
        else kept.delete(topic);
      });
      await client.subscribeAsync(options.filter ?? "#", { rap: true, nl: true });
      onTestFinished(() => client.end(true));
      return {
        client,
        heard,
        kept,
        on: (topic) => heard.filter((message) => message.topic === topic).map(({ payload }) => payload),
        stateOf: (node, id) => JSON.parse(kept.get(`homewire/${node}/${id}/state`) ?? "{}").state,
        send: (topic, payload, retain = false) => client.publishAsync(topic, payload, { qos: 1, retain }),
      };
    },
  };
  onTestFinished(() => broker.stop());
  await broker.start();
  return broker;
}

/** A way to the broker that can swallow all traffic without closing anything, and later let it through late. */
export async function startDetour({ port }) {
  const sockets = [];
  let isBlack = false;
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.push(from);
      from
        .on("data", (data) => to.write(data))
        .on("error", () => undefined)
        .on("close", () => isBlack || to.destroy());
      if (isBlack) from.pause();
    }
  });
  const url = `mqtt://127.0.0.1:${await listening(server)}`;
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  function blackHole(isOn) {
    isBlack = isOn;
    for (const socket of sockets) socket[isOn ? "pause" : "resume"]();
  }
  return { url, blackHole };
}

/** The real service on simulated pins. `config` goes on from its `[mqtt]` section. */
export function startNode(name, url, config, folder = scratchFolder()) {
  const write = (text) =>
    writeFileSync(join(folder, "c.ini"), `[service]\nname = ${name}\n[mqtt]\nurl = ${url}\n${text}\n`);
  write(config);
  const node = converse(HOMEWIRE, ["run", "c.ini", "--simulated", "--state-dir", "state"], folder);
  return Object.assign(node, {
    folder,
    reload(text) {
      write(text);
      node.child.kill("SIGHUP");
    },
    async stop(signal) {
      node.child.kill(signal);
      return await node.exited;
    },
    residentMiB: () => residentMiB(node.child.pid),
  });
}

export function residentMiB(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}

/** A board whose alarm is linked to those of the others. */
export function linkedAlarm(others, more = "") {
  return `[contact.window]\npin = 5\n[relay.siren]\npin = 23
    ${others.map((other) => `[remote.${other}]\nnode = ${other}\nid = alarm.a`).join("\n")}
    [alarm.a]\ninstant = window\nsiren = siren\nexit_delay = 0\nlink = ${others.join(", ")}\n${more}`;
}
