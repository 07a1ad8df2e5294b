// Runs on the board. Prints the figures as JSON.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { read, readTrace, sh, sleep, startTrace } from "../system/guest/board.ts";
import { configFile, property } from "../system/guest/installed.ts";

const EDGES = 1000;
const CONFIG = "[button.a]\npin = 25\ndebounce = 0\n[light.a]\npin = 12\n[lightswitch.a]\nbutton = a\nlight = a\n";

const residentMebibytes = (pid) => Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))[1]) / 1024;

/** From the kernel's reading of the input, in its interrupt thread, to its writing of the output. */
function measure(pid) {
  startTrace();
  sh(`/job/finger ${EDGES}`);
  const trace = readTrace();
  const micros = trace.flatMap(({ line, access, ms }, index) => {
    if (line !== 12 || access !== "set") return [];
    assert.deepEqual([trace[index - 1].line, trace[index - 1].level], [25, 0], "each write follows its own press");
    return [Math.round((ms - trace[index - 1].ms) * 1000)];
  });
  assert.equal(micros.length, EDGES / 2);
  const sorted = micros.toSorted((a, b) => a - b);
  const percentile = (share) => sorted[Math.ceil(sorted.length * share) - 1];
  return { median: percentile(0.5), p99: percentile(0.99), first: micros[0], rss: residentMebibytes(pid) };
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
  console.log(JSON.stringify({ floor, bareNode, homewire: measure(property("MainPID")) }));
}

main();
