// Runs on the board. Prints the figures as JSON.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { read, readTrace, sh, sleep, startTrace } from "../system/guest/board.ts";
import { configFile, mainPid } from "../system/guest/installed.ts";

const EDGES = 1000;
const CONFIG = "[button.a]\npin = 25\ndebounce = 0\n[light.a]\npin = 12\n[lightswitch.a]\nbutton = a\nlight = a\n";

const residentMebibytes = (pid) => Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))[1]) / 1024;

/** From the kernel's reading of the input, in its interrupt thread, to its writing of the output. */
function measure(pid) {
  startTrace();
  sh(`/job/finger ${EDGES}`);
  const trace = readTrace();
  const presses = trace.filter(({ line, level }) => line === 25 && level === 0);
  const writes = trace.filter(({ line, access }) => line === 12 && access === "set");
  assert.deepEqual([presses.length, writes.length], [EDGES / 2, EDGES / 2]);
  const micros = writes.map(({ ms }, index) => Math.round((ms - presses[index].ms) * 1000));
  console.log(micros.join(" "));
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
  console.log(JSON.stringify({ floor, bareNode, homewire: measure(mainPid()) }));
}

main();
