// On this machine, with Mosquitto on loopback: every node shares its cores with all the others.
import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { it, onTestFinished } from "vitest";
import { linkedAlarm, residentMiB, startBroker, startNode, until } from "../support/broker.ts";
import { percentile } from "./statistics.ts";

const TRIPS = 20;

it.for([3, 30])("measures how long a trip takes to reach %i nodes", async (count) => {
  const broker = await startBroker();
  const home = await broker.listen({ filter: "homewire/+/+/state" });
  const names = Array.from({ length: count }, (_, index) => `n${index}`);
  const othersOf = (name) => names.filter((other) => other !== name);
  const nodes = names.map((name) => startNode(name, broker.url, linkedAlarm(othersOf(name))));
  const mirrors = () => names.flatMap((name) => othersOf(name).map((other) => home.stateOf(name, `remote.${other}`)));
  const sirens = () => names.map((name) => home.stateOf(name, "relay.siren"));
  let lastSirenAt = 0;
  home.client.on("message", (topic) => {
    if (topic.endsWith("relay.siren/state")) lastSirenAt = performance.now();
  });

  const times = [];
  for (let trip = 0; trip < TRIPS; trip++) {
    await until(() => new Set(mirrors()), 300_000).toEqual(new Set(["disarmed"]));
    await sleep(1000);
    const began = performance.now();
    nodes[0].type("do alarm.a trigger");
    await until(() => new Set(sirens())).toEqual(new Set(["ON"]));
    times.push(lastSirenAt - began);
    await sleep(1000);
    nodes[0].type("do alarm.a disarm");
  }

  const bare = spawn("node", ["-e", "setInterval(() => {}, 1e6)"]);
  onTestFinished(() => bare.kill());
  await sleep(2000);
  const rss = Math.max(...nodes.map((node) => node.residentMiB())) / residentMiB(bare.pid);
  const [median, worst] = [0.5, 1].map((share) => percentile(times, share).toFixed(0));
  console.log(`| ${count} | ${median} ms | ${worst} ms | ${rss.toFixed(2)} × bare Node's |`);
});
