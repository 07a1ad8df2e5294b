// The light switch and software PWM, while the service and the board have other work.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { cycleDuties, mean, sh, sleep, startTrace } from "../../system/guest/board.ts";
import { LOGIN, startBroker } from "../../system/guest/broker.ts";
import { configFile, mainPid } from "../../system/guest/installed.ts";
import { cardFrame } from "../../system/guest/reader.ts";
import { bareNodeMiB, LIGHTSWITCH, pressMicros, printTable, residentMiB, restartWith, summarise } from "./probes.ts";
import { DOOR } from "./tokens.ts";

const EDGES = 1000;

/** Each adds to the config, then sets its work going and returns what ends it. */
function loads(mqtt) {
  function subscriber() {
    const child = spawn("mosquitto_sub", [...LOGIN.split(" "), "-t", "#"], { stdio: "ignore" });
    return () => assert.ok(child.kill(), "the subscriber has stayed connected");
  }
  async function stream() {
    const headers = { authorization: `Bearer ${sh(`homewire web add-bearer bench${mainPid()} 2>/dev/null`)}` };
    const [response] = await once(get("http://127.0.0.1:8080/api/events", { headers }), "response");
    assert.equal(response.statusCode, 200);
    response.resume();
    return () => response.destroy();
  }
  function cards() {
    const child = spawn("/job/reader", ["23", "24", "973"], { stdio: ["pipe", "ignore", "ignore"] });
    child.stdin.end(`${cardFrame(7, 1)}\n`.repeat(100));
    return () => child.kill();
  }
  return {
    "MQTT, with a subscriber": [`[service]\nname = house\n${mqtt}`, subscriber],
    "the panel, with a stream open": ["[web]\nlisten = 127.0.0.1:8080\n", stream],
    "the audit log, with a card each second": [DOOR, cards],
  };
}

export async function busy() {
  sh(`cp ${configFile("tokens.json", JSON.stringify([{ user: "owner", facility: 7, number: 1 }]))} /etc/homewire`);
  const [each, bareNode, rows] = [loads(startBroker()), await bareNodeMiB(), []];
  const alone = Object.entries(each).map(([name, load]) => [name, [load]]);
  for (const [name, chosen] of [...alone, ["all three", Object.values(each)]]) {
    restartWith([LIGHTSWITCH, ...chosen.map(([config]) => config)].join(""));
    await sleep(10_000);
    const ends = await Promise.all(chosen.map(([, begin]) => begin()));
    const { median, p99, worst } = summarise(await pressMicros(EDGES));
    rows.push([name, median, p99, worst, residentMiB(mainPid()) / bareNode]);
    for (const end of ends) end();
  }
  printTable(["at work", "median, µs", "99th percentile", "worst", "RSS × bare Node"], rows);
}

export async function pwm() {
  restartWith(`${LIGHTSWITCH}[light.dim]\npin = 16\npwm = software\nfrequency = 1kHz\ngamma = 1`);
  sh("homewire do light.dim set 20%");
  const rows = [];
  const loads = {
    none: ["sleep", "9"],
    "a busy loop": ["sh", "-c", "while :; do :; done"],
    "10,000 edges a second": ["/job/storm", "25", "10000", "100000"],
  };
  for (const [name, [command, ...words]] of Object.entries(loads)) {
    const child = spawn(command, words);
    startTrace(16);
    await sleep(1000);
    child.kill();
    const percents = cycleDuties(16).map((duty) => 100 * duty);
    rows.push([name, mean(percents), Math.min(...percents), Math.max(...percents)]);
  }
  printTable(["load on 20% at 1 kHz", "mean, %", "shortest cycle", "longest cycle"], rows);
}
