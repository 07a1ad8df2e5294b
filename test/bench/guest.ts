// Runs on the board. Prints the figures as JSON.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { read, sh, sleep, startTrace, writesTo } from "../system/guest/board.ts";
import { configFile, mainPid } from "../system/guest/installed.ts";
import { measureTokens } from "./tokens.ts";

const EDGES = 1000;
const CONFIG = "[button.a]\npin = 25\ndebounce = 0\n[light.a]\npin = 12\n[lightswitch.a]\nbutton = a\nlight = a\n";

const residentMebibytes = (pid) => Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))[1]) / 1024;

/** From just before the input's level is changed to the kernel's writing of the output. */
function measure(pid) {
  startTrace();
  const pressesNs = sh(`/job/finger ${EDGES}`).split("\n").map(Number);
  const writes = writesTo(12);
  assert.equal(writes.length, EDGES / 2);
  const micros = writes.map(({ ms }, index) => ms * 1000 - pressesNs[index] / 1000);
  const sorted = micros.toSorted((a, b) => a - b);
  const percentile = (share) => sorted[Math.ceil(sorted.length * share) - 1];
  return {
    median: percentile(0.5),
    p99: percentile(0.99),
    worst: sorted.at(-1),
    first: micros[0],
    rss: residentMebibytes(pid),
  };
}

async function whileRunning(command, words, look) {
  const child = spawn(command, words, { stdio: "ignore" });
  await sleep(2000);
  const result = look(child.pid);
  child.kill();
  await sleep(500);
  return result;
}

async function main() {
  const floor = await whileRunning("/job/floor", [], measure);
  const bareNode = await whileRunning("node", ["-e", "setInterval(() => {}, 1e6)"], residentMebibytes);
  sh(`/job/tree/scripts/install ${configFile("bench.ini", CONFIG)}`);
  const rssAtStart = residentMebibytes(mainPid());
  const homewire = measure(mainPid());
  console.log(JSON.stringify({ floor, bareNode, rssAtStart, homewire, tokens: await measureTokens(CONFIG) }));
}

main();
